"""Write a starting study from the columns of a person file."""

import os
from pathlib import Path
from typing import Any

from fracimp_sql.engine.connections import connected
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import temporary_folder
from fracimp_sql.engine.templates import ident
from fracimp_sql.errors import InputError
from fracimp_sql.guessing import design, implicates
from fracimp_sql.guessing.columns import series_in, summed_up
from fracimp_sql.guessing.items import Items, items_of
from fracimp_sql.loading import design_signs
from fracimp_sql.readers.piece import Labels
from fracimp_sql.readers.table import Reader
from fracimp_sql.replicates.forming import SLOW_JACKKNIFE
from fracimp_sql.study.model import Source

_MOST_DOMAINS = 100


def _guesses(db: Database, labels: list[Labels]) -> dict[str, Any]:
    """What the starting study says of the working table `fi_staged`."""
    rows, series = db.count("fi_staged"), series_in(types := db.columns("fi_staged"))
    types = {name: kind for name, kind in types.items() if not any(name in names for names in series.values())}
    columns = summed_up(db, types, labels) if types else []
    roles = design.roles_of(db, columns, series, rows)
    replicates = design.replicates_of(db, roles["weight"], series)
    others = [column for column in columns if column.name not in roles.values()]
    stack, wide = implicates.stacked(db, types), implicates.wide(types)
    if stack and stack.implicate:
        roles["id"], wide = stack.unit, {}
    is_multiple = bool(wide or (stack and stack.implicate))
    items, by_name = Items() if is_multiple else items_of(db, others, rows), {column.name: column for column in columns}
    periods = [c.name for c in columns if design_signs.PERIOD.fullmatch(c.name) and c.distinct > 1 and not c.missing]
    parts = [*periods, roles["household"]] if periods and roles["household"] else []
    households = by_name[roles["household"]].distinct if roles["household"] else rows
    psus = (
        db.value("load/init/psus", names=[n for n in (roles["stratum"], roles["psu"]) if n])
        if roles["psu"]
        else households
    )
    return {
        "persons": rows,
        "columns": [column for column in columns if column.name not in items.flag_columns],
        "roles": roles,
        "has_blank_weights": bool(roles["weight"] and by_name[roles["weight"]].missing),
        "replicates": replicates,
        "other_series": [stem for stem in series if not replicates or stem != replicates.prefix],
        "clustered": bool(replicates.kind) if replicates else psus < households,
        "is_slow": psus > SLOW_JACKKNIFE,
        "stack": stack,
        "wide": wide,
        "items": items,
        "household_key": f"concat_ws('-', {', '.join(map(ident, parts))})" if parts else None,
        "groups": [
            c.name
            for c in others
            if not (c.missing or c.name.lower().endswith("id") or c.name in [*items.flag_columns, *items.flags])
            and c.name not in items.codes
            and 1 < c.distinct <= min(_MOST_DOMAINS, rows / 10)
        ],
    }


def init(file: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> str:
    """The text of a commented study for a person file. With `out` it is also saved, but never over another file."""
    if out is not None and Path(out).exists():
        raise InputError(f"{out} already exists, and will not be overwritten")
    with temporary_folder() as scratch, connected(scratch) as db:
        reader = Reader(db, Faults(db), Path.cwd(), scratch)
        reader.read(Source(path=[str(file)]), "persons")
        db.temp("load/staged", relation="fi_persons_file")
        guesses = _guesses(db, reader.labels)
    source = Path(os.path.relpath(Path(file).resolve(), Path(out).resolve().parent)).as_posix() if out else str(file)
    text = render_page("study/templates/starter.toml", source=source, **guesses)
    if out is not None:
        Path(out).write_text(text, encoding="utf-8")
    return text
