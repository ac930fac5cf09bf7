"""The [crosswalk] of some public files, from the columns of a file as Geocorr writes it."""

import os
import re
from pathlib import Path
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.storage import temporary_folder
from fracimp_sql.errors import InputError
from fracimp_sql.public.columns import Columns
from fracimp_sql.readers.table import Reader
from fracimp_sql.study.model import Source

_FACTOR = re.compile(r"afact|(allocation[ _]?)?factor|share", re.IGNORECASE)
# Geocorr's names of places, its weights, and its reverse factor.
_ASIDE = re.compile(r".*(name|nm)\d*|stab|(pop|hus|landsqmi|area)\w*|afact2|intpt\w+", re.IGNORECASE)


def crosswalk(db: Database, columns: Columns, path: str | os.PathLike[str]) -> dict[str, Any]:
    source, keys = str(Path(path).resolve()), columns.files.preset.crosswalk
    if not keys:
        raise InputError(f"{columns.files.main[0].label} has no places that a crosswalk could start from")
    with temporary_folder() as scratch, db.working():
        reader = Reader(db, Faults(db), Path.cwd(), scratch, previewing=True)
        table = reader.read(Source(path=[source]), "crosswalk")
    on = {name: next(filter(columns.allow, keys[name.lower()]), None) for name in table.names if name.lower() in keys}
    factors = list(filter(_FACTOR.fullmatch, table.names))
    areas = [name for name in table.names if not (name in on or name in factors or _ASIDE.fullmatch(name))]
    finest = list(keys)[1:]
    if not (factors and areas and set(finest) & set(map(str.lower, on))):
        raise InputError(
            f"{table.label} needs one of the columns {', '.join(finest)}; a column of areas, such as county; and "
            f"afact, their allocation factors. It has: {', '.join(table.names)}."
        )
    if lacking := [name for name, sql in on.items() if sql is None]:
        raise InputError(f"{columns.files.main[0].label} has nothing to match with the crosswalk's {lacking[0]}")
    names = [name for name in table.names if re.search(r"(name|nm)\d*$", name, re.IGNORECASE)]
    names = [name for name in names if not name.lower().startswith(tuple(keys))]
    found = {"source": source, "on": on, "area": areas[0], "factor": factors[0]}
    return found | ({"label": names[0]} if names else {})
