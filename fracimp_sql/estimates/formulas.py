"""Estimates that are made from stored figures and their replicates: a formula, a difference or a Wald test."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fracimp_sql import limits
from fracimp_sql.engine.database import Build, Database
from fracimp_sql.engine.expressions import identifiers
from fracimp_sql.engine.templates import code, ident
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.study.model import Estimate

Row = dict[str, Any]
_SYNTAX = 'In a formula, an odd name takes double quotes, and "NAME@DOMAIN" is the figure of one domain.'


@dataclass(frozen=True)
class Figure:
    """A stored figure, and what a formula calls it. With no domain, it is taken in each in turn."""

    alias: str
    name: str
    domain: str | None


def _is_level(figure: str, term: str) -> bool:
    """Whether `model[a=1:b=2]` is a coefficient of `model[a:b]`."""
    model, _, factors = term[:-1].partition("[")
    parts = [re.escape(name) + r"(=((?!:[^:=]+=).)*)?" for name in re.split(r"(?<!:):(?!:)", factors)]
    return re.fullmatch(re.escape(model) + r"\[" + ":".join(parts) + r"\]", figure, re.DOTALL) is not None


class _Formulas:
    """The SQL of some formulas, and the stored figures that they use."""

    def __init__(self, db: Database, estimate: Estimate) -> None:
        self.db = db
        self.stored: dict[str, Row] = {row["name"]: row for row in db.records("estimates/stored_names")}
        self.figures: list[Figure] = []
        if estimate.statistic == "difference":
            first = self._add(str(estimate.of), estimate.domain)
            self.sql = [f"{first} - {self._add(estimate.minus or str(estimate.of), estimate.minus_domain)}"]
        elif estimate.statistic == "wald" and estimate.of:
            self.sql = self._equalities(estimate.of)
        else:
            self.sql = [sql for text in estimate.on or [str(estimate.of)] for sql in self._read(text)]
        if estimate.statistic == "formula" and len(self.sql) > 1:
            raise InputError(
                f"{db.scope}: {estimate.of} is several figures. {suggestion(str(estimate.of), self.stored)}"
            )
        if len(self.sql) > limits.COEFFICIENTS:
            raise InputError(f"{db.scope}: {len(self.sql):,} figures are more than the limit of {limits.COEFFICIENTS}")

    def _require(self, name: str) -> None:
        if name not in self.stored:
            raise InputError(f"{self.db.scope}: there is no estimate {name!r}. {suggestion(name, self.stored)}")
        if self.stored[name]["statistic"] in ("wald", "independence"):
            raise InputError(f"{self.db.scope}: {name} is a test, and has no replicates from which to make more")

    def _domain(self, name: str, text: str) -> str:
        """Written with its codes, or with their labels if only one domain has those."""
        stored = self.stored[name]
        if text in stored["domains"]:
            return text
        labelled = [
            ", ".join(f"{by}={label}" for by, label in zip(stored["by_names"], labels or (), strict=False) if label)
            for labels in stored["labels"]
        ]
        found = [code for code, each in zip(stored["domains"], labelled, strict=True) if each.lower() == text.lower()]
        if len(found) != 1:
            known = dict.fromkeys(filter(None, [*labelled, *stored["domains"]]))
            count = f"{len(found)} domains" if found else "no domain"
            raise InputError(f"{self.db.scope}: {name} has {count} {text!r}. {suggestion(text, known)}")
        return str(found[0])

    def _add(self, name: str, domain: str | None, alias: str | None = None) -> str:
        self._require(name)
        domain = None if domain is None else self._domain(name, domain)
        figure = Figure(alias or f"fi_figure_{len(self.figures) + 1}", name, domain)
        if other := next((each for each in self.figures if each.alias.lower() == figure.alias.lower()), None):
            if (other.name, other.domain) != (name, domain):
                raise InputError(f"{self.db.scope}: SQL cannot tell {other.alias!r} from {figure.alias!r}")
        else:
            self.figures.append(figure)
        return ident(figure.alias)

    def _located(self, text: str) -> tuple[str, str | None]:
        """A name, in any letter case, and any domain after an @."""
        names = {name.lower(): name for name in self.stored} | {name: name for name in self.stored}
        splits = [(text[:at].rstrip(), text[at + 1 :].lstrip()) for at, sign in enumerate(text) if sign == "@"]
        for name, domain in [(text, None), *splits]:
            if found := names.get(name) or names.get(name.lower()):
                return found, domain
        return splits[0] if splits else (text, None)

    def _read(self, text: str) -> list[str]:
        """A figure; `name[term]` for all the levels of a regression's term; or a formula."""
        name, domain = self._located(text.strip())
        if name in self.stored:
            return [self._add(name, domain)]
        if name.endswith("]") and (levels := [each for each in self.stored if _is_level(each, name)]):
            return [self._add(level, domain) for level in levels]
        try:
            if not (names := identifiers(self.db, code(text))):
                raise InputError(f"{self.db.scope}: {text!r} uses no stored estimate")
            for alias in names:
                self._add(*self._located(alias), alias)
        except InputError as error:
            raise InputError(f"{error} {_SYNTAX}") from error
        return [code(text)]

    def _equalities(self, name: str) -> list[str]:
        self._require(name)
        if len(domains := self.stored[name]["finest"] or []) < 2:
            raise InputError(f"{self.db.scope}: {name} has fewer than two domains to compare. Give it a `by`.")
        first, *others = (self._add(name, domain) for domain in domains)
        return [f"{other} - {first}" for other in others]


def figures_behind(db: Database, estimate: Estimate) -> list[Figure]:
    return _Formulas(db, estimate).figures


def definitions_behind(db: Database, estimate: Estimate) -> set[str]:
    formulas = _Formulas(db, estimate)
    return {formulas.stored[figure.name]["definition"] for figure in formulas.figures}


def answer(db: Database, estimate: Estimate, keep: Callable[[Build], None]) -> tuple[Row, list[Row]]:
    """What its row of `fi_definitions` takes from its figures, and its rows of `fi_results`."""
    formulas = _Formulas(db, estimate)
    figures, is_difference = formulas.figures, estimate.statistic == "difference"
    anchor = next((figure for figure in figures if figure.domain is None), figures[0])
    params: dict[str, Any] = {"figures": figures, "anchor": anchor, "formulas": formulas.sql, "name": estimate.name}
    if not db.temp("estimates/formulas/sides", **params):
        raise InputError(f"{db.scope}: the estimates have no domain in common")
    db.temp(
        "estimates/formulas/places", joiner=" minus " if is_difference else "; " if not estimate.of else None, **params
    )
    db.temp("estimates/formulas/thetas", **params)
    db.temp("estimates/formulas/deviations", **params)
    if estimate.statistic == "wald":
        from fracimp_sql.estimates import inference

        db.fuse("estimates/formulas/points", into="fi_tested")
        rows = inference.wald(db, **params)
    else:
        db.fuse("estimates/formulas/points")
        keep(Build("estimates/formulas/figure_replicates", params | {"centred": is_difference}, "insert"))
        rows = db.records("estimates/formulas/results", **params)
    units, first = {formulas.stored[figure.name]["unit"] for figure in figures}, formulas.stored[anchor.name]
    unit = {"share": "points", "percent": "points"}.get(first["unit"], first["unit"])
    unit = unit if is_difference and len(units) == 1 else None
    return {"by_names": first["by_names"], "by_types": first["by_types"], "unit": unit}, rows
