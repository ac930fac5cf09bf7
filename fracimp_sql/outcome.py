"""Whether a command's change has been stored, so that nothing which goes wrong later is reported as its failure."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

stored = threading.Event()


@contextmanager
def storing() -> Iterator[None]:
    """The last moments of a change. Ctrl-C comes too late in them, and is ignored."""
    in_main = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT) is not None
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main else None
    try:
        yield
        stored.set()
    finally:
        if in_main:
            signal.signal(signal.SIGINT, handler)
