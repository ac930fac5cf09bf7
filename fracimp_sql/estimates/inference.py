"""Give figures their limits and tests, which need distributions that SQL lacks."""

import json
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.batch import Batch
from fracimp_sql.solvers import intervals, significance
from fracimp_sql.study.model import Study

Row = dict[str, Any]


def add_limits(study: Study, rows: list[Row]) -> None:
    """To the rows of `fi_results` that lack them, and say instead which figure `is_share` and which is `tested`."""
    rows = [row for row in rows if "is_share" in row]
    estimate, variance, df, n = (
        np.array([row[key] for row in rows], dtype=float) for key in ("estimate", "variance", "df", "n")
    )
    is_share, tested = (np.array([row.pop(key) for row in rows], dtype=bool) for key in ("is_share", "tested"))
    by_t = study.variance.intervals == "t" and study.replicates.method != "none"
    df = np.where(np.isnan(df) | (not by_t), np.inf, df)
    lower, upper = intervals.limits(estimate, variance, df, n, is_share & by_t)
    found = {"ci_lower": lower, "ci_upper": upper, "p_value": intervals.p_values(estimate, variance, df, tested)}
    for key, values in found.items():
        for row, value in zip(rows, values.tolist(), strict=True):
            row[key] = None if value != value else value


def _tested(db: Database, rows: list[Row], test: Callable[[Row, significance.Floats], significance.Test]) -> list[Row]:
    """Each row has the `figures` that it tests, whose deviations are in `fi_deviations`, and their `estimates`."""
    covariances: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for method, figure, other, covariance in db.rows("estimates/hypotheses/covariances"):
        covariances[method, figure][other] = covariance or 0
    for row in rows:
        matrix = [[covariances[row["method"], a].get(b, 0) for b in row["figures"]] for a in row["figures"]]
        found = significance.Test(note="Some of the figures are undefined.")
        if None not in row["estimates"]:
            found = test(row, np.array(matrix, dtype=float))
        note = " ".join(filter(None, [found.note, row["note"]])) or None
        row |= {"estimate": found.f, "test_df": found.numerator_df, "p_value": found.p_value, "note": note}
        row["df"] = found.denominator_df or row["df"]
        for key in ("figures", "estimates", "categories"):
            row.pop(key, None)
    return rows


def wald(db: Database, **params: Any) -> list[Row]:
    def test(row: Row, covariance: significance.Floats) -> significance.Test:
        return significance.wald(np.array(row["estimates"]), covariance, row["df"])

    return _tested(db, db.records("estimates/hypotheses/wald", **params), test)


def independence(db: Database, batch: Batch) -> list[Row]:
    def test(row: Row, covariance: significance.Floats) -> significance.Test:
        cells = [json.loads(category or "[null, null]") for category in row["categories"]]
        return significance.rao_scott(np.array(row["estimates"]), covariance, cells, row["df"])

    rows = db.records("estimates/hypotheses/independence", batch=batch)
    db.fuse("estimates/hypotheses/cells", into="fi_tested")
    return _tested(db, rows, test)
