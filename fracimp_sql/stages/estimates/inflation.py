"""Derive inflation factors from repeated imputations, and stretch the replicate weights (Beaghen 2013, section 2.5)."""

from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.stages.estimates import variances
from fracimp_sql.stages.estimates.plan import plan_estimate
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study


def run(db: Database, study: Study, layout: Layout) -> None:
    settings = study.variance.inflation
    data_items = settings.characteristics or {e.name: 1.0 for e in study.estimates if e.statistic != "difference"}
    for estimate in study.estimates:
        if estimate.name in data_items:
            plan = plan_estimate(db, study, layout, estimate)
            # Each repetition is a domain of its own, so one pass serves them all.
            plan = replace(plan, by=[*settings.by, "fi_file"], rows="fi_redrawn_rows", methods=["naive"])
            with db.scoped(f"inflation of {estimate.name!r}"):
                variances.compute(db, plan)
                db.insert(
                    "estimates/inflation/characteristic",
                    into="fi_inflation",
                    plan=plan,
                    data_items=data_items[estimate.name],
                )
    db.view("estimates/inflation/inflated_weights")
