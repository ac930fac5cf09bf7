"""Fit a regression in every domain and replicate. SQL forms each sum, and Python each step."""

from collections import defaultdict
from functools import partial
from itertools import combinations_with_replacement
from math import prod

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fracimp_sql import sizes
from fracimp_sql.engine.database import Database
from fracimp_sql.estimates import passes
from fracimp_sql.estimates.batch import Batch, Source
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.solvers import newton
from fracimp_sql.solvers.newton import Flags, Floats

_LISTED = 5
# A row, a column and SQL for what each person adds there. Either place may be a measure's column.
Entry = tuple[str, str, str]


def _lists(rows: Floats) -> pa.Array:
    """Each after a first 0, which is what the place -1 picks."""
    padded = np.column_stack([np.zeros(len(rows)), rows])
    return pa.FixedSizeListArray.from_arrays(padded.ravel(), padded.shape[1]).cast(pa.list_(pa.float64()))


def _add_up(
    db: Database,
    batch: Batch,
    source: Source,
    keys: np.ndarray,
    trial: Floats,
    entries: list[Entry],
    shape: tuple[int, int],
) -> Floats:
    """A matrix of sums for each of some fits. `keys` has the domain and replicate of each."""
    groups: dict[tuple[str, ...], list[Entry]] = defaultdict(list)
    needs = [{place for place in entry[:2] if not place.isdigit()} for entry in entries]
    if prod(slot.size for slot in batch.plans[0].slots) <= sizes.JOINT_LEVELS:
        needs = [set().union(*needs)] * len(entries)
    for entry, places in zip(entries, needs, strict=True):
        groups[tuple(sorted(places))].append(entry)
    numbers, sums = np.unique(keys[:, 1]).tolist(), np.zeros((len(keys), *shape))
    with db.working():
        fits = {"fit": np.arange(len(keys)), "domain": keys[:, 0], "replicate": keys[:, 1], "b": _lists(trial)}
        db.put("temp table", "fi_trial", fits)
        # With several groups the rows are held in memory, so a few replicates go at a time.
        step = max(1, sizes.WORKING_ROWS // max(db.count(source.observed), 1)) if len(groups) > 1 else len(numbers)
        for start in range(0, len(numbers), step):
            params = {"batch": batch, "source": source, "numbers": numbers[start : start + step], "groups": groups}
            found = db.arrow("statistics/regression/sums", **params)
            np.add.at(sums, tuple(found[name].to_numpy() for name in ("fit", "a", "b")), found["total"].to_numpy())
    return sums


def _sums(
    db: Database, batch: Batch, source: Source, keys: np.ndarray, which: Flags, trial: Floats, curved: bool
) -> tuple[Floats, Floats]:
    """The scores, and if `curved` the matrix H, of some fits."""
    slots, size = batch.plans[0].slots, trial.shape[1]
    entries = [(slot.place, str(size), f"residual * {slot.value}") for slot in slots]
    for one, other in combinations_with_replacement(slots, 2) if curved else ():
        entries.append((one.place, other.place, f"slope * {one.value} * {other.value}"))
    sums = _add_up(db, batch, source, keys[which], trial[which], entries, (size, size + 1))
    upper = sums[:, :, :size]
    return sums[:, :, size], upper + np.triu(upper, 1).mT


def _margins(
    db: Database, batch: Batch, source: Source, keys: np.ndarray, fits: newton.Fits
) -> tuple[Floats, Flags, Floats]:
    """By fit and level: the mean prediction, whether it needs a lost coefficient, and its slope in each coefficient."""
    plan, size = batch.plans[0], fits.centred.shape[1]
    entries = [("0", str(size + 1), "weight")]
    for level, slots in enumerate(plan.settings):
        entries.append((str(level), str(size), f"weight * mu_{level}"))
        slope = f"mu_{level} * (1 - mu_{level})" if plan.logistic else "1"
        entries += [(str(level), slot.place, f"weight * {slope} * {slot.value}") for slot in slots]
    sums = _add_up(db, batch, source, keys, fits.centred, entries, (len(plan.settings), size + 2))
    with np.errstate(all="ignore"):
        means = sums[:, :, :-1] / sums[:, :1, -1:]
    lost = ((means[:, :, :size] != 0) & fits.lost[:, None, :]).any(axis=2)
    return means[:, :, size], lost, np.nan_to_num(means[:, :, :size])


def _remarks(plan: Plan, whole: newton.Fits, domain: int, lost_parts: Flags, failures: Flags) -> list[str | None]:
    """For each figure of a domain. `failures` is replicates by figures."""
    names = np.array([part.name for part in plan.coefficients])
    collinear, separated = (", ".join(names[each[domain]]) for each in (whole.collinear, whole.diverging))
    causes = []
    if collinear:
        alone = whole.collinear[domain].sum() == 1
        causes.append(f"Collinearity: {collinear} {'does not vary' if alone else 'cannot be told apart'} here.")
    if separated:
        causes.append(f"Separation: the outcome is predicted perfectly, so there is no finite value for {separated}.")
    remarks = []
    for lost, failed in zip(lost_parts, failures.T, strict=True):
        numbers = (np.flatnonzero(failed) + 1).tolist() if not lost else []
        listed = ", ".join(map(str, numbers[:_LISTED])) + (", ..." if len(numbers) > _LISTED else "")
        own = [f"The fit does not converge, or is collinear, in replicate {listed}."] if numbers else []
        remarks.append(" ".join([*causes, *own]) or None)
    return remarks


def _figures(method: str, keys: NDArray[np.int_], values: Floats, lost: Flags) -> pa.Table:
    rows, parts = np.nonzero(~lost)
    located = {"domain": keys[rows, 0], "replicate": keys[rows, 1], "part": parts + 1}
    methods = pa.array([method] * len(rows), pa.string())
    return pa.table({"method": methods, **located, "coefficient": values[rows, parts]})


def fit(db: Database, batch: Batch) -> None:
    """Make `fi_fits`, with each replicate's figures, and `fi_influences`, with their slopes in the scores."""
    (plan,), count = batch.plans, batch.plans[0].layout.replicate_count
    passes.locally(db, passes.observe(batch))
    size, domains = len(plan.parts), db.count("fi_domains")
    # Predictions do not depend on the centres, so adjusted means leave the coefficients centred.
    solve = partial(newton.solve, centres=np.array(plan.centres) * (not plan.over), linear=not plan.logistic)

    def figures(source: Source, keys: np.ndarray, fits: newton.Fits) -> tuple[Floats, Flags, Floats]:
        if not plan.over:
            return fits.coefficients, fits.lost, fits.influence
        values, lost, slopes = _margins(db, batch, source, keys, fits)
        return values, lost, slopes @ fits.influence

    keys = np.column_stack([np.arange(1, domains + 1), np.zeros(domains, dtype=int)])
    whole = solve(partial(_sums, db, batch, batch.sources[0], keys), np.zeros((domains, len(plan.coefficients))))
    points, lost, influence = figures(batch.sources[0], keys, whole)
    found = [_figures("naive", keys, points, lost)]
    failures = np.zeros((domains, count, size), dtype=bool)
    keys = np.column_stack([keys[:, 0].repeat(count), np.tile(np.arange(1, count + 1), domains)])
    for source in batch.sources if count else ():
        start, ignored = whole.centred.repeat(count, axis=0), whole.lost.repeat(count, axis=0)
        values, failed, _ = figures(
            source, keys, solve(partial(_sums, db, batch, source, keys), start, ignored=ignored)
        )
        failures |= failed.reshape(failures.shape)
        found.append(_figures(source.method, keys, values, failed))
    db.put("temp table", "fi_fits", pa.concat_tables(found))
    remarks = [remark for n in range(domains) for remark in _remarks(plan, whole, n, lost[n], failures[n])]
    influences = {
        "domain": np.arange(1, domains + 1).repeat(size),
        "part": np.tile(np.arange(1, size + 1), domains),
        "estimable": ~lost.ravel(),
        "remark": [remark or "" for remark in remarks],
        "point": points.ravel(),
        "b": _lists(whole.centred.repeat(size, axis=0)),
        "h": _lists(influence.reshape(domains * size, -1)),
    }
    db.put("temp table", "fi_influences", influences)
    if overall := max(filter(None, remarks[:size]), key=len, default=None):
        db.warn("estimates", f"{db.scope}: {overall}", estimate=plan.name)
    elif troubled := len({at // size for at, remark in enumerate(remarks) if remark}):
        message = f"collinearity, separation or a failed replicate affects {troubled} domain(s); see their notes."
        db.warn("estimates", f"{db.scope}: {message}", estimate=plan.name)
