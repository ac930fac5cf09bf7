"""Read, change and replace a stored database so that a failure at any moment leaves it whole.

A run is built in a folder beside the file and renamed over it. A smaller change is one transaction; when
a reader's lock forbids that, it is made on a copy, which is renamed in the same way.
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from filelock import FileLock, Timeout

from fracimp_sql.engine import ownership, schema
from fracimp_sql.engine.connections import Busy, Resources, attach, connected, detach, require_duckdb_file
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import FracimpError, InputError

Target = str | os.PathLike[str] | duckdb.DuckDBPyConnection
# What follows a migration, in its transaction. It is told the lower-case names of the user's own tables and views.
Rebuild = Callable[[Database, set[str]], None]


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="fracimp-") as folder:
        yield Path(folder)


@contextmanager
def _claimed(path: Path) -> Iterator[Path]:
    """Be the only writer of a database, and have an empty folder beside it."""
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    lock = FileLock(path.with_name(f".{path.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout as error:
        raise InputError(f"another fracimp command is writing {path}. Wait for it to finish.") from error
    except OSError as error:
        raise InputError(f"cannot write in {path.parent}: {error.strerror}") from error
    scratch = path.with_name(f".{path.name}.work")
    try:
        shutil.rmtree(scratch, ignore_errors=True)  # left by a killed run
        scratch.mkdir()
        yield scratch
    except OSError as error:
        raise FracimpError(f"{path} was left as it was: {error}") from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        lock.release()


def _settle(db: Database, path: Path) -> None:
    """Fold a write-ahead log into its file, or it would be replayed onto the file that replaces it."""
    if path.with_name(path.name + ".wal").exists():
        attach(db, path, alias="fi_settling")
        db.execute("engine/checkpoint", alias="fi_settling")
        detach(db, "fi_settling")


def _replace(path: Path, built: Path) -> None:
    with built.open("r+b") as file:
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, built)
    else:
        path.with_name(path.name + ".wal").unlink(missing_ok=True)
    try:
        built.replace(path)
    except PermissionError as error:
        raise InputError(
            f"the system will not replace {path} while it is open. Close the programs using it."
        ) from error


def _close(db: Database) -> None:
    db.execute("engine/checkpoint", alias=None)
    detach(db)


def _inspect_previous(path: Path, scratch: Path) -> set[ownership.Object]:
    """Refuse a file that must not be replaced. Returns the user's own objects in it."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return set()
    require_duckdb_file(path)
    with connected(scratch / "previous") as db:
        _settle(db, path)
        attach(db, path, read_only=True)
        schema.stored_revision(db, str(path))
        return ownership.users(db)


@contextmanager
def _transaction(db: Database) -> Iterator[None]:
    db.execute("engine/transaction", action="begin")
    try:
        yield
    except BaseException:
        with suppress(FracimpError):
            db.execute("engine/transaction", action="rollback")
        raise
    db.execute("engine/transaction", action="commit")


@contextmanager
def building(target: Target | None, resources: Resources | None = None) -> Iterator[tuple[Database, Path]]:
    """A new database and a scratch folder. If the block succeeds, the database takes the target's place."""
    if target is None:
        with temporary_folder() as scratch, connected(scratch, resources) as db:
            schema.create(db)
            yield db, scratch
    elif isinstance(target, duckdb.DuckDBPyConnection):
        host = Database(target)
        schema.stored_revision(host, "the connection")
        with temporary_folder() as scratch:
            with building(scratch / "new.duckdb", resources) as built:
                yield built
                ownership.make_room(built[0], ownership.users(host))
            attach(host, scratch / "new.duckdb", alias="fi_source", read_only=True)
            try:
                with _transaction(host):
                    ownership.drop_ours(host)
                    ownership.copy_in(host, "fi_source")
            finally:
                detach(host, "fi_source")
    else:
        path = Path(target).resolve()
        with _claimed(path) as scratch:
            _inspect_previous(path, scratch)
            with connected(scratch, resources) as db:
                attach(db, scratch / "new.duckdb")
                schema.create(db)
                yield db, scratch
                if theirs := _inspect_previous(path, scratch):
                    ownership.make_room(db, theirs)
                ownership.claim(db)
                if theirs:
                    ownership.carry_over(db, path, scratch)
                _close(db)
            _replace(path, scratch / "new.duckdb")


def _require_run(db: Database, name: str) -> bool:
    """True if the schema is the current one."""
    revision = schema.stored_revision(db, name)
    if revision is None:
        raise InputError(f"{name} holds no fracimp results. Make them with `fracimp run` or `fracimp pums`.")
    return revision == schema.revisions()[-1]


def _upgrade(db: Database, rebuild: Rebuild | None) -> None:
    theirs = ownership.users(db)

    def finish() -> None:
        if rebuild:
            rebuild(db, {name.lower() for name, kind in theirs if kind in ("table", "view")})
        ownership.claim(db, besides=theirs)

    schema.migrate(db, finish)


@contextmanager
def changing(target: Target, resources: Resources | None = None, rebuild: Rebuild | None = None) -> Iterator[Database]:
    """A stored database inside a transaction, migrated if it is older than this release."""
    if isinstance(target, duckdb.DuckDBPyConnection):
        with _migrated_transaction(Database(target), "the connection", rebuild) as db:
            yield db
        return
    path = Path(target).resolve()
    require_duckdb_file(path)
    with _claimed(path) as scratch:
        copy = scratch / "copy.duckdb"
        with connected(scratch, resources) as db:
            try:
                attach(db, path)
            except Busy:
                _inspect_previous(path, scratch)  # raises unless the other program only reads
                shutil.copyfile(path, copy)
                attach(db, copy)
            with _migrated_transaction(db, str(path), rebuild):
                yield db
            _close(db)
        if copy.exists():
            _replace(path, copy)


@contextmanager
def _migrated_transaction(db: Database, name: str, rebuild: Rebuild | None) -> Iterator[Database]:
    if not _require_run(db, name):
        _upgrade(db, rebuild)
    with _transaction(db):
        yield db


@contextmanager
def reading(target: Target, resources: Resources | None = None, rebuild: Rebuild | None = None) -> Iterator[Database]:
    """A stored database, read-only. An older one is read through a migrated copy."""
    if isinstance(target, duckdb.DuckDBPyConnection):
        db = Database(target)
        if not _require_run(db, "the connection"):
            _upgrade(db, rebuild)
        yield db
        db.drop_temporary()
        return
    path = Path(target)
    require_duckdb_file(path)
    with temporary_folder() as scratch, connected(scratch, resources) as db:
        attach(db, path, read_only=True)
        if not _require_run(db, str(path)):
            detach(db)
            attach(db, Path(shutil.copyfile(path, scratch / "copy.duckdb")))
            _upgrade(db, rebuild)
        yield db
