"""The two passes over the persons. Their results add up across partitions, so each partition can make its own."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from fracimp_sql.engine.database import Database
from fracimp_sql.stages.estimates.plan import Plan

# A pass returns the names of the working tables that it made.
Pass = Callable[[Database], list[str]]
# The methods that have their own imputed values or weights, rather than changes to the naive ones.
_OWN_SOURCES = {"reimputation": ("fi_redrawn_rows", "fi_weights"), "inflation": ("fi_rows", "fi_inflated_weights")}


class Gather(Protocol):
    """Run a pass over all the persons, which may read the tables in `needs`, and leave its tables in the database."""

    def __call__(self, db: Database, work: Pass, needs: Sequence[str]) -> None: ...


def locally(db: Database, work: Pass, needs: Sequence[str]) -> None:
    work(db)


def _sources(db: Database, plan: Plan) -> Iterator[tuple[str, str]]:
    """Point `fi_observed` at each method's imputed values in turn, and give the method with its weights."""
    own = {method: _OWN_SOURCES[method] for method in plan.methods if method in _OWN_SOURCES}
    for method, (rows, weights) in {"naive": (plan.rows, "fi_weights"), **own}.items():
        db.temp_view("estimates/observed", plan=plan, rows=rows, switched=False)
        yield method, weights


def describe(plan: Plan, db: Database) -> list[str]:
    """The first pass finds the domains and, where the statistic needs it, the distribution."""
    for method, weights in _sources(db, plan):
        if method == "naive":
            db.temp("estimates/cells", plan=plan)
            if plan.kind != "totals":
                db.temp("estimates/values", plan=plan, method=method, weights=weights)
        elif plan.kind == "gini":
            db.insert("estimates/values", plan=plan, method=method, weights=weights)
    return ["fi_cells"] if plan.kind == "totals" else ["fi_cells", "fi_values"]


def _amounts(db: Database, plan: Plan, switched: bool) -> None:
    db.temp_view(f"estimates/terms/{plan.kind}", into="fi_terms", plan=plan, switched=switched)
    db.temp("estimates/amounts", plan=plan, switched=switched)


def add_up(plan: Plan, db: Database) -> list[str]:
    """The second pass sums the estimate's terms in every replicate."""
    db.temp("estimates/no_sums", into="fi_sums", plan=plan)
    for method, weights in _sources(db, plan) if plan.kind != "gini" else ():
        _amounts(db, plan, switched=False)
        db.insert("estimates/weighted_sums", into="fi_sums", plan=plan, method=method, weights=weights)
    if not (plan.swapped and {"fractional", "second-neighbour"} & set(plan.methods)):
        return ["fi_sums"]
    db.temp_view("changes/switched", plan=plan)
    db.temp_view(
        "changes/rows", into="fi_switched_rows", imputed="fi_switched", keys=["recipient", "item", "rank"], files=None
    )
    db.temp_view("estimates/observed", plan=plan, rows="fi_switched_rows", switched=True)
    _amounts(db, plan, switched=True)
    db.temp("estimates/moves", plan=plan)
    design = db.context["replicates"]
    sparse = design.is_jackknife or design.method == "none"
    db.insert(f"estimates/{'sparse' if sparse else 'dense'}_change_sums", into="fi_sums", plan=plan)
    if plan.scheme == "swap":
        return ["fi_sums"]
    db.temp("estimates/extremes", plan=plan)
    return ["fi_sums", "fi_extremes"]
