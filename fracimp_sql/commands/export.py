"""Write results, or microdata with replicate weights, to a file."""

import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from fracimp_sql.engine.database import Database, log
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import Target
from fracimp_sql.errors import InputError, argument, suggestion
from fracimp_sql.presentation import files, public_views
from fracimp_sql.presentation import microdata as microdata_rows
from fracimp_sql.presentation.disclosure import PRIMARY_ONLY
from fracimp_sql.presentation.public_views import PUBLIC_VIEWS
from fracimp_sql.presentation.result_views import result_tables
from fracimp_sql.stored import reading
from fracimp_sql.study import context


def _require_format(path: Path, what: str, endings: list[str]) -> None:
    if path.suffix.lower() not in endings:
        raise InputError(f"{what} can be written as {', '.join(endings)}, and {path.name} is none of these")


def _write(db: Database, path: Path) -> int:
    """Write the working view `fi_export`, exactly as it is."""
    if path.suffix.lower() in files.STATS_WRITERS:
        table = db.stored("fi_export")
        files.write_stats_file(table, path)
        return len(table)
    return int(db.execute("presentation/export/copy", path=str(path), format=path.suffix.lower()[1:]).fetchall()[0][0])


def _save(db: Database, tables: dict[str, pa.Table], name: str, path: Path) -> int:
    """A workbook takes all the tables, and any other format the one named."""
    with files.replacing(path) as new:
        if path.suffix.lower() == ".xlsx":
            files.write_workbook(tables, new)
        elif path.suffix.lower() == ".csv":
            files.write_guarded_csv(tables[name], new)
        else:
            db.put("temp table", "fi_export", tables[name])
            _write(db, new)
    return len(tables[name])


def _results(db: Database, path: Path, view: str | None) -> int:
    _require_format(path, "results", [".csv", ".parquet", ".xlsx"])
    known = [name for name, _ in db.rows("engine/objects") if not name.startswith("fi_")]
    if view is not None and view.lower() not in map(str.lower, known):
        raise InputError(f"the database has no view {view!r}. {suggestion(view, known)}")
    name, ending = view or "estimates", path.suffix.lower()
    if ending == ".parquet":  # straight from the view, which may be large
        with files.replacing(path) as new:
            db.temp_view("engine/select", into="fi_export", relation=name)
            return _write(db, new)
    if ending == ".xlsx" and view is None:
        tables = {sheet: table for sheet, table in result_tables(db).items() if len(table) or sheet == name}
    else:
        tables = {name: db.stored(name)}
    return _save(db, tables, name, path)


def _public(db: Database, path: Path, view: str | None) -> int:
    _require_format(path, "results", [".csv", ".parquet", ".xlsx"])
    name, ending = (view or "estimates").lower(), path.suffix.lower()
    if name not in PUBLIC_VIEWS:
        raise InputError(f"with {argument('public')}, the view is one of {', '.join(PUBLIC_VIEWS)}")
    tables = public_views.tables(db, PUBLIC_VIEWS if ending == ".xlsx" and view is None else [name])
    log.warning(PRIMARY_ONLY)
    return _save(db, tables | {"disclosure": pa.table({"note": [PRIMARY_ONLY]})}, name, path)


def _microdata(db: Database, path: Path, items: list[str]) -> dict[Path, int | None]:
    _require_format(path, "microdata", [".csv", ".parquet", *files.STATS_WRITERS])
    study, layout = context.restore(db)
    purpose, coefficients = microdata_rows.define(db, study, layout, items)
    guide = path.with_name(f"{path.name}.design.txt")
    with files.replacing(path) as new, files.replacing(guide) as new_guide:
        rows = _write(db, new)
        settings = {"purpose": purpose, "coefficients": coefficients, "on_mean": study.replicates.centred_on_mean}
        negative = db.value("presentation/export/has_negative", count=len(coefficients))
        page = render_page(
            "presentation/design.txt", negative=negative, transport=path.suffix.lower() == ".xpt", **settings
        )
        new_guide.write_text(page, encoding="utf-8")
    return {path: rows, guide: None}


def export(
    db: Target,
    path: str | os.PathLike[str],
    *,
    view: str | None = None,
    microdata: bool = False,
    item: str | Sequence[str] | None = None,
    public: bool = False,
) -> pd.DataFrame:
    """Write a file in the format of its ending, and return the files written with their rows.

    The default is the results. `view` names another view or table; `microdata` asks for the completed persons with
    replicate weights; `item` asks for a file whose weights give the imputation-aware errors of one item, or several.
    `public` withholds the results that have too few contributors, or a dominant one.
    """
    if view is not None and (microdata or item is not None):
        raise InputError("export either a view or microdata, not both")
    if public and (microdata or item is not None):
        raise InputError(f"{argument('public')} is for results; microdata name every record")
    path = Path(path)
    with reading(db) as database:
        written = (
            _microdata(database, path, [item] if isinstance(item, str) else list(item or ()))
            if microdata or item is not None
            else {path: (_public if public else _results)(database, path, view)}
        )
    return pd.DataFrame({"file": list(map(str, written)), "rows": pd.array(list(written.values()), dtype="Int64")})
