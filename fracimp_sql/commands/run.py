"""Run a study from start to finish."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import duckdb

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.storage import Target
from fracimp_sql.stored import building
from fracimp_sql.study.files import StudyFile, StudyLike

if TYPE_CHECKING:
    import pandas as pd


def run(
    study: StudyLike,
    db: Target | None = None,
    *,
    threads: int | None = None,
    memory_limit: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run a study, given as a TOML file or a dictionary, and return the view `estimates`.

    `db` is the database file to write, or an open DuckDB connection; with None, nothing is kept.
    `workers` or `scheduler` spreads the study's partitions over a Dask cluster.
    """
    options: dict[str, Any] = {"threads": threads, "memory_limit": memory_limit}
    return run_file(pipeline.load_study(study), db, workers=workers, scheduler=scheduler, **options)


def run_file(
    file: StudyFile, db: Target | None, *, workers: int | None = None, scheduler: str | None = None, **limits: Any
) -> pd.DataFrame:
    file = replace(file, connection=db if isinstance(db, duckdb.DuckDBPyConnection) else None)
    if workers is not None or scheduler is not None:
        from fracimp_sql.cluster import coordinator

        return coordinator.run(file, db, Resources(**limits), workers, scheduler)
    with building(db, Resources(**limits)) as (database, scratch):
        pipeline.run(database, file, scratch)
        return database.read("estimates")
