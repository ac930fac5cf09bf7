"""Warnings on standard error and, only on a terminal, a line of progress."""

import logging
import logging.handlers
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm


class _Handler(logging.Handler):
    def __init__(self, bar: tqdm) -> None:
        super().__init__()
        self.bar = bar

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.bar.write(f"warning: {record.getMessage()}", file=sys.stderr)
        else:
            self.bar.set_description_str(record.getMessage(), refresh=False)
            self.bar.update()


@contextmanager
def on_stderr() -> Iterator[None]:
    log = logging.getLogger("fracimp_sql")
    with tqdm(
        bar_format="{elapsed}  {desc}", disable=None, leave=False, delay=1, mininterval=0, dynamic_ncols=True
    ) as bar:
        handler, level = _Handler(bar), log.level
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        try:
            yield
        finally:
            log.removeHandler(handler)
            log.setLevel(level)


@contextmanager
def counted() -> Iterator[list[logging.LogRecord]]:
    """The warnings that the block gives."""
    log, handler = logging.getLogger("fracimp_sql"), logging.handlers.BufferingHandler(sys.maxsize)
    handler.setLevel(logging.WARNING)
    log.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        log.removeHandler(handler)
