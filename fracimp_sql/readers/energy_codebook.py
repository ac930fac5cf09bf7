"""Read the workbook that describes the variables of the Residential Energy Consumption Survey."""

import re
import zipfile
from itertools import islice
from pathlib import Path
from typing import NamedTuple

_CODE = re.compile(r"-?\d+|[A-Z]+")


class Variable(NamedTuple):
    name: str
    about: str
    labels: dict[str, str]


def _lines(cell: object) -> list[str]:
    return [line.strip() for line in str("" if cell is None else cell).splitlines() if line.strip()]


def _labels(cells: list[object]) -> dict[str, str]:
    """Codes and their labels are in two cells, a line for each; or else each line has both. A range has no labels."""
    if len(cells) > 1:
        codes, words = _lines(cells[0]), _lines(cells[1])
    else:
        codes, words = ([line.partition(" ")[n] for line in _lines(cells[0])] for n in (0, 2))
    if len(codes) != len(words) or not all(map(_CODE.fullmatch, codes)) or any(word[:1] in "-" for word in words):
        return {}
    return dict(zip(codes, words, strict=True))


def variables(path: Path) -> list[Variable]:
    """None unless it is such a workbook."""
    if path.suffix.lower() != ".xlsx" or not zipfile.is_zipfile(path):
        return []
    from openpyxl import load_workbook

    try:
        book = load_workbook(path, read_only=True, data_only=True)
    except (KeyError, OSError, ValueError):
        return []
    try:
        rows = book.worksheets[0].iter_rows(values_only=True)
        for row in islice(rows, 8):
            heads = [" ".join(_lines(cell)) for cell in row]
            if heads[:2] == ["SAS Variable Name", "Type"] and "Final Response Set" in heads:
                about, codes = 3, slice(4, 6)
            elif heads[:2] == ["Variable", "Type"] and "Response Codes" in heads:
                about, codes = 2, slice(3, 4)
            else:
                continue
            return [
                Variable(str(cells[0]).strip(), " ".join(_lines(cells[about])), _labels(list(cells[codes])))
                for cells in rows
                if len(cells) >= codes.stop and cells[0] and cells[1]
            ]
        return []
    finally:
        book.close()
