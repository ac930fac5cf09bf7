"""Put a finished file in a database's place, in one step."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

from fracimp_sql.engine import locks
from fracimp_sql.errors import FracimpError, InputError


def misread(path: Path) -> bool:
    """DuckDB takes ? in a path for the start of options, or with * and [ for a pattern. It cannot write there."""
    return any(sign in str(path) for sign in "?*[")


@contextmanager
def claimed(path: Path) -> Iterator[Path]:
    """Be the only writer of a database, and have an empty folder beside it."""
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    with locks.only_writer(path):
        scratch = path.with_name(f".{path.name}.work")
        try:
            shutil.rmtree(scratch, ignore_errors=True)  # left by a killed run
            if misread(path):
                scratch = Path(mkdtemp(prefix="fracimp-"))
            elif scratch.exists():  # and by another user
                scratch = Path(mkdtemp(prefix=scratch.name, dir=path.parent))
            scratch.mkdir(exist_ok=True)
            yield scratch
        except OSError as error:
            raise FracimpError(f"{path} was left as it was: {error}") from error
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _keep_access(path: Path, built: Path) -> None:
    """Its group and permissions, and its owner where the system allows that."""
    before = path.stat()
    for owner, group in [(-1, before.st_gid), (before.st_uid, -1)]:
        with suppress(OSError, AttributeError):
            os.chown(built, owner, group)
    shutil.copymode(path, built)


def replace(path: Path, built: Path) -> None:
    if misread(path):
        built = Path(shutil.move(built, path.with_name(f".{path.name}.new")))
    with built.open("r+b") as file:
        os.fsync(file.fileno())
    if path.exists():
        _keep_access(path, built)
    else:
        path.with_name(path.name + ".wal").unlink(missing_ok=True)
    try:
        built.replace(path)
    except PermissionError as error:
        raise InputError(
            f"the system will not replace {path} while it is open. Close the programs using it."
        ) from error
