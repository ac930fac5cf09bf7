"""Turn an estimate's keys into the expressions that the templates need, and find what imputation can change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number, referenced, type_of
from fracimp_sql.engine.templates import expand
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.study.layout import DERIVED, Layout
from fracimp_sql.study.model import Estimate, Study

Kind = Literal["totals", "shares", "quantile", "gini"]
_KINDS: dict[str, Kind] = {"shares": "shares", "median": "quantile", "quantile": "quantile", "gini": "gini"}
_PLAIN_TYPES = ("BOOLEAN", "DATE", "TIMESTAMP")
_DERIVED_NEEDS = {
    "person_income": "numeric items or [persons] `income`",
    "household_income": "incomes and [persons] `household`",
}


@dataclass(frozen=True)
class Plan:
    name: str
    statistic: str
    kind: Kind
    # SQL for each quantity that is measured on a person.
    measures: dict[str, str]
    where: str
    by: list[str]
    by_types: list[str]
    p: float | None
    methods: list[str]
    # The view of imputed values behind the point estimate.
    rows: str
    # The items that the expressions name, and the swaps (by item) that can change them.
    items: list[int]
    swapped: list[int]
    # Whose measures a swap can change: the recipient's, or those of its whole family or unit.
    reach: str
    scheme: str
    only_poor: bool

    @property
    def columns(self) -> list[str]:
        """The totals of which the estimate is a function."""
        return {"totals": list(self.measures), "gini": ["y"]}.get(self.kind, ["y", "x"])


def _type(db: Database, layout: Layout, key: str, text: str) -> str:
    expression = layout.sql(text)
    known = {name.lower() for name in layout.names}
    for name in sorted(referenced(db, expression) & set(DERIVED) - known):
        raise InputError(f"{db.scope}: {name} exists only in a study with {_DERIVED_NEEDS.get(name, '[poverty]')}")
    if text.strip().isidentifier() and text.strip().lower() not in {*known, "true", "false"}:
        raise InputError(f"{db.scope}: `{key}` names no column {text!r}. {suggestion(text, layout.names)}")
    try:
        return type_of(db, expression, "fi_rows", row_wise=True)
    except InputError as error:
        raise InputError(
            f"{error}\nIn SQL, text takes 'single quotes', and an odd column name \"double quotes\"."
        ) from error


def _measures(estimate: Estimate, layout: Layout) -> dict[str, str]:
    if estimate.statistic in ("poverty-gap", "poverty-severity"):
        names = [layout.derived.get(name, name) for name in ("poor", "family_income", "poverty_threshold")]
        power = 1 if estimate.statistic == "poverty-gap" else 2
        return {"y": expand("shortfall", "shortfall", *names, power), "x": "1"}
    denominator = estimate.over or ("1" if estimate.statistic in ("mean", "proportion") else None)
    return {"y": estimate.of or "1"} | ({"x": denominator} if denominator else {})


def _scheme(study: Study, kind: Kind, derived: set[str], items: list[int]) -> str:
    """Equations (19) and (20) cover poverty, and quantiles of income. Everything else is swapped."""
    if items or not (
        study.imputation and study.imputation.indicator == "interpolate" and "fractional" in study.methods
    ):
        return "swap"
    if derived == {"poor"} or (kind == "quantile" and derived == {"family_income"}):
        return "family"
    return "unit" if kind == "quantile" and derived == {"household_income"} else "swap"


def plan_totals(
    db: Database,
    study: Study,
    layout: Layout,
    *,
    name: str,
    measures: Mapping[str, str],
    where: str | None,
    by: Sequence[str],
    statistic: str = "totals",
    p: float | None = None,
) -> Plan:
    kind = _KINDS.get(statistic, "totals")
    for key, text in measures.items():
        found = _type(db, layout, {"y": "of", "x": "over"}.get(key, key), text)
        if kind != "shares" and not (is_number(found) or found == "BOOLEAN"):
            raise InputError(
                f"{db.scope}: {text!r} is {found}, not a number. For a category, use statistic 'shares'. "
                "For an amount, list it under [persons] `numbers` to see which values are in the way."
            )
    condition = _type(db, layout, "where", where or "true")
    if not (condition == "BOOLEAN" or is_number(condition)):
        raise InputError(f"{db.scope}: `where` must be true or false, and {where!r} is {condition}")
    for column in by:
        if column.lower() not in map(str.lower, layout.names):
            advice = "Give each column by itself." if "," in column else suggestion(column, layout.names)
            raise InputError(f"{db.scope}: `by` names no column {column!r}. {advice}")
    by_types = [_type(db, layout, "by", column) for column in by]
    names = set().union(*(referenced(db, layout.sql(text)) for text in [*measures.values(), where or "true", *by]))
    imputed = layout.imputed_behind(names)
    derived = {source for source, alias in layout.derived.items() if alias in imputed} - {"poverty_threshold"}
    items = [item.number for item in layout.items if item.name.lower() in imputed]
    scheme = _scheme(study, kind, derived, items)
    swapped = sorted({*items, *(item.number for item in layout.items if item.income and derived)})
    return Plan(
        name=name,
        statistic=statistic,
        kind=kind,
        measures={key: layout.sql(text) for key, text in measures.items()},
        where=layout.sql(where or "true"),
        by=list(by),
        by_types=[found if is_number(found) or found in _PLAIN_TYPES else "VARCHAR" for found in by_types],
        p=p,
        methods=list(study.methods),
        rows="fi_rows",
        items=items,
        swapped=swapped if scheme == "swap" else [0],
        reach="unit" if "household_income" in derived else "family" if derived - {"person_income"} else "person",
        scheme=scheme,
        only_poor=derived == {"poor"} and not items,
    )


def plan_estimate(db: Database, study: Study, layout: Layout, estimate: Estimate) -> Plan:
    with db.scoped(f"estimate {estimate.name!r}"):
        return plan_totals(
            db,
            study,
            layout,
            name=estimate.name,
            measures=_measures(estimate, layout),
            where=estimate.where,
            by=estimate.by,
            statistic=estimate.statistic,
            p=0.5 if estimate.statistic == "median" else estimate.p,
        )
