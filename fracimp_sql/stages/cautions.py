"""A doubt about some persons or columns is a warning, and a note on every figure that uses them."""

from typing import Any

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
