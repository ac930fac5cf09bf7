"""Store estimates, each in place of any earlier one of its name."""

from collections.abc import Sequence

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.stages.estimates import passes, variances
from fracimp_sql.stages.estimates.plan import Plan, plan_estimate
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study

# Beyond this, one interpolated indicator can dominate a variance.
_EXTREME_ALPHA = 10


def _definitions(db: Database) -> dict[str, dict[str, object]]:
    return {row["name"]: row for row in db.stored("fi_definitions").to_pylist()}


def _direct(db: Database, plan: Plan, gather: passes.Gather) -> dict[str, object]:
    if db.context["imputation"] and db.context["imputation"].flags and not plan.swapped and plan.measures["y"] != "(1)":
        db.warn(
            "estimates",
            f"{plan.name} uses no imputed item, so its standard errors are all the naive one. If it is built from "
            "a sum that the file supplies, use the items or person_income in its place.",
        )
    variances.compute(db, plan, gather)
    db.insert("estimates/results", plan=plan)
    db.insert("estimates/replicate_estimates", plan=plan)
    alpha = db.value("estimates/largest_alpha") if plan.scheme != "swap" else None
    if alpha is not None and alpha > _EXTREME_ALPHA:
        db.warn(
            "estimates",
            f"In {plan.name}, interpolation takes a 0/1 indicator as far as {alpha:,.0f}, because imputed items offset "
            "each other. Its standard errors may be far too large; indicator = 'swap' does not have this fault.",
        )
    return {"by_names": plan.by, "by_types": plan.by_types, "largest_alpha": alpha}


def _difference(db: Database, estimate: Estimate) -> dict[str, object]:
    stored = {name: (definition, domains) for name, definition, domains in db.rows("estimates/stored_names")}
    for name, domain in [(estimate.of, estimate.domain), (estimate.minus or estimate.of, estimate.minus_domain)]:
        if name not in stored:
            raise InputError(f"{db.scope}: there is no estimate {name!r}. {suggestion(str(name), stored)}")
        if domain is not None and domain not in stored[name][1]:
            raise InputError(f"{db.scope}: {name} has no domain {domain!r}. {suggestion(domain, stored[name][1])}")
    if not db.temp("estimates/difference/pairs", difference=estimate):
        raise InputError(f"{db.scope}: the two estimates have no domain in common")
    db.insert("estimates/difference/replicate_estimates", difference=estimate)
    db.insert("estimates/difference/results", difference=estimate)
    first = _definitions(db)[stored[estimate.of][0]]
    return {"by_names": first["by_names"], "by_types": first["by_types"]}


def _with_dependants(stored: dict[str, dict[str, object]], estimates: Sequence[Estimate]) -> list[Estimate]:
    """The estimates with differences last, and the stored differences that they would leave out of date."""
    queue = {estimate.name: estimate for estimate in sorted(estimates, key=lambda e: e.statistic == "difference")}
    for name, row in sorted(stored.items(), key=lambda pair: int(str(pair[1]["position"]))):
        old = Estimate.model_validate_json(str(row["definition"]))
        terms = {old.of, old.minus} | {(term or "").partition("[")[0] for term in (old.of, old.minus)}
        if old.statistic == "difference" and name not in queue and terms & queue.keys():
            queue[name] = old
    return list(queue.values())


def run(
    db: Database, study: Study, layout: Layout, estimates: Sequence[Estimate], gather: passes.Gather = passes.locally
) -> None:
    stored = _definitions(db)
    positions = {name: int(str(row["position"])) for name, row in stored.items()}
    for estimate in estimates:
        positions.setdefault(estimate.name, len(positions) + 1)
    for estimate in _with_dependants(stored, estimates):
        if estimate.name in stored:
            db.execute("estimates/forget", name=estimate.name)
        with db.scoped(f"estimate {estimate.name!r}"):
            if estimate.statistic == "difference":
                learnt = _difference(db, estimate)
            else:
                learnt = _direct(db, plan_estimate(db, study, layout, estimate), gather)
        definition = {
            "position": positions[estimate.name],
            "name": estimate.name,
            "statistic": estimate.statistic,
            "definition": estimate.model_dump_json(exclude_defaults=True),
        }
        db.put("insert", "fi_definitions", pa.Table.from_pylist([definition | learnt]))
        db.drop_temporary()
