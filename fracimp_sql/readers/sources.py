"""Choose the reader for a source, by what its files hold rather than only by their names."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from fracimp_sql.errors import InputError
from fracimp_sql.readers import frames, text
from fracimp_sql.readers.piece import Piece
from fracimp_sql.readers.workbook import read_workbook
from fracimp_sql.study.files import without_passwords
from fracimp_sql.study.model import Source


@dataclass(frozen=True)
class Input:
    """A row of the `inputs` view."""

    role: str
    source: str
    bytes: int | None = None
    sha256: str | None = None


def _read_file(path: Path, source: Source, target: Path) -> list[Piece]:
    with path.open("rb") as file:
        start = file.read(12)
    if start.startswith(b"PAR1"):
        return [frames.read_parquet(path, target)]
    if start.startswith(b"\x1f\x8b"):
        return [text.read_gzip(path, source.encoding, target)]
    if start.startswith(b"PK\x03\x04") or start.startswith(b"PK\x05\x06"):
        with text.open_zip(path) as archive:
            is_workbook = "xl/workbook.xml" in archive.namelist()
        return (
            [read_workbook(path, source.sheet, target)] if is_workbook else text.read_zip(path, source.encoding, target)
        )
    if path.suffix.lower() in frames.STATS_READERS:
        return [frames.read_stats_file(path, source.encoding, target)]
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.")
    return [text.read_text_table(lambda: path.open("rb"), path.name, source.encoding, target)]


def open_source(source: Source, role: str, folder: Path, scratch: Path) -> tuple[list[Piece], list[Input]]:
    """The pieces of a source, and the record of where they came from."""
    if source.url and source.table:
        piece = frames.read_database_table(source.url, source.table, folder, scratch / role)
        return [piece], [Input(role, f"{without_passwords(source.url)} {source.table}")]
    if source.frame is not None:
        return [frames.read_frame(source.frame, f"the {role} frame", scratch / role)], [Input(role, "a data frame")]
    pieces, inputs = [], []
    for number, name in enumerate(source.path, 1):
        path = folder / Path(name).expanduser()
        try:
            with path.open("rb") as file:
                inputs.append(Input(role, name, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest()))
        except OSError as error:
            raise InputError(f"cannot read the {role} file {path}: {error.strerror}") from error
        for piece in _read_file(path, source, scratch / f"{role}_{number}"):
            piece.file = number
            pieces.append(piece)
    return pieces, inputs
