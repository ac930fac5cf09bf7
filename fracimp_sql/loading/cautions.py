"""A doubt about some persons or columns is a warning, and a note on every figure that uses them."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import findings
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study

# In place of a method's name: every method but the naive one.
AWARE = "aware"


def add(db: Database, topic: str, template: str, /, **params: Any) -> None:
    """Run a check whose rows are a `finding`, an `example` and a row of `fi_cautions`."""
    with db.working():
        name = f"fi_{template.rpartition('/')[2]}"
        if db.temp(template, into=name, **params):
            for message in findings(db, "load/cautions/examples", relation=name):
                db.warn(topic, message)
            db.insert("load/cautions/cautions", relation=name)


def note(db: Database, text: str, columns: Sequence[str] = (), method: str | None = None) -> None:
    """For every figure, or for every one that uses one of some columns."""
    names: Sequence[str | None] = [name.lower() for name in columns] if columns else [None]
    db.put(
        "insert", "fi_cautions", [{"column_name": n, "method": method, "least_share": 0.0, "note": text} for n in names]
    )


def on_everything(db: Database, topic: str, warning: str, text: str, columns: Sequence[str] = ()) -> None:
    """The same, with a warning."""
    db.warn(topic, warning)
    note(db, text, columns)


def of_the_study(db: Database, study: Study, layout: Layout) -> None:
    """Its own `notes`. One with a condition is given only on the figures, since most will never be asked for."""
    known = {name.lower() for name in layout.names}
    for name in (name for each in study.notes for name in each.columns if name.lower() not in known):
        raise InputError(f"[[notes]] names no column {name!r}. {suggestion(name, layout.names)}")
    if study.notes:
        with db.scoped("[[notes]] when"):
            hold = db.rows(
                "load/cautions/holding", conditions=[layout.sql(each.when or "true") for each in study.notes]
            )[0]
        for each in compress(study.notes, hold):
            note(db, each.text, each.columns)
            if each.when is None:
                db.warn("input", each.text)
