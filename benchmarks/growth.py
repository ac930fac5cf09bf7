"""Time at a usual size and at ten times that: python -m benchmarks.growth [--old FOLDER] [CASE ...]"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from benchmarks.measure import WORK, Job, in_turns, under
from fracimp_sql import synthetic

Keys = dict[str, Any]
rng = np.random.default_rng(1)


def _persons(count: int, items: int = 1, missing: float = 0.2) -> pd.DataFrame:
    columns = {
        f"y{n}": np.where(rng.random(count) < missing, np.nan, rng.gamma(2, 9, count).round()) for n in range(items)
    }
    number = np.arange(count)
    return pd.DataFrame({"id": number, "home": number // 2, "weight": 50.0, "x": rng.random(count), **columns})


def _donors(persons: pd.DataFrame, **keys: Any) -> tuple[pd.DataFrame, Keys]:
    imputation = {"items": [name for name in persons if str(name).startswith("y")], **keys}
    return persons, {"imputation": imputation, "variance": {"methods": ["reuse"]}, "persons": {"household": "home"}}


def clumped_key(count: int) -> tuple[pd.DataFrame, Keys]:
    return _donors(_persons(count).assign(key=lambda d: d["id"] % 8 * 1e9 + d["id"]), order="key")


def fourth_axis(count: int) -> tuple[pd.DataFrame, Keys]:
    codes = {name: rng.integers(0, 3, count) for name in "abc"}
    return _donors(_persons(count).assign(**codes), distance={"a": 1, "b": 1, "c": 1, "x": 1})


def sixty_items(count: int) -> tuple[pd.DataFrame, Keys]:
    return _donors(_persons(count // 10, items=60, missing=0.1), order="x")


def categories(count: int) -> tuple[pd.DataFrame, Keys]:
    covers = {f"y{n}": (rng.random(count) < 0.3).astype(int) for n in range(7)}
    flags = {f"f{n}": rng.random(count) < 0.05 for n in range(7)}
    persons, keys = _donors(_persons(count).assign(age=rng.integers(0, 90, count), **covers, **flags))
    return persons, keys | {
        "imputation": {"order": "age", "groups": {"cover": {"flags": dict(zip(covers, flags, strict=True))}}}
    }


def implicates(count: int) -> tuple[pd.DataFrame, Keys]:
    persons = _persons(count)
    files = [persons.assign(y0=persons["y0"].fillna(pd.Series(rng.gamma(2, 9, count))), imp=n) for n in range(1, 6)]
    return pd.concat(files), {"imputation": {"implicate": "imp"}}


def rules(count: int) -> tuple[pd.DataFrame, Keys]:
    firms = synthetic.firms(count, seed=1)
    firms = firms.assign(
        id=firms["firm"], weight=1 / firms["fraction"], y0=firms["turnover"].mask(rng.random(count) < 0.3)
    )
    ratio = {"item": "y0", "model": "ratio", "on": "last_turnover", "cells": [["industry", "region"]]}
    line = ratio | {"model": "regression", "on": "employees", "residual": "donor"}
    return firms, {"imputation": {"rules": [ratio, line]}}


CASES: list[Callable[[int], tuple[pd.DataFrame, Keys]]] = [clumped_key, fourth_axis, sixty_items, categories]
NEWER = [implicates, rules]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--old", metavar="FOLDER", type=Path, help="a checkout of another release, for the usual size")
    options = parser.parse_args()
    (folder := WORK / "growth").mkdir(parents=True, exist_ok=True)
    for case in (each for each in [*CASES, *NEWER] if each.__name__ in options.cases or not options.cases):
        for count in (20_000, 200_000):
            persons, keys = case(count)
            persons.to_parquet(folder / "persons.parquet", index=False)
            keys["persons"] = {"source": "persons.parquet", "id": "id", "weight": "weight"} | keys.get("persons", {})
            keys |= {"replicates": {"strata": 20}, "estimates": [{"name": "y", "statistic": "mean", "of": "y0"}]}
            (folder / "study.toml").write_text(tomli_w.dumps(keys))
            run, db = ["-m", "fracimp_sql", "run", folder / "study.toml", "--db"], folder / "out.duckdb"
            label = f"{case.__name__}, {persons['id'].nunique():,} persons"
            jobs = [Job(label, sys.executable, *run, db, writes=db)]
            if options.old and case in CASES and count == 20_000:
                jobs.append(Job("  other release", *under(options.old), *run, db, writes=db))
            in_turns(*jobs)


if __name__ == "__main__":
    main()
