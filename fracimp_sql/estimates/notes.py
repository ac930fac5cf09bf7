"""What an estimate's user should hear before believing that it allows for imputation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import amounts_in, is_number, referenced
from fracimp_sql.engine.templates import ident, literal
from fracimp_sql.estimates import dialect
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Doubt, Plan
from fracimp_sql.loading import missing_codes
from fracimp_sql.loading.codes import is_code, is_labelled
from fracimp_sql.study.layout import Layout, Survey
from fracimp_sql.study.model import Study
from fracimp_sql.versions import derived

# An allocated column that is held fixed is named where more than this share of the persons counted have it allocated.
_WORTH_NAMING = 0.02
_WHOLE_WEIGHTS = "Each implicate's weights are taken as whole; set [imputation] `divided` to say whether they are."


def _held_fixed(study: Study, layout: Layout, plan: Plan) -> Iterator[Doubt]:
    """The allocated columns that it uses and no switch moves."""
    flags = {name: str(ident(flag)) for name, flag in layout.survey.flags.items()} if layout.survey else {}
    if study.imputation:
        flags |= {name.lower(): layout.sql(text) for name, text in study.imputation.fixed.items()}
    for name in flags.keys() & plan.used:
        note = f"{layout.spelling(name)} is held fixed, though allocated for {{share}} of those counted."
        yield Doubt(note, is_personal=True, when=flags[name], least_share=_WORTH_NAMING)


def _of_the_values(db: Database, study: Study, layout: Layout, plan: Plan) -> Iterator[Doubt]:
    """The stored cautions that it may meet, and what is suspect in the columns that it uses."""
    stored = [Doubt(*row) for row in db.rows("load/cautions/relevant", used=plan.used)]
    yield from stored
    items = {item.name.lower() for item in layout.plain_items}
    # The preset of a known survey has blanked its codes.
    unknown = plan.measured - items - set(layout.survey.known if layout.survey else ())
    for code in missing_codes.warn_of_codes(db, layout, unknown - set(map(str.lower, layout.income))):
        yield Doubt(code.note, is_personal=True, when=f"({ident(code.column)}::varchar = {literal(code.text)})")
    yield from (Doubt(note) for note, _ in missing_codes.warn_of_spellings(db, study, layout, plan.used))


def _subqueries(db: Database, study: Study, layout: Layout, expressions: Iterable[str]) -> Iterator[str]:
    for sql in expressions:
        if obstacle := derived.subquery_obstacle(db, study, layout, sql):
            yield f"A{obstacle[1:]}, so their imputation is not counted; {derived.window_form(study)}."


def _adjusted_twice(db: Database, layout: Layout, plan: Plan) -> list[str]:
    """The amounts that it names along with a factor that the study has already applied to them."""
    named = set().union(*(referenced(db, text) for text in plan.measures.values()))
    factors = {name for name in named if name.startswith("adj") or name.endswith("_factor")}
    return sorted(layout.spelling(name) for name in named - factors if layout.behind({name}) & factors)


def _of_the_survey(db: Database, layout: Layout, survey: Survey, plan: Plan) -> Iterator[str]:
    if twice := _adjusted_twice(db, layout, plan):
        yield f"{', '.join(twice)} is already adjusted for inflation; do not multiply by the factor again."
    if layout.has_mixed_dollars and plan.named & layout.dollars:
        yield "Each year is in its own dollars, so a change between years includes inflation; see load --dollars."
    if survey.unpeopled and plan.needs_members:
        yield (
            f"The file has no persons for {survey.unpeopled:.0%} of its occupied housing units, so a count of units "
            "by their persons is too low; load person and housing files of the same years and places."
        )


def _codes_as_amounts(db: Database, layout: Layout, plan: Plan) -> Iterator[str]:
    """Numbers that stand for categories, where they are added up or given a slope."""

    def codes(expressions: Iterable[str]) -> list[str]:
        names = sorted({name for sql in expressions for name in amounts_in(db, sql)})
        return [layout.spelling(name) for name in names if is_code(db, layout, name)]

    for term in (factor for each in plan.on for factor in each.factors or [each]):
        is_category = term == plan.over or term.name.lower() in plan.base
        if (
            is_number(term.type)
            and not is_category
            and not is_labelled(db, layout, term.column)
            and (found := codes([term.sql]))
        ):
            advice = f"write {found[0]}::text for its categories"
            advice += f", or interaction({', '.join(f'{name}::text' for name in found)})" * (len(found) > 1)
            yield f"{term.name} gets one slope, though the values of {' and '.join(found)} are codes; {advice}."
    for name in codes(plan.measures.values()):
        yield f"The values of {name} are codes, and count here as amounts; use `shares`, or a condition on {name}."


def reviewed(db: Database, study: Study, methods: Sequence[Method], plan: Plan) -> Plan:
    """The plan, with all its doubts."""
    layout, imputation, survey = plan.layout, study.imputation, plan.layout.survey
    expressions = plan.expressions
    notes = [*dialect.doubts(db, expressions), *_codes_as_amounts(db, layout, plan)]
    notes += _of_the_survey(db, layout, survey, plan) if survey else ()
    own = [entry.sql for entry in layout.formulas if entry.name.lower() in plan.reads and entry.name.startswith("fi_")]
    notes += _subqueries(db, study, layout, [*expressions, *own]) if imputation else ()
    notes += [layout.unfollowed[name] for name in plan.used if name in layout.unfollowed]
    for note in notes:
        db.warn("estimates", f"{plan.name}: {note}", estimate=plan.name)
    notes += (uncounted := [survey.notes[name] for name in plan.used if name in survey.notes] if survey else [])
    if plan.derived and study.items and not (study.persons.income or (survey and survey.items_are_incomes)):
        notes.append("Income is taken to be the sum of all the items.")
        db.warn(
            "estimates",
            "[persons] `income` is not set, so income and poverty count every item as income: "
            f"{', '.join(study.items)}.",
        )
    if imputation and (imputation.flags or uncounted) and not plan.moving_items and plan.measured:
        db.warn(
            "estimates",
            f"{plan.name} uses no imputed item, so its standard errors are all the naive one. If it is built from "
            "a sum that the file supplies, use the items or person_income in its place.",
            estimate=plan.name,
        )
    doubts = [
        *plan.doubts,
        *map(Doubt, notes),
        *_held_fixed(study, layout, plan),
        *_of_the_values(db, study, layout, plan),
    ]
    if layout.implicates and layout.implicates.divided is None and plan.statistic.formula == "y":
        doubts.append(Doubt(_WHOLE_WEIGHTS))
    doubts += [doubt for method in methods for doubt in method.doubts(plan)]
    adds_years = bool(survey and len(survey.periods) > 1 and plan.statistic.formula == "y")
    return replace(plan, doubts=list(dict.fromkeys(doubts)), adds_years=adds_years)
