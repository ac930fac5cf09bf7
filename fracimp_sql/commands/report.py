"""Write a run's report, as one HTML page with nothing to fetch."""

import os
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import Target
from fracimp_sql.outputs import files, numbers
from fracimp_sql.stages import context
from fracimp_sql.stored import reading

Rows = list[dict[str, Any]]


def _grouped(rows: Rows, *keys: str) -> list[Rows]:
    return [list(group) for _, group in groupby(rows, key=itemgetter(*keys))]


def _contents(db: Database) -> dict[str, Any]:
    def rows(template: str, **params: Any) -> Rows:
        return list(db.arrow(template, **params).to_pylist())

    def view(name: str) -> Rows:
        return rows("engine/select", relation=name)

    study, layout = context.restore(db)
    figures = rows("report/figures")
    definitions = sorted(view("fi_definitions"), key=itemgetter("position"))
    by = next((definition["by_names"] for definition in definitions if definition["by_names"]), None)
    return {
        "run": view("run_info")[0],
        "design": study.replicates.method,
        "replicates": layout.replicate_count,
        "persons": db.count("fi_sample"),
        "unit": "households" if study.persons.household else "families" if study.poverty else "persons",
        "overall": [row for row in figures if row["domain"] == "all"],
        "by_domain": _grouped([row for row in figures if row["domain"] != "all"], "name"),
        "imputed": rows("report/items") if layout.items else [],
        "incomes": rows("report/incomes") if any(item.income for item in layout.items) else [],
        "origins": rows("report/origins", by=by) if by else [],
        "reuse": rows("report/reuse"),
        "convergence": rows("report/convergence"),
        "merged": db.count("merged_categories"),
        "models": _grouped(view("small_area_estimates"), "model", "name"),
        **{name: view(name) for name in ("warnings", "inputs", "simulation")},
    }


def report(db: Target, path: str | os.PathLike[str] | None = None) -> str:
    """The report's HTML. With `path`, it is also saved there."""
    with reading(db) as database:
        page = render_page("report.html", numbers.FILTERS, **_contents(database))
    if path is not None:
        with files.replacing(Path(path)) as new:
            new.write_text(page, encoding="utf-8")
    return page
