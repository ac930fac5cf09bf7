"""Read the Census Bureau's PUMS data dictionary, in its CSV or its text form, or hand over to another survey's."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fracimp_sql.errors import InputError
from fracimp_sql.readers import energy_codebook
from fracimp_sql.readers.piece import Labels

_TEXT_TITLE = re.compile(r"\s*[\d–\s-]*(ACS|PRCS)[^\n,]*PUMS DATA DICTIONARY", re.IGNORECASE)
_LONGEST_TITLE = 50
_VARIABLE = re.compile(r"([A-Za-z]\w*)\s+(Character|Numeric)\s+\d+\s*")
_VALUES = re.compile(r"\s+([^\s.]+)(?:\.\.([^\s.]+))?\s+\.(.*)")
_CONTINUED = re.compile(r"\s+\.(.*)")


class Entry(NamedTuple):
    """A value of a variable, or a range of them. A blank is written with b's."""

    variable: str
    is_code: bool
    lowest: str
    highest: str
    label: str


def _decoded(raw: bytes) -> str:
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeError:
        return raw.removeprefix(b"\xef\xbb\xbf").decode("cp1252", errors="replace")


def _delimiter(start: str) -> str | None:
    match = re.match(r"\s*(?:sep=.\s*)?NAME([,;\t]) *RT\1", start.replace('"', ""))
    return match[1] if match else None


def is_dictionary(path: Path) -> bool:
    with path.open("rb") as file:
        start = _decoded(file.read(200))
    return bool(_delimiter(start) or _TEXT_TITLE.match(start) or energy_codebook.variables(path))


def _rows(lines: Iterable[str], delimiter: str, kind: str, width: int) -> Iterator[list[str]]:
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        if len(row) >= width and row[0].strip().upper() == kind:
            yield [cell.strip() for cell in row]


def _from_csv(lines: Iterable[str], delimiter: str) -> Iterator[Entry]:
    """A row of values is VAL, the variable, C for a code, its width, its lowest and highest value, and the label."""
    for row in _rows(lines, delimiter, "VAL", 7):
        yield Entry(row[1], row[2] == "C", row[4], row[5], row[6])


def _from_text(lines: Iterable[str]) -> list[Entry]:
    """A variable's line is followed by its description, and then by indented values, each with a dot and its label."""
    entries: list[Entry] = []
    variable = None
    for line in lines:
        if heading := _VARIABLE.fullmatch(line):
            variable = heading
        elif variable and (values := _VALUES.fullmatch(line)):
            is_code = variable[2] == "Character"
            entries.append(Entry(variable[1], is_code, values[1], values[2] or values[1], values[3].strip()))
        elif entries and (more := _CONTINUED.fullmatch(line)):
            entries[-1] = entries[-1]._replace(label=f"{entries[-1].label} {more[1].strip()}")
    return entries


def entries(path: Path) -> list[Entry]:
    if not path.is_file() or not is_dictionary(path):
        raise InputError(f"{path} is not the Census Bureau's PUMS data dictionary, in CSV or text")
    text = _decoded(path.read_bytes())
    delimiter = _delimiter(text[:200])
    if not (found := list(_from_csv(text.splitlines(), delimiter)) if delimiter else _from_text(text.splitlines())):
        raise InputError(f"{path} is a PUMS data dictionary in a layout that is not known here. Use one from 2017 on.")
    return found


def read_dictionary(path: Path) -> Labels:
    if described := energy_codebook.variables(path):
        return {each.name: each.labels for each in described if each.labels}
    labels: Labels = {}
    for entry in entries(path):
        if entry.is_code and entry.lowest == entry.highest and entry.lowest.strip("b"):
            labels.setdefault(entry.variable, {})[entry.lowest] = entry.label
    return labels


def titles(path: Path) -> dict[str, str]:
    """What each variable is, where that is short enough for a heading. `read_dictionary` checks the file."""
    if described := energy_codebook.variables(path):
        found = {each.name: each.about for each in described}
    else:
        text = _decoded(path.read_bytes())
        lines, delimiter = text.splitlines(), _delimiter(text[:200])
        found = {row[1]: row[4] for row in _rows(lines, delimiter, "NAME", 5)} if delimiter else {}
        found |= {match[1]: after for line, after in pairwise(lines) if (match := _VARIABLE.fullmatch(line))}
    short = {name: re.sub(r" *\(.*| recode$", "", about.strip()) for name, about in found.items()}
    return {name: about for name, about in short.items() if 0 < len(about) <= _LONGEST_TITLE}
