"""Make again the added columns, estimates and small-area fits that a rerun dropped."""

import json
from typing import Any

import pandas as pd

from fracimp_sql.commands.define import define
from fracimp_sql.commands.estimate import estimate
from fracimp_sql.commands.small_area import small_area
from fracimp_sql.engine.storage import Target
from fracimp_sql.errors import InputError
from fracimp_sql.stored import changing


def _again(db: Target, row: dict[str, Any]) -> str:
    if row["definition"] is None:
        return "not recomputed: an earlier release did not keep its predictors, so run `fracimp small-area` again"
    try:
        if row["kind"] == "column":
            define(db, {row["name"]: row["definition"]}, replace=True)
        elif row["kind"] != "model":
            estimate(db, replace=True, **json.loads(row["definition"]))
        else:
            keys = json.loads(row["definition"])
            keys["direct"] = pd.DataFrame(keys["direct"]) if "direct" in keys else None
            small_area(db, pd.DataFrame(keys.pop("predictors")), name=row["name"], **keys)
    except InputError as error:
        return f"not recomputed: {error}"
    return "recomputed"


def recompute(db: Target) -> pd.DataFrame:
    """Returns the `kind`, `name` and `outcome` of each. One that fails is kept for another try."""
    with changing(db) as database:
        database.execute("engine/forget_recomputed")
        dropped = sorted(
            database.stored("fi_dropped").to_pylist(), key=lambda row: (row["kind"] != "column", row["kind"] == "model")
        )
    outcomes = [(row["kind"], row["name"], _again(db, row)) for row in dropped]
    with changing(db) as database:
        database.execute("engine/forget_recomputed")
    return pd.DataFrame(outcomes, columns=["kind", "name", "outcome"])
