"""Sum up each column of the working table `fi_staged`."""

import re
from collections import Counter
from dataclasses import dataclass

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.loading import missing_codes
from fracimp_sql.loading.missing_codes import Suspect
from fracimp_sql.readers.piece import Labels

_SERIES = re.compile(r"(.*(?:w|rep).*?)\d+", re.IGNORECASE)
_FEWEST_REPLICATES = 8


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    # Text that is nearly all numbers, and so probably an amount with a few stray values.
    spoilt: bool
    missing: int
    distinct: int
    lowest: float | None
    highest: float | None
    # The values that probably mean missing.
    suspects: list[Suspect]

    @property
    def numeric(self) -> bool:
        return is_number(self.type)


def series_in(types: dict[str, str]) -> dict[str, list[str]]:
    """The runs of numbered columns that may be replicate weights, by their stems."""
    stems = {name: match[1] for name, kind in types.items() if is_number(kind) and (match := _SERIES.fullmatch(name))}
    long = [stem for stem, count in Counter(stems.values()).items() if count >= _FEWEST_REPLICATES]
    return {stem: [name for name, its in stems.items() if its == stem] for stem in long}


def summed_up(db: Database, types: dict[str, str], labels: list[Labels]) -> list[Column]:
    labelled = [(name, *pair) for each in labels for name, codes in each.items() for pair in codes.items()]
    suspects = missing_codes.find(db, "fi_staged", list(types), labelled)
    return [
        Column(
            name,
            types[name],
            0.9 * known < numbers < known,
            rows - known,
            distinct,
            lowest,
            highest,
            [suspect for suspect in suspects if suspect.column == name],
        )
        for name, (_, rows, known, distinct, numbers, lowest, highest) in zip(
            types, db.rows("load/init/summary", names=list(types)), strict=True
        )
    ]
