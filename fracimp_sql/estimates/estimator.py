"""The estimator: it reads the stored rows, changes nothing, and returns the figures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fracimp_sql.engine.database import Build, Database
from fracimp_sql.estimates import formulas, model_matrix, notes, passes, pooling, quantile_groups, variances
from fracimp_sql.estimates.batch import Batch, in_batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study
from fracimp_sql.versions import building

Row = dict[str, Any]
# Is given the step that would store some figures' replicates, while its working tables are at hand.
Keep = Callable[[Build], None]


@dataclass
class Results:
    """The rows of `fi_results`, without their limits, and by estimate what `fi_definitions` takes from them."""

    rows: list[Row] = field(default_factory=list)
    learnt: dict[str, Row] = field(default_factory=dict)


def hold_versions(db: Database, study: Study, methods: Sequence[Method], plans: Sequence[Plan]) -> None:
    """Make, as working tables, the versions of plans that read a column which is not stored."""
    if not plans or (layout := plans[0].layout).stem == Layout().stem:
        return
    reads = {name for plan in plans for name in plan.reads}
    sets = [items for items in layout.item_sets if reads & {item.name.lower() for item in items}]
    with db.scoped(f"estimate {plans[0].name!r}"):
        db.build([building.completed(study, layout, "temp table")])
        db.build(build for method in methods for build in method.completions(layout, "temp table"))
        db.build(building.versions(study, layout, items, "temp table") for items in sets)


def readied(db: Database, study: Study, methods: Sequence[Method], plans: Sequence[Plan]) -> list[Plan]:
    """With their versions at hand, and all that they need to know of the sample."""
    hold_versions(db, study, methods, plans)
    plans = [notes.reviewed(db, study, methods, quantile_groups.resolved(db, plan)) for plan in plans]
    return [model_matrix.expanded(db, plan) if plan.on else plan for plan in plans]


def _batch(db: Database, study: Study, batch: Batch, gather: passes.Gather, keep: Keep) -> list[Row]:
    if implicates := batch.plans[0].layout.implicates:
        pooling.compute(db, study, batch, implicates)
    else:
        variances.compute(db, study, batch, gather)
    variances.find_notes(db, batch)
    if batch.plans[0].family.solver == "independence":
        from fracimp_sql.estimates import inference

        return inference.independence(db, batch)
    rows = db.records("estimates/results", batch=batch)
    variances.note_few_donors(db, batch, rows, gather)
    keep(Build("estimates/figure_replicates", {"batch": batch}, "insert"))
    return [{key: value for key, value in row.items() if key != "figure"} for row in rows]


def direct(
    db: Database,
    study: Study,
    methods: Sequence[Method],
    plans: Sequence[Plan],
    gather: passes.Gather = passes.locally,
    keep: Keep = lambda _: None,
) -> Results:
    """Of estimates that read persons."""
    found = Results(
        [], {plan.name: {"by_names": plan.by, "by_types": plan.by_types, "unit": plan.unit} for plan in plans}
    )
    with db.working():
        plans = readied(db, study, methods, plans)
        for batch in in_batches(plans, methods, db.count("fi_completed") if plans[1:] else 1):
            with db.scoped(batch.scope), db.working(), db.unordered():
                found.rows += _batch(db, study, batch, gather, keep)
                for method in methods:
                    for name, remark in method.remarks(db, batch.plans).items():
                        found.learnt[name] |= remark
    return found


def of_figures(db: Database, estimate: Estimate, keep: Keep = lambda _: None) -> Results:
    """Of an estimate that is made from stored figures."""
    with db.scoped(f"estimate {estimate.name!r}"), db.working():
        learnt, rows = formulas.answer(db, estimate, keep)
    return Results(rows, {estimate.name: learnt})
