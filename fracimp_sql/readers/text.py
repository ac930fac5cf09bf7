"""Turn delimited text, in any usual encoding and wrapping, into plain UTF-8 that DuckDB can read."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, cast

from fracimp_sql import limits
from fracimp_sql.engine.replacement import misread
from fracimp_sql.errors import InputError
from fracimp_sql.readers import deflate64, plain
from fracimp_sql.readers.header import Header, find_header, trailing_notes
from fracimp_sql.readers.piece import Piece
from fracimp_sql.study.presets import recognised

Opener = Callable[[], IO[bytes]]
_CHUNK = 2**22
_SAMPLE_LINES = 200
_GLANCE_LINES = 50
_ONLY_SPACES = re.compile(r"^[ \t]+$", re.MULTILINE)
_TABLE_ENDINGS = (".csv", ".tsv", ".tab")


@dataclass(frozen=True)
class Target:
    """Where the plain text goes. For a glance at a large file, only the ends of each chunk are kept."""

    path: Path
    previewing: bool = False
    # The file itself, if it is not packed.
    original: Path | None = None


def _ends(chunk: str) -> str:
    lines = chunk.split("\n")
    return chunk if len(lines) <= 2 * _GLANCE_LINES else "\n".join(lines[:_GLANCE_LINES] + lines[-_GLANCE_LINES:])


def _too_large(name: str) -> InputError:
    return InputError(f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES / 2**30:g} GiB")


def open_zip(path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise InputError(f"{path.name} is a damaged or incomplete zip file: {error}") from error
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        archive.close()
        raise _too_large(path.name)
    return archive


def _encodings(start: bytes, name: str) -> list[str]:
    if start[:4] in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return ["utf-32"]
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return ["utf-16"]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 50:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    if even or odd:
        raise InputError(f"{name} is not text, nor any other format that can be read here")
    return ["utf-8-sig"] if start.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1252"]


def _tidied(lines: str) -> str:
    """Whole lines, with those that are only spaces made empty, and without the old mark for the end of a file."""
    lines = lines.removesuffix("\x1a")
    # Looking for one character is much quicker than for two, and either is quicker than the pattern.
    padded = any(space in lines and (f"{space}\n" in lines or lines.endswith(space)) for space in " \t")
    return _ONLY_SPACES.sub("", lines) if padded else lines


def _in_place(path: Path, name: str, header: Header, target: Target) -> Piece | None:
    """A large file that needs no tidying is not copied."""
    with path.open("rb") as file:
        heading = b"".join(islice(file, header.lines))
    if path.stat().st_size < _CHUNK or misread(path) or header.lines > 1 or b"\r" in heading or len(header.names) < 2:
        return None
    lines = plain.spread_lines(path, header.lines)
    if not all(line.isascii() for line in lines) or any(trailing_notes(lines[-_SAMPLE_LINES:], header)):
        return None
    piece = Piece(name, header.names, "csv", str(path), header.delimiter, header.lines, header=header)
    if target.previewing:
        if any('"' in line for line in lines):  # a line may then be only part of a row
            return None
        target.path.write_text("\n".join(["", *lines, ""]), encoding="utf-8")
        return replace(piece, location=str(target.path))
    found = plain.examine(path, header.lines)
    return replace(piece, whole=found.whole) if found.bare else None


def _transcode(opener: Opener, encoding: str, name: str, target: Target) -> Piece:
    with (
        io.TextIOWrapper(opener(), encoding=encoding) as source,
        target.path.open("w", encoding="utf-8", newline="") as out,
    ):
        sample = [
            line.removeprefix("\ufeff") for line in islice(iter(lambda: source.readline(_CHUNK), ""), _SAMPLE_LINES)
        ]
        header = find_header(sample, name)
        if target.original and encoding == "utf-8" and (in_place := _in_place(target.original, name, header, target)):
            return in_place
        # Blank lines stand in for the title and header, so that errors give the file's own line numbers.
        size, last = out.write("\n" * header.lines), "".join(sample[header.lines :])
        while chunk := source.read(_CHUNK) + source.readline(_CHUNK):
            if len(chunk) < _CHUNK:  # the end of the file, which may hold only some of its notes
                last += chunk
                continue
            size += out.write(_tidied(_ends(last) if target.previewing and size > _CHUNK // 4 else last))
            last = chunk
            if size > limits.UNPACKED_BYTES:
                raise _too_large(name)
        lines = _tidied(last).rsplit("\n", _SAMPLE_LINES)
        notes = trailing_notes(lines[len(lines) > _SAMPLE_LINES :], header) if len(header.names) > 1 else []
        if size + out.write("\n".join([*lines[: len(lines) - len(notes)], ""])) > limits.UNPACKED_BYTES:
            raise _too_large(name)
    piece = Piece(name, header.names, "csv", str(target.path), header.delimiter, header.lines, header=header)
    piece.whole = bool(recognised(header.names, implied=True)) and plain.examine(target.path, header.lines).whole
    if prose := [line.strip(f'{header.delimiter}" ') for line in notes if line.strip(f'{header.delimiter}" ')]:
        piece.notes.append(f"{name}: {len(prose)} line(s) under the table are taken for notes: {prose[0][:60]!r}")
    return piece


def read_text_table(opener: Opener, name: str, encoding: str | None, target: Target) -> Piece:
    try:
        with opener() as file:
            candidates = [encoding] if encoding else _encodings(file.read(4096), name)
        for candidate in candidates:
            try:
                piece = _transcode(opener, candidate, name, target)
            except UnicodeError as error:
                failure = error
                continue
            if candidate != candidates[0]:
                piece.notes.append(f"{name} is not UTF-8 and was read as cp1252. Set `encoding` if that is wrong.")
            return piece
    except LookupError as error:
        raise InputError(f"{name}: unknown encoding {encoding!r}") from error
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{name} cannot be unpacked: {error}") from error
    raise InputError(f"{name} is not {' or '.join(candidates)} text ({failure}). Set `encoding` on its source.")


def read_gzip(path: Path, encoding: str | None, target: Target) -> Piece:
    return read_text_table(lambda: cast(IO[bytes], gzip.open(path)), path.name, encoding, target)


def read_zip(path: Path, encoding: str | None, target: Target) -> list[Piece]:
    """Every table in a zip file. The Census Bureau splits its national files in this way."""
    with open_zip(path) as archive:
        files = sorted(name for name in archive.namelist() if not name.startswith("__MACOSX/"))
        tables = [name for name in files if name.lower().endswith(_TABLE_ENDINGS)]
        tables = tables or [name for name in files if name.lower().endswith(".txt")]
        if not tables:
            raise InputError(f"{path.name} holds no CSV or TSV file, only: {', '.join(files[:5]) or 'nothing'}")
        pieces = []
        for number, name in enumerate(tables):
            info = archive.getinfo(name)
            unusual = info.compress_type == deflate64.METHOD and not info.flag_bits & 1
            opener = partial(deflate64.open_member, path, info) if unusual else partial(archive.open, name)
            own = replace(target, path=target.path.with_suffix(f".{number}"))
            pieces.append(read_text_table(opener, f"{path.name}/{name}", encoding, own))
    if len({frozenset(name.lower() for name in piece.names) for piece in pieces}) > 1:
        raise InputError(f"{path.name} holds tables with different columns ({', '.join(tables[:5])}). Unpack one.")
    return pieces
