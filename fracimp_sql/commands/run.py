"""Run a study from start to finish."""

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.storage import Target, building
from fracimp_sql.study.files import StudyLike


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
    file, resources = pipeline.load_study(study), Resources(threads, memory_limit)
    if workers is not None or scheduler is not None:
        from fracimp_sql.cluster import coordinator

        return coordinator.run(file, db, resources, workers, scheduler)
    with building(db, resources) as (database, scratch):
        pipeline.run(database, file, scratch)
        return database.read("estimates")
