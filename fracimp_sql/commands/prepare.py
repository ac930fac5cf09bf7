"""Find the donors of a public file's columns, so that plain SQL can ask about them."""

from collections.abc import Sequence

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.storage import Target
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.stored import changing
from fracimp_sql.study import context


def prepare(
    db: Target, columns: str | Sequence[str] = (), *, threads: int | None = None, memory_limit: str | None = None
) -> pd.DataFrame:
    """Put some columns, or all, in the view `survey`. Returns each `group`, its `columns` and if it is `ready`."""
    wanted = [columns] if isinstance(columns, str) else list(columns)
    with changing(db, Resources(threads, memory_limit), heavy=lambda _: True) as database:
        study, layout = context.restore(database)
        for name in (name for name in wanted if not layout.among([name.lower()])):
            raise InputError(f"there is no column {name!r}. {suggestion(name, layout.names)}")
        pipeline.provide(
            database, study, layout, layout.read_through([name.lower() for name in wanted or layout.names])
        )
        database.save_log()
    groups = study.imputation.groups if study.imputation else {}
    rows = [(name, ", ".join(group.flags), bool(layout.items_of(name))) for name, group in groups.items()]
    return pd.DataFrame(rows, columns=["group", "columns", "ready"])
