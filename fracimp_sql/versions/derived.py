"""The one list of derived columns: the built-in ones, a published file's sums and recodes, and the user's own."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import has_star, partitioned, referenced, tables_read, windows
from fracimp_sql.engine.templates import code, ident
from fracimp_sql.errors import InputError
from fracimp_sql.study.layout import Derived, Layout, built_in
from fracimp_sql.study.model import Study


def entry(db: Database, name: str, sql: str, kind: Any = "formula") -> Derived:
    if has_star(db, sql):
        raise InputError(f"{name}: {sql} must name its columns")
    parts = sorted(referenced(db, sql) - {name.lower()})
    whole = partitioned(db, sql, "fi_version")
    return Derived(name=name, sql=whole, kind=kind, parts=parts, is_window=whole != sql)


def _built_in(db: Database, study: Study, layout: Layout) -> Iterator[Derived]:
    names = {name: ident(alias) for name, alias in layout.derived.items()}
    incomes = " + ".join(["0::double", *(f"coalesce({ident(name)}, 0)" for name in layout.income)])
    for name, alias in layout.derived.items():
        sql = built_in()[name]["sql"].format(incomes=incomes, age=ident(study.persons.age), **names)
        yield entry(db, alias, code(sql), built_in()[name].get("kind", "formula"))


def allocated(study: Study, layout: Layout) -> set[str]:
    """In lower case, the columns that are imputed, whether or not their donors have been found."""
    return {*map(str.lower, [*study.items, *layout.implicated]), *study.grouped_items}


def moving(study: Study, layout: Layout) -> set[str]:
    """Those, and the columns that follow them."""
    return allocated(study, layout) | {each.name.lower() for each in layout.following(allocated(study, layout))}


def _own_view(db: Database, name: str) -> bool:
    return name.startswith("fi_") or name in {row["name"].lower() for row in db.listed("fi_objects")}


def subquery_obstacle(db: Database, study: Study, layout: Layout, sql: str) -> str | None:
    """Why an expression's subqueries cannot follow the imputed values. A lookup in an outside table can."""
    tables, names = tables_read(db, sql)
    if not tables:
        return None
    views = {name.lower() for name, kind in db.rows("engine/objects") if kind == "view"}
    ours = sorted(name for name in tables if _own_view(db, name))
    if ours and (names & moving(study, layout) or not {"completed_persons", "survey", "fi_persons"} >= set(ours)):
        return f"a subquery on {ours[0]} sees only the point values"
    if hidden := sorted(views & tables - set(ours)):
        return f"a subquery on the view {hidden[0]} sees only the point values of any persons behind it"
    return None


def window_obstacle(db: Database, study: Study, layout: Layout, sql: str) -> str | None:
    """Why an expression's windows cannot follow the imputed values: a version is of one household.

    An implicate is a version of the whole file, so there they always can.
    """
    changing, known = moving(study, layout), {name.lower() for name in layout.columns}
    for partitions in windows(db, sql) if referenced(db, sql) & changing and not layout.implicates else ():
        steady = [part for part in partitions if referenced(db, part) <= known - changing]
        if db.value("versions/crosses_households", partitions=steady):
            return "a window across households sees other households' values"
    return None


def window_form(study: Study) -> str:
    """What to write instead."""
    household = study.persons.household or (study.poverty and study.poverty.family)
    example = f"a window inside the household, such as sum(x) over (partition by {household or 'household'})"
    return f"write {example}" + ("" if household else ", and name that column as [persons] `household`")


def require_following(db: Database, study: Study, layout: Layout, sql: str, *, subqueries: bool = True) -> None:
    """Refuse an expression that could not follow the imputed values."""
    if layout.area and layout.area.lower() in referenced(db, sql):
        raise InputError(
            f"{db.scope}: a person may be in several areas of {layout.area}, so a stored column or a window cannot "
            "use it. Write the expression in the question itself."
        )
    obstacle = window_obstacle(db, study, layout, sql)
    if obstacle := obstacle or (subquery_obstacle(db, study, layout, sql) if subqueries else None):
        raise InputError(f"{db.scope}: {obstacle}, and cannot follow an imputed value. Instead, {window_form(study)}.")


def add_window(db: Database, study: Study, layout: Layout, sql: str) -> str:
    """Put a question's window at the end of the list, and return its name."""
    require_following(db, study, layout, sql, subqueries=False)
    layout.formulas.append(added := entry(db, f"fi_window_{len(layout.formulas) + 1}", sql))
    layout.made_from[added.name] = added.parts
    return added.name


def _ordered(entries: dict[str, Derived]) -> list[Derived]:
    """Each after those that it reads, and otherwise as they were given."""
    try:
        TopologicalSorter({name: set(each.parts) & entries.keys() for name, each in entries.items()}).prepare()
    except CycleError as error:
        raise InputError(f"these columns are defined by each other: {', '.join(error.args[1][1:])}") from error
    placed: dict[str, Derived] = {}

    def place(name: str) -> None:
        if name in entries and name not in placed:
            for part in entries[name].parts:
                place(part)
            placed[name] = entries[name]

    for name in entries:
        place(name)
    return list(placed.values())


def settle(db: Database, study: Study, layout: Layout) -> None:
    """Make `layout.formulas`. Those [columns] that are stored with the file are in it if they can move."""
    stored, published = {name.lower() for name in layout.columns}, study.moving_recodes
    entries = {each.name.lower(): each for each in _built_in(db, study, layout)}
    for name, text in published.items():
        kind = "sum" if study.imputation and name in study.imputation.sums else "recode"
        referenced(db, layout.sql(text), row_wise=True)
        entries[name.lower()] = entry(db, layout.spelling(name), layout.sql(text), kind)
    own = [(name, layout.sql(text)) for name, text in (study.columns | layout.defined).items()]
    late = [(name, sql) for name, sql in own if name.lower() not in stored]
    entries |= {name.lower(): entry(db, name, sql) for name, sql in late}
    layout.formulas, layout.unfollowed = _ordered(entries), {}
    for place, (name, sql) in enumerate(own):
        # What is defined again further on is not, here, the column that it will be.
        reads, stale = referenced(db, sql), {other.lower() for other, _ in own[place:]}
        layout.made_from[name.lower()] = sorted(reads)
        if name.lower() in {*entries, *allocated(study, layout)} or not (reads - stale) & moving(study, layout):
            continue
        if obstacle := "it is made from a column that is then replaced" * bool(reads & stale) or (
            "it does not name its columns" if has_star(db, sql) else window_obstacle(db, study, layout, sql)
        ):
            layout.unfollowed[name.lower()] = (
                f"{name} is held fixed, since {obstacle}, so its imputation is not counted."
            )
        else:
            entries[name.lower()] = entry(db, layout.spelling(name), sql)
            layout.formulas = _ordered(entries)
    for each in layout.formulas:
        parts = [] if each.kind == "fixed" else each.parts
        layout.made_from[each.name.lower()] = sorted({*layout.made_from.get(each.name.lower(), []), *parts})
    for name, sql in late:
        with db.scoped(f"[columns] {name}"):
            require_following(db, study, layout, sql, subqueries=False)
