"""Help for those who write R or Python where SQL is wanted."""

import re

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import calls

_HABITS = {
    r"%in%|\bc\(": "for x %in% c(1, 2), write x in (1, 2)",
    r"&": "for &, write and",
    r"(?<!\|)\|(?!\|)|[<>=].*\|\|.*[<>=]": "for | between conditions, write or",
    r"!(?!=)|~": "for !, write not",
    r"\bis\.na\(|\bisna\(": "for is.na(x), write x is null",
    r"\bifelse\(": "for ifelse(a, b, c), write if(a, b, c)",
    r"%%": "for %%, write %",
    r"%/%": "for %/%, write //",
    r"\b(as\.)?factor\(": "for factor(x), write x::text",
    r"\bas\.(numeric|integer)\(": "for as.numeric(x), write x::double",
    r"\bI\(": "leave out I()",
    r"\bcut\(": "for cut(x, ...), write bands(x, 18, 65)",
    r"\bp(min|max)\(": "for pmin and pmax, write least and greatest",
}
# What DuckDB accepts, and means otherwise.
_FALSE_FRIENDS = {
    ("log", 1): "log is base 10 in SQL. Write ln for the natural logarithm, or log10.",
    ("&", 2): "& works on bits in SQL. Write and between conditions.",
    ("|", 2): "| works on bits in SQL. Write or between conditions.",
}


def advice(text: str) -> str:
    """For an expression that failed."""
    code = re.sub(r"'[^']*'", "''", text)
    if found := [hint for habit, hint in _HABITS.items() if re.search(habit, code)]:
        return f"Expressions are SQL: {'; '.join(found)}."
    return "In SQL, text takes 'single quotes', and an odd column name \"double quotes\"."


def doubts(db: Database, expressions: list[str]) -> list[str]:
    """For expressions that run."""
    used = set().union(*(calls(db, expression) for expression in expressions))
    return [doubt for call, doubt in _FALSE_FRIENDS.items() if call in used]
