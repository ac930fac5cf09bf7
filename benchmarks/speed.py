"""The timings in docs/performance.md, beside R survey and svy: python -m benchmarks.speed [--svy PYTHON]"""

import argparse
import csv
import subprocess
from pathlib import Path

from benchmarks.measure import FRACIMP, Cost, inputs, measure, variant

PEERS = Path(__file__).parent / "peers"
# The peers get the completed wages and our jackknife groups, so that their answers must equal our naive ones.
FOR_PEERS = """
select area, county, household_size, age_sex, origin, tenure, initial_weight, coalesce(wage, 0) as wage, deleted_in
from fi_rows join fi_design on fi_person = person order by person
"""
# Estimates to add to the stored run. The time grows with the persons whose replicate weights are needed.
MORE = {
    "old_poor": ["--statistic", "total", "--of", "poor", "--where", "age >= 65"],
    "median_wage": ["--statistic", "median", "--of", "wage", "--where", "works"],
    "mean_income": ["--statistic", "mean", "--of", "person_income"],
}
PREDICTORS = [
    "age", "age * age", "works", "tenure", "is_householder", "interest", "social_security", "age < 18", "age >= 65",
    "works and age > 50",
]  # fmt: skip


def save(db: Path, sql: str, path: Path) -> None:
    with path.open("w") as file:
        subprocess.run([*FRACIMP, "query", sql, "--db", db, "--format", "csv"], stdout=file, check=True)


def ours(persons: int) -> tuple[Path, Cost, Cost]:
    """Run once finding the donors, then again with those donors given."""
    folder = inputs(persons)
    for name in ("found", "given"):
        (folder / f"{name}.duckdb").unlink(missing_ok=True)
    found = measure(
        f"{persons:,} persons, finding the donors",
        *FRACIMP,
        "run",
        folder / "study.toml",
        "--db",
        folder / "found.duckdb",
    )
    save(folder / "found.duckdb", "select item, recipient, rank, donor from donors", folder / "donors.csv")
    save(folder / "found.duckdb", FOR_PEERS, folder / "peers.csv")
    study = variant(folder, "given.toml", imputation={"donors": "donors.csv"})
    command = [*FRACIMP, "run", study, "--db", folder / "given.duckdb"]
    given = measure(f"{persons:,} persons, donors given", *command, runs=3, writes=folder / "given.duckdb")
    save(folder / "given.duckdb", "from estimates where name = 'wages' and method = 'naive'", folder / "ours.csv")
    return folder, given, found


def peer(name: str, folder: Path, *command: object) -> Cost:
    cost = measure(f"{int(folder.name):,} persons, {name}", *command, folder)
    theirs, own = (
        {row["county"]: row for row in csv.DictReader((folder / file).read_text().splitlines()) if row["county"]}
        for file in (f"{name}.csv", "ours.csv")
    )
    gap = max(
        abs(float(theirs[county][key]) / float(row[key]) - 1)
        for county, row in own.items()
        for key in ("estimate", "se")
    )
    print(f"  largest relative difference from our naive estimates and standard errors: {gap:.1e}")
    if gap > 1e-3:
        raise SystemExit(f"{name} does not agree")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--svy", metavar="PYTHON", help="a Python that has svy; without it, svy is left out")
    svy = parser.parse_args().svy
    measure("--help", *FRACIMP, "--help")
    small, small_cost, _ = ours(108_000)
    ratios = {
        "R survey / ours at 108,000": peer("survey", small, "Rscript", PEERS / "with_survey.R").seconds
        / small_cost.seconds
    }
    large, given, found = ours(1_800_000)
    estimate = [*FRACIMP, "estimate", "--db", large / "given.duckdb", "--by", "county", "--replace"]
    more = {
        name: measure(f"one more estimate, {name}", *estimate, "--name", name, *MORE[name], runs=3) for name in MORE
    }
    for family, outcome in (("linear", "wage"), ("logistic", "poor")):
        terms = [flag for term in PREDICTORS for flag in ("--on", term)]
        model = ["--name", family, "--statistic", "regression", "--family", family, "--of", outcome, *terms]
        measure(f"a {family} regression on ten predictors", *estimate[:-3], *model)
    measure(
        "with --memory-limit 1.5GB",
        *FRACIMP,
        "run",
        large / "given.toml",
        "--db",
        large / "found.duckdb",
        "--memory-limit",
        "1.5GB",
    )
    ratios["finding donors / donors given"] = found.seconds / given.seconds
    ratios |= {f"{name} / full run": cost.seconds / given.seconds for name, cost in more.items()}
    if svy:
        peer("svy", small, svy, PEERS / "with_svy.py")
        ratios["svy / ours at 1,800,000"] = peer("svy", large, svy, PEERS / "with_svy.py").seconds / given.seconds
    for name, ratio in ratios.items():
        print(f"{name:<52}{ratio:8.2f}")


if __name__ == "__main__":
    main()
