"""Work out the columns that a study adds to its file, and which of them depend on imputed values."""

from collections.abc import Iterator
from contextlib import contextmanager

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number, is_row_wise, referenced, type_of
from fracimp_sql.errors import InputError
from fracimp_sql.readers.table import Table
from fracimp_sql.study.layout import Item, Layout, built_in
from fracimp_sql.study.model import Study


@contextmanager
def explaining_text(db: Database, layout: Layout, relation: str) -> Iterator[None]:
    """Where a formula fails, name any column that it uses and that a few stray values have made text."""
    try:
        with db.scoped("[columns]"):
            yield
    except InputError as error:
        used = set().union(*layout.made_from.values())
        strays = [
            f" The column {name} is text, because of values such as {example!r}; see [persons] `missing`."
            for name, kind in db.columns(relation).items()
            if kind == "VARCHAR" and name.lower() in used and "VARCHAR" in str(error)
            for example, numeric_share, _ in db.rows("load/not_a_number", relation=relation, name=name)
            if numeric_share > 0.9
        ]
        raise InputError(f"{error}.{''.join(strays)}" if strays else str(error)) from error


def extend(db: Database, study: Study, layout: Layout, file: str) -> None:
    """Make `fi_extended`: the file with the [columns] that can be computed before imputation.

    The others are among the derived columns.
    """
    layout.columns = db.columns(file)
    items = {name.lower() for name in study.items}
    undefined = items & {name.lower() for name in study.columns}
    late: set[str] = set()
    # Definitions that do not use each other share a step, since each step repeats all the file's columns.
    steps: list[list[tuple[str, str, bool]]] = [[]]
    for name, text in study.columns.items():
        known = {column.lower() for column in layout.columns}
        expression = layout.sql(text)
        used = referenced(db, expression)
        imputed = (
            (items - undefined)
            | set(map(str.lower, layout.implicated))
            | (built_in().keys() - known)
            | {f"derived_{each}" for each in built_in()}
        )
        layout.made_from[name.lower()] = sorted(used)
        if (used & (imputed | late) and name.lower() not in items) or name.lower() in map(str.lower, layout.implicated):
            if name.lower() in known:
                raise InputError(f"[columns] {name} depends on imputed values, so it needs a name that the file lacks")
            late.add(name.lower())
            continue
        if (used | {name.lower()}) & {other.lower() for other, _, _ in steps[-1]} or not is_row_wise(db, expression):
            steps.append([])
        steps[-1].append((name, expression, name.lower() in known))
        undefined.discard(name.lower())
        layout.columns |= {} if name.lower() in known else {name: ""}
    with explaining_text(db, layout, file):
        db.temp_view("load/extended", file=file, steps=[step for step in steps if step])


def _income(study: Study, numeric: dict[str, bool]) -> list[str]:
    if study.persons.income:
        return study.persons.income
    if all(numeric.values()) and (numeric or not study.poverty):
        return study.items
    if study.poverty:
        categories = [name for name, is_numeric in numeric.items() if not is_numeric]
        why = f"the items {', '.join(categories)} are not numbers" if categories else "there are no imputed items"
        raise InputError(f"[poverty] needs [persons] `income`, the columns that add up to income, because {why}")
    return []


def describe(db: Database, study: Study, layout: Layout, table: Table, numbers: list[str]) -> None:
    """Record the columns of `fi_persons`, the items, and the derived columns that this study has."""
    layout.columns = {name: kind for name, kind in db.columns("fi_persons").items() if name != "fi_person"}
    types = {name.lower(): kind for name, kind in layout.columns.items()}
    if wrong := [name for name in numbers if not is_number(types.get(name.lower(), "DOUBLE"))]:
        raise InputError(
            *(f"{table.label}: column {name!r} must be a number, not {types[name.lower()]}" for name in wrong)
        )
    numeric = {name: is_number(types[name.lower()]) for name in study.items}
    layout.income = _income(study, numeric)
    incomes = {name.lower() for name in layout.income}
    layout.items = [
        Item(number=number, name=name, numeric=numeric[name], income=name.lower() in incomes)
        for number, name in enumerate(study.items, 1)
    ]
    has = {"person_income": layout.income, "household_income": layout.income and study.persons.household}
    has |= {"equivalent_adults": study.persons.age, "equivalised_income": study.persons.age and layout.income}
    taken = types.keys() | set(map(str.lower, study.columns))
    for name in built_in():
        if has.get(name, study.poverty):
            layout.derived[name] = f"derived_{name}" if name in taken else name
            if name in types and name not in map(str.lower, [*study.items, *numbers]):
                db.warn(
                    "input",
                    f"{table.label} has its own column {name}, which does not follow the imputed values. "
                    f"The one that does is called derived_{name}.",
                )


def per_item(study: Study, setting: str | dict[str, str], default: str) -> list[str]:
    """A condition for each item, from one for all or a table by item."""
    if isinstance(setting, str):
        return [setting] * len(study.items)
    by_name = {name.lower(): condition for name, condition in setting.items()}
    return [by_name.get(name.lower(), default) for name in study.items]


def check_conditions(db: Database, study: Study, layout: Layout) -> None:
    """Refuse a condition that cannot be evaluated on the file, naming its key."""
    imputation, poverty, design = study.imputation, study.poverty, study.replicates
    conditions = [
        ("[replicates] self_representing", design.self_representing),
        ("[replicates] certainty", design.certainty),
    ]
    if imputation:
        conditions += [("[imputation] universe", text) for text in per_item(study, imputation.universe, "true")]
        conditions += [("[imputation] flags", text) for text in imputation.flags.values()]
        conditions += [("[imputation] fixed", text) for text in imputation.fixed.values()]
        conditions += [
            (f"[imputation.groups.{name}] flags", text)
            for name, group in imputation.groups.items()
            for text in group.flags.values()
            if text.lower() not in map(str.lower, layout.columns)
        ]
        conditions += [("[imputation] donor_where", imputation.donor_where)]
        conditions += [
            (f"[imputation.groups.{name}] universe", group.universe) for name, group in imputation.groups.items()
        ]
    if imputation and (follow_up := imputation.follow_up):
        conditions += [("follow_up.sampled", follow_up.sampled), ("follow_up.late", follow_up.late)]
    if study.weighting and study.weighting.nonresponse:
        conditions += [("[weighting] nonresponse.responded", study.weighting.nonresponse.responded)]
    if poverty:
        conditions += [
            (f"[poverty] {key}", getattr(poverty, key)) for key in ("universe", "published", "related_child")
        ]
    for key, text in dict.fromkeys(conditions):
        if text is not None:
            with db.scoped(f"{key} = {text!r}"):
                type_of(db, layout.sql(text), "fi_persons", row_wise=True)
