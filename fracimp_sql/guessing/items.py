"""Find the flags of values that are already imputed, the blanks that need imputing, and those that do not apply."""

import re
from collections import Counter
from dataclasses import dataclass, field

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import ident, literal
from fracimp_sql.guessing.columns import Column
from fracimp_sql.study.model import Code

# What a flag adds to its item's name. Any other short addition must serve several items.
_USUAL = re.compile(r"[._]?(flag|flg|fl|imp\w*|alloc\w*|a|f|i|q|x|z)[._]?", re.IGNORECASE)
_LONGEST_AFFIX, _FEWEST_USES, _MOST_FLAG_VALUES, _MOST_GATE_VALUES = 3, 3, 6, 12
_DOES_NOT_APPLY = re.compile(r"(?i)n/a|niu|not (applicable|in universe|asked)|inapplicable")


@dataclass
class Items:
    # The columns to impute, or that are imputed; each one's flag, and who should have answered it, as SQL.
    columns: list[Column] = field(default_factory=list)
    flags: dict[str, str] = field(default_factory=dict)
    universes: dict[str, str] = field(default_factory=dict)
    # By column, the codes to read as blanks.
    codes: dict[str, list[Code]] = field(default_factory=dict)
    # Every flag column, those that are never true among them.
    flag_columns: list[str] = field(default_factory=list)


def _could_flag(column: Column) -> bool:
    has_zero = column.numeric and column.lowest is not None and column.lowest <= 0 and abs(column.highest or 0) < 100
    return column.type == "BOOLEAN" or (has_zero and "INT" in column.type and column.distinct <= _MOST_FLAG_VALUES)


def _flags(columns: list[Column]) -> dict[str, Column]:
    """By item, the column whose name is the item's with something before or after it."""
    pairs = []
    for flag in filter(_could_flag, columns):
        name = flag.name.lower()
        for item in (column.name for column in columns if 1 < len(column.name) < len(name)):
            if name.endswith(item.lower()):
                pairs.append((item, flag, ("before", name[: -len(item)])))
            elif name.startswith(item.lower()):
                pairs.append((item, flag, ("after", name[len(item) :])))
    uses = Counter(affix for _, _, affix in pairs)
    most = max(uses.values(), default=0)
    return {
        item: flag
        for item, flag, affix in sorted(pairs, key=lambda pair: uses[pair[2]])
        if uses[affix] >= most / 10
        and (
            _USUAL.fullmatch(affix[1])
            or (uses[affix] >= _FEWEST_USES and len(affix[1]) <= _LONGEST_AFFIX and not affix[1][-1].isdigit())
        )
    }


def _skipped(db: Database, columns: list[Column], asked: list[Column]) -> set[tuple[str, Code | None]]:
    """The codes, or with None the blanks, that the answer to another question foretells exactly."""
    gates = [column.name for column in columns if 1 < column.distinct <= _MOST_GATE_VALUES]
    tried = [(c.name, s.text, s.value) for c in asked for s in c.suspects]
    tried += [(column.name, None, None) for column in asked if column.missing]  # type: ignore[misc]
    rows = db.rows("load/init/skips", gates=gates, tried=tried) if gates and tried else []
    return {(tried[number][0], tried[number][2]) for (number,) in rows}


def items_of(db: Database, columns: list[Column], rows: int) -> Items:
    """`columns` are those with no part in the design."""
    flags = _flags(columns)
    found = Items(flag_columns=[flag.name for flag in flags.values()])
    others = [column for column in columns if column.name not in found.flag_columns]
    # A negative flag says that the question did not apply, and the same code means that throughout the file.
    not_asked = {int(flag.lowest) for flag in flags.values() if flag.lowest is not None and flag.lowest < 0}
    skipped = _skipped(db, others, [column for column in others if column.name not in flags])
    for column in others:
        name, flag = column.name, flags.get(column.name)
        codes: list[Code] = [suspect.value for suspect in column.suspects]
        codes += [code for code in not_asked if code == column.lowest and code not in codes and "INT" in column.type]
        labelled = [suspect.value for suspect in column.suspects if _DOES_NOT_APPLY.match(suspect.label or "")]
        outside = [code for code in codes if code in not_asked or code in labelled or (name, code) in skipped]
        unanswered = [code for code in codes if code not in outside]
        is_blank = 0 < column.missing <= rows / 2 and (name, None) not in skipped
        if flag and (flag.type == "BOOLEAN" or (flag.highest or 0) > 0):
            condition = {None: "", 1: " = 1"}.get(flag.highest, " > 0")  # type: ignore[arg-type]
            found.flags[name] = ident(flag.name) + condition
            if codes or column.missing:
                found.universes[name] = f"{ident(name)} is not null"
        elif flag or column.missing > rows / 2 or not (is_blank or unanswered):
            found.codes |= {name: codes} if codes else {}
            continue
        elif outside:  # which must stay apart from the blanks that are to be filled
            found.universes[name] = f"coalesce({ident(name)} not in ({', '.join(map(literal, outside))}), true)"
            codes = unanswered
        found.columns.append(column)
        found.codes |= {name: codes} if codes else {}
    return found
