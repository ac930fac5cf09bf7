"""What an estimate's user should hear before believing that it allows for imputation."""

from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study


def reviewed(db: Database, study: Study, layout: Layout, plan: Plan) -> Plan:
    """The plan, with the note that all its rows should have. Each is a warning too."""
    imputation, said = study.imputation, []

    def say(warning: str, note: str | None = None) -> None:
        db.warn("estimates", warning, estimate=plan.name)
        said.extend(filter(None, [note]))

    moves = any(item.name.lower() in plan.reads for item in layout.items)
    if imputation and imputation.flags and not moves and plan.measured:
        say(
            f"{plan.name} uses no imputed item, so its standard errors are all the naive one. If it is built from "
            "a sum that the file supplies, use the items or person_income in its place."
        )
    return replace(plan, note=" ".join(said) or None)
