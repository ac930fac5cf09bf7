"""Write a starting study from the columns of a person file."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path

from fracimp_sql.engine.connections import connected
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import temporary_folder
from fracimp_sql.engine.templates import ident
from fracimp_sql.errors import InputError
from fracimp_sql.readers.table import Reader
from fracimp_sql.stages import missing_codes
from fracimp_sql.study.model import Code, Source
from fracimp_sql.study.presets import presets

# The usual names of the columns that play each part.
_USUAL = {
    "id": r"((person|pers|resp(ondent)?|case|record)[ _]?)?(id|no|number)|pid|seqn",
    "household": r"(household|hh|h)[ _]?(id|no|number)?|serial(no)?",
    "householder": r"(is[ _]?)?(householder|head)",
    "weight": r"(\w+[ _])?(weight|wgt|wt)|p?wgtp|perwt|hhwt|wtint\w*|finl?wt\d*|marsupwt|asecwt",
    "stratum": r"\w*(stratum|strata)\w*|sdmvstra",
    "psu": r"\w*psu\w*|cluster",
}
_SERIES = re.compile(r"(.*(?:w|rep).*?)\d+", re.IGNORECASE)
_PERIOD = re.compile(r"year|sample|wave|month|quarter|round", re.IGNORECASE)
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
    # The values that probably mean missing.
    codes: list[Code]


def _columns(path: Path) -> tuple[list[_Column], int]:
    with temporary_folder() as scratch, connected(scratch) as db:
        reader = Reader(db, Faults(db), Path.cwd(), scratch)
        names = reader.read(Source(path=[str(path)]), "persons").names
        db.temp("load/staged", relation="fi_persons_file")
        types, summary = db.columns("fi_staged"), db.rows("init/summary", names=names)
        labels = [(name, *pair) for each in reader.labels for name, codes in each.items() for pair in codes.items()]
        single = [name for name in names if not _SERIES.fullmatch(name)] or names
        codes = missing_codes.find(db, "fi_staged", single, labels)
    columns = [
        _Column(
            name,
            is_number(types[name]),
            0.9 * known < numbers < known,
            persons - known,
            distinct,
            lowest,
            highest,
            [code.value for code in codes if code.column == name],
        )
        for name, (_, persons, known, distinct, numbers, lowest, highest) in zip(names, summary, strict=True)
    ]
    return columns, summary[0][1]


def _roles(columns: list[_Column], persons: int) -> dict[str, str | None]:
    roles = {}
    for role, usual in _USUAL.items():
        fits = [c for c in columns if not c.missing and re.fullmatch(usual, c.name, re.IGNORECASE)]
        fits.sort(key=lambda c: role == "weight" and c.name.lower().startswith(("h", "rep", "wgtp")))
        roles[role] = next((c.name for c in fits if role != "id" or c.distinct == persons), None)
    return roles


def _prefix_for(weight: str | None, series: dict[str, int]) -> str | None:
    """The series of replicates that goes with a weight: in a known survey, or else by the likeness of their names."""
    known = {each.weight: each.prefix for each in presets().values()}
    known |= {each.household_weight: each.household_prefix for each in presets().values()}
    if weight and (wanted := known.get(weight.upper())):
        return next((stem for stem in series if stem.upper() == wanted), None)
    return max(
        series, key=lambda stem: SequenceMatcher(None, stem.lower(), (weight or "").lower()).ratio(), default=None
    )


def init(file: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> str:
    """The text of a commented study for a person file. With `out` it is also saved, but never over another file."""
    if out is not None and Path(out).exists():
        raise InputError(f"{out} already exists, and will not be overwritten")
    columns, persons = _columns(Path(file))
    stems = {c.name: match[1] for c in columns if c.numeric and (match := _SERIES.fullmatch(c.name))}
    series = {stem: count for stem, count in Counter(stems.values()).items() if count >= _FEWEST_REPLICATES}
    columns = [c for c in columns if stems.get(c.name) not in series]
    roles = _roles(columns, persons)
    prefix = _prefix_for(roles["weight"], series)
    replicates = series.get(prefix or "", 0)
    periods = [c.name for c in columns if _PERIOD.fullmatch(c.name) and c.distinct > 1 and not c.missing]
    household_parts = [*periods, roles["household"]] if periods and roles["household"] else []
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
        other_series=[stem for stem in series if stem != prefix],
        clustered=not prefix and psus is not None and psus < households,
        replicates=replicates,
        items=[column for column in others if (column.missing or column.codes) and column.missing <= persons / 2],
        coded=[column for column in others if column.codes],
        household_key=f"concat_ws('-', {', '.join(map(ident, household_parts))})" if household_parts else None,
        groups=[
            c.name
            for c in others
            if not (c.missing or c.name.lower().endswith("id")) and 1 < c.distinct <= min(_MOST_DOMAINS, persons / 10)
        ],
    )
    if out is not None:
        Path(out).write_text(text, encoding="utf-8")
    return text
