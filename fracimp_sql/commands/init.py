"""Write a starting study from the columns of a person file."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from fracimp_sql.engine.connections import connected
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import temporary_folder
from fracimp_sql.errors import InputError
from fracimp_sql.readers.table import Reader
from fracimp_sql.study.model import Source

# The usual names of the columns that play each part.
_USUAL = {
    "id": r"((person|pers|resp(ondent)?|case|record)[ _]?)?(id|no|number)|pid|seqn",
    "household": r"(household|hh|h)[ _]?(id|no|number)?|serial(no)?",
    "householder": r"(is[ _]?)?(householder|head)",
    "weight": r"(\w+[ _])?(weight|wgt|wt)|pwgtp|perwt|wtint\w*",
    "stratum": r"\w*(stratum|strata)\w*|sdmvstra",
    "psu": r"\w*psu\w*|cluster",
}
_FEWEST_REPLICATES = 8
_MOST_DOMAINS = 100


@dataclass(frozen=True)
class _Column:
    name: str
    numeric: bool
    # Text that is nearly all numbers, and so probably an amount with a few stray values.
    spoilt: bool
    missing: int
    distinct: int
    lowest: float | None
    highest: float | None


def _columns(path: Path) -> tuple[list[_Column], int]:
    with temporary_folder() as scratch, connected(scratch) as db:
        names = Reader(db, Faults(db), Path.cwd(), scratch).read(Source(path=[str(path)]), "persons").names
        db.temp("load/staged", relation="fi_persons_file")
        types, summary = db.columns("fi_staged"), db.rows("init/summary", names=names)
    columns = [
        _Column(name, is_number(types[name]), 0.9 * known < numbers < known, persons - known, distinct, lowest, highest)
        for name, (_, persons, known, distinct, numbers, lowest, highest) in zip(names, summary, strict=True)
    ]
    return columns, summary[0][1]


def init(file: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> str:
    """The text of a commented study for a person file. With `out` it is also saved, but never over another file."""
    if out is not None and Path(out).exists():
        raise InputError(f"{out} already exists, and will not be overwritten")
    columns, persons = _columns(Path(file))
    complete = [column for column in columns if not column.missing]
    series = Counter(
        match[1]
        for c in complete
        if c.numeric and (match := re.fullmatch(r"(.*(?:w|rep).*?)\d+", c.name, re.IGNORECASE))
    )
    prefix, replicates = next((pair for pair in series.most_common(1) if pair[1] >= _FEWEST_REPLICATES), (None, 0))
    columns = [c for c in columns if not (prefix and re.fullmatch(re.escape(prefix) + r"\d+", c.name))]
    roles = {}
    for role, usual in _USUAL.items():
        fits = [c for c in columns if not c.missing and re.fullmatch(usual, c.name, re.IGNORECASE)]
        roles[role] = next((c.name for c in fits if role != "id" or c.distinct == persons), None)
    others = [column for column in columns if column.name not in roles.values()]
    distinct = {column.name: column.distinct for column in columns}
    households, psus = distinct.get(roles["household"] or "", persons), distinct.get(roles["psu"] or "")
    text = render_page(
        "starter.toml",
        source=Path(os.path.relpath(Path(file).resolve(), Path(out).resolve().parent)).as_posix() if out else str(file),
        persons=persons,
        columns=columns,
        roles=roles,
        prefix=prefix,
        clustered=not prefix and psus is not None and psus < households,
        replicates=replicates,
        items=[column for column in others if 0 < column.missing <= persons / 2],
        groups=[
            c.name
            for c in others
            if not (c.missing or c.name.lower().endswith("id")) and 1 < c.distinct <= min(_MOST_DOMAINS, persons / 10)
        ],
    )
    if out is not None:
        Path(out).write_text(text, encoding="utf-8")
    return text
