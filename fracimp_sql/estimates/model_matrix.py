"""Expand a regression's terms into coefficients. In any row a term has one value, at one coefficient's place."""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import literal
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.estimates.plan import Part, Plan, Slot, Term
from fracimp_sql.study.model import CONSTANT

# A term whose mean is this many standard deviations from 0 is centred, so that its square loses no digits.
_FAR_FROM_ZERO = 3


@dataclass(frozen=True)
class _Factor:
    """A plain term: an amount, or a category with its levels' codes and labels, the base first."""

    term: Term
    levels: list[tuple[str, str | None]] | None
    centre: float

    def _shown(self, code: str) -> str:
        return code if self.term.type == "VARCHAR" else code.removesuffix(".0")

    def parts(self) -> list[Part]:
        name = self.term.name
        if self.levels is None:
            return [Part(name, name)]
        base = self.levels[0][1] or self._shown(self.levels[0][0]) if self.levels else ""
        return [
            Part(f"{name}={self._shown(code)}", f"{name}: {label or self._shown(code)} (against {base})")
            for code, label in self.levels[1:]
        ]

    @property
    def level(self) -> str:
        """SQL for a row's level, from 0."""
        return f"(list_position({literal([code for code, _ in self.levels or ()])}, {self.term.sql}::varchar) - 1)"


def _levels(db: Database, plan: Plan, term: Term, labelled: set[str]) -> list[tuple[str, str | None]] | None:
    """Its values and their labels, if it is text, or most of its values have labels, or the estimate says so."""
    base = plan.base.get(term.name.lower())
    is_category = term.type == "VARCHAR" or term == plan.over or base is not None
    if not is_category and (term.type == "BOOLEAN" or (term.column or "").lower() not in labelled):
        return None
    levels = db.rows("statistics/regression/levels", plan=plan, term=term)
    if not (is_category or 2 * sum(label is not None for _, label in levels) >= len(levels) > 0):
        return None
    if len(levels) == 1:
        raise InputError(f"{db.scope}: {term.name} is always {levels[0][0]!r}, so it is collinear with {CONSTANT}")
    if len(levels) > limits.COEFFICIENTS:
        raise InputError(
            f"{db.scope}: {term.name} has too many levels for the limit of {limits.COEFFICIENTS} coefficients. "
            f"Group them, or if it is an amount, write {term.name.removesuffix('::text')}::double."
        )
    if base is None:
        return levels
    codes = [level for level in levels if base.lower() in (level[0].lower(), level[0].removesuffix(".0"))]
    if not (found := codes or [level for level in levels if base.lower() == (level[1] or "").lower()]):
        known = [label or code for code, label in levels]
        raise InputError(f"{db.scope}: {term.name} has no level {base!r}. {suggestion(base, known)}")
    return [found[0], *(level for level in levels if level != found[0])]


def _factors(db: Database, plan: Plan) -> dict[str, _Factor]:
    plain = [term for term in plan.on if not term.factors]
    if wrong := [term for term in plain if term.type in ("DATE", "TIMESTAMP")]:
        raise InputError(f"{db.scope}: {wrong[0].name} is a date. Use a number, such as year({wrong[0].name}).")
    labelled = {name for (name,) in db.rows("statistics/regression/labelled")}
    lowest, highest, *moments = db.rows("statistics/regression/moments", plan=plan, terms=plain)[0]
    if plan.logistic and lowest is not None and not 0 <= lowest <= highest <= 1:
        raise InputError(
            f"{db.scope}: a logistic regression is of a condition, or of values from 0 to 1, and these run from "
            f'{lowest:g} to {highest:g}. Give a condition, such as "code = 1".'
        )
    found = {}
    for term, (mean, spread) in zip(plain, moments, strict=True):
        levels = _levels(db, plan, term, labelled)
        is_far = levels is None and mean and abs(mean) > _FAR_FROM_ZERO * spread
        found[term.name.lower()] = _Factor(term, levels, mean if is_far else 0.0)
    return found


def expanded(db: Database, plan: Plan) -> Plan:
    """The plan with its coefficients, and a measure for each place and value that varies."""
    measures = {plan.measures["y"]: "m_1"}

    def column(sql: str) -> str:
        return measures.setdefault(f"({sql})", f"m_{len(measures) + 1}")

    def slot(own: list[_Factor], first: int, setting: int | None) -> Slot:
        """A row at any base level has no coefficient, and takes the place -1."""
        levels, place, stride = [], str(first), 1
        for each in (each for each in reversed(own) if each.levels is not None):
            levels.append(str(setting) if setting is not None and each.term == plan.over else each.level)
            place, stride = f"{place} + {stride} * ({levels[-1]} - 1)", stride * (len(each.levels or ()) - 1)
        centre = literal(own[0].centre if len(own) == 1 else 0.0)
        amounts = " * ".join(f"{each.term.sql}::double" for each in own if each.levels is None)
        return Slot(
            column(f"case {' * '.join(levels)} = 0 when true then -1 when false then {place} end") if levels else place,
            column(f"{amounts} - {centre}") if amounts else "1",
            stride + bool(levels),
        )

    with db.scoped(f"estimate {plan.name!r}"):
        factors = _factors(db, plan)
        coefficients, centres, terms = [Part(CONSTANT, "Constant")], [0.0], []
        for term in plan.on:
            own = [factors[each.name.lower()] for each in term.factors or [term]]
            parts = [each.parts() for each in own]
            if (count := len(coefficients) + prod(map(len, parts))) > limits.COEFFICIENTS:
                raise InputError(
                    f"{db.scope}: with {term.name} there are {count} coefficients, more than the limit of "
                    f"{limits.COEFFICIENTS}. Group some levels."
                )
            terms.append((own, len(coefficients)))
            for some in product(*parts):
                labels = [part.label.partition(" (against ")[0] if some[1:] else part.label for part in some]
                coefficients.append(Part(":".join(part.name for part in some), " × ".join(labels)))
                centres.append(own[0].centre if len(own) == 1 else 0.0)
    levels = (factors[plan.over.name.lower()].levels or []) if plan.over else []
    slots, *settings = (
        [Slot("0", "1"), *(slot(own, first, setting) for own, first in terms)]
        for setting in [None, *range(len(levels))]
    )
    return replace(
        plan,
        measures={"y" if name == "m_1" else name: sql for sql, name in measures.items()},
        coefficients=coefficients,
        parts=[Part(code, label or code) for code, label in levels] or coefficients,
        centres=centres,
        slots=slots,
        settings=settings,
    )
