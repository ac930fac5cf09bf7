"""Expand a regression's terms, and fit it in every domain and replicate. SQL forms each sum, and Python each step."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import literal
from fracimp_sql.errors import InputError
from fracimp_sql.estimates import passes
from fracimp_sql.estimates.batch import Batch, Source
from fracimp_sql.estimates.plan import Part, Plan, Term
from fracimp_sql.solvers import newton
from fracimp_sql.solvers.newton import Flags, Floats

CONSTANT = "(constant)"
# A term whose mean is this many standard deviations from 0 is centred, so that its square loses no digits.
_FAR_FROM_ZERO = 3
_LISTED = 5


def _levels(db: Database, plan: Plan, term: Term, labelled: set[str]) -> list[tuple[str, str | None]] | None:
    """Its values and their labels, in order, if it is text or most of its values have labels."""
    if term.type == "BOOLEAN" or not (term.type == "VARCHAR" or (term.column or "").lower() in labelled):
        return None
    levels = db.rows("statistics/regression/levels", plan=plan, term=term)
    is_category = term.type == "VARCHAR" or 2 * sum(label is not None for _, label in levels) >= len(levels) > 0
    return levels if is_category else None


def expanded(db: Database, plan: Plan) -> Plan:
    """The plan with a measure for each coefficient. A level that the sample lacks has no value."""
    parts, columns, centres = [Part(CONSTANT, "Constant")], [], [0.0]
    with db.scoped(f"estimate {plan.name!r}"):
        if wrong := [term for term in plan.on if term.type in ("DATE", "TIMESTAMP")]:
            raise InputError(f"{db.scope}: {wrong[0].name} is a date. Use a number, such as year({wrong[0].name}).")
        labelled = {name for (name,) in db.rows("statistics/regression/labelled")}
        lowest, highest, *moments = db.rows("statistics/regression/moments", plan=plan)[0]
        if plan.logistic and lowest is not None and not 0 <= lowest <= highest <= 1:
            raise InputError(
                f"{db.scope}: a logistic regression is of a condition, or of values from 0 to 1, and these run from "
                f'{lowest:g} to {highest:g}. Give a condition, such as "code = 1".'
            )
        for term, (mean, spread) in zip(plan.on, moments, strict=True):
            if (levels := _levels(db, plan, term, labelled)) is None:
                centres.append(mean if mean and abs(mean) > _FAR_FROM_ZERO * spread else 0.0)
                parts.append(Part(term.name, term.name))
                columns.append(f"({term.sql}::double - {literal(centres[-1])})")
                continue
            if len(levels) == 1:
                raise InputError(
                    f"{db.scope}: {term.name} is always {levels[0][0]!r}, so it is collinear with {CONSTANT}"
                )
            if len(parts) + len(levels) - 1 > limits.COEFFICIENTS:
                raise InputError(
                    f"{db.scope}: {term.name} has too many levels for the limit of {limits.COEFFICIENTS} coefficients. "
                    f"Group them, or if it is an amount, write {term.name.removesuffix('::text')}::double."
                )
            place = f"list_position({literal([code for code, _ in levels])}, {term.sql}::varchar)"
            for number, (code, label) in enumerate(levels[1:], 2):
                shown, base = code if term.type == "VARCHAR" else code.removesuffix(".0"), levels[0][1] or levels[0][0]
                parts.append(Part(f"{term.name}={shown}", f"{term.name}: {label or shown} (against {base})"))
                columns.append(f"({place} = {number})")
                centres.append(0.0)
        if len(parts) > limits.COEFFICIENTS:
            raise InputError(f"{db.scope}: {len(parts)} coefficients are more than the limit of {limits.COEFFICIENTS}")
    measures = plan.measures | {f"x_{number}": sql for number, sql in enumerate(columns, 1)}
    return replace(plan, measures=measures, parts=parts, centres=centres)


def _sums(
    db: Database, batch: Batch, source: Source, keys: np.ndarray, which: Flags, trial: Floats, curved: bool
) -> tuple[Floats, Floats]:
    """The scores, and if `curved` the matrix H, of some fits. `keys` has the domain and replicate of each."""
    size = trial.shape[1]
    coefficients = {f"b_{j}": trial[which, j] for j in range(size)}
    fits = {"fit": np.arange(which.sum()), "domain": keys[which, 0], "replicate": keys[which, 1], **coefficients}
    with db.working():
        db.put("temp table", "fi_trial", fits)
        numbers = np.unique(keys[which, 1]).tolist()
        found = db.arrow("statistics/regression/sums", batch=batch, source=source, numbers=numbers, curved=curved)
    scores, curvature = np.zeros((which.sum(), size)), np.zeros((which.sum(), size, size))
    rows, (lower, upper) = found["fit"].to_numpy(), np.tril_indices(size)
    scores[rows] = found["scores"].combine_chunks().flatten().to_numpy().reshape(-1, size)
    if curved:
        entries = found["curvature"].combine_chunks().flatten().to_numpy().reshape(-1, len(lower))
        curvature[rows[:, None], lower, upper] = curvature[rows[:, None], upper, lower] = entries
    return scores, curvature


def _remarks(plan: Plan, whole: newton.Fits, domain: int, failures: Flags) -> list[str | None]:
    """For each coefficient of a domain. `failures` is replicates by coefficients."""
    names = np.array([part.name for part in plan.parts])
    collinear, separated = (", ".join(names[each[domain]]) for each in (whole.collinear, whole.diverging))
    causes = []
    if collinear:
        alone = whole.collinear[domain].sum() == 1
        causes.append(f"Collinearity: {collinear} {'does not vary' if alone else 'cannot be told apart'} here.")
    if separated:
        causes.append(f"Separation: the outcome is predicted perfectly, so there is no finite value for {separated}.")
    remarks = []
    for lost, failed in zip(whole.lost[domain], failures.T, strict=True):
        numbers = (np.flatnonzero(failed) + 1).tolist() if not lost else []
        listed = ", ".join(map(str, numbers[:_LISTED])) + (", ..." if len(numbers) > _LISTED else "")
        own = [f"The fit does not converge, or is collinear, in replicate {listed}."] if numbers else []
        remarks.append(" ".join([*causes, *own]) or None)
    return remarks


def _coefficients(method: str, keys: NDArray[np.int_], fits: newton.Fits) -> pa.Table:
    rows, parts = np.nonzero(~fits.lost)
    located = {"domain": keys[rows, 0], "replicate": keys[rows, 1], "part": parts + 1}
    methods = pa.array([method] * len(rows), pa.string())
    return pa.table({"method": methods, **located, "coefficient": fits.coefficients[rows, parts]})


def fit(db: Database, batch: Batch) -> None:
    """Make `fi_fits`, with each replicate's coefficients, and `fi_influences`, with H's inverse in the full sample."""
    (plan,), count = batch.plans, batch.plans[0].layout.replicate_count
    passes.locally(db, passes.observe(batch))
    size, domains = len(plan.parts), db.count("fi_domains")
    keys = np.column_stack([np.arange(1, domains + 1), np.zeros(domains, dtype=int)])
    solve = partial(newton.solve, centres=np.array(plan.centres), linear=not plan.logistic)
    whole = solve(partial(_sums, db, batch, batch.sources[0], keys), np.zeros((domains, size)))
    found = [("naive", keys, whole)]
    failures = np.zeros((domains, count, size), dtype=bool)
    keys = np.column_stack([keys[:, 0].repeat(count), np.tile(np.arange(1, count + 1), domains)])
    for source in batch.sources if count else ():
        start, ignored = whole.centred.repeat(count, axis=0), whole.lost.repeat(count, axis=0)
        again = solve(partial(_sums, db, batch, source, keys), start, ignored=ignored)
        failures |= again.lost.reshape(failures.shape)
        found.append((source.method, keys, again))
    db.put("temp table", "fi_fits", pa.concat_tables(_coefficients(*each) for each in found))
    remarks = [remark for domain in range(domains) for remark in _remarks(plan, whole, domain, failures[domain])]
    influences = {
        "domain": np.arange(1, domains + 1).repeat(size),
        "part": np.tile(np.arange(1, size + 1), domains),
        "estimable": ~whole.lost.ravel(),
        "remark": [remark or "" for remark in remarks],
        **{f"b_{j}": whole.centred[:, j].repeat(size) for j in range(size)},
        **{f"h_{j}": whole.influence[:, :, j].ravel() for j in range(size)},
    }
    db.put("temp table", "fi_influences", influences)
    if overall := max(filter(None, remarks[:size]), key=len, default=None):
        db.warn("estimates", f"{db.scope}: {overall}", estimate=plan.name)
    elif troubled := len({at // size for at, remark in enumerate(remarks) if remark}):
        message = f"collinearity, separation or a failed replicate affects {troubled} domain(s); see their notes."
        db.warn("estimates", f"{db.scope}: {message}", estimate=plan.name)
