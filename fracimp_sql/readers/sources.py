"""Choose the reader for a source, by what its files hold rather than only by their names."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from fracimp_sql.engine.passwords import without_password
from fracimp_sql.errors import InputError
from fracimp_sql.readers import codebook, frames, text
from fracimp_sql.readers.piece import Piece
from fracimp_sql.readers.workbook import read_workbook
from fracimp_sql.study.model import Source


@dataclass(frozen=True)
class Input:
    """A row of the `inputs` view."""

    role: str
    source: str
    bytes: int | None = None
    sha256: str | None = None


def _read_file(path: Path, ddi: Path | None, source: Source, target: text.Target) -> list[Piece]:
    with path.open("rb") as file:
        start = file.read(12)
    if ddi and ".dat" in map(str.lower, path.suffixes):
        return [codebook.read_fixed_width(path, ddi, target.path, previewing=target.previewing)]
    if start.startswith(b"PAR1"):
        return [frames.read_parquet(path, target.path)]
    if start.startswith(b"\x1f\x8b"):
        return [text.read_gzip(path, source.encoding, target)]
    if start.startswith(b"PK\x03\x04") or start.startswith(b"PK\x05\x06"):
        with text.open_zip(path) as archive:
            is_workbook = "xl/workbook.xml" in archive.namelist()
        if is_workbook:
            return [read_workbook(path, source.sheet, target)]
        return text.read_zip(path, source.encoding, target)
    if path.suffix.lower() in frames.STATS_READERS:
        return [frames.read_stats_file(path, source.encoding, target.path)]
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.")
    return [text.read_text_table(lambda: path.open("rb"), path.name, source.encoding, replace(target, original=path))]


def _checked(role: str, name: str, path: Path, digest: bool) -> Input:
    try:
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest() if digest else None
            return Input(role, name, path.stat().st_size, checksum)
    except OSError as error:
        raise InputError(f"cannot read the {role} file {path}: {error.strerror}") from error


def open_source(
    source: Source,
    role: str,
    folder: Path,
    scratch: Path,
    *,
    connection: duckdb.DuckDBPyConnection | None = None,
    previewing: bool = False,
) -> tuple[list[Piece], list[Input]]:
    """The pieces of a source, and the record of where they came from. `previewing` allows a sample of the rows."""
    if source.url and source.table:
        piece = frames.read_database_table(source.url, source.table, folder, scratch / role)
        return [piece], [Input(role, f"{without_password(source.url)} {source.table}")]
    if source.table:
        return [frames.read_own_table(connection, source.table, scratch / role)], [Input(role, f"table {source.table}")]
    if source.frame is not None:
        return [frames.read_frame(source.frame, f"the {role} frame", scratch / role)], [Input(role, "a data frame")]
    paths = [folder / Path(name).expanduser() for name in source.path]
    named = list(zip(source.path, paths, strict=True))
    for name, path in named:
        _checked(role, name, path, digest=False)
    pairs, pieces = codebook.paired(paths), []
    named += [(each.name, each) for pair in pairs for each in pair if each and each not in paths]
    with ThreadPoolExecutor(1) as aside:
        inputs = aside.map(lambda each: _checked(role, each[0], each[1], digest=not previewing), named)
        for number, (path, ddi) in enumerate(pairs, 1):
            for piece in _read_file(path, ddi, source, text.Target(scratch / f"{role}_{number}", previewing)):
                piece.file = number
                piece.labels |= codebook.labels(ddi) if ddi else {}
                pieces.append(piece)
        return pieces, list(inputs)
