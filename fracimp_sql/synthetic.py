"""A seeded synthetic census long form. No real person is in it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

ITEMS = ["wage", "self_employment", "interest", "social_security", "ssi", "assistance", "retirement", "other_income"]
DIMENSIONS = ["household_size", "age_sex", "origin", "tenure"]
_HOUSEHOLD_SIZES = [0.26, 0.33, 0.16, 0.14, 0.07, 0.04]
_AREA_PERSONS = 750
_STATE_AREAS = 2400
_STATE_COUNTIES = 83


def _incomes(
    rng: np.random.Generator, persons: pd.DataFrame, prosperity: NDArray[np.float64]
) -> dict[str, NDArray[np.float64]]:
    age, works = persons["age"].to_numpy(), persons["works"].to_numpy()
    old = age >= 65
    # Each item's chance of being received, its typical amount, its spread, and its link to prosperity.
    models: list[tuple[ArrayLike, ArrayLike, float, float]] = [
        (0.93 * works, np.where(age < 25, 11_000, 27_000), 0.6, 1.0),
        (0.08 * works, 13_000, 0.9, 1.0),
        (np.where(old, 0.45, 0.18), 1_100, 1.2, 1.5),
        (np.where(old, 0.9, 0.04), 9_000, 0.35, 0.3),
        (0.06 * ~works, 5_500, 0.35, 0.0),
        (0.05 * ~works, 2_600, 0.6, 0.0),
        (np.where(old, 0.4, 0.03), 10_000, 0.8, 1.0),
        (0.07, 4_000, 0.9, 0.3),
    ]
    incomes = {}
    for item, (chance, typical, spread, link) in zip(ITEMS, models, strict=True):
        amount = np.round(np.asarray(typical) * np.exp(link * prosperity + spread * rng.standard_normal(len(age))))
        incomes[item] = np.where(age < 15, np.nan, amount * (rng.random(len(age)) < np.asarray(chance)))
    return incomes


def population(size: int, seed: int) -> pd.DataFrame:
    """`size` persons in households, with every income known. A state has 2,400 areas of about 750 persons."""
    rng = np.random.default_rng([seed, 1])
    sizes = rng.choice(np.arange(1, 7), size=size, p=_HOUSEHOLD_SIZES)
    household = np.repeat(np.arange(size), sizes)[:size]
    sizes = np.bincount(household)
    households = len(sizes)
    line = np.arange(size) - (np.cumsum(sizes) - sizes)[household]
    areas = max(1, round(size / _AREA_PERSONS))
    area = (np.arange(households) * areas // households)[household]
    counties = min(_STATE_COUNTIES, round(2 * areas**0.5), areas)
    head_age = np.where(sizes > 2, rng.integers(24, 56, households), rng.integers(20, 88, households))[household]
    partner = np.clip(head_age + rng.integers(-5, 6, size), 18, 95)
    age = np.select([line == 0, line == 1], [head_age, partner], rng.integers(0, 22, size))
    sex = np.where(line == 1, 1 - household % 2, np.where(line == 0, household % 2, rng.integers(0, 2, size)))
    lodger = (line > 0) & (age >= 18) & (rng.random(size) < 0.08)
    works = (age >= 15) & (rng.random(size) < np.select([age < 20, age < 65], [0.4, 0.82], 0.1))
    prosperity = 0.25 * rng.standard_normal(areas)[area] + 0.3 * rng.standard_normal(households)[household]
    state = area // _STATE_AREAS
    county = area % _STATE_AREAS * counties // min(areas, _STATE_AREAS)
    persons = pd.DataFrame(
        {
            "person_id": np.arange(1, size + 1),
            "household_id": household + 1,
            "family_id": np.where(lodger, line + 1, 1),
            "is_householder": line == 0,
            "state": pd.Categorical.from_codes(state, pd.Index([f"{n + 1:02}" for n in range(state.max() + 1)])),
            "county": pd.Categorical.from_codes(county, pd.Index([f"{2 * n + 1:03}" for n in range(counties)])),
            "area": area + 1,
            "age": age,
            "works": works,
            "household_size": np.minimum(sizes, 4)[household],
            "age_sex": 2 * np.digitize(age, [15, 30, 45, 65]) + sex + 1,
            "origin": rng.choice([1, 2, 3], size=households, p=[0.7, 0.2, 0.1])[household],
            "tenure": np.where(prosperity + 0.5 * rng.standard_normal(households)[household] > -0.3, "own", "rent"),
        }
    )
    return persons.assign(**_incomes(rng, persons, prosperity))


def controls(persons: pd.DataFrame, counts: NDArray[np.float64]) -> pd.DataFrame:
    """The totals of `counts` in each area and category of each raking dimension."""
    parts = [
        pd.Series(counts)
        .groupby([persons["area"], persons[dimension].astype("str")])
        .sum()
        .rename_axis(["area", "category"])
        for dimension in DIMENSIONS
    ]
    table = pd.concat(parts, keys=DIMENSIONS, names=["dimension"]).rename("total").reset_index()
    return table[["area", "dimension", "category", "total"]]


def long_form(size: int, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A sample of `size` persons with a fifth of each income item missing, and its controls."""
    persons, rng = population(size, seed), np.random.default_rng([seed, 2])
    household = persons["household_id"].to_numpy() - 1
    weight = rng.choice([2, 4, 6, 8], size=household[-1] + 1, p=[0.1, 0.2, 0.4, 0.3])[household]
    persons.insert(4, "initial_weight", weight)
    # Half of the nonresponse comes from persons who skip every income question.
    silent = rng.random(size) < 0.1
    for item in ITEMS:
        persons[item] = persons[item].mask(silent | (rng.random(size) < 1 / 9)).astype("Int64")
    return persons, controls(persons, np.round(weight * rng.gamma(6, 1 / 6, household[-1] + 1)[household] + 0.5))


def firms(count: int, seed: int) -> pd.DataFrame:
    """A register of firms with skewed sizes, and their turnover. `fraction` is the share of a stratum to sample."""
    rng = np.random.default_rng(seed)
    employees, industry = np.ceil(rng.lognormal(2, 1.1, count)), rng.integers(0, 3, count)
    expected = employees * np.array([90, 130, 180])[industry]
    turnover = rng.gamma(expected / 400, 400)
    stratum = np.digitize(employees, [5, 20, 90])
    return pd.DataFrame(
        {
            "firm": np.arange(1, count + 1),
            "stratum": stratum + 1,
            "fraction": np.array([0.05, 0.08, 0.25, 1])[stratum],
            "industry": np.array(["food", "metal", "trade"])[industry],
            "region": rng.choice(["east", "north", "west"], count),
            "employees": employees.astype(int),
            "last_turnover": np.where(rng.random(count) < 0.8, np.ceil(rng.gamma(turnover / 210, 200)), np.nan),
            "turnover": np.ceil(turnover),
        }
    )
