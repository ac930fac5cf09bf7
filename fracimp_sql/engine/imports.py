"""Hide the time that a large library takes to import."""

import gc
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from importlib import import_module

_SHORT_TURN = 1e-4


def _import_in_short_turns(module: str) -> None:
    """DuckDB needs the interpreter's lock many times in a statement. It would wait out each turn and collection."""
    with ExitStack() as afterwards:
        if (turn := sys.getswitchinterval()) > 2 * _SHORT_TURN:
            afterwards.callback(sys.setswitchinterval, turn)
            sys.setswitchinterval(_SHORT_TURN)
        if gc.isenabled():
            afterwards.callback(gc.enable)
            gc.disable()
        import_module(module)


@contextmanager
def meanwhile(module: str) -> Iterator[None]:
    """Import a module on another thread while the block waits for DuckDB. A failure shows where it is used."""
    with ThreadPoolExecutor(1) as pool:
        if module not in sys.modules:
            pool.submit(_import_in_short_turns, module)
        yield
