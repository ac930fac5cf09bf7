"""Small synthetic surveys, and short ways to run them."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

import fracimp_sql

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
FRACIMP = [sys.executable, "-m", "fracimp_sql"]
ITEMS = ["wage", "interest"]
WAGES = {"name": "wages", "statistic": "total", "of": "wage", "by": ["county"]}
POOR = {"name": "poor", "statistic": "total", "of": "poor", "by": ["county"]}
MEDIAN = {"name": "median", "statistic": "median", "of": "household_income", "where": "head", "by": ["county"]}
POVERTY = {"family": "family", "threshold": "threshold"}


def require(present, what):
    if not present:
        pytest.skip(f"needs {what}")


def shared(path):
    require(SHARED.is_dir(), "the reference data beside the checkout")
    return SHARED / path


def rscript(code, *packages):
    """The numbers that some R code leaves in `out`."""
    loads = "".join(f"suppressMessages(library({name}));" for name in packages or ["stats"])
    require(shutil.which("Rscript"), "R")
    done = subprocess.run(
        ["Rscript", "-"], input=f"{loads}\n{code}\ncat(sprintf('%.15g', out))", capture_output=True, text=True
    )
    require("there is no package called" not in done.stderr, f"R with {packages}")
    assert done.returncode == 0, done.stderr
    return [float(word) for word in done.stdout.split()]


def survey(seed=1, households=90, missing=0.25):
    """Persons in households and families, in two counties, with a design and two incomes."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, households)
    household = np.repeat(np.arange(households), sizes)
    line, n = np.concatenate([np.arange(size) for size in sizes]), sizes.sum()
    persons = pd.DataFrame(
        {
            "id": np.arange(1, n + 1),
            "household": household + 1,
            "family": np.where(line == 2, 2, 1),
            "head": line == 0,
            "county": np.where(household < households / 2, "001", "003"),
            "stratum": household % 6 + 1,
            "half": household // 6 % 2 + 1,
            "psu": household // 6 % 3 + 1,
            "weight": rng.integers(2, 9, households)[household].astype(float),
            "sex": rng.integers(1, 3, n),
            "tenure": rng.choice(["own", "rent"], households)[household],
            "age": rng.integers(16, 80, n),
            "threshold": np.where(line == 2, 9_000.0, 16_000.0),
            "wage": np.round(rng.lognormal(9.2, 0.8, n)) * (rng.random(n) < 0.8),
            "interest": np.round(rng.lognormal(7.5, 1, n)) * (rng.random(n) < 0.6),
        }
    )
    both = rng.random(n) < missing / 2
    for item in ITEMS:
        persons.loc[both | (rng.random(n) < missing / 2), item] = np.nan
    return persons


def controls_for(persons, dimensions=("sex", "tenure"), area="county"):
    counts = persons.weight * (1 + persons.id % 3 / 4)
    parts = [
        counts.groupby([persons[area], persons[name]])
        .sum()
        .rename_axis(["area", "category"])
        .reset_index(name="total")
        .assign(dimension=name)
        for name in dimensions
    ]
    return pd.concat(parts, ignore_index=True)


def study(persons, **sections):
    """A study of `survey()`. Each keyword's keys are laid over the section's usual ones, and None removes it."""
    keys = {
        "persons": {"source": persons, "id": "id", "household": "household", "householder": "head", "weight": "weight"},
        "replicates": {"strata": 6},
        "imputation": {"items": ITEMS, "cells": [["sex"], []], "order": "age"},
        "estimates": [WAGES],
    }
    keys["persons"] |= sections.pop("person_keys", {})
    if "imputation" in sections and sections["imputation"] is not None:
        sections["imputation"] = keys["imputation"] | sections["imputation"]
    keys |= sections
    return {
        name: {key: value for key, value in section.items() if value is not None}
        if isinstance(section, dict)
        else section
        for name, section in keys.items()
        if section is not None
    }


class Run:
    """A study, run into an in-memory database."""

    def __init__(self, keys, **options):
        self.db = duckdb.connect()
        self.estimates = fracimp_sql.run(keys, self.db, **options)

    def frame(self, sql):
        return fracimp_sql.query(self.db, sql)

    def row(self, name, domain="all", method="fractional"):
        return self.frame("estimates").set_index(["name", "domain", "method"]).loc[(name, domain, method)]

    def weights(self):
        """Persons in order of id, by the full sample and each replicate."""
        long = self.frame("select id::integer as id, replicate, weight, replicate_weight from replicate_weights")
        wide = long.pivot(index="id", columns="replicate", values="replicate_weight")
        return np.column_stack([long.groupby("id").weight.first(), wide])

    def donors(self):
        return self.frame(
            "select * replace (recipient::integer as recipient, donor::integer as donor) from donors order by all"
        )


def faults(keys):
    return "\n".join(fracimp_sql.check(keys).fault)


def cli(*arguments, cwd=None):
    return subprocess.run([*FRACIMP, *map(str, arguments)], capture_output=True, text=True, cwd=cwd)


def write_study(folder, keys):
    """Save a study whose sources are frames, as files."""
    import tomli_w

    saved = {}
    for section, entries in keys.items():
        saved[section] = dict(entries) if isinstance(entries, dict) else entries
        for key, value in entries.items() if isinstance(entries, dict) else ():
            if isinstance(value, pd.DataFrame):
                saved[section][key] = f"{section}.csv"
                value.to_csv(folder / f"{section}.csv", index=False)
    (folder / "study.toml").write_text(tomli_w.dumps(saved))
    return folder / "study.toml"


def r_frame(code, path, *packages):
    """One of R's data sets, saved as `path`. `code` leaves it in `d`."""
    rscript(f"{code}; write.csv(d, '{path}', row.names = FALSE); out <- 0", *packages)
    return pd.read_csv(path)


def links(run):
    """The first donors and the stand-ins of a run of `survey()`, with persons numbered from 0."""
    firsts = run.donors().query("rank == 1")
    donors = {item: dict(zip(rows.recipient - 1, rows.donor - 1, strict=True)) for item, rows in firsts.groupby("item")}
    found = run.frame("stand_ins")
    return donors, {(row.item, int(row.donor) - 1): int(row.stand_in) - 1 for row in found.itertuples()}


def filled(persons, donors):
    file = persons.copy()
    for item, own in donors.items():
        file.loc[list(own), item] = persons.loc[list(own.values()), item].to_numpy()
    return file
