"""Turn an estimate's keys into checked SQL, and find which columns it reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number, referenced, type_of
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.study.layout import DERIVED, Layout
from fracimp_sql.study.model import Estimate, Study
from fracimp_sql.study.statistics import Statistic, catalog

_PLAIN_TYPES = ("BOOLEAN", "DATE", "TIMESTAMP")
_POVERTY = "[poverty]. A public file has it if it has incomes, ages and relationships, and its year has `thresholds`"
_DERIVED_NEEDS = {
    "person_income": "numeric items or [persons] `income`",
    "household_income": "incomes and [persons] `household`",
}


@dataclass(frozen=True)
class Plan:
    name: str
    statistic: Statistic
    # SQL for each number that is measured on a person, and for its category.
    measures: dict[str, str]
    category: str | None
    where: str
    by: list[str]
    by_types: list[str]
    p: float | None
    # The views of the completed rows and the weights behind the point estimate.
    rows: str
    weights: str
    # In lower case: the columns that a switch could change, or that are read through them; and every column behind it.
    reads: frozenset[str]
    used: list[str]
    # The items among those read, and the derived columns that follow from incomes.
    items: frozenset[str]
    derived: frozenset[str]
    # The columns behind what it measures, as against whom it counts.
    measured: frozenset[str]
    # The column whose labels its categories have, if they are a column's.
    category_column: str | None = None
    # A note for all its rows, and the flag of each allocated column that it uses and that no switch moves.
    note: str | None = None
    held_fixed: dict[str, str] = field(default_factory=dict)
    # Its place in a batch.
    number: int = 1

    @property
    def depth(self) -> int:
        return len(self.by)

    @property
    def leaves_out(self) -> str | None:
        """Persons outside the poverty universe have no status, and a count of the poor is no worse for it."""
        counts_poor = self.statistic.leaves_out == "total" and self.derived == {"poor"} and not self.items
        return None if counts_poor else self.statistic.leaves_out

    def padded_measures(self, count: int) -> list[str]:
        return [*self.measures.values(), *["null"] * count][:count]


class Planner:
    """Checks expressions against a view of the completed rows, each of them once."""

    def __init__(self, db: Database, study: Study, layout: Layout, rows: str = "fi_rows") -> None:
        self.db, self.study, self.layout, self.rows = db, study, layout, rows
        self._types: dict[str, str] = {}

    def _type(self, key: str, text: str) -> str:
        db, layout = self.db, self.layout
        if text in self._types:
            return self._types[text]
        expression, known = layout.sql(text), {name.lower() for name in layout.names}
        for name in sorted(referenced(db, expression) & set(DERIVED) - known):
            raise InputError(f"{db.scope}: {name} exists only in a study with {_DERIVED_NEEDS.get(name, _POVERTY)}")
        if text.strip().isidentifier() and text.strip().lower() not in {*known, "true", "false"}:
            raise InputError(f"{db.scope}: `{key}` names no column {text!r}. {suggestion(text, layout.names)}")
        try:
            return self._types.setdefault(text, type_of(db, expression, self.rows, row_wise=True))
        except InputError as error:
            raise InputError(
                f"{error}\nIn SQL, text takes 'single quotes', and an odd column name \"double quotes\"."
            ) from error

    def _example(self, text: str) -> str:
        if not (name := next((name for name in self.layout.columns if name.lower() == text.strip(' "').lower()), None)):
            return ""
        return "".join(
            f": it has values such as {value!r}" for (value,) in self.db.rows("load/not_a_number", name=name)
        )

    def _check(self, measures: Mapping[str, str], category: str | None, estimate: Estimate) -> None:
        scope, names = self.db.scope, self.layout.names
        for key, text in measures.items():
            found = self._type({"y": "of", "x": "over"}.get(key, key), text)
            if not (is_number(found) or found == "BOOLEAN"):
                raise InputError(
                    f"{scope}: {text!r} is {found}, not a number{self._example(text)}. For a category, use statistic "
                    "'shares'. For an amount, list it under [persons] `numbers`, which also reads $ and %."
                )
        if category is not None:
            self._type("of", category)
        condition = self._type("where", estimate.where or "true")
        if not (condition == "BOOLEAN" or is_number(condition)):
            raise InputError(f"{scope}: `where` must be true or false, and {estimate.where!r} is {condition}")
        for column in estimate.by:
            if column.lower() not in map(str.lower, names):
                advice = "Give each column by itself." if "," in column else suggestion(column, names)
                raise InputError(f"{scope}: `by` names no column {column!r}. {advice}")

    def _filled(self, pattern: str, estimate: Estimate) -> str:
        keys = {"of": estimate.of or "1", "over": estimate.over or "1"}
        if pattern.strip("{}") in keys:
            return keys[pattern.strip("{}")]
        derived = {name: self.layout.derived.get(name, name) for name in DERIVED}
        return pattern.format(**derived, **{key: self.layout.sql(text) for key, text in keys.items()})

    def _names(self, texts: list[str]) -> set[str]:
        return set().union(*(referenced(self.db, self.layout.sql(text)) for text in texts))

    def _by_households(self, estimate: Estimate, names: set[str]) -> bool:
        """Unless it names its weight: whether it uses a household's column, and no person's."""
        persons, layout = self.study.persons, self.layout
        weights = [name for name in (persons.weight, persons.household_weight) if name]
        if estimate.weight is not None:
            if estimate.weight.lower() not in map(str.lower, weights):
                raise InputError(
                    f"{self.db.scope}: there is no weight {estimate.weight!r}. {suggestion(estimate.weight, weights)}"
                )
            return estimate.weight.lower() == (persons.household_weight or "").lower()
        shared = {name.lower() for name in persons.household_columns}
        made = {name.lower() for name in self.study.columns} - shared - set(map(str.lower, self.study.moving_recodes))
        direct = layout.behind(names, through=made)
        of_persons = direct - made - shared - {name.lower() for name in persons.area_columns} - {"fi_file"}
        return bool(persons.household_weight and direct & shared and not of_persons)

    def plan(self, estimate: Estimate, measures: Mapping[str, str] | None = None) -> Plan:
        """A script gives `measures` of its own, in place of the statistic's."""
        study, layout, statistic = self.study, self.layout, catalog()[estimate.statistic]
        measures = measures or {key: self._filled(pattern, estimate) for key, pattern in statistic.measures.items()}
        category = statistic.category and self._filled(statistic.category, estimate)
        self._check(measures, category, estimate)
        by_types = [self._type("by", column) for column in estimate.by]
        names = self._names([*measures.values(), category or "true", estimate.where or "true", *estimate.by])
        by_households = self._by_households(estimate, names)
        chosen = by_households and estimate.weight is None
        moving = {name.lower() for name in [*layout.late_columns, *layout.moving_columns, *study.moving_recodes]}
        reads = layout.behind(names, through=moving)
        derived = {source for source, alias in layout.derived.items() if alias in reads} - {"poverty_threshold"}
        incomes = {name.lower() for name in layout.income} if derived else set()
        return Plan(
            name=estimate.name,
            statistic=statistic,
            measures={key: layout.sql(text) for key, text in measures.items()},
            category=category and layout.sql(category),
            where=layout.sql(estimate.where or "true"),
            by=list(estimate.by),
            by_types=[found if is_number(found) or found in _PLAIN_TYPES else "VARCHAR" for found in by_types],
            p=estimate.p or statistic.p,
            rows="fi_rows",
            weights="fi_household_weights" if by_households else "fi_weights",
            note=f"It counts households or housing units, on {study.persons.household_weight}." if chosen else None,
            category_column=category.strip().strip('"') if category else None,
            reads=frozenset(reads | incomes),
            used=sorted(layout.behind(names) | incomes),
            items=frozenset(reads & {*map(str.lower, study.items), *study.grouped_items}),
            derived=frozenset(derived),
            measured=frozenset(layout.behind(self._names([*measures.values(), category or "true"]))),
        )

    def named(self, estimate: Estimate) -> Plan:
        with self.db.scoped(f"estimate {estimate.name!r}"):
            return self.plan(estimate)
