"""Combine stored direct estimates with a regression on area predictors."""

import json
from collections.abc import Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import pandas as pd

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.storage import Target, temporary_folder
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.readers.column_types import Wanted
from fracimp_sql.readers.table import Reader
from fracimp_sql.stages import context
from fracimp_sql.stages import small_area as stage
from fracimp_sql.stored import changing
from fracimp_sql.study.model import Source


def _shared_by_columns(db: Database, names: Sequence[str]) -> list[str]:
    stored = dict(db.rows("small_area/definitions"))
    if unknown := [name for name in names if name not in stored]:
        raise InputError(f"there is no estimate {unknown[0]!r}. {suggestion(unknown[0], stored)}")
    levels = zip(*([column.lower() for column in stored[name]] for name in names), strict=False)
    shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
    if not shared:
        raise InputError(
            f"the areas are the estimates' `by` domains, and {', '.join(names)} have no by column in common"
        )
    return shared


def _read_areas(reader: Reader, source: Source, by: list[str], predictors: list[str]) -> tuple[str, int]:
    """Make `fi_areas`. Returns the file's name, and how many by columns identify an area in it."""
    wanted: dict[str, Wanted] = {name.lower(): "number" for name in predictors}
    wanted.update((name, "key") for name in [*by, "area"])
    table = reader.read(source, "predictors", wanted.get)
    codes = list(takewhile(table.find, by)) or (["area"] if table.find("area") else by[:1])
    table.require([*codes, *predictors])
    reader.faults.stop_if_any()
    types = {name.lower(): kind for name, kind in reader.db.columns("fi_predictors_file").items()}
    if wrong := [name for name in predictors if not is_number(types[name.lower()])]:
        raise InputError(f"{table.label}: the predictor {wrong[0]!r} must be a number")
    reader.db.temp("small_area/areas", by=codes, predictors=predictors)
    return table.label, len(codes)


def small_area(
    db: Target, predictors: Any, model: Mapping[str, Sequence[str]], *, name: str = "default", method: str | None = None
) -> pd.DataFrame:
    """Fit and store a small-area model, and return its rows of `small_area_estimates`.

    `predictors` is a file or frame with a row per area. `model` maps each stored estimate to its predictor
    columns; with several estimates the model is multivariate. `method` defaults to the imputation-aware one.
    """
    if not model:
        raise InputError("the model names no estimate")
    using = {estimate: [columns] if isinstance(columns, str) else list(columns) for estimate, columns in model.items()}
    columns = list(dict.fromkeys(column for listed in using.values() for column in listed))
    with temporary_folder() as scratch, changing(db) as database:
        study, _ = context.restore(database)
        arguments: dict[str, Any] = {"model": using, "method": method}
        method = method or study.methods[-1]
        if method not in study.methods:
            raise InputError(f"this run has no method {method!r}. {suggestion(method, study.methods)}")
        reader = Reader(database, Faults(database), Path.cwd(), scratch)
        label, depth = _read_areas(
            reader, Source.model_validate(predictors), _shared_by_columns(database, list(using)), columns
        )
        database.temp("small_area/directs", names=list(using), method=method, depth=depth)
        reader.faults.check(label, "small_area/check_areas")
        reader.faults.stop_if_any()
        stage.run(database, name, method, using, columns)
        arguments["predictors"] = database.stored("fi_predictors_file").drop_columns("fi_file").to_pydict()
        database.execute("small_area/save_arguments", model=name, arguments=json.dumps(arguments, default=str))
        database.drop_temporary()
        database.save_log()
        return database.frame("small_area/fitted", model=name)
