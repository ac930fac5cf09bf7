"""Doubt a flag that cannot mean what the study takes it to mean."""

from collections.abc import Sequence

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number, referenced
from fracimp_sql.loading import cautions
from fracimp_sql.study.layout import Item, Layout

_SHOWN = 6


def _values(db: Database, layout: Layout, flag: str) -> tuple[str | None, list[str]]:
    """The column that a flag reads, if it reads just one, and the first of its values."""
    names = [layout.spelling(name) for name in referenced(db, layout.sql(flag))]
    if len(names) != 1:
        return None, []
    return names[0], [value for (value,) in db.rows("load/first_values", name=names[0], most=_SHOWN + 1)]


def review(db: Database, layout: Layout, flags: Sequence[tuple[Item, str]]) -> None:
    """Each item comes with its flag. A known survey's are right, and may well be false for all in a small extract."""
    cautions.add(db, "donors", "load/warn_flags", flags=flags)
    if layout.survey:
        flags = [(item, flag) for item, flag in flags if item.group is None]
    held = db.rows("load/cautions/holding", conditions=[layout.sql(flag) for _, flag in flags])[0] if flags else ()
    for (item, flag), ever in zip(flags, held, strict=True):
        is_bare = is_number(layout.columns.get(layout.spelling(flag.strip(' "')), ""))
        column, values = _values(db, layout, flag) if is_bare or not ever else (None, [])
        listed = ", ".join(values[:_SHOWN]) + ", ..." * (len(values) > _SHOWN)
        if not ever:
            db.warn(
                "donors",
                f"The flag of {item.name}, {flag}, is true for nobody, so none of its values counts as imputed."
                + (f" The values of {column} are {listed or 'all blank'}." if column else ""),
            )
            text = f"The flag of {item.name} is true for nobody, so no imputation that it should mark is counted."
            cautions.note(db, text, [item.name])
        elif is_bare and not {float(value) for value in values} <= {0, 1}:
            db.warn(
                "donors",
                f"The flag of {item.name}, {column}, has the values {listed}, and all but 0 count as imputed. "
                f'Say which mean that, as in "{column} = 1".',
            )
            text = f"Every value of {column} but 0 marks {item.name} as imputed, so the standard error may be too high."
            cautions.note(db, text, [item.name], cautions.AWARE)
