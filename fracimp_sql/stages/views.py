"""Create the public views and macros, and attach their comments."""

import tomllib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from fracimp_sql.engine import ownership
from fracimp_sql.engine.database import Build, Database
from fracimp_sql.engine.templates import resource

_WITH_BY_COLUMNS = ("estimates", "comparison")
# Their columns that came after the first release. A by column of the same name keeps it, and these take the prefix fi_.
_LATER = ("label", "df", "test_df")


@dataclass
class _ByColumn:
    name: str
    type: str
    # Its name in the estimates' `by`.
    key: str


@cache
def _entries() -> dict[str, dict[str, str]]:
    return tomllib.loads((resource("sql") / "views" / "catalog.toml").read_text(encoding="utf-8"))


def catalog() -> dict[str, dict[str, str]]:
    """Each view's comment, under `about`, and its columns'."""
    return {view: {key: text for key, text in entry.items() if key != "_since"} for view, entry in _entries().items()}


def by_columns(db: Database) -> list[_ByColumn]:
    """Every estimate's by columns. One named like a fixed column gets the prefix by_."""
    fixed = {name for view in _WITH_BY_COLUMNS for name in catalog()[view]} - {"about", *_LATER}
    definitions = db.stored("fi_definitions").sort_by("position").to_pylist()
    taken = fixed | {name.lower() for definition in definitions for name in definition["by_names"]}
    columns: dict[str, _ByColumn] = {}
    for definition in definitions:
        for name, kind in zip(definition["by_names"], definition["by_types"], strict=True):
            shown = name
            while name.lower() in fixed and shown.lower() in taken:
                shown = f"by_{shown}"
            column = columns.setdefault(name.lower(), _ByColumn(shown, kind, name))
            column.type = kind if kind == column.type else "VARCHAR"
    return list(columns.values())


def column_comments(view: str, columns: Iterable[str]) -> dict[str, str]:
    comments = {name: text for name, text in catalog()[view].items() if name != "about"}
    return {name: comments.get(name) or comments["*"] for name in columns}


def refresh(db: Database, views: Sequence[str] = _WITH_BY_COLUMNS) -> None:
    """Make some views again: by default, those whose columns depend on the stored estimates."""
    columns = by_columns(db)
    taken = {column.name.lower() for column in columns}
    params = {"by_columns": columns, "later": {name: f"fi_{name}" if name in taken else name for name in _LATER}}
    db.build(Build(f"views/{view}", params, "view", view) for view in views)
    comments = {
        view: (catalog()[view]["about"], column_comments(view, names))
        for view, names in db.rows("engine/columns", names=list(views))
    }
    db.execute("engine/comment", views=comments)


def create_all(db: Database, besides: Collection[str] = ()) -> None:
    """A view that came after the first release gives way to one of the user's, among `besides`, of the same name."""
    db.dispensable = {view for view, entry in _entries().items() if "_since" in entry}
    for view in sorted(db.dispensable & set(besides)):
        db.warn("storage", ownership.name_taken(view))
    refresh(db, [view for view in catalog() if view not in db.dispensable & set(besides)])
    db.execute("stored_macros/standard_errors")
