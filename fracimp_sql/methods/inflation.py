"""Beaghen (2013), section 2.5: stretch the replicate weights by factors that come from repeated imputations."""

from collections.abc import Iterator
from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import suggestion
from fracimp_sql.estimates import variances
from fracimp_sql.estimates.batch import in_batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Planner
from fracimp_sql.methods.reimputation import Redrawing
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Study


class Inflation(Redrawing):
    name = "inflation"
    keys = ("inflation",)
    weights = "fi_inflated_weights"

    @property
    def _data_items(self) -> dict[str, float]:
        """Each characteristic's weight in the mean factor."""
        every = {each.name: 1.0 for each in self.study.estimates if each.statistic != "difference"}
        return self.study.variance.inflation.characteristics or every

    def faults(self) -> Iterator[str]:
        design, imputation = self.study.replicates.method, self.study.imputation
        if design in ("random-groups", "none"):
            yield f"'inflation' stretches replicate weights that stay near the full weights, which {design!r} lacks"
        if not (imputation and imputation.random):
            yield "'inflation' measures the variance between random imputations; set [imputation] random = true"
        names = [estimate.name for estimate in self.study.estimates if estimate.statistic != "difference"]
        if not names:
            yield "'inflation' derives its factors from the study's [[estimates]], and there are none"
        for name in self._data_items:
            if name not in names:
                yield f"inflation.characteristics names no estimate {name!r}. {suggestion(name, names)}"
        yield from super().faults()

    @classmethod
    def define_views(cls, db: Database, study: Study) -> None:
        db.view("inflation/applied")
        if cls.name in study.methods:
            db.view("inflation/inflated_weights")

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        self.redraw(db, layout, self.study.variance.inflation.imputations, by_group=False)

    def review(self, db: Database, layout: Layout, items: list[Item]) -> None:
        study, data_items = self.study, self._data_items
        planner = Planner(db, study, layout)
        # Each repetition is a domain of its own, so one pass serves them all.
        plans = [
            replace(planner.named(estimate), by=[*study.variance.inflation.by, "fi_file"], rows="fi_redrawn_rows")
            for estimate in study.estimates
            if estimate.name in data_items
        ]
        for batch in in_batches(plans, [Method(study)], db.count("fi_recompleted")):
            with db.scoped(f"inflation of {batch.scope}"), db.working():
                variances.compute(db, study, layout, batch)
                weights = [data_items[plan.name] for plan in batch.plans]
                db.insert("inflation/characteristics", into="fi_inflation", batch=batch, data_items=weights)
