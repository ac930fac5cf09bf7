"""Post-stratify and rake each area in every replicate, then compute the final weights."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array

from fracimp_sql.engine.database import Database
from fracimp_sql.solvers.raking import Floats, Indices, Raked, rake
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study, Weighting

# Areas are raked in batches of about this many weights: enough to keep a thread busy, and few enough for the cache.
_BATCH_WEIGHTS = 250_000


def _columns(table: pa.Table) -> dict[str, np.ndarray]:
    return {name: table[name].to_numpy() for name in table.column_names}


def _starts(*keys: np.ndarray) -> Indices:
    """Where each run of equal keys begins."""
    changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(np.concatenate([[True], changes]))


def _shift_matrix(db: Database) -> Floats:
    """Row c holds the shifts of factor class c."""
    columns = _columns(db.stored("fi_class_shifts"))
    classes = columns.pop("factor_class")
    matrix = np.zeros((classes.max() + 1, len(columns)))
    matrix[classes] = np.column_stack(list(columns.values()))
    return matrix


def _rake_areas(db: Database, weighting: Weighting) -> None:
    rows, targets = _columns(db.arrow("weighting/cells")), _columns(db.arrow("weighting/targets"))
    shifts = _shift_matrix(db)
    # The rows come sorted, so each raking cell is a run of them, and each area a run of cells.
    keys = [rows[f"margin_{n}"] for n in range(1, len(weighting.dimensions) + 1)]
    starts = _starts(*keys)
    swings = csr_array(
        (rows["swing"], rows["factor_class"], np.append(starts, len(keys[0]))), (len(starts), len(shifts))
    )
    weights = np.add.reduceat(rows["weight"], starts)
    margins = [np.searchsorted(targets["margin"], key[starts]) for key in keys]
    area_ids, areas = np.unique(targets["area"], return_inverse=True)
    cell_areas = areas[margins[0]]

    def rake_batch(batch: tuple[int, int]) -> Raked:
        cells, controls = slice(*cell_areas.searchsorted(batch)), slice(*areas.searchsorted(batch))
        return rake(
            weights[cells, None] + swings[cells] @ shifts,
            [margin[cells] - controls.start for margin in margins],
            targets["total"][controls],
            areas[controls] - batch[0],
            post_stratify=weighting.post_stratify is not None,
            tolerance=weighting.tolerance,
            max_iterations=weighting.max_iterations,
        )

    firsts = _starts(_starts(cell_areas) * shifts.shape[1] // _BATCH_WEIGHTS)
    with db.timed("weighting/rake"), ThreadPoolExecutor(db.value("engine/threads")) as pool:
        raked = list(pool.map(rake_batch, pairwise([*firsts, len(area_ids)])))
    factors = {f"f{k}": column for k, column in enumerate(np.hstack([batch.factors.T for batch in raked]))}
    db.put("table", "fi_raking_factors", {"margin": targets["margin"], **factors})
    misses = np.concatenate([batch.misses for batch in raked])
    fits = {
        "iterations": np.concatenate([batch.iterations for batch in raked]),
        "miss": misses,
        "converged": misses <= weighting.tolerance,
    }
    db.put("insert", "fi_raking", {"area": area_ids, **fits})


def define_weights(db: Database, study: Study, layout: Layout) -> None:
    """The weights are stored as a view of their factors, or of the file's columns, which takes no room."""
    if study.replicates.method != "supplied":
        db.view("weighting/weights")
        return
    views = {"fi_weights": (study.persons.weight, layout.replicate_columns)}
    if study.persons.household_weight:
        views["fi_household_weights"] = (study.persons.household_weight, layout.household_replicate_columns)
    for name, (weight, columns) in views.items():
        options: dict[str, Any] = {"factors": layout.replicate_factors, "households": name != "fi_weights"}
        db.view("weighting/supplied_weights", into=name, weight=weight, columns=columns, **options)


def run(db: Database, study: Study, layout: Layout) -> None:
    if study.weighting:
        _rake_areas(db, study.weighting)
    define_weights(db, study, layout)
    if study.replicates.method != "supplied":
        db.hold("fi_weights", "weighting/weights")
