"""Hide the time that a large library takes to import."""

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def meanwhile(module: str) -> Iterator[None]:
    """Import a module on another thread while the block waits for DuckDB. A failure shows where it is used."""
    with ThreadPoolExecutor(1) as pool:
        if module not in sys.modules:
            pool.submit(import_module, module)
        yield
