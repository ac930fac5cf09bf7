"""Find the cut points of weighted quantile groups, such as income fifths."""

from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import literal
from fracimp_sql.estimates.plan import Doubt, Plan, Term


def _with(term: Term, token: str, points: str) -> Term:
    return replace(term, sql=term.sql.replace(token, points), factors=[_with(t, token, points) for t in term.factors])


def resolved(db: Database, plan: Plan) -> Plan:
    """The points are those of everyone whom the estimate's `where` counts, on its weights."""
    for cuts in plan.cuts:
        with db.scoped(f"estimate {plan.name!r}"):
            found = list(db.rows("estimates/cut_points", plan=plan, cuts=cuts)[0])
        points = f"{literal(found)}::double[]"
        shown = "; ".join(
            f"{point:,.4g}" if abs(point) < 1e3 else f"{point:,.0f}" for point in found if point is not None
        )
        note = (
            f"The groups of {cuts.name} end at {shown}, and a tie goes to the lower. These cut points are held fixed, "
            "so the standard error is that of a band with these limits."
        )
        plan = replace(
            plan,
            groupings=[_with(term, cuts.token, f"({points})") for term in plan.groupings],
            on=[_with(term, cuts.token, f"({points})") for term in plan.on],
            over=plan.over and _with(plan.over, cuts.token, f"({points})"),
            category=plan.category and _with(plan.category, cuts.token, f"({points})"),
            doubts=[*plan.doubts, Doubt(note)],
        )
    return plan
