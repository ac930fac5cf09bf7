"""Find the ids, the weight, the strata and the replicates, by the columns' names and by their values."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from fracimp_sql.engine.database import Database
from fracimp_sql.guessing.columns import Column
from fracimp_sql.loading import design_signs
from fracimp_sql.study.presets import presets

# The names of the columns that play each part: the usual ones first, and then any that might.
_NAMES = {
    "id": [r"((person|pers|resp(ondent)?|case|record)[ _]?)?(id|no|number)|pid|seqn", r"\w*id"],
    "household": [r"(household|hh|h)[ _]?(id|no|number)?|serial(no)?"],
    "householder": [r"(is[ _]?)?(householder|head)"],
    "weight": [
        r"(\w+[ _])?(weight|wgt|wt)|p?wgtp|perwt|hhwt|wtint\w*|finl?wt\d*|marsupwt|asecwt",
        r"w|_?(wt|wgt|weight|pond|gew)\w*|\w*(weight|wght|wgt)\w*|\w*(fin|samp|llcp|per)\w*wt\w*|expansion\w*",
    ],
    "stratum": [r"\w*(stratum|strata)\w*|sdmvstra", r"\w*strat|_?ststr|\w*varstr\w*|\w*vestr|sest"],
    "psu": [r"\w*psu\w*|cluster", r"\w*clust\w*|\w*secu"],
}
# The correlation with the replicates' mean above which a column is their weight, whatever it is called.
_SAME = 0.98


@dataclass(frozen=True)
class Replicates:
    prefix: str
    count: int
    # What their ratios to the weight look like, if anything known; and then Fay's rho, for half-samples.
    kind: str | None
    rho: float | None


def _named(columns: list[Column], role: str, rows: int) -> list[str]:
    def fits(column: Column) -> bool:
        if role == "weight":
            return column.numeric and column.missing <= rows / 2 and (column.highest or 0) > 0
        return not column.missing and (role != "id" or column.distinct == rows)

    found = []
    for pattern in _NAMES[role]:
        alike = [c for c in columns if fits(c) and re.fullmatch(pattern, c.name, re.IGNORECASE)]
        alike.sort(key=lambda c: role == "weight" and (c.missing > 0, c.name.lower().startswith(("h", "rep", "wgtp"))))
        found += [column.name for column in alike]
    return found


def _weight_of(db: Database, columns: list[Column], series: list[str]) -> str | None:
    """The column that the replicates average."""
    names = [c.name for c in columns if c.numeric and c.distinct > 2 and (c.highest or 0) > 0]
    signs = db.rows("load/init/weight_signs", names=names, series=series)[0] if names else []
    fitting = [(likeness, name) for name, likeness in zip(names, signs, strict=True) if (likeness or 0) > _SAME]
    return max(fitting)[1] if fitting else None


def roles_of(db: Database, columns: list[Column], series: dict[str, list[str]], rows: int) -> dict[str, str | None]:
    named = {role: _named(columns, role, rows) for role in _NAMES}
    averaged = [name for names in series.values() if (name := _weight_of(db, columns, names))]
    named["weight"] = [*(name for name in named["weight"] if name in averaged), *averaged, *named["weight"]]
    roles = {role: next(iter(names), None) for role, names in named.items()}
    if roles["psu"] and not roles["stratum"]:
        types = {column.name: column.type for column in columns if not column.missing}
        roles["stratum"] = design_signs.stratum_of(db, "fi_staged", types, roles["psu"])
    return roles


def _prefix_for(weight: str | None, series: dict[str, list[str]]) -> str | None:
    """The series of replicates that goes with a weight: in a known survey, or else by the likeness of their names."""
    known = {role.weight: role.prefix for each in presets().values() if each.is_implied for role in each.files.values()}
    if weight and (wanted := known.get(weight.upper())):
        return next((stem for stem in series if stem.upper() == wanted), None)
    return max(
        series, key=lambda stem: SequenceMatcher(None, stem.lower(), (weight or "").lower()).ratio(), default=None
    )


def replicates_of(db: Database, weight: str | None, series: dict[str, list[str]]) -> Replicates | None:
    if not (prefix := _prefix_for(weight, series)):
        return None
    kind = rho = None
    if weight:
        unmoved, dropped, low = db.rows("load/init/ratios", weight=weight, series=series[prefix])[0]
        if unmoved is not None and unmoved < 0.15:
            kind, rho = "half-samples", round(max(low or 0, 0), 1)
        elif unmoved is not None and unmoved > 0.8 and dropped > 0:
            kind = "jackknife"
    return Replicates(prefix, len(series[prefix]), kind, rho)
