"""Read, change and replace a stored database so that a failure at any moment leaves it whole.

A run is built in a folder beside the file and renamed over it. A smaller change is one transaction; when
a reader's lock forbids that, it is made on a copy, which is renamed in the same way.
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from fracimp_sql import outcome
from fracimp_sql.engine import locks, ownership, schema
from fracimp_sql.engine.connections import Resources, attach, connected, detach, require_duckdb_file
from fracimp_sql.engine.database import Database, log
from fracimp_sql.engine.replacement import claimed, misread, replace
from fracimp_sql.errors import FracimpError, InputError

Target = str | os.PathLike[str] | duckdb.DuckDBPyConnection
# What follows a migration, in its transaction. It is told the lower-case names of the user's own tables and views,
# and says whether it removed a password.
Rebuild = Callable[[Database, set[str]], bool]
# What a new database, the first argument, takes over from the one that it replaces.
Inherit = Callable[[Database, Database], None]
# Whether a change will make many working tables.
Heavy = Callable[[Database], bool]
_LARGE_FILE = 200 * 2**20
_HAS_PASSWORD = "{} holds a database password that an earlier release failed to remove. {}, and change the password."


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="fracimp-") as folder:
        yield Path(folder)


def _close(db: Database) -> None:
    db.execute("engine/checkpoint", alias=None)
    detach(db)


@contextmanager
def _previous(path: Path, scratch: Path) -> Iterator[Database | None]:
    """The database that is to be replaced, if there is one. A file that must not be is refused."""
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        yield None
        return
    require_duckdb_file(path)
    source = locks.safe_to_open(path, scratch / "previous.duckdb")
    with connected(scratch / "previous") as db:
        if path.with_name(path.name + ".wal").exists():
            if source != path:
                raise locks.Busy(f"{path} is open in this program, and has changes in its .wal file. Close it first.")
            attach(db, path)  # or the log would be replayed onto the file that replaces this one
            _close(db)
        attach(db, source, read_only=True)
        schema.stored_revision(db, str(path))
        yield db


@contextmanager
def _transaction(db: Database, before_commit: Callable[[], object] = lambda: None) -> Iterator[None]:
    db.execute("engine/transaction", action="begin")
    try:
        yield
        before_commit()
    except BaseException:
        with suppress(FracimpError):
            db.execute("engine/transaction", action="rollback")
        raise
    db.execute("engine/transaction", action="commit")


def _succeed(db: Database, old: Database | None, inherit: Inherit | None) -> bool:
    """Make a new database ready to take an old one's place. True if the old one has objects of the user's."""
    if old and inherit:
        inherit(db, old)
    if theirs := ownership.users(old) if old else set():
        ownership.make_room(db, theirs)
    db.save_log()
    ownership.claim(db)
    return bool(theirs)


@contextmanager
def _created(new: Path, resources: Resources | None) -> Iterator[Database]:
    """A new file in a scratch folder, with the schema and no rows."""
    with connected(new.parent, resources) as db:
        attach(db, new)
        db.execute("engine/write_once")
        schema.create(db)
        yield db


@contextmanager
def _building_into(
    host: Database, resources: Resources | None, inherit: Inherit | None
) -> Iterator[tuple[Database, Path]]:
    schema.stored_revision(host, "the connection")
    with temporary_folder() as scratch:
        with _created(scratch / "new.duckdb", resources) as db:
            yield db, scratch
            _succeed(db, host, inherit)
            _close(db)
        attach(host, scratch / "new.duckdb", alias="fi_source", read_only=True)
        try:
            with _transaction(host):
                ownership.drop_ours(host)
                ownership.copy_in(host, "fi_source")
        finally:
            detach(host, "fi_source")


@contextmanager
def building(
    target: Target | None, resources: Resources | None = None, inherit: Inherit | None = None
) -> Iterator[tuple[Database, Path]]:
    """A new database and a scratch folder. If the block succeeds, the database takes the target's place."""
    if target is None:
        with temporary_folder() as scratch, connected(scratch, resources) as db:
            schema.create(db)
            yield db, scratch
    elif isinstance(target, duckdb.DuckDBPyConnection):
        with _building_into(Database(target), resources, inherit) as built:
            yield built
    else:
        path = Path(target).resolve()
        with claimed(path) as scratch:
            with _previous(path, scratch):
                new = scratch / "new.duckdb"
            with _created(new, resources) as db:
                yield db, scratch
                with _previous(path, scratch) as old:
                    has_theirs = _succeed(db, old, inherit)
                _close(db)
            if has_theirs:
                new = ownership.carry_over(_copied(path, scratch / "users.duckdb"), new, resources)
            with outcome.storing():
                replace(path, new)


