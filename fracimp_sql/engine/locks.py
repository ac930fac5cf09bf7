"""Be a database's only writer, and leave alone the locks that the calling program holds on it.

A POSIX lock belongs to a process, and is dropped when the process closes any handle on the file. So a file that the
caller has open in DuckDB is never opened here; another process reads it for us.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from fracimp_sql.errors import FracimpError, InputError

_COPY = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
_READ_START = "import sys; sys.stdout.buffer.write(open(sys.argv[1], 'rb').read(64))"


class Busy(InputError):
    """Another program's lock is in the way."""


def _modes_held(path: Path) -> set[int]:
    """The access modes in which this process has a file open."""
    modes = set()
    with suppress(OSError, ImportError):  # Windows has neither, and its locks belong to handles
        import fcntl

        wanted = path.stat()
        for entry in Path("/dev/fd").iterdir():
            with suppress(OSError):
                if os.path.samestat(os.fstat(int(entry.name)), wanted):
                    modes.add(fcntl.fcntl(int(entry.name), fcntl.F_GETFL) & os.O_ACCMODE)
    return modes


def _in_another_process(code: str, *paths: Path) -> bytes:
    done = subprocess.run([sys.executable, "-I", "-c", code, *paths], capture_output=True, check=False)
    if done.returncode:
        raise FracimpError(f"cannot read {paths[0]}: {done.stderr.decode(errors='replace').splitlines()[-1]}")
    return done.stdout


def first_bytes(path: Path) -> bytes:
    if _modes_held(path):
        return _in_another_process(_READ_START, path)
    with path.open("rb") as file:
        return file.read(64)


def safe_to_open(path: Path, copy: Path) -> Path:
    """The database itself or, if the caller has it open to read, a copy."""
    if not (modes := _modes_held(path)):
        return path
    if modes != {os.O_RDONLY}:
        raise Busy(f"{path} is open in this program. Pass that connection in place of the path, or close it.")
    _in_another_process(_COPY, path, copy)
    return copy


@contextmanager
def _flocked(lock: Path) -> Iterator[None]:
    """Lock a file that we may only read."""
    import fcntl

    with lock.open("rb") as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield


@contextmanager
def only_writer(path: Path) -> Iterator[None]:
    lock = path.with_name(f".{path.name}.lock")
    foreign = os.name == "posix" and lock.exists() and lock.stat().st_uid != os.geteuid()
    guard = _flocked(lock) if foreign else FileLock(lock, timeout=0, mode=0o666)
    try:
        guard.__enter__()
    except (TimeoutError, BlockingIOError) as error:
        raise InputError(f"another fracimp command is writing {path}. Wait for it to finish.") from error
    except OSError as error:
        raise InputError(f"cannot write in {path.parent}: {error.strerror}") from error
    try:
        yield
    finally:
        guard.__exit__(None, None, None)
