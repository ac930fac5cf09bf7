"""Read the control totals, match them to the sample, and merge the categories that cannot stand alone."""

import re

from fracimp_sql.engine.faults import warn_of
from fracimp_sql.engine.templates import ident, literal
from fracimp_sql.errors import InputError
from fracimp_sql.readers.column_types import Wanted
from fracimp_sql.readers.table import Reader, Table
from fracimp_sql.study.model import Weighting

# A dimension, a category and a total, each as a quoted column or constant.
Reading = tuple[str, str, str]


def _wide_readings(table: Table, weighting: Weighting, area: str | None) -> list[Reading]:
    """One row per area, and a column such as `sex=1` for each category."""
    dimensions = sorted(weighting.dimensions, key=len, reverse=True)
    heading = re.compile(f"({'|'.join(map(re.escape, dimensions))}) ?[=:_. ] ?(.+)", re.IGNORECASE)
    matches = [match for name in table.names if name != area and (match := heading.fullmatch(name))]
    if not matches:
        raise InputError(
            f"{table.label} needs the columns area, dimension, category and total; or one row per area, with columns "
            f"such as {weighting.dimensions[0]}=CATEGORY. It has: {', '.join(table.names[:10])}"
        )
    return [(literal(match[1]), literal(match[2]), ident(match[0])) for match in matches]


def _read(reader: Reader, weighting: Weighting) -> str:
    labels = {"area", "dimension", "category", (weighting.area or "").lower()}

    def wanted(name: str) -> Wanted | None:
        holds_totals = name == "total" or name.startswith(tuple(map(str.lower, weighting.dimensions)))
        return "key" if name in labels else "number" if holds_totals else None

    table = reader.read(weighting.controls, "controls", wanted)
    area = (table.find(weighting.area) or table.find("area")) if weighting.area else None
    if weighting.area and area is None:
        table.require(["area"])
    wide = table.find("dimension") is None
    if wide:
        readings = _wide_readings(table, weighting, area)
    else:
        table.require(["category", "total"])
        readings = [(ident("dimension"), ident("category"), ident("total"))]
    reader.db.temp("weighting/controls", area=area, readings=readings, is_wide=wide)
    return table.label


def run(reader: Reader, weighting: Weighting) -> None:
    """Fill `fi_margins` and `fi_person_margins`, unless the controls have faults."""
    db = reader.db
    label = _read(reader, weighting)
    lowest = db.value("weighting/lowest_shift")
    if lowest < -1 - 1e-12:
        raise InputError(
            "[replicates] a triplet of PSUs gives negative factors, which cannot be raked; set rho = 0.3 or more"
        )
    can_vanish = lowest < -1 + 1e-12
    db.temp("weighting/categories", can_vanish=can_vanish)
    if reader.faults.check(label, "weighting/check_controls", can_vanish=can_vanish):
        db.insert("weighting/margins")
        db.table("weighting/person_margins")
        warn_of(db, "weighting", "weighting/warn_controls")
