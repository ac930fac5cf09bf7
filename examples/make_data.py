"""Write the synthetic files that the examples read, into examples/data. No real person or place is in them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

import fracimp_sql
from fracimp_sql import synthetic

DATA = Path(__file__).parent / "data"
rng = np.random.default_rng(1)


def follow_up_census(units: int = 1200) -> pd.DataFrame:
    """Housing units that did not reply by mail. Seven in ten were visited, and a few of the rest replied late."""
    census = pd.DataFrame({"unit": range(units), "tract": np.arange(units) // 200 + 1})
    census["visited"], census["late"] = rng.random(units) < 0.7, rng.random(units) < 0.05
    occupied = census["late"] | (rng.random(units) < 0.85)
    census["status"] = np.where(occupied, "occupied", "vacant")
    census["residents"] = occupied * (1 + rng.poisson(1 + census["tract"] / 5))
    census.loc[~census["visited"] & ~census["late"], ["status", "residents"]] = np.nan
    return census


def group_quarters(count: int = 240) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A frame of facilities, and a tenth of the residents of half of them."""
    frame = pd.DataFrame({"facility": range(count), "county": rng.choice(["001", "003", "005", "007"], count)})
    frame["type"], frame["population"] = rng.choice(["dormitory", "nursing home"], count), rng.integers(10, 120, count)
    sampled = frame.sample(frac=0.5, random_state=1)
    rows = sampled.loc[sampled.index.repeat(sampled["population"] // 10)].reset_index(drop=True)
    age = np.where(rows["type"] == "dormitory", rng.integers(18, 25, len(rows)), rng.integers(60, 99, len(rows)))
    income = np.round(rng.lognormal(8 + age / 60, 0.7))
    return frame, pd.DataFrame({"person": rows.index, "facility": rows["facility"], "age": age, "income": income})


def business_returns() -> pd.DataFrame:
    """A stratified sample of firms. A tenth sent nothing back, and a quarter of the rest left their turnover blank."""
    firms = synthetic.firms(5_000, seed=1)
    strata = [own.sample(frac=own["fraction"].iloc[0], random_state=1) for _, own in firms.groupby("stratum")]
    returns, own = pd.concat(strata).sort_values("firm"), np.random.default_rng(2)
    returns["weight"], returns["returned"] = 1 / returns["fraction"], own.random(len(returns)) > 0.1
    returns.loc[~returns["returned"] | (own.random(len(returns)) < 0.25), "turnover"] = np.nan
    return returns


def county_predictors(direct: pd.DataFrame) -> pd.DataFrame:
    """An invented last census: each county's median then, and its growth in per-capita income since."""
    growth = rng.uniform(1.2, 1.4, len(direct))
    census = direct["estimate"].to_numpy() / growth * rng.lognormal(0, 0.12, len(direct))
    return pd.DataFrame({"county": direct["county"], "census": census.round(), "updated": (census * growth).round()})


def main() -> None:
    shutil.rmtree(DATA, ignore_errors=True)
    estimates = fracimp_sql.demo(inputs=DATA)
    medians = estimates[estimates["name"] == "median_household_income"].dropna(subset="county")
    frame, residents = group_quarters()
    files = {
        "predictors": county_predictors(medians.drop_duplicates("county")),
        "census": follow_up_census(),
        "facilities": frame,
        "residents": residents,
        "returns": business_returns(),
    }
    for name, table in files.items():
        table.to_csv(DATA / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()
