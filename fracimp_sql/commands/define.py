"""Store a derived column in a finished database, or drop one."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import referenced
from fracimp_sql.engine.storage import Target
from fracimp_sql.errors import InputError, argument, suggestion
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.estimates.terms import Terms
from fracimp_sql.presentation import views
from fracimp_sql.stored import changing, reading
from fracimp_sql.study import context
from fracimp_sql.study.layout import Layout, built_in
from fracimp_sql.study.model import Estimate, Study
from fracimp_sql.versions import building, derived

_DEFINITION = re.compile(r'\s*(?:([^\W\d]\w*)|"((?:[^"]|"")+)")\s*=(?!=)(.+)', re.DOTALL)
Definitions = str | Sequence[str] | Mapping[str, str]


def _parsed(definitions: Definitions) -> dict[str, str]:
    if isinstance(definitions, Mapping):
        return dict(definitions)
    found = {}
    for text in [definitions] if isinstance(definitions, str) else definitions:
        if not (match := _DEFINITION.fullmatch(text)):
            raise InputError(f'a definition is written "NAME = SQL", unlike {text!r}')
        found[match[1] or match[2].replace('""', '"')] = match[3].strip()
    return found


def _readers(db: Database, study: Study, layout: Layout, names: set[str]) -> list[Estimate]:
    """The stored estimates that use some columns."""
    stored = context.estimates(db).values() if names else ()
    return [each for each in stored if any(names & set(plan.used) for plan in Planner(db, study, layout).plans(each))]


def _drop(db: Database, study: Study, layout: Layout, names: Sequence[str]) -> None:
    for name in names:
        if layout.spelling(name) not in layout.defined:
            raise InputError(f"{name!r} was not made by `define`. {suggestion(name, layout.defined)}")
    gone = {name.lower() for name in names}
    kept = {name: text for name, text in layout.defined.items() if name.lower() not in gone}
    users = [name for name, text in kept.items() if referenced(db, layout.sql(text)) & gone]
    if users := [*users, *(f"the estimate {each.name}" for each in _readers(db, study, layout, gone))]:
        raise InputError(f"{', '.join(names)} cannot be dropped while it is used by {', '.join(users)}")
    layout.defined = kept
    layout.made_from = {name: parts for name, parts in layout.made_from.items() if name not in gone}


def _add(db: Database, study: Study, layout: Layout, name: str, text: str, replace: bool) -> None:
    name = layout.spelling(name)
    if name in layout.defined and not replace:
        raise InputError(f"{name} is already defined. Choose another name, or use {argument('replace')}.")
    if name not in layout.defined and (
        name in layout.names or name.lower() in built_in() or name.lower().startswith("fi_")
    ):
        raise InputError(f"the name {name} is a column of the study, or is reserved. Choose another.")
    with db.scoped(name), db.working():
        building.outline(db, layout)
        Terms(db, study, layout, "fi_outline").type(name, text)
        if name.lower() in referenced(db, layout.sql(text)) and name in layout.defined:
            raise InputError(f"{name} cannot be defined by itself. Write its whole expression.")
        derived.require_following(db, study, layout, layout.sql(text))
        layout.defined[name] = text
        derived.settle(db, study, layout)


def store(db: Database, wanted: Mapping[str, str], dropped: Sequence[str] = (), *, replace: bool = False) -> Layout:
    study, layout = context.restore(db)
    stale = _readers(db, study, layout, {name.lower() for name in wanted if layout.among([name.lower()])})
    _drop(db, study, layout, dropped)
    for name, text in wanted.items():
        _add(db, study, layout, name, text, replace)
    pipeline.rederive(db, study, layout)
    pipeline.provide(db, study, layout, layout.read_through([name.lower() for name in wanted]))
    views.refresh(db, study, layout, views.OF_COLUMNS)
    pipeline.add_estimates(db, study, layout, stale)
    db.save_log()
    return layout


def define(
    db: Target,
    definitions: Definitions = (),
    *,
    replace: bool = False,
    drop: str | Sequence[str] = (),
    threads: int | None = None,
    memory_limit: str | None = None,
) -> pd.DataFrame:
    """Store columns, each given as "NAME = SQL" or in a dictionary. Returns every `name` and `expression` so stored.

    The stored estimates that use a replaced column are made again.
    """
    wanted, dropped = _parsed(definitions), [drop] if isinstance(drop, str) else list(drop)
    resources = Resources(threads, memory_limit)
    with changing(db, resources, heavy=lambda _: True) if wanted or dropped else reading(db, resources) as database:
        layout = (
            store(database, wanted, dropped, replace=replace) if wanted or dropped else context.restore(database)[1]
        )
    return pd.DataFrame(layout.defined.items(), columns=["name", "expression"])
