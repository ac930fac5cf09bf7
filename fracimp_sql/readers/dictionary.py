"""Read the value labels in the Census Bureau's PUMS data dictionary, in its CSV form."""

import csv
from pathlib import Path

from fracimp_sql.errors import InputError
from fracimp_sql.readers.piece import Labels


def is_dictionary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(24).removeprefix(b"\xef\xbb\xbf").replace(b'"', b"").startswith(b"NAME,RT,")


def read_dictionary(path: Path) -> Labels:
    """A row of labels is VAL, the variable, C for a code, its width, its lowest and highest value, and the label."""
    if not path.is_file() or not is_dictionary(path):
        raise InputError(f"{path} is not the Census Bureau's PUMS data dictionary, in CSV")
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeError:
        text = raw.decode("cp1252", errors="replace")
    labels: Labels = {}
    for row in csv.reader(text.splitlines()):
        if len(row) >= 7 and (row[0], row[2]) == ("VAL", "C") and row[4] == row[5] and row[4].strip("b"):
            labels.setdefault(row[1], {})[row[4]] = row[6]
    return labels
