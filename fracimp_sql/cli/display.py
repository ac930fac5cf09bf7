"""Frames as text for the terminal."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from fracimp_sql.presentation.numbers import figure

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 40


def _records(frame: pd.DataFrame) -> list[list[Any]]:
    return list(frame.astype(object).where(frame.notna(), None).to_numpy().tolist())


def table(frame: pd.DataFrame, number: Callable[[float], str] = "{:.10g}".format) -> str:
    """Aligned columns, numbers to the right. A missing value is blank."""
    from pandas.api.types import is_numeric_dtype

    rows = [
        ["" if v is None else number(v) if isinstance(v, float) else str(v) for v in row] for row in _records(frame)
    ]
    rows.insert(0, list(map(str, frame.columns)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.rjust if is_numeric_dtype(kind) else str.ljust for kind in frame.dtypes]
    return "\n".join(
        "  ".join(a(cell, w) for a, cell, w in zip(aligns, row, widths, strict=True)).rstrip() for row in rows
    )


def formatted(frame: pd.DataFrame, style: str) -> str:
    if style == "csv":
        return frame.to_csv(index=False, lineterminator="\n").removesuffix("\n")
    if style == "json":
        records = [dict(zip(frame.columns, row, strict=True)) for row in _records(frame)]
        return json.dumps(
            records, indent=2, ensure_ascii=False, default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v)
        )
    return table(frame)


def summary(frame: pd.DataFrame, columns: list[str], view: str, db: str, *, most: int = _MOST_ROWS, of: int = 0) -> str:
    """The first rows of a result, rounded, and where to find the rest. The result may be part `of` more rows."""
    shown, rows = frame.head(most), max(of, len(frame))
    hidden = f"These are {len(shown):,} of {rows:,} rows. " if len(shown) < rows else ""
    text = (
        table(shown[[name for name in columns if shown[name].notna().any()]], figure) if len(frame) else "No estimates."
    )
    return f"{text}\n\n{hidden}For everything in full: fracimp query {view} --db {db}"


def side_by_side(estimates: pd.DataFrame, db: str, *, overall_only: bool = False, every_row: bool = False) -> str:
    """Each method's standard error in a column. Where there are many domains, only the overall figures."""
    keys = ["name", "domain"]
    rows = len(estimates.drop_duplicates(keys))
    if not every_row and (overall_only or len(estimates) > 2 * _MOST_ROWS) and (estimates["domain"] == "all").any():
        estimates = estimates[estimates["domain"] == "all"]
    wide = estimates.drop_duplicates(keys, keep="last").set_index(keys, drop=False)
    labels = wide["fi_label" if "fi_label" in wide else "label"]
    by_method = {str(method): own.set_index(keys) for method, own in estimates.groupby("method", sort=False)}
    found = {f"{method}_se": own["se"] for method, own in by_method.items()}
    adjusted = {method: own for method, own in by_method.items() if method != "naive"} or by_method
    for key in ("std_se", "p_value", "note"):
        for method, own in adjusted.items():
            found[f"{method}_{key}" if len(adjusted) > 1 else key] = own[key].round() if key == "std_se" else own[key]
    wide = wide[["estimate"]].assign(label=labels.where(labels != wide["domain"]), **found).reset_index()
    columns = [*keys, "label", "estimate", *found]
    return summary(wide, columns, "comparison", db, most=rows if every_row else _MOST_ROWS, of=rows)
