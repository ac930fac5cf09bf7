"""Load and check the whole study, hand out its partitions, and merge what comes back.

The replicates are formed before the split, so replicate k means the same in every partition and their sums add.
"""

import shutil
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from fracimp_sql import pipeline
from fracimp_sql.cluster import tasks
from fracimp_sql.cluster.client import Spread, share_of_machine, spreading
from fracimp_sql.cluster.tasks import Partition
from fracimp_sql.engine.checkpoints import checkpoints
from fracimp_sql.engine.connections import Resources, attach, detach
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.storage import Target, building
from fracimp_sql.errors import InputError
from fracimp_sql.stages import changes, context, fractions, views, weighting
from fracimp_sql.stages.estimates.passes import Gather, Pass
from fracimp_sql.study.files import StudyFile, storable
from fracimp_sql.study.model import Study

# What a partition is given: each table, with the column that names its person. With None, it gets the whole table.
_GIVEN = {
    "fi_persons": "fi_person", "fi_sample": "person", "fi_design": "person", "fi_thresholds": "person",
    "fi_donors": "recipient", "fi_person_margins": "person",
    "fi_items": None, "fi_replicates": None, "fi_class_shifts": None, "fi_margins": None,
}  # fmt: skip
_RETURNED = [
    "fi_raking", "fi_raking_factors", "fi_donors", "fi_donor_weights", "fi_fraction_steps", "fi_adjustments",
    "fi_donated", "fi_completed", "fi_swaps", "fi_changes",
]  # fmt: skip


def _present(db: Database, names: Sequence[str], catalog: str | None = None) -> list[str]:
    objects = {name for name, _ in db.rows("engine/objects", catalog=catalog)}
    return [name for name in names if name in objects]


def _build_partitions(db: Database, spread: Spread, partitions: list[Partition], folder: Path) -> None:
    waiting = [partition for partition in partitions if not partition.database.exists()]
    if not waiting:
        return
    tables = _present(db, list(_GIVEN))
    shutil.rmtree(folder / "inputs", ignore_errors=True)
    for table in tables:
        (folder / "inputs" / table).mkdir(parents=True)
        with db.timed("cluster/give", target=table):
            numbers = {partition.name: partition.number for partition in waiting}
            db.execute(
                "cluster/give", table=table, person=_GIVEN[table], waiting=numbers, path=str(folder / "inputs" / table)
            )
    with db.timed("cluster/build"):
        spread(tasks.build, waiting, tables)


def _merge(db: Database, partitions: list[Partition], names: Sequence[str]) -> None:
    for partition in partitions:
        attach(db, partition.database, alias="fi_partition", read_only=True)
        with db.timed("cluster/merge"):
            db.execute("cluster/merge", tables=_present(db, names, "fi_partition"), first=partition is partitions[0])
        detach(db, "fi_partition")


def _merge_logs(db: Database, partitions: list[Partition]) -> None:
    db.save_log()
    warnings: dict[tuple[str, str], None] = {}
    for partition in partitions:
        attach(db, partition.database, alias="fi_partition", read_only=True)
        db.execute("cluster/merge_steps", name=partition.name)
        warnings |= dict.fromkeys(db.rows("cluster/warnings"))
        detach(db, "fi_partition")
    for topic, message in warnings:
        db.warn(topic, message)


def _pool_adjustments(db: Database, spread: Spread, partitions: list[Partition]) -> None:
    """A replicate's b serves all its donors, so its quadratic is the sum of the partitions'."""
    quadratics = pa.concat_tables(spread(tasks.own_quadratics, partitions))
    db.put("temp table", "fi_quadratics", quadratics)
    fractions.store_solutions(db, db.arrow("cluster/pooled"))
    spread(tasks.readjust, partitions, db.stored("fi_adjustments"))


def _gatherer(spread: Spread, partitions: list[Partition]) -> Gather:
    def gather(db: Database, work: Pass, needs: Sequence[str]) -> None:
        given = {name: db.stored(name) for name in needs}
        with db.timed("cluster/pass"):
            made = spread(tasks.make_pass, partitions, work, given, db.scope)
        for name in made[0]:
            db.put("temp table", name, pa.concat_tables(tables[name] for tables in made))

    return gather


def run(
    file: StudyFile, target: Target | None, resources: Resources, workers: int | None, scheduler: str | None
) -> pd.DataFrame:
    study = file.study
    if study.persons.partition is None:
        raise InputError("to run on a cluster, the study needs [persons] `partition`, a column such as the state")
    if (workers is None) == (scheduler is None) or (workers is not None and workers < 1):
        raise InputError("give either a number of workers (1 or more) or a scheduler's address")
    resources_each = share_of_machine(resources, workers) if workers else resources
    with building(target, resources) as (db, scratch), spreading(workers, scheduler, scratch) as spread:
        layout = pipeline.prepare(db, file, scratch)
        with checkpoints(target, "partitions", [storable(study), *context.input_checksums(db)], scratch) as folder:
            light = Study.model_validate(storable(study))
            names = [name for (name,) in db.rows("cluster/partitions")]
            partitions = [Partition(name, n, folder, light, layout, resources_each) for n, name in enumerate(names, 1)]
            _build_partitions(db, spread, partitions, folder)
            pooled = study.imputation is not None and study.imputation.adjustment == "group"
            if pooled:
                _pool_adjustments(db, spread, partitions)
            _merge(db, partitions, [name for name in _RETURNED if not (pooled and name == "fi_adjustments")])
            _merge_logs(db, partitions)
            weighting.define_weights(db, study)
            changes.define_rows(db, study)
            pipeline.finish(db, file, layout, _gatherer(spread, partitions))
            views.create_all(db)
            db.save_log()
        return db.read("estimates")
