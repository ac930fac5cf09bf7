"""What an estimate's user should hear before believing that it allows for imputation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import amounts_in, is_number, referenced
from fracimp_sql.engine.templates import ident
from fracimp_sql.estimates import dialect
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.stages import labels
from fracimp_sql.study.layout import Layout, Survey
from fracimp_sql.study.model import Study


def _held_fixed(study: Study, layout: Layout, plan: Plan) -> dict[str, str]:
    """The allocated columns that it uses and no switch moves, with SQL for their flags."""
    flags = {name: str(ident(flag)) for name, flag in layout.survey.flags.items()} if layout.survey else {}
    if study.imputation:
        flags |= {name.lower(): layout.sql(text) for name, text in study.imputation.fixed.items()}
    return {layout.spelling(name): flag for name, flag in flags.items() if name in plan.used}


def _adjusted_twice(db: Database, layout: Layout, plan: Plan) -> list[str]:
    """The amounts that it names along with a factor that the study has already applied to them."""
    named = set().union(*(referenced(db, text) for text in plan.measures.values()))
    factors = {name for name in named if name.startswith("adj") or name.endswith("_factor")}
    incomes = {name.lower() for name in layout.income}
    behind = {name: layout.behind(incomes if name in layout.derived.values() else {name}) for name in named}
    return sorted(layout.spelling(name) for name in named - factors if behind[name] & factors)


def _of_the_survey(db: Database, layout: Layout, survey: Survey, plan: Plan) -> Iterator[str]:
    if twice := _adjusted_twice(db, layout, plan):
        yield f"{', '.join(twice)} is already adjusted for inflation; do not multiply by the factor again."
    if len(survey.periods) > 1 and plan.named & layout.dollars:
        yield "Each year's amounts are in its own dollars, so a change between years includes inflation."
    if survey.unpeopled and plan.needs_members:
        yield (
            f"The file has no persons for {survey.unpeopled:.0%} of its occupied housing units, so a count of units "
            "by their persons is too low; load person and housing files of the same years and places."
        )


def _codes_as_amounts(db: Database, layout: Layout, plan: Plan) -> Iterator[str]:
    """Numbers that stand for categories, where they are added up or given a slope."""

    def codes(expressions: Iterable[str]) -> list[str]:
        names = sorted({name for sql in expressions for name in amounts_in(db, sql)})
        return [layout.spelling(name) for name in names if labels.is_code(db, layout, name)]

    for term in plan.on:
        if is_number(term.type) and not labels.is_labelled(db, layout, term.column) and (found := codes([term.sql])):
            advice = f"write {found[0]}::text for its categories"
            advice += f", or concat_ws(':', {', '.join(found)}) for their combinations" * (len(found) > 1)
            yield f"{term.name} gets one slope, though the values of {' and '.join(found)} are codes; {advice}."
    for name in codes(plan.measures.values()):
        yield f"The values of {name} are codes, and count here as amounts; use `shares`, or a condition on {name}."


def reviewed(db: Database, study: Study, layout: Layout, plan: Plan) -> Plan:
    """The plan, with the note that all its rows should have, and the flags of what it holds fixed."""
    imputation, survey = study.imputation, layout.survey
    terms = [term.sql for term in [*plan.groupings, *plan.on, plan.category] if term]
    doubts = [*dialect.doubts(db, [*plan.measures.values(), plan.where, *terms]), *_codes_as_amounts(db, layout, plan)]
    doubts += _of_the_survey(db, layout, survey, plan) if survey else ()
    for doubt in doubts:
        db.warn("estimates", f"{plan.name}: {doubt}", estimate=plan.name)
    uncounted = [survey.notes[name] for name in plan.used if name in survey.notes] if survey else []
    notes = [*filter(None, [plan.note]), *uncounted, *doubts]
    if plan.derived and study.items and not (study.persons.income or (survey and survey.items_are_incomes)):
        notes.append("Income is taken to be the sum of all the items.")
        db.warn(
            "estimates",
            "[persons] `income` is not set, so income and poverty count every item as income: "
            f"{', '.join(study.items)}.",
        )
    moves = any(item.name.lower() in plan.reads for item in layout.items)
    if imputation and (imputation.flags or uncounted) and not moves and plan.measured:
        db.warn(
            "estimates",
            f"{plan.name} uses no imputed item, so its standard errors are all the naive one. If it is built from "
            "a sum that the file supplies, use the items or person_income in its place.",
            estimate=plan.name,
        )
    return replace(
        plan,
        note=" ".join(dict.fromkeys(notes)) or None,
        held_fixed=_held_fixed(study, layout, plan),
        adds_years=bool(survey and len(survey.periods) > 1 and plan.statistic.formula == "y"),
    )
