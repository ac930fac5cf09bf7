"""Fit every rule again in each replicate, and restore what an fpc takes away. Donors count as under `reuse`.

docs/methods/refit.md
"""

from collections.abc import Iterator, Sequence

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.plan import Doubt, Plan
from fracimp_sql.loading import cautions
from fracimp_sql.methods.reuse import Reuse
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Rule

_MISFIT = (
    "Respondents here differ from what their rule predicts, so the figure may be biased beyond its standard error."
)


class Refit(Reuse):
    name = "refit"
    about = (
        "A predicted answer depends on the respondents to whom its rule was fitted, so the rule is fitted again under "
        "each set of weights. Where most or all units were sampled, the predictions' own errors are added. Donated "
        "answers are swapped for those of similar respondents."
    )
    limit = "It takes each rule's model to be right. Predictions vary less than real answers, which distorts shares."
    switches = "refit"
    lenders = "fi_rule_shifts"
    divisible = False

    @property
    def lent(self) -> str | None:
        """w_j(k) (beta(k) - beta), for one coefficient."""
        return "w.w{k} * l.w{k}" if self.study.replicates.method != "none" else None

    def faults(self) -> Iterator[str]:
        if not (self.study.imputation and self.study.imputation.rules):
            yield "'refit' needs [[imputation.rules]]"
        elif {"reuse", "transfer"} & set(self.study.methods):
            yield "'refit' counts donors too, so choose it or one of 'reuse' and 'transfer'"

    def follows(self, rules: Sequence[Rule]) -> bool:
        return True

    def switch(self, db: Database, items: list[Item]) -> None:
        assert self.study.imputation is not None
        if copied := [item for item in items if not self.study.imputation.predicts(item.name)]:
            super().switch(db, copied)
        if predicted := [item for item in items if item not in copied]:
            db.insert("methods/refit/donor_switches", into="fi_switches", items=predicted)

    def _shifts(self, db: Database, layout: Layout) -> None:
        """Store each coefficient's change in each replicate. A fit that is singular there has none."""
        import numpy as np

        from fracimp_sql.imputation import rules

        first = {row["fit"]: row["first_term"] for row in db.listed("fi_rule_fits")}
        terms, shifts, failed = [], [np.zeros((0, layout.replicate_count))], []
        for some in rules.solve(db, "fi_predictions", "fi_weights", [0, *layout.replicates]):
            changes = some.coefficients[:, 1:] - some.coefficients[:, :1]
            terms += [first[fit] + n for fit in some.fits for n in range(changes.shape[2])]
            shifts += [np.nan_to_num(each).T for each in changes]
            failed += [fit for fit, each in zip(some.fits, changes, strict=True) if np.isnan(each).any()]
        columns = {f"w{k}": column for k, column in enumerate(np.concatenate(shifts).T, 1)}
        db.put("table", "fi_rule_shifts", {"person": np.array(terms, dtype=np.int32), **columns})
        if failed:
            cautions.add(db, "refit", "methods/refit/warn_singular", fits=failed)

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        import pyarrow as pa

        from fracimp_sql.solvers.least_squares import squares

        super().prepare(db, layout, items)
        self._shifts(db, layout)
        for template in ("nudges", "slopes", "influences"):
            db.temp(f"methods/refit/{template}")
        db.insert("methods/refit/switches")
        vectors = squares(db.rows("methods/refit/products"))
        rows = [{"square": n, "term": term, "load": x} for n, each in enumerate(vectors) for term, x in each.items()]
        columns = {"square": pa.int32(), "term": pa.int32(), "load": pa.float64()}
        db.put("temp table", "fi_squares", pa.Table.from_pylist(rows, pa.schema(columns)))
        db.temp("methods/refit/restored")
        db.insert("methods/refit/multiples", is_replicated=bool(self.lent))
        db.insert("methods/refit/coefficients")

    def doubts(self, plan: Plan) -> list[Doubt]:
        imputation = self.study.imputation
        assert imputation is not None
        items = [item for item in plan.moving_items if imputation.predicts(item.name)]
        doubts = [Doubt(_MISFIT, is_personal=True, domains="methods/refit/misfit")] if items else []
        for item in items if not plan.is_linear else ():
            note = f"{{share}} of those counted have a predicted {item.name}. Predictions have too little spread, "
            when = f"fi_person in (select person from fi_rule_values where item = {item.number} and donor is null)"
            doubts.append(
                Doubt(f"{note}so this figure is biased; use a donated residual.", is_personal=True, when=when)
            )
        return doubts
