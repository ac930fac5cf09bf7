"""Remember the estimates and small-area fits that were added to a run, when another run takes its place."""

import json
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.study.model import Estimate

Row = dict[str, Any]


def _rows(db: Database, table: str) -> list[Row]:
    return db.listed(table) if table in db.tables() else []


def of_previous(old: Database) -> list[Row]:
    """Rows for `fi_dropped`, from a database of any schema. One of the first schema does not keep a fit's arguments."""
    if not (runs := _rows(old, "fi_run")):
        return []
    document = json.loads(runs[0]["study"])
    own = {keys["name"]: Estimate(**keys) for keys in document.get("study", document).get("estimates", [])}
    estimates = sorted(_rows(old, "fi_definitions"), key=lambda row: row["position"])
    arguments = {row["model"]: row["arguments"] for row in _rows(old, "fi_area_models")}
    added = {(row["kind"], row["name"]): row["definition"] for row in _rows(old, "fi_dropped")}
    layout = json.loads(runs[0]["layout"])
    added |= {("column", name): text for name, text in layout.get("layout", layout).get("defined", {}).items()}
    for row in estimates:
        if Estimate.model_validate_json(row["definition"]) != own.get(row["name"]):
            added["replacement" if row["name"] in own else "estimate", row["name"]] = row["definition"]
    added |= {("model", row["model"]): arguments.get(row["model"]) for row in _rows(old, "fi_area_coefficients")}
    return [{"kind": kind, "name": name, "definition": text} for (kind, name), text in added.items()]


def remember(db: Database, added: list[Row]) -> None:
    if added:
        db.put("insert", "fi_dropped", added)
        db.execute("engine/forget_recomputed")
    if added and (dropped := _rows(db, "fi_dropped")):
        names = ", ".join(f"{row['name']} ({row['kind']})" for row in dropped)
        db.warn(
            "dropped",
            f"These were added to the earlier run, and are not in this one: {names}. "
            "`fracimp recompute` makes them again from the new results.",
        )
