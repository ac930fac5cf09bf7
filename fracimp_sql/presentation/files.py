"""Write tables to files, so that a failure leaves any earlier file whole and text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any
from uuid import UUID

from fracimp_sql.engine.connections import is_duckdb_file
from fracimp_sql.errors import InputError, missing_extra

if TYPE_CHECKING:
    import pyarrow as pa

STATS_WRITERS = {".dta": "write_dta", ".sav": "write_sav", ".xpt": "write_xport"}
_SHEET_ROWS = 1_048_575
_FORMULA = re.compile(r"(?![-+]?[\d.]+$)[=+\-@\t\r]")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write, which takes the place of `path` if the block succeeds."""
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(
            f"cannot write {path}: " + ("it is a folder" if path.is_dir() else "its folder does not exist")
        )
    if is_duckdb_file(path):
        raise InputError(f"{path} is a database, and will not be overwritten")
    with TemporaryDirectory(dir=path.parent, prefix=".fracimp-") as folder:
        yield Path(folder) / f"new{path.suffix}"
        (Path(folder) / f"new{path.suffix}").replace(path)


def _rows(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    yield tuple(table.column_names)
    for batch in table.to_batches(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _guarded(table: pa.Table) -> Iterator[list[Any]]:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for row in _rows(table):
        yield [f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value for value in row]


def guarded_csv(table: pa.Table) -> str:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(_guarded(table))
    return text.getvalue()


def write_guarded_csv(table: pa.Table, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(_guarded(table))


def as_text(cell: Any, text: str) -> Any:
    """Fill a sheet's cell, so that it is never taken for a formula."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", text)
    cell.data_type = "s"
    return cell


def write_workbook(tables: Mapping[str, pa.Table], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: Any) -> Any:
        if isinstance(value, datetime | time) and value.tzinfo:
            value = value.isoformat()  # a sheet has no time zones
        if not isinstance(value, str):
            return (
                str(value)
                if isinstance(value, list | dict | tuple | bytes | UUID)
                or (isinstance(value, int) and abs(value) >= 10**15)
                else value
            )
        return as_text(WriteOnlyCell(sheet), value)

    if large := [name for name, table in tables.items() if len(table) > _SHEET_ROWS]:
        raise InputError(
            f"{large[0]} has more rows than a sheet holds. Export it as CSV or Parquet, or name another view."
        )
    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", "_", name)[:31])
        sheet.freeze_panes = "A2"
        for row in _rows(table):
            sheet.append([cell(value) for value in row])
    book.save(path)


def _variable_names(names: list[str]) -> list[str]:
    """Names that Stata, SAS and SPSS accept. The export's own fi_ names are never the ones to give way."""
    own = {name for name in names if re.fullmatch(r"fi_(w\d+|weight|id|file|rank|imputed)", name)}
    taken, result = set(own), []
    for name in names:
        stem = re.sub(
            r"^(?![A-Za-z])|^(?=(?:if|in|using|with|byte|int|long|float|double|str\d*|all|and|by|not|or|to)$)",
            "v_",
            name,
        )
        stem = re.sub(r"\W", "_", stem, flags=re.ASCII)[:32]
        choices = (f"{stem[:27]}_{n}" if n else stem for n in range(len(names) + 1))
        result.append(name if name in own else next(choice for choice in choices if choice.lower() not in taken))
        taken.add(result[-1].lower())
    return result


def write_stats_file(table: pa.Table, path: Path) -> None:
    """Each variable is labelled with its original name."""
    import pyarrow as pa

    try:
        import pyreadstat
    except ImportError as error:
        raise missing_extra(f"Writing a {path.suffix} file", "stats-files") from error

    def portable(column: pa.ChunkedArray) -> pa.ChunkedArray:
        kind = column.type
        numeric = (
            pa.types.is_boolean(kind)
            or pa.types.is_floating(kind)
            or pa.types.is_decimal(kind)
            or pa.types.is_integer(kind)
        )
        try:
            return column.cast(pa.float64() if numeric else pa.string())
        except pa.ArrowInvalid:  # integers that a double would round
            return column.cast(pa.string())

    frame = pa.table(
        [portable(column) for column in table.columns], names=_variable_names(table.column_names)
    ).to_pandas()
    try:
        getattr(pyreadstat, STATS_WRITERS[path.suffix.lower()])(
            frame, str(path), column_labels=[name[:40] for name in table.column_names]
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise InputError(f"cannot write a {path.suffix} file: {error}") from error
