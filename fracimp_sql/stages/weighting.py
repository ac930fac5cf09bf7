"""Post-stratify and rake each area in every replicate, then compute the final weights."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from fracimp_sql.engine.database import Database
from fracimp_sql.solvers.raking import Floats, Indices, Raked, rake
from fracimp_sql.study.model import Study, Weighting


def _columns(db: Database, template: str, **params: str) -> dict[str, np.ndarray]:
    table = db.arrow(template, **params)
    return {name: table[name].to_numpy() for name in table.column_names}


def _starts(*keys: np.ndarray) -> Indices:
    """Where each run of equal keys begins."""
    changes = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return np.flatnonzero(np.concatenate([[True], changes]))


def _shift_matrix(db: Database) -> Floats:
    """Row c holds the shifts of factor class c."""
    columns = _columns(db, "engine/select", relation="fi_class_shifts")
    classes = columns.pop("factor_class")
    matrix = np.zeros((classes.max() + 1, len(columns)))
    matrix[classes] = np.column_stack(list(columns.values()))
    return matrix


def _rake_areas(db: Database, weighting: Weighting) -> None:
    rows, targets, shifts = _columns(db, "weighting/cells"), _columns(db, "weighting/targets"), _shift_matrix(db)
    margins = [np.searchsorted(targets["margin"], rows[f"margin_{n}"]) for n in range(1, len(weighting.dimensions) + 1)]
    # The rows come sorted, so each raking cell is a run of them, and each area a run of cells.
    starts = _starts(*margins)
    swings = csr_array((rows["swing"], rows["factor_class"], [*starts, len(rows["area"])]), (len(starts), len(shifts)))
    weights, areas = np.add.reduceat(rows["weight"], starts), rows["area"][starts]
    margins = [margin[starts] for margin in margins]

    def rake_area(cells: slice) -> Raked:
        first, last = (targets["area"].searchsorted(areas[cells.start], side) for side in ("left", "right"))
        return rake(
            weights[cells, None] + swings[cells] @ shifts,
            [margin[cells] - first for margin in margins],
            targets["total"][first:last],
            post_stratify=weighting.post_stratify is not None,
            tolerance=weighting.tolerance,
            max_iterations=weighting.max_iterations,
        )

    with db.timed("weighting/rake"):
        raked = [rake_area(slice(start, end)) for start, end in pairwise([*_starts(areas), len(areas)])]
    factors = np.concatenate([area.factors for area in raked])
    db.put("table", "fi_raking_factors", {"margin": targets["margin"]} | {f"f{k}": f for k, f in enumerate(factors.T)})
    misses = np.array([area.miss for area in raked])
    fits = {
        "iterations": [area.iterations for area in raked],
        "miss": misses,
        "converged": misses <= weighting.tolerance,
    }
    db.put("insert", "fi_raking", {"area": np.unique(areas), **fits})


def define_weights(db: Database, study: Study) -> None:
    """The weights are stored as a view of their factors, which takes no room."""
    supplied = study.replicates.method == "supplied"
    db.view("weighting/supplied_weights" if supplied else "weighting/weights", into="fi_weights")


def run(db: Database, study: Study) -> None:
    if study.weighting:
        _rake_areas(db, study.weighting)
    define_weights(db, study)
    if study.replicates.method != "supplied":
        db.hold("fi_weights", "weighting/weights")
