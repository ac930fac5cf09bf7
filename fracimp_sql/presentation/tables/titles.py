"""Say in words what an estimate is of, and what the data are."""

import re

from fracimp_sql.engine.database import Database
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study
from fracimp_sql.study.statistics import catalog

_EQUALITY = re.compile(r"\s*(\w+)\s*==?\s*'?0*(\w+)'?\s*")
_MOST_PLACES = 4


def listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _explained(db: Database, expression: str) -> str:
    """`SEX = 2` becomes `SEX = 2 (Female)`."""
    if match := _EQUALITY.fullmatch(expression):
        for _, code, label in db.rows("load/labels_of", names=[match[1].lower()]):
            if (code.lstrip("0") or "0") == match[2]:
                return f"{expression.strip()} ({label})"
    return " ".join(expression.split())


def of_estimate(db: Database, estimate: Estimate, label: str | None) -> str:
    """Without its domains. `label` is that of its figure, if it has only one."""
    if estimate.domain != estimate.minus_domain and not estimate.minus and label:
        return f"{estimate.of}: {label}"

    def side(name: str | None, domain: str | None) -> str:
        return f"{name} in {domain}" if domain else str(name)

    chances = estimate.p if isinstance(estimate.p, list) else [estimate.p or 0]
    words = {
        "of": _explained(db, estimate.of or ""),
        "over": _explained(db, estimate.over or ""),
        "on": listed(estimate.on) or f"equal {estimate.of} in all its domains",
        "p": listed([f"{p:g}" for p in chances]),
        "fraction": f"{100 * (estimate.fraction or 0.6):g}%",
        "family": (estimate.family or "linear").capitalize(),
        "first": side(estimate.of, estimate.domain),
        "second": side(estimate.minus or estimate.of, estimate.minus_domain),
    }
    is_count = estimate.statistic == "total" and estimate.of is None
    title = "Weighted count" if is_count else catalog()[estimate.statistic].title.format(**words)
    if estimate.of and catalog()[estimate.statistic].of != "1":
        title += f" of {words['of']}"
    return title + (f", where {_explained(db, estimate.where)}" if estimate.where else "")


def place(db: Database, layout: Layout) -> str | None:
    """The states of the persons, if a labelled column `state` gives them."""
    has_states = "state" in map(str.lower, layout.columns)
    states = [name for (name,) in db.rows("presentation/tables/places")] if has_states else []
    return f"{len(states)} states" if len(states) > _MOST_PLACES else listed(states) or None


def source(db: Database, study: Study, layout: Layout) -> str:
    return ": ".join(filter(None, [place(db, layout), study.title]))
