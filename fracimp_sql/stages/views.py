"""Create the public views and macros, and attach their comments."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import resource

_WITH_BY_COLUMNS = ("estimates", "comparison")


@dataclass
class _ByColumn:
    name: str
    type: str
    # For each estimate that uses the column, its place in that estimate's `by`.
    places: dict[str, int] = field(default_factory=dict)


@cache
def catalog() -> dict[str, dict[str, str]]:
    return tomllib.loads((resource("sql") / "views" / "catalog.toml").read_text(encoding="utf-8"))


def _by_columns(db: Database) -> list[_ByColumn]:
    """Every estimate's by columns. One named like a fixed column gets the prefix by_."""
    fixed = {name for view in _WITH_BY_COLUMNS for name in catalog()[view]} - {"about"}
    definitions = db.stored("fi_definitions").sort_by("position").to_pylist()
    taken = fixed | {name.lower() for definition in definitions for name in definition["by_names"]}
    columns: dict[str, _ByColumn] = {}
    for definition in definitions:
        for place, (name, kind) in enumerate(zip(definition["by_names"], definition["by_types"], strict=True), 1):
            shown = name
            while name.lower() in fixed and shown.lower() in taken:
                shown = f"by_{shown}"
            columns.setdefault(name.lower(), _ByColumn(shown, kind)).places[definition["name"]] = place
    return list(columns.values())


def column_comments(view: str, columns: Iterable[str]) -> dict[str, str]:
    comments = {name: text for name, text in catalog()[view].items() if name != "about"}
    return {name: comments.get(name) or comments["*"] for name in columns}


def _create(db: Database, view: str, **params: Any) -> None:
    db.view(f"views/{view}", into=view, **params)
    db.execute(
        "engine/comment", view=view, about=catalog()[view]["about"], comments=column_comments(view, db.columns(view))
    )


def refresh_estimates(db: Database) -> None:
    by_columns = _by_columns(db)
    for view in _WITH_BY_COLUMNS:
        _create(db, view, by_columns=by_columns)


def create_all(db: Database) -> None:
    refresh_estimates(db)
    for view in catalog():
        if view not in _WITH_BY_COLUMNS:
            _create(db, view)
    db.execute("stored_macros/standard_errors")
