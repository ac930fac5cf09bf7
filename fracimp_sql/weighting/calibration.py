"""Calibrate each area in every replicate, within any bounds, and store the multipliers."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fracimp_sql import sizes
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError
from fracimp_sql.solvers.calibration import Area, Calibrated, Factor, Floats
from fracimp_sql.study.model import Weighting
from fracimp_sql.weighting.cells import Cells

_NAMED = 3


def _area(weighting: Weighting, every: Cells, number: int) -> Calibrated:
    cells, controls = every.spans(number, number + 1)
    places = np.column_stack([margin[cells] - controls.start for margin in every.margins])
    ones = np.broadcast_to(1.0, len(every.areas))
    values = np.column_stack([every.keys.get(f"amount_{n + 1}", ones)[cells] for n in range(places.shape[1])])
    area = Area(places, values, controls.stop - controls.start)
    low, high = weighting.bounds or (-np.inf, np.inf)
    initial = np.maximum(every.keys["initial_weight"][cells, None], 1e-100) if weighting.trim else np.ones((1, 1))
    lowest, highest = (limit / initial for limit in weighting.trim or (-np.inf, np.inf))
    size, solved = max(1, sizes.CALIBRATED_NUMBERS // max(len(places), area.size**2)), []
    for replicates in (slice(start, start + size) for start in range(0, every.width, size)):
        weights, responses = every.weights(cells, replicates), every.responses(cells, replicates)
        totals = every.targets["total"][controls, None] if weighting.controls else area.x.T @ (weights * responses)
        factor = Factor(str(weighting.calibration), (low, high), responses, lowest, highest)
        with np.errstate(all="ignore"):
            solved.append(area.calibrate(weights, factor, totals, weighting.tolerance, weighting.max_iterations))
        if not (np.abs(solved[-1].misses) <= weighting.tolerance).all():
            break
    multipliers, misses = (np.hstack([getattr(each, key) for each in solved]) for key in ("multipliers", "misses"))
    return Calibrated(multipliers, misses, max(each.steps for each in solved))


def _refuse(db: Database, weighting: Weighting, margins: np.ndarray, misses: Floats) -> None:
    """Name the controls that are missed by most, in the first replicate that misses any."""
    replicate = int(np.flatnonzero(~(np.abs(misses) <= weighting.tolerance).all(axis=0))[0])
    names, own = dict(db.rows("weighting/control_names")), np.nan_to_num(misses[:, replicate], nan=1)
    worst = [at for at in np.argsort(-np.abs(own))[:_NAMED] if abs(own[at]) > np.abs(own).max() / 10]
    listed = ", ".join(
        f"{names[margins[at]]} ({abs(own[at]):.2%} {'short' if own[at] > 0 else 'over'})" for at in worst
    )
    limits = " and ".join(f"{key} = {value}" for key in ("bounds", "trim") if (value := getattr(weighting, key)))
    raise InputError(
        f"[weighting] the weights{f' of replicate {replicate}' if replicate else ''} cannot meet {listed}"
        + (f" within {limits}. Widen the limits" if limits else ". Check that the controls agree with each other")
        + ", or merge thin categories with `min_sample`."
    )


def run(db: Database, weighting: Weighting, every: Cells) -> None:
    solved = []
    with db.timed("weighting/calibrate"), ThreadPoolExecutor(db.value("engine/threads")) as pool:
        for number, area in enumerate(pool.map(lambda n: _area(weighting, every, n), range(len(every.area_ids)))):
            if not (np.abs(area.misses) <= weighting.tolerance).all():
                pool.shutdown(cancel_futures=True)
                _refuse(db, weighting, every.targets["margin"][every.spans(number, number + 1)[1]], area.misses)
            solved.append(area)
    multipliers = {f"l{k}": column for k, column in enumerate(np.hstack([area.multipliers.T for area in solved]))}
    db.put("table", "fi_multipliers", {"margin": every.targets["margin"], **multipliers})
    fits = {"iterations": [area.steps for area in solved], "miss": [np.abs(area.misses).max() for area in solved]}
    db.put("insert", "fi_raking", {"area": every.area_ids, "converged": [True] * len(solved), **fits})
