"""What an estimate's user should hear before believing that it allows for imputation."""

from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import referenced
from fracimp_sql.engine.templates import ident
from fracimp_sql.estimates import dialect
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study
from fracimp_sql.study.presets import recognised


def _counted(study: Study) -> set[str]:
    """In lower case, the columns whose allocation the study counts."""
    return {*map(str.lower, study.items), *study.grouped_items, *map(str.lower, study.moving_recodes)}


def _held_fixed(study: Study, layout: Layout, plan: Plan) -> tuple[dict[str, str], dict[str, str]]:
    """The allocated columns that it uses and no switch moves: with SQL for their flags, and those whose flag is absent.

    They are those that the study lists, and in a known survey's file, every other that the agency allocates.
    """
    names, preset = {name.lower() for name in layout.columns}, recognised(layout.columns)
    counted = _counted(study)
    flagged, unflagged = {}, {}
    for name, flag in preset.flags.items() if preset else ():
        if name.lower() in names.intersection(plan.used) - counted:
            if flag.lower() in names:
                flagged[name] = str(ident(flag))
            else:
                unflagged[name] = flag
    for name, condition in study.imputation.fixed.items() if study.imputation else ():
        if name.lower() in plan.used:
            flagged[layout.spelling(name)] = layout.sql(condition)
    return flagged, {name: flag for name, flag in unflagged.items() if name not in flagged}


def _frozen_recodes(study: Study, layout: Layout, plan: Plan) -> list[str]:
    """The survey's recodes that it uses, which have no flag and which this study does not move."""
    if not (preset := recognised(layout.columns)):
        return []
    names = [name for name in preset.held_recodes if name.lower() in plan.used]
    names += [name for name in preset.recodes.keys() - preset.flags.keys() if name.lower() in plan.measured]
    counted = _counted(study)
    return sorted(name for name in names if name.lower() not in counted)


def _adjusted_twice(db: Database, layout: Layout, plan: Plan) -> list[str]:
    """The amounts that it names along with a factor that the study has already applied to them."""
    if not recognised(layout.columns):
        return []
    named = set().union(*(referenced(db, text) for text in plan.measures.values()))
    factors = {name for name in named if name.startswith("adj") or name.endswith("_factor")}
    incomes = {name.lower() for name in layout.income}
    behind = {name: layout.behind(incomes if name in layout.derived.values() else {name}) for name in named}
    return sorted(layout.spelling(name) for name in named - factors if behind[name] & factors)


def reviewed(db: Database, study: Study, layout: Layout, plan: Plan) -> Plan:
    """The plan, with the note that all its rows should have, and the flags of what it holds fixed."""
    imputation, notes = study.imputation, [plan.note] if plan.note else []
    flagged, unflagged = _held_fixed(study, layout, plan)
    if unflagged:
        notes.append(f"The file has no flag for {', '.join(unflagged)}, so that allocation is not counted.")
    for name, flag in unflagged.items():
        db.warn("estimates", f"The file lacks the flag {flag}, so the allocation of {name} cannot be counted.")
    if frozen := _frozen_recodes(study, layout, plan):
        notes.append(f"{', '.join(frozen)} is held fixed, so the allocation of its parts is not counted.")
    if twice := _adjusted_twice(db, layout, plan):
        notes.append(f"{', '.join(twice)} is already adjusted for inflation; do not multiply by the factor again.")
        db.warn("estimates", f"{plan.name}: {notes[-1]}", estimate=plan.name)
    terms = [term.sql for term in [*plan.groupings, *plan.on, plan.category] if term]
    for doubt in dialect.doubts(db, [*plan.measures.values(), plan.where, *terms]):
        notes.append(doubt)
        db.warn("estimates", f"{plan.name}: {doubt}", estimate=plan.name)
    if plan.derived and study.items and not study.persons.income:
        notes.append("Income is taken to be the sum of all the items.")
        db.warn(
            "estimates",
            "[persons] `income` is not set, so income and poverty count every item as income: "
            f"{', '.join(study.items)}.",
        )
    moves = any(item.name.lower() in plan.reads for item in layout.items)
    if imputation and (imputation.flags or frozen) and not moves and plan.measured:
        db.warn(
            "estimates",
            f"{plan.name} uses no imputed item, so its standard errors are all the naive one. If it is built from "
            "a sum that the file supplies, use the items or person_income in its place.",
            estimate=plan.name,
        )
    return replace(plan, note=" ".join(notes) or None, held_fixed=flagged)
