"""Answer one question as a finished table, and store no estimate."""

import json
import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

from fracimp_sql import methods
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Database, log
from fracimp_sql.engine.storage import Target, snapshot, temporary_folder
from fracimp_sql.errors import FracimpError, InputError, argument, suggestion
from fracimp_sql.estimates import estimator
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.imputation import groups
from fracimp_sql.presentation.tables import figures, titles
from fracimp_sql.presentation.tables import table as tables
from fracimp_sql.stored import changing, reading
from fracimp_sql.study import context
from fracimp_sql.study.files import load_estimates
from fracimp_sql.study.model import Estimate


def _question(keys: dict[str, Any], shares: str | None) -> Estimate:
    if shares is not None:
        by = _question({"by": keys.get("by", [])}, None).by
        if shares not in ("row", "column") or len(by) != 2 or keys.keys() & {"statistic", "of"}:
            raise InputError(
                f"{argument('shares')} is row or column. It takes two of {argument('by')}, for the rows and the "
                "columns, and no statistic."
            )
        within, of = by if shares == "row" else by[::-1]
        keys = keys | {"statistic": "shares", "of": of, "by": [within]}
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


def _answered(db: Database, question: Estimate | str, method: str | None, **options: Any) -> tables.Table | set[str]:
    """Of a question, or of the stored estimate with that name; or else the columns whose donors must be inferred."""
    study, layout = context.restore(db)
    method = methods.chosen(study, method)
    if isinstance(question, str):
        (answer,) = figures.read(db, study, method, [question])
        return tables.of(answer, titles.source(db, study, layout), **options)
    plans = Planner(db, study, layout).plans(question)
    if groups.lacking(study, layout, reads := {name for plan in plans for name in plan.reads}):
        return reads
    wanted = [each for each in methods.of(study) if each.name in ("naive", method)]
    found = estimator.direct(db, study, wanted, plans) if plans else estimator.of_figures(db, question)
    answer = figures.answer(db, study, method, question, found.learnt[question.name], found.rows)
    return tables.of(answer, titles.source(db, study, layout), **options)


def table(
    db: Target,
    *,
    name: str | None = None,
    title: str | None = None,
    shares: Literal["row", "column"] | None = None,
    method: str | None = None,
    threads: int | None = None,
    memory_limit: str | None = None,
    **keys: Any,
) -> tables.Table:
    """The estimate that `keys` describe, which are those of `estimate`. With no statistic, it counts persons.

    With a `name` and no statistic it is that stored estimate, changed by any keys.
    `shares` gives the row or column shares of two `by` columns.
    """
    options: dict[str, Any] = {"title": title, "domains_across": shares == "column"}
    resources = Resources(threads, memory_limit)
    with ExitStack() as stack:
        with reading(db, resources) as database:
            is_stored = name is not None and "statistic" not in keys and not shares
            asked = _refined(database, str(name), keys) if is_stored else keys
            question = str(name) if is_stored and not keys else _question(asked, shares)
            found = _answered(database, question, method, **options)
        if isinstance(found, set):
            with reading(_with_donors(db, found, resources, stack), resources) as database:
                found = _answered(database, question, method, **options)
    if isinstance(found, set):
        raise FracimpError("the database was replaced while the table was being made. Ask again.")
    return found
