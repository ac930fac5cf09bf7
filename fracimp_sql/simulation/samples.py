"""Draw one sample, and put it through the pipeline."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Database, log
from fracimp_sql.engine.storage import building
from fracimp_sql.errors import InputError
from fracimp_sql.simulation import release
from fracimp_sql.stages import context
from fracimp_sql.study.files import StudyFile
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Source


@dataclass(frozen=True)
class Sampler:
    file: StudyFile
    population: Path
    fraction: float
    missing: float
    # The share of each sample that is released, if its donors are to be inferred.
    released: float | None
    # Where finished samples wait, so that an interrupted simulation can resume.
    folder: Path

    def path(self, number: int) -> Path:
        return self.folder / f"{number}.parquet"

    def draw(self, db: Database, number: int, scratch: Path) -> StudyFile:
        """The study, with a sample for its persons and a seed of its own."""
        study = self.file.study
        context.bind(db, study, Layout())
        drawn = db.arrow(
            "simulation/drawn", path=str(self.population), number=number, fraction=self.fraction, missing=self.missing
        )
        pq.write_table(drawn, scratch / "sample.parquet")
        persons = study.persons.model_copy(
            update={"source": Source(path=[str(scratch / "sample.parquet")]), "missing": []}
        )
        # The population already has the [columns] that need no imputed value.
        stored = {name.lower() for name in drawn.column_names}
        columns = {name: text for name, text in study.columns.items() if name.lower() not in stored}
        file = replace(
            self.file,
            study=study.model_copy(update={"persons": persons, "columns": columns, "seed": study.seed + number}),
        )
        return file if self.released is None else release.published(file, self.released, scratch / "public.parquet")

    def run(self, number: int) -> None:
        level = log.level
        log.setLevel(logging.ERROR)  # the stored first sample gives the warnings, once
        try:
            with building(None, Resources(threads=1)) as (db, scratch):
                file = self.draw(db, number, scratch)
                layout, plans = pipeline.prepare(db, file, scratch)
                pipeline.weigh_and_impute(db, file.study, layout)
                pipeline.finish(db, file, layout, plans)
                figures = db.arrow("simulation/figures")
        except InputError as error:
            raise InputError(*(f"sample {number}: {fault}" for fault in error.faults)) from error
        finally:
            log.setLevel(level)
        partial = self.path(number).with_suffix(".part")
        pq.write_table(figures.append_column("sample_number", pa.repeat(number, len(figures))), partial)
        partial.replace(self.path(number))
