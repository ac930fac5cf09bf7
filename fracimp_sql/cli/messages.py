"""Warnings on standard error and, only on a terminal, a line of progress."""

import logging
import logging.handlers
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


class _Handler(logging.Handler):
    def __init__(self, bar: tqdm) -> None:
        super().__init__()
        self.bar, self.step = bar, ""
        self.done: Callable[[], float] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.bar.write(f"warning: {record.getMessage()}", file=sys.stderr)
        else:
            self.step, self.done = record.getMessage(), getattr(record, "done", None)

    def show_until(self, finished: threading.Event) -> None:
        """The time so far, the step, and how much of its statement is done."""
        while not finished.wait(0.25):
            percent = self.done() if self.done else -1
            self.bar.set_description_str(self.step + (f" {percent:.0f}%" if 0 < percent < 100 else ""), refresh=False)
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
        finished = threading.Event()
        ticking = threading.Thread(target=handler.show_until, args=[finished], daemon=True)
        if not bar.disable:
            ticking.start()
        try:
            yield
        finally:
            finished.set()
            if ticking.is_alive():
                ticking.join()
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
