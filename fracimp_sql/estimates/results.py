"""Store estimates, each in place of any earlier one of its name."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates import differences, passes, variances
from fracimp_sql.estimates.batch import in_batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study

Row = dict[str, Any]


def _differences(stored: dict[str, Row], estimates: Sequence[Estimate]) -> list[Estimate]:
    """The differences among the estimates, and the stored ones that they would leave out of date."""
    changed = {estimate.name for estimate in estimates}
    queue = [estimate for estimate in estimates if estimate.statistic == "difference"]
    for name, row in sorted(stored.items(), key=lambda pair: pair[1]["position"]):
        old = Estimate.model_validate_json(row["definition"])
        terms = {old.of, old.minus} | {(term or "").partition("[")[0] for term in (old.of, old.minus)}
        if old.statistic == "difference" and name not in changed and terms & changed:
            queue.append(old)
            changed.add(name)
    return queue


def _direct(
    db: Database, study: Study, layout: Layout, methods: Sequence[Method], plans: Sequence[Plan], gather: passes.Gather
) -> dict[str, Row]:
    learnt = {plan.name: {"by_names": plan.by, "by_types": plan.by_types} for plan in plans}
    for batch in in_batches(plans, methods, db.count("fi_completed")):
        with db.scoped(batch.scope), db.working():
            variances.compute(db, study, layout, batch, gather)
            variances.find_notes(db, batch)
            db.insert("estimates/results", batch=batch)
            db.insert("estimates/replicate_estimates", batch=batch)
            for method in methods:
                for name, remark in method.remarks(db, batch.plans).items():
                    learnt[name] |= remark  # type: ignore[arg-type]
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
    """`plans` are those of the estimates that are not differences."""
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

    contrasts = _differences(stored, estimates)
    if replaced := sorted(stored.keys() & {estimate.name for estimate in [*estimates, *contrasts]}):
        db.execute("estimates/forget", names=replaced)
    learnt = _direct(db, study, layout, methods, plans, gather)
    define([estimate for estimate in estimates if estimate.name in learnt], learnt)
    for estimate in contrasts:
        with db.scoped(f"estimate {estimate.name!r}"), db.working():
            define([estimate], {estimate.name: differences.store(db, estimate)})
