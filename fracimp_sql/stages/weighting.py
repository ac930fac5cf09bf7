"""Post-stratify and rake each area in every replicate, then compute the final weights."""

from itertools import pairwise

import numpy as np

from fracimp_sql.engine.database import Database
from fracimp_sql.solvers.raking import Floats, Indices, rake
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
    rows, targets, shifts = (_columns(db, "weighting/cells"), _columns(db, "weighting/targets"), _shift_matrix(db))
    margins = [np.searchsorted(targets["margin"], rows[f"margin_{n}"]) for n in range(1, len(weighting.dimensions) + 1)]
    factors = np.ones((len(targets["margin"]), shifts.shape[1]), order="F")
    areas, iterations, misses = [], [], []
    with db.timed("weighting/rake"):
        for start, end in pairwise([*_starts(rows["area"]), len(rows["area"])]):
            area, span = rows["area"][start], slice(start, end)
            first, last = np.searchsorted(targets["area"], [area, area + 1])
            cells = _starts(*(margin[span] for margin in margins))
            initial = rows["weight"][span, None] + rows["swing"][span, None] * shifts[rows["factor_class"][span]]
            raked = rake(
                np.add.reduceat(initial, cells),
                [margin[span][cells] - first for margin in margins],
                targets["total"][first:last],
                post_stratify=weighting.post_stratify is not None,
                tolerance=weighting.tolerance,
                max_iterations=weighting.max_iterations,
            )
            factors[first:last] = raked.factors
            areas.append(area)
            iterations.append(raked.iterations)
            misses.append(raked.miss)
    by_replicate = {f"f{k}": factors[:, k] for k in range(factors.shape[1])}
    db.put("table", "fi_raking_factors", {"margin": targets["margin"], **by_replicate})
    converged = [miss <= weighting.tolerance for miss in misses]
    db.put("insert", "fi_raking", {"area": areas, "iterations": iterations, "miss": misses, "converged": converged})


def weights_template(study: Study) -> str:
    return "weighting/supplied_weights" if study.replicates.method == "supplied" else "weighting/weights"


def run(db: Database, study: Study) -> None:
    if study.weighting:
        _rake_areas(db, study.weighting)
    db.execute("weighting/create_weights")
    db.insert(weights_template(study), into="fi_weights")
