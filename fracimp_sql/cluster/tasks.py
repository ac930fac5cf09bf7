"""What a worker does with one partition. Every task can safely run again after a failure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Build
from fracimp_sql.engine.storage import building, changing, reading
from fracimp_sql.errors import InputError
from fracimp_sql.methods import fractional
from fracimp_sql.study import context
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study


@dataclass(frozen=True)
class Partition:
    name: str
    number: int
    count: int
    # Shared with the coordinator. It holds the partitions' Parquet inputs, and their databases once finished.
    folder: Path
    study: Study
    layout: Layout
    resources: Resources

    @property
    def database(self) -> Path:
        return self.folder / f"{self.number}.duckdb"


def build(partition: Partition, tables: list[str]) -> None:
    """Weight and impute the partition, in a database of its own."""
    if partition.database.exists():
        return
    inputs = partition.folder / "inputs"
    if not inputs.is_dir():
        raise InputError(
            f"a worker cannot see {partition.folder}. The database must be on a file system that all workers share."
        )
    with building(partition.database, partition.resources) as (db, _):
        db.quiet = True  # the coordinator repeats the stored warnings
        context.bind(db, partition.study, partition.layout, (partition.number, partition.count))
        for table in tables:
            own = sorted((inputs / table / f"fi_part={partition.number}").glob("*.parquet"))
            paths = [str(path) for path in own or (inputs / table).glob("*.parquet")]
            if paths:
                db.execute("cluster/take", table=table, paths=paths)
        try:
            pipeline.weigh_and_impute(db, partition.study, partition.layout)
        except InputError as error:
            raise InputError(*(f"partition {partition.name}: {fault}" for fault in error.faults)) from None
        if fractional.pools_adjustments(partition.study):
            db.table("cluster/quadratics")
        db.save_log()


def own_quadratics(partition: Partition) -> pa.Table:
    with reading(partition.database, partition.resources) as db:
        return db.stored("fi_quadratics")


def readjust(partition: Partition, adjustments: pa.Table) -> None:
    """Take the b that were solved for all partitions together."""
    with changing(partition.database, partition.resources) as db:
        context.bind(db, partition.study, partition.layout)
        db.execute("cluster/clear")
        db.put("insert", "fi_adjustments", adjustments)
        fractional.Fractional(partition.study).store_multiples(db, partition.layout.items)


def make_pass(
    partition: Partition, builds: Sequence[Build], needs: Mapping[str, pa.Table], results: list[str], scope: str | None
) -> dict[str, pa.Table]:
    with reading(partition.database, partition.resources) as db:
        context.bind(db, partition.study, partition.layout)
        db.scope = scope
        for name, table in needs.items():
            db.put("temp table", name, table)
        db.build(builds)
        return {name: db.stored(name) for name in results}
