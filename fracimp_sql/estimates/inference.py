"""Give figures their limits and tests, which need distributions that SQL lacks, and store them."""

import json
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.batch import Batch
from fracimp_sql.solvers import intervals, significance
from fracimp_sql.study.model import Study

Row = dict[str, Any]


def store(db: Database, study: Study, template: str, /, **params: Any) -> None:
    """The template gives rows of `fi_results`, and says which figure `is_share` and which is `tested`."""
    rows = db.arrow(template, **params)
    estimate, variance, df, n = (
        np.array(rows[name].to_pylist(), dtype=float) for name in ("estimate", "variance", "df", "n")
    )
    is_share, tested = (np.array(rows[name].to_pylist(), dtype=bool) for name in ("is_share", "tested"))
    by_t = study.variance.intervals == "t" and study.replicates.method != "none"
    df = np.where(np.isnan(df) | (not by_t), np.inf, df)
    lower, upper = intervals.limits(estimate, variance, df, n, is_share & by_t)
    found = {"ci_lower": lower, "ci_upper": upper, "p_value": intervals.p_values(estimate, variance, df, tested)}
    rows = rows.drop_columns(["is_share", "tested"])
    for name, values in found.items():
        rows = rows.append_column(name, pa.array(values, mask=np.isnan(values)))
    db.put("insert", "fi_results", rows)


def _store_tests(db: Database, rows: list[Row], test: Callable[[Row, significance.Floats], significance.Test]) -> None:
    """Each row has the `figures` that it tests, whose deviations are in `fi_deviations`, and their `estimates`."""
    covariances: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for method, figure, other, covariance in db.rows("tests/covariances"):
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
    db.put("insert", "fi_results", pa.Table.from_pylist(rows))


def store_wald(db: Database, **params: Any) -> None:
    def test(row: Row, covariance: significance.Floats) -> significance.Test:
        return significance.wald(np.array(row["estimates"]), covariance, row["df"])

    _store_tests(db, db.arrow("tests/wald", **params).to_pylist(), test)


def store_independence(db: Database, batch: Batch) -> None:
    def test(row: Row, covariance: significance.Floats) -> significance.Test:
        cells = [json.loads(category or "[null, null]") for category in row["categories"]]
        return significance.rao_scott(np.array(row["estimates"]), covariance, cells, row["df"])

    rows = db.arrow("tests/independence", batch=batch).to_pylist()
    db.temp_view("tests/cells", into="fi_tested")
    _store_tests(db, rows, test)
