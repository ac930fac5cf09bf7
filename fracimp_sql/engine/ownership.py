"""Tell the objects that a run made from the user's own, and keep the user's across reruns."""

import shutil
from pathlib import Path

from fracimp_sql.engine.connections import CATALOG, attach, connected, detach
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError

_REGISTRY = "fi_objects"


def _objects(db: Database, catalog: str | None = None) -> dict[str, str]:
    """The name and kind of everything in the main schema."""
    return dict(db.rows("engine/objects", catalog=catalog))


def _ours(db: Database) -> dict[str, str]:
    present = _objects(db)
    registered = {row[0] for row in db.rows("engine/select", relation=_REGISTRY)} if _REGISTRY in present else set()
    return {name: kind for name, kind in present.items() if name in registered}


def claim_all(db: Database) -> None:
    """Register everything in a newly built database as the run's."""
    db.put("insert", _REGISTRY, {"name": list(_objects(db))})


def has_users_objects(db: Database) -> bool:
    return len(_objects(db)) > len(_ours(db))


def drop_ours(db: Database) -> None:
    for name, kind in _ours(db).items():
        db.execute("engine/drop", kind=kind, name=name)


def copy_in(db: Database, source: str) -> None:
    """Copy every object of an attached database into the current one."""
    taken = {name.lower() for name in _objects(db)}
    if clashes := sorted(name for name in _objects(db, source) if name.lower() in taken):
        raise InputError(
            f"the database has objects of your own under names that the results need: {', '.join(clashes)}. "
            "Rename them, or choose another database."
        )
    db.execute("engine/copy_database", source=source, target=db.value("engine/current_database"))


def carry_over(db: Database, previous: Path, scratch: Path) -> None:
    """Bring the user's tables, views, macros, types and sequences from the previous file.

    DuckDB copies only whole databases faithfully, so a copy of the file is first rid of the old run.
    """
    copy = Path(shutil.copyfile(previous, scratch / "users.duckdb"))
    with connected(scratch / "previous") as old:
        attach(old, copy)
        drop_ours(old)
        detach(old, CATALOG)
    attach(db, copy, alias="fi_source", read_only=True)
    copy_in(db, "fi_source")
    detach(db, "fi_source")
