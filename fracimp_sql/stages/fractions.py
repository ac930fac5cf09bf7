"""Compute each donor's α and φ, and solve for the replicate fractions (Kim, Fuller and Bell, section 3)."""

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError
from fracimp_sql.solvers.quadratic import OUTCOMES, solve
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Imputation, Study

# The largest weight over the smallest, beyond which Appendix B's equal weights are too far from the truth.
_NEARLY_EQUAL = 1.25


def store_solutions(db: Database, quadratics: pa.Table) -> None:
    with db.timed("fractions/solve"):
        b, outcome = solve(*(quadratics[name].to_numpy() for name in ("quadratic", "linear", "owed")))
        solved = quadratics.append_column("b", pa.array(b)).append_column("outcome", pa.array(OUTCOMES).take(outcome))
        db.put("insert", "fi_adjustments", solved)


def _prepare_quadratics(db: Database, study: Study, imputation: Imputation, coefficients: list[float]) -> str:
    """Store the steps of the fractions. Returns the template that gives one item's quadratics."""
    if not study.replicates.is_jackknife:
        db.insert("fractions/continuous/fraction_steps")
        db.temp("fractions/continuous/own_variances", coefficients=coefficients)
        return "fractions/continuous/quadratics"
    db.insert("fractions/jackknife/fraction_steps")
    if imputation.adjustment == "approximate":
        return "fractions/jackknife/approximate"
    db.temp("fractions/jackknife/spots")
    db.temp("fractions/jackknife/spot_weights")
    return "fractions/jackknife/quadratics"


def run(db: Database, study: Study, imputation: Imputation, layout: Layout) -> None:
    if (
        imputation.adjustment == "approximate"
        and (ratio := db.value("fractions/jackknife/weight_range")) > _NEARLY_EQUAL
    ):
        raise InputError(
            f"adjust = 'approximate' is derived for equal weights, and the largest here is {ratio:.3g} times "
            "the smallest. Use adjust = 'group'."
        )
    coefficients = [coefficient for (coefficient,) in db.rows("replicates/coefficients")]
    db.temp("fractions/links")
    db.temp("fractions/carried")
    db.temp("fractions/repeats")
    quadratics = _prepare_quadratics(db, study, imputation, coefficients)
    for item in layout.items:
        with db.scoped(item.name):
            db.insert("fractions/donor_weights", item=item, coefficients=coefficients)
            store_solutions(db, db.arrow(quadratics, item=item, coefficients=coefficients))
