"""Read what arrives as typed columns: data frames, Parquet, SAS, Stata, SPSS and database tables."""

from pathlib import Path
from typing import Any

import pyarrow as pa

from fracimp_sql.engine.remote import remote_engine
from fracimp_sql.errors import InputError, missing_extra
from fracimp_sql.readers.piece import Piece

STATS_READERS = {
    ".sas7bdat": "read_sas7bdat",
    ".xpt": "read_xport",
    ".dta": "read_dta",
    ".sav": "read_sav",
    ".zsav": "read_sav",
}


def _column(values: Any) -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # mixed types, or integers beyond 64 bits
        return pa.array(values.map(str).where(values.notna()), pa.string(), from_pandas=True)


def read_frame(frame: Any, label: str, target: Path) -> Piece:
    if not hasattr(frame, "iloc"):
        raise InputError(f"{label}: expected a path or a pandas DataFrame, found {type(frame).__name__}")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    columns = {f"c{n}": _column(frame.iloc[:, n]) for n in range(frame.shape[1])}
    return Piece(label, list(map(str, frame.columns)), "arrow", f"fi_frame_{target.name}", data=pa.table(columns))


def read_parquet(path: Path, target: Path) -> Piece:
    import pyarrow.parquet as pq

    try:
        names = pq.read_schema(path).names
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path.name} is not a readable Parquet file: {error}") from error
    if any(sign in str(path) for sign in "*?["):  # DuckDB would read these as a pattern
        target.symlink_to(path.resolve())
        return Piece(path.name, names, "parquet", str(target))
    return Piece(path.name, names, "parquet", str(path))


def read_stats_file(path: Path, encoding: str | None, target: Path) -> Piece:
    """Codes are kept rather than their labels, and the file's own missing values are missing."""
    try:
        import pyreadstat
    except ImportError as error:
        raise missing_extra(f"Reading {path.name}", "stats-files") from error
    try:
        frame, _ = getattr(pyreadstat, STATS_READERS[path.suffix.lower()])(str(path), encoding=encoding)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise InputError(f"{path.name} cannot be read as a {path.suffix} file: {error}") from error
    return read_frame(frame, path.name, target)


def read_database_table(url: str, table: str, folder: Path, target: Path) -> Piece:
    import pandas as pd
    import sqlalchemy as sa

    schema, _, name = table.rpartition(".")
    with remote_engine(url, existing_in=folder) as engine, engine.connect() as connection:
        if not sa.inspect(connection).has_table(name, schema or None):
            raise InputError(f"the source database has no table {table!r}")
        result = connection.execute(
            sa.select(sa.Table(name, sa.MetaData(), schema=schema or None, autoload_with=connection))
        )
        frame = pd.DataFrame(result.all(), columns=list(result.keys()), dtype=object)
    return read_frame(frame, f"table {table}", target)
