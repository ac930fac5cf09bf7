"""The simulation in docs/simulation.md: python -m benchmarks.simulation [--samples 500] [--workers 1] [DESIGN ...]"""

import argparse
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import fracimp_sql
from fracimp_sql import synthetic

WORK = Path(__file__).parent / "work" / "simulation"
WAGES = {"name": "wages", "statistic": "total", "of": "wage"}
POOR = {"name": "poor", "statistic": "total", "of": "poor"}
MEDIAN = {"name": "median", "statistic": "median", "of": "household_income", "where": "is_householder"}
GROUPED = {"method": "jackknife", "groups": 40}


@dataclass
class Design:
    """Each takes about 3,000 persons. Those with no finite population correction sample 1 in 40."""

    population: int
    replicates: dict[str, Any]
    estimates: list[dict[str, Any]]
    imputation: dict[str, Any] = field(default_factory=dict)
    variance: dict[str, Any] = field(default_factory=dict)
    raked: bool = False


DESIGNS = {
    "paired-jackknife": Design(18_000, {"strata": 25}, [WAGES | {"by": ["county"]}, POOR, MEDIAN], raked=True),
    "census": Design(3_000, {"method": "none"}, [WAGES, POOR]),
    "random-groups": Design(120_000, {"method": "random-groups"}, [WAGES, POOR], {"random": True, "order": []}),
    "sdr": Design(18_000, {"method": "sdr", "fpc": True, "count": 40}, [WAGES, POOR]),
    "group": Design(120_000, GROUPED, [WAGES], {"point_donors": 2}),
    "approximate": Design(120_000, GROUPED, [WAGES], {"point_donors": 2, "adjust": "approximate"}),
    "half-samples": Design(
        120_000, {"method": "half-samples", "stratum": "stratum", "psu": "block", "rho": 0.5}, [WAGES]
    ),
    "inflation": Design(
        120_000,
        GROUPED,
        [WAGES],
        {"random": True, "order": []},
        {"methods": ["inflation"], "inflation": {"imputations": 10}},
    ),
    "interpolate": Design(18_000, {"strata": 20}, [POOR, MEDIAN], {"indicator": "interpolate"}),
}


def study(design: Design) -> dict[str, Any]:
    persons = synthetic.population(design.population, seed=1)
    persons = persons.assign(stratum=(persons["area"] + 3) // 4, block=persons["household_id"] // 16, everywhere=1)
    persons.to_parquet(WORK / "population.parquet", index=False)
    incomes = any(estimate["name"] != "wages" for estimate in design.estimates)
    keys: dict[str, Any] = {
        "persons": {
            "source": str(WORK / "population.parquet"),
            "id": "person_id",
            "household": "household_id",
            "householder": "is_householder",
            "weight": "weight",
        },
        "replicates": design.replicates,
        "imputation": {
            "items": ["wage", "social_security"] if incomes else ["wage"],
            "universe": "age >= 15",
            "cells": [["age_sex", "works"], ["works"]],
            "order": ["person_id"],
        }
        | design.imputation,
        "variance": design.variance,
        "estimates": design.estimates,
    }
    if incomes:
        keys["poverty"] = {"family": "family_id", "year": 1999, "age": "age"}
    if design.raked:
        controls = synthetic.controls(persons.assign(area=1), np.ones(len(persons)))
        controls.to_csv(WORK / "controls.csv", index=False)
        keys["weighting"] = {"controls": str(WORK / "controls.csv"), "area": "everywhere", "rake": synthetic.DIMENSIONS}
    return keys


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=list(DESIGNS))
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    for name in options.designs:
        design = DESIGNS[name]
        result = fracimp_sql.simulate(
            study(design),
            WORK / f"{name}.duckdb",
            samples=options.samples,
            fraction=3000 / design.population,
            workers=options.workers,
        )
        print(
            name,
            result[["name", "domain", "method", "ratio", "ratio_error", "coverage"]].to_string(),
            sep="\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
