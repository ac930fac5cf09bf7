"""Find the delimiter and the header row among the first rows of a sheet or text file."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

from fracimp_sql.errors import InputError

_DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class Header:
    delimiter: str
    names: list[str]
    # Lines of the file up to and including the header.
    lines: int
    # Share of the sampled rows below it that have as many fields.
    fit: float


def _parse(lines: Sequence[str], delimiter: str) -> Header | None:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(row, reader.line_num) for row in reader if any(cell.strip() for cell in row)]
    except csv.Error:
        return None
    if not rows:
        return None
    filled = [sum(bool(cell.strip()) for cell in row) for row, _ in rows]
    # A title fills a cell or two. The header fills nearly as many as the fullest rows do.
    fullest = sorted(filled)[-1 - len(filled) // 10]
    first = next(n for n, count in enumerate(filled) if count >= max(fullest - 1, min(fullest, 2)))
    names, line = rows[first]
    body = [row for row, _ in rows[first + 1 :]]
    numbered = all(len(row) == len(names) + 1 and row[0] == str(n) for n, row in enumerate(body, 1))
    if body and numbered and any(row[-1].strip() for row in body):
        names = ["", *names]  # R's write.table gives row numbers no header
    fit = sum(len(row) == len(names) for row in body) / len(body) if body else 1.0
    return Header(delimiter, names, line, fit)


def find_header(lines: Sequence[str], name: str) -> Header:
    found = [header for delimiter in _DELIMITERS if (header := _parse(lines, delimiter))]
    if not found:
        raise InputError(f"{name} is empty, or is not a table of text")
    several = [header for header in found if len(header.names) > 1 and header.fit > 0] or found
    return max(several, key=lambda header: (round(header.fit, 1), len(header.names), -header.lines))
