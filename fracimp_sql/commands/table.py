"""Answer one question as a finished table, and store no estimate."""

import json
import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from fracimp_sql import methods
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Build, Database, log
from fracimp_sql.engine.storage import Target, snapshot, temporary_folder
from fracimp_sql.errors import FracimpError, InputError, argument, suggestion
from fracimp_sql.estimates import estimator
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.imputation import groups
from fracimp_sql.presentation import disclosure
from fracimp_sql.presentation.tables import comparing, figures, side_by_side, titles
from fracimp_sql.presentation.tables import table as tables
from fracimp_sql.stored import changing, reading
from fracimp_sql.study import context
from fracimp_sql.study.files import load_estimates, with_shares
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study


def _question(keys: dict[str, Any], shares: str | None) -> Estimate:
    keys = with_shares(keys, shares)
    if "of" in keys and "statistic" not in keys:
        raise InputError(f"say what to work out of {keys['of']!r} with {argument('statistic')}, such as mean or shares")
    return load_estimates({"statistic": "total"} | keys | {"name": "the table"})[0]


def _with_donors(db: Target, columns: set[str], resources: Resources, stack: ExitStack) -> Target:
    """Infer the donors that some columns are the first to need. They are stored, if the database can be written."""
    from fracimp_sql import pipeline

    if not isinstance(db, str | os.PathLike):
        if Database(db).value("engine/is_read_only"):
            raise InputError(
                "this question is the first to need some donors, which a read-only connection cannot store. "
                "Pass the database's path instead."
            )
    elif not all(os.access(at, os.W_OK) for at in (db, Path(db).resolve().parent)):
        log.warning(f"{db} cannot be written, so the donors that this table needs are inferred on a copy.")
        db = snapshot(Path(db).resolve(), stack.enter_context(temporary_folder()))
    with changing(db, resources, heavy=lambda _: True) as database:
        study, layout = context.restore(database)
        pipeline.provide(database, study, layout, columns)
        database.save_log()
    return db


def _refined(db: Database, name: str, keys: dict[str, Any]) -> dict[str, Any]:
    """The keys of a stored estimate, with some changed. A `where` narrows its own."""
    stored = {row["name"]: json.loads(row["definition"]) for row in db.listed("fi_definitions")}
    if name not in stored:
        raise InputError(f"there is no estimate {name!r}. {suggestion(name, stored)}")
    own = {key: value for key, value in stored[name].items() if key != "title" or keys.keys() <= {"by", "cross"}}
    if own.get("where") and keys.get("where"):
        keys = keys | {"where": f"({own['where']}) and ({keys['where']})"}
    return {key: value for key, value in own.items() if value is not None} | keys


def _questions(db: Database, names: list[str], keys: dict[str, Any], shares: str | None) -> list[Estimate | str]:
    """A stored estimate that no key changes goes by its name."""
    several = keys.get("of") if isinstance(keys.get("of"), list | tuple) else None
    variants = [keys | {"of": of} for of in several] if several else [keys]
    if not names or "statistic" in keys or shares:
        return [_question(each, shares) for each in variants]
    asked = [(name, _refined(db, name, each)) for name in names for each in variants]
    return [_question(each, None) if keys else name for name, each in asked]


@dataclass(frozen=True)
class _Asked:
    """What is to be done with the figures."""

    method: str | None
    public: bool
    sort: str | None
    comparison: comparing.Comparison | None


def _answer(
    db: Database, study: Study, layout: Layout, question: Estimate | str, plans: list[Plan], asked: _Asked
) -> figures.Answer:
    method, replicates = methods.chosen(study, asked.method), "fi_figure_replicates"
    if isinstance(question, str):
        (answer,) = figures.read(db, study, layout, method, [question])
    else:
        kept = []

        def keep(build: Build) -> None:
            kept.extend([db.arrow(build.template, **build.params)] if asked.comparison else [])

        wanted = [each for each in methods.of(study) if each.name in ("naive", method)]
        if question.is_derived:
            found = estimator.of_figures(db, question, keep)
        else:
            found = estimator.direct(db, study, wanted, plans, keep=keep)
        answer = figures.answer(db, study, layout, method, question, found.learnt[question.name], found.rows)
        for n, rows in enumerate(kept):
            db.put("insert" if n else "temp table", replicates := "fi_asked_replicates", rows)
    if asked.public:
        answer = disclosure.Screen(db, study, layout).screened(answer)
        answer = replace(answer, remarks=(disclosure.PRIMARY_ONLY,))
    if asked.comparison:
        comparison = replace(asked.comparison, by_t=study.variance.intervals == "t")
        answer = comparing.compared(db, answer, comparison, replicates)
    return answer


def _answered(db: Database, questions: list[Estimate | str], asked: _Asked, **options: Any) -> tables.Table | set[str]:
    """Or else the columns whose donors must first be inferred."""
    study, layout = context.restore(db)
    planned = [[] if isinstance(each, str) else Planner(db, study, layout).plans(each) for each in questions]
    if groups.lacking(study, layout, reads := {name for plans in planned for plan in plans for name in plan.reads}):
        return reads
    answers = []
    for question, plans in zip(questions, planned, strict=True):
        with db.working():
            answers.append(_answer(db, study, layout, question, plans, asked))
    answer = side_by_side.combined(answers)
    answer = comparing.ranked(answer, asked.sort) if asked.sort else answer
    return tables.of(answer, titles.source(db, study, layout), **options)


def table(
    db: Target,
    *,
    name: str | Sequence[str] | None = None,
    title: str | None = None,
    shares: Literal["row", "column"] | None = None,
    method: str | None = None,
    sort: Literal["descending", "ascending"] | None = None,
    against: str | None = None,
    pairs: bool = False,
    correction: Literal["holm", "bonferroni", "none"] = "holm",
    public: bool = False,
    threads: int | None = None,
    memory_limit: str | None = None,
    **keys: Any,
) -> tables.Table:
    """The estimate that `keys` describe, which are those of `estimate`. With no statistic, it counts persons.

    With a `name` and no statistic it is that stored estimate, changed by any keys. Several names, or several `of`,
    stand side by side. `shares` gives the row or column shares of two `by` columns. `against` tests each row against
    one, or against "all", and `pairs` gives every difference. `public` withholds figures that could disclose a record.
    """
    options: dict[str, Any] = {"title": title, "domains_across": shares == "column"}
    is_compared = pairs or against is not None
    comparison = comparing.Comparison(None if against is None else str(against), pairs, correction)
    asked, resources = (
        _Asked(method, public, sort, comparison if is_compared else None),
        Resources(threads, memory_limit),
    )
    with ExitStack() as stack:
        with reading(db, resources) as database:
            questions = _questions(database, [name] if isinstance(name, str) else list(name or ()), keys, shares)
            found = _answered(database, questions, asked, **options)
        if isinstance(found, set):
            with reading(_with_donors(db, found, resources, stack), resources) as database:
                found = _answered(database, questions, asked, **options)
    if isinstance(found, set):
        raise FracimpError("the database was replaced while the table was being made. Ask again.")
    return found
