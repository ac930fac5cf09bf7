"""Share each person among the areas of a crosswalk, by its allocation factors."""

from fracimp_sql.engine.faults import warn_of
from fracimp_sql.errors import InputError
from fracimp_sql.loading import cautions
from fracimp_sql.readers.column_types import Wanted
from fracimp_sql.readers.piece import Labels
from fracimp_sql.readers.table import Reader
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Crosswalk


def run(reader: Reader, crosswalk: Crosswalk, layout: Layout) -> Labels:
    """Fill `fi_areas`, and return the areas' labels."""
    db, texts = reader.db, [*crosswalk.on, crosswalk.area, *filter(None, [crosswalk.label])]
    wanted: dict[str, Wanted] = {name.lower(): "text" for name in texts}
    wanted[crosswalk.factor.lower()] = "number"
    table = reader.read(crosswalk.source, "crosswalk", wanted.get)
    table.require([*texts, crosswalk.factor])
    if layout.among([crosswalk.area.lower()]):
        raise InputError(f"{table.label}: the persons already have a column {crosswalk.area}. Rename one of them.")
    layout.area = crosswalk.area
    with db.scoped(table.label), db.working():
        db.temp("load/crosswalk/shares")
        db.temp("load/crosswalk/placed")
        if not reader.faults.check(table.label, "load/crosswalk/check"):
            return {}
        db.insert("load/crosswalk/areas")
        warn_of(db, "crosswalk", "load/crosswalk/warn_sums")
        cautions.add(db, "crosswalk", "load/crosswalk/warn_short")
        labels = dict(db.rows("load/crosswalk/area_labels"))
    note = f"Persons are shared among the areas of {crosswalk.area} by a crosswalk, whose own error is left out."
    cautions.note(db, note, [crosswalk.area])
    return {crosswalk.area: labels}