def _copied(path: Path, copy: Path) -> Path:
    if locks.safe_to_open(path, copy) == path:
        shutil.copyfile(path, copy)
    return copy


def _is_current(db: Database, name: str) -> bool:
    revision = schema.stored_revision(db, name)
    if revision is None:
        raise InputError(f"{name} holds no fracimp results. Make them with `fracimp load` or `fracimp run`.")
    return revision == schema.revisions()[-1]


def _upgrade(db: Database, name: str, rebuild: Rebuild | None) -> bool:
    """Migrate a database that is older than this release. True if that removed a password."""
    if _is_current(db, name):
        return False
    theirs, removed = ownership.users(db), []

    def finish() -> None:
        if rebuild:
            removed.append(rebuild(db, {name.lower() for name, kind in theirs if kind in ("table", "view")}))
        ownership.claim(db, besides=theirs)

    schema.migrate(db, finish)
    return any(removed)


def _upgrade_connection(connection: duckdb.DuckDBPyConnection, rebuild: Rebuild | None) -> Database:
    if _upgrade(db := Database(connection), "the connection", rebuild):
        log.warning(_HAS_PASSWORD.format("The file's unused space", "Run the study again into a new file"))
    return db


def _rewritten(db: Database, name: Path, file: Path, fresh: Path) -> Path:
    """Go on in a fresh copy. What was deleted from a file stays in its unused blocks."""
    _close(db)
    try:
        ownership.merge([file], fresh)
    except FracimpError:
        log.warning(_HAS_PASSWORD.format(f"The unused space of {name}", "Run the study again into a new file"))
        fresh = file
    attach(db, fresh)
    return fresh


@contextmanager
def changing(
    target: Target, resources: Resources | None = None, rebuild: Rebuild | None = None, *, heavy: Heavy | None = None
) -> Iterator[Database]:
    """A stored database inside a transaction, migrated if it is older than this release.

    A transaction frees no working table until it ends. So `heavy` work on a large file is done on a copy instead.
    """
    if isinstance(target, duckdb.DuckDBPyConnection):
        with _transaction(db := _upgrade_connection(target, rebuild)):
            yield db
        return
    path = Path(target).resolve()
    require_duckdb_file(path)
    with claimed(path) as scratch, ExitStack() as last_moments:
        file = (_copied if misread(path) else locks.safe_to_open)(path, scratch / "copy.duckdb")
        with connected(scratch, resources) as db:
            try:
                attach(db, file)
            except locks.Busy:
                with _previous(path, scratch):  # raises unless the other program only reads
                    file = scratch / "copy.duckdb"
                attach(db, _copied(path, file))
            if not _is_current(db, str(path)):
                # Upgraded on a copy, so that a change that fails leaves the file to the release that wrote it.
                _close(db)
                attach(db, file := _copied(path, scratch / "copy.duckdb"))
                if _upgrade(db, str(path), rebuild):
                    file = _rewritten(db, path, file, scratch / "fresh.duckdb")
            db.execute("engine/no_checkpoint")  # a commit that included one could report a failure, and yet hold
            if heavy and path.stat().st_size > _LARGE_FILE and heavy(db):
                _close(db)
                attach(db, file := file if file != path else _copied(path, scratch / "copy.duckdb"), aside=True)
                yield db
                last_moments.enter_context(outcome.storing())
            else:
                with _transaction(db, lambda: last_moments.enter_context(outcome.storing())):
                    yield db
            try:
                _close(db)
            except FracimpError as error:
                if file != path:
                    raise
                log.warning(f"The change is stored, in {path.name}.wal; keep that file with the database. {error}")
        if file != path:
            replace(path, file)


@contextmanager
def reading(target: Target, resources: Resources | None = None, rebuild: Rebuild | None = None) -> Iterator[Database]:
    """A stored database, read-only. An older one is read through a migrated copy."""
    if isinstance(target, duckdb.DuckDBPyConnection):
        yield (db := _upgrade_connection(target, rebuild))
        db.drop_temporary()
        return
    path = Path(target)
    require_duckdb_file(path)
    with temporary_folder() as scratch, connected(scratch, resources) as db:
        attach(db, locks.safe_to_open(path, scratch / "copy.duckdb"), read_only=True)
        if not _is_current(db, str(path)):
            detach(db)
            attach(db, _copied(path, scratch / "copy.duckdb"))
            if _upgrade(db, str(path), rebuild):
                log.warning(_HAS_PASSWORD.format(path, "`fracimp recompute` rewrites the file without it. Run that"))
        yield db
