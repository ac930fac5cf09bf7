"""See in the rows themselves a stratum that a study has missed, or that they are stacked implicates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fracimp_sql.engine.database import Database
from fracimp_sql.loading import cautions
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study

PERIOD = re.compile(r"(\w+_)?(year|sample|wave|month|quarter|round|period|time|visit|day)", re.IGNORECASE)
_STRATUM = re.compile(r".*(strat|stra$|str$|sest).*|str", re.IGNORECASE)
_IMPLICATE = re.compile(r"[._]*(implicate|imputation|imp|mi_m|mult|mi|mj)[._]?(id|no|num|number)?_?", re.IGNORECASE)
_MOST_TRIED = 4


@dataclass(frozen=True)
class Stack:
    """Rows that are `copies` versions of each unit. Either column may be unknown."""

    copies: int
    implicate: str | None
    unit: str | None


def _codes(types: Mapping[str, str]) -> list[str]:
    return [name for name, kind in types.items() if kind == "VARCHAR" or "INT" in kind]


def stratum_of(db: Database, relation: str, types: Mapping[str, str], psu: str) -> str | None:
    """A column across which the PSU codes repeat, and that is like a stratum by its name or by how the rows lie."""
    names = [name for name in _codes(types) if name.lower() != psu.lower() and not PERIOD.fullmatch(name)]
    found = db.rows("load/strata_signs", relation=relation, names=names, psu=psu) if names else []
    named = [name for name, _ in found if _STRATUM.fullmatch(name)]
    return next(iter([*named, *(name for name, by_its_rows in found if by_its_rows)]), None)


def stack_of(db: Database, relation: str, types: Mapping[str, str]) -> Stack | None:
    """A column that numbers the implicates, or one whose every value has the same few rows, which are mostly alike."""
    if not (names := _codes(types)) or not (found := db.rows("load/like_the_first", relation=relation, names=names)):
        return None
    rows, alike = found[0][0], dict(zip(names, found[0][1:], strict=True))
    dividing = [name for name in names if 1 < alike[name] < rows and rows % alike[name] == 0]

    def likeness(name: str) -> float | None:
        """None unless every value of the column has as many rows."""
        return db.value("load/likeness", relation=relation, name=name, others=[n for n in types if n != name])  # type: ignore[no-any-return]

    implicate = next((name for name in dividing if _IMPLICATE.fullmatch(name) and likeness(name) is not None), None)
    copies = rows // alike[implicate] if implicate else None
    units = [name for name in dividing if alike[name] == copies or (not copies and 3 <= alike[name] <= rows / 20)]
    unit = next((name for name in units[:_MOST_TRIED] if (likeness(name) or 0) > (0 if copies else 0.5)), None)
    if unit and not copies and any(PERIOD.fullmatch(name) for name in dividing):
        return None  # a panel
    return Stack(copies or alike[str(unit)], implicate, unit) if copies or unit else None


def review(db: Database, study: Study, layout: Layout) -> None:
    if layout.survey:
        return
    design, weights = study.replicates, {*layout.replicate_columns, *layout.household_replicate_columns}
    types = {name: kind for name, kind in layout.columns.items() if name not in weights}
    if design.psu and not design.stratum and (stratum := stratum_of(db, "fi_persons", types, design.psu)):
        cautions.on_everything(
            db,
            "replicates",
            f"The codes of {design.psu} repeat across {stratum}, which looks like the strata. If so, different PSUs "
            f'are being taken for one: set [replicates] stratum = "{stratum}".',
            f"PSU codes repeat across {stratum}, which is not the stratum, so the standard error may be far out.",
        )
    if not layout.implicates and (stack := stack_of(db, "fi_persons", types)):
        cautions.on_everything(
            db,
            "input",
            f"The rows look like {stack.copies} implicates of a multiple imputation, stacked, going by "
            f"{stack.implicate or stack.unit}. They count as different persons. "
            "Name the column that numbers them as [imputation] `implicate`.",
            "The rows look like stacked implicates and count as persons, so the standard error may be far too small.",
        )
