"""Measure the variance methods against the truth, over repeated samples from a population."""

from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import replace
from itertools import groupby
from multiprocessing import get_context

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.checkpoints import checkpoints
from fracimp_sql.engine.database import progress
from fracimp_sql.engine.storage import Target, building
from fracimp_sql.errors import FracimpError, InputError
from fracimp_sql.simulation import population, release, stack
from fracimp_sql.simulation.samples import Sampler
from fracimp_sql.study import context
from fracimp_sql.study.files import StudyLike


def _run_all(sampler: Sampler, samples: int, height: int, workers: int) -> None:
    waiting = [number for number in range(1, samples + 1) if not sampler.path(number).exists()]
    stacks = [list(numbers) for _, numbers in groupby(waiting, key=lambda number: (number - 1) // height)]
    pool = ProcessPoolExecutor(workers, mp_context=get_context("spawn"))  # it starts no process until used
    finished = map(sampler.run, stacks) if workers == 1 else pool.map(sampler.run, stacks)
    try:
        for numbers, _ in zip(stacks, finished, strict=True):
            progress.info(f"sample {numbers[-1]} of {samples}")
    except BrokenExecutor as error:
        raise FracimpError(
            "a worker process died. Run the same command again to go on from the finished samples."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def simulate(
    study: StudyLike | None = None,
    db: Target | None = None,
    *,
    samples: int = 100,
    fraction: float | None = None,
    missing: float = 0.25,
    missing_by: str | None = None,
    nonresponse: float = 0.0,
    released: float | None = None,
    workers: int = 1,
) -> pd.DataFrame:
    """Run a study on repeated samples of its person file, which must be complete. Returns the view `simulation`.

    Each sample takes `fraction` of the units (by default a column `sampling_fraction`, a sixth, or all of a
    census), and any second stage's. It loses `nonresponse` of its households, and `missing` of each
    item, with a chance in proportion to the SQL `missing_by`. With `released`, only that share of each imputed sample
    is analysed, and its donors are inferred. With no study, the population is synthetic. The database also holds the
    whole first sample.
    """
    if samples < 2 or workers < 1 or not 0 <= missing < 1 or not (fraction is None or 0 < fraction <= 1):
        raise InputError(
            "a simulation needs 2 or more samples, 1 or more workers, 0 < fraction <= 1 and 0 <= missing < 1"
        )
    if not (released is None or 0 < released <= 1):
        raise InputError("`released` is a share of the sample, above 0 and at most 1")
    with building(db) as (database, scratch):
        file = population.synthetic_study(scratch) if study is None else pipeline.load_study(study)
        census = file.study.replicates.method == "none"
        if census and fraction not in (None, 1):
            raise InputError("a census takes everyone, so it cannot have a sampling fraction")
        own = file.study.replicates.sampling_fraction
        share = fraction or (own if isinstance(own, str) else 1.0 if census else 1 / 6)
        if not 0 <= nonresponse < 1 or (
            nonresponse and not (file.study.weighting and file.study.weighting.nonresponse)
        ):
            raise InputError("`nonresponse` is a share below 1, and needs a study with [weighting] `nonresponse`")
        if released is not None:
            release.check(file.study, released)
        truth, checksum = population.store(file, scratch / "population.parquet", missing_by)
        sampler = Sampler(file, scratch / "population.parquet", share, missing, nonresponse, released, scratch)
        pipeline.run(database, sampler.draw(database, [1], scratch), scratch)
        identity = [
            file.text,
            checksum,
            share,
            missing,
            nonresponse,
            released,
            *context.input_checksums(database, without="persons"),
        ]
        with checkpoints(db, "samples", identity, scratch, keep=True) as folder:
            sampler = replace(sampler, folder=folder, controls=database.frame("simulation/controls"))
            _run_all(
                sampler,
                samples,
                stack.height(file.study, database.count("fi_sample"), len(truth), database.count("fi_replicates")),
                workers,
            )
            paths = [str(sampler.path(number)) for number in range(1, samples + 1)]
            database.insert("simulation/samples", into="fi_simulation_samples", paths=paths)
        database.put("insert", "fi_simulation_truth", truth)
        return database.read("simulation")
