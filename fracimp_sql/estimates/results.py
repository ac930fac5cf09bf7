"""Store estimates, each in place of any earlier one of its name."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from fracimp_sql.engine import imports
from fracimp_sql.engine.database import Database
from fracimp_sql.estimates import formulas, inference, passes, regression, variances
from fracimp_sql.estimates.batch import in_batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study

Row = dict[str, Any]


def _derived(db: Database, stored: dict[str, Row], estimates: Sequence[Estimate]) -> list[Estimate]:
    """Those of the estimates that are made from stored figures, and the stored ones that they leave out of date."""
    changed = {estimate.name for estimate in estimates}
    queue = [estimate for estimate in estimates if estimate.is_derived]
    for name, row in sorted(stored.items(), key=lambda pair: pair[1]["position"]) if changed & stored.keys() else ():
        old = Estimate.model_validate_json(row["definition"])
        if old.is_derived and name not in changed and formulas.definitions_behind(db, old) & changed:
            queue.append(old)
            changed.add(name)
    return queue


def _direct(
    db: Database, study: Study, layout: Layout, methods: Sequence[Method], plans: Sequence[Plan], gather: passes.Gather
) -> dict[str, Row]:
    learnt: dict[str, Row] = {
        plan.name: {"by_names": plan.by, "by_types": plan.by_types, "unit": plan.unit} for plan in plans
    }
    plans = [regression.expanded(db, plan) if plan.on else plan for plan in plans]
    for batch in in_batches(plans, methods, db.count("fi_completed")):
        with db.scoped(batch.scope), db.working(), db.unordered():
            with imports.meanwhile("scipy.special"):  # for the confidence limits
                variances.compute(db, study, layout, batch, gather)
            variances.find_notes(db, batch)
            if batch.plans[0].family.solver == "independence":
                inference.store_independence(db, batch)
                continue
            variances.find_few_donors(db, study, layout, batch, gather)
            inference.store(db, study, "estimates/results", batch=batch)
            db.insert("estimates/replicate_estimates", batch=batch)
            for method in methods:
                for name, remark in method.remarks(db, batch.plans).items():
                    learnt[name] |= remark
    return learnt


def run(
    db: Database,
    study: Study,
    layout: Layout,
    methods: Sequence[Method],
    estimates: Sequence[Estimate],
    plans: Sequence[Plan],
    gather: passes.Gather = passes.locally,
) -> None:
    """`plans` are those of the estimates that read persons."""
    stored = {row["name"]: row for row in db.stored("fi_definitions").to_pylist()}
    positions = {name: row["position"] for name, row in stored.items()}
    for estimate in estimates:
        positions.setdefault(estimate.name, len(positions) + 1)

    def define(done: Sequence[Estimate], learnt: dict[str, Row]) -> None:
        rows = [
            {"position": positions[each.name], "name": each.name, "statistic": each.statistic, "largest_alpha": None}
            | {"definition": each.model_dump_json(exclude_defaults=True)}
            | learnt[each.name]
            for each in done
        ]
        if rows:
            db.put("insert", "fi_definitions", pa.Table.from_pylist(rows))

    derived = _derived(db, stored, estimates)
    if replaced := sorted(stored.keys() & {estimate.name for estimate in [*estimates, *derived]}):
        db.execute("estimates/forget", names=replaced)
    learnt = _direct(db, study, layout, methods, plans, gather)
    define([estimate for estimate in estimates if estimate.name in learnt], learnt)
    for estimate in derived:
        with db.scoped(f"estimate {estimate.name!r}"), db.working():
            define([estimate], {estimate.name: formulas.store(db, study, estimate)})
