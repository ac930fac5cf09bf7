"""A doubt about some persons or columns is a warning, and a note on every figure that uses them."""

from typing import Any

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import findings


def add(db: Database, topic: str, template: str, /, **params: Any) -> None:
    """Run a check whose rows are a `finding`, an `example` and a row of `fi_cautions`."""
    with db.working():
        name = f"fi_{template.rpartition('/')[2]}"
        if db.temp(template, into=name, **params):
            for message in findings(db, "cautions/examples", relation=name):
                db.warn(topic, message)
            db.insert("cautions/cautions", relation=name)


def on_everything(db: Database, topic: str, warning: str, note: str, column: str | None = None) -> None:
    """A caution for every figure, or for every one that uses a column."""
    db.warn(topic, warning)
    row = {"column_name": pa.array([column and column.lower()], pa.string()), "least_share": [0.0], "note": [note]}
    db.put("insert", "fi_cautions", row)
