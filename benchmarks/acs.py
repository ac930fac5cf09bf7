"""The public-file timings in docs/performance.md: python -m benchmarks.acs --svy PYTHON [--old PYTHON] STATE.zip ...

The first zip is also timed as it is. The large files repeat all of them under new codes.
"""

import argparse
import csv
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from benchmarks.measure import FRACIMP, WORK, Job, in_turns

FOLDER = WORK / "acs"
PEER = Path(__file__).parent / "peers" / "acs_with_svy.py"
JOB = """
import sys, fracimp_sql
file, db = sys.argv[1:]
fracimp_sql.load(file, db)
fracimp_sql.estimate(db, {"estimates": [
    {"name": "poor", "statistic": "proportion", "of": "poor", "by": ["state", "puma"]},
    {"name": "income", "statistic": "mean", "of": "PINCP", "by": ["state", "puma"]},
]})
"""
STORING = """
import sys, duckdb
duckdb.connect(sys.argv[2]).execute("create or replace table persons as from read_csv(?)", sys.argv[1:2])
"""


def _file(copies: int, states: list[str]) -> Path:
    path = FOLDER / f"{copies}.csv"
    if not path.exists():
        sources = states if copies > 1 else states[:1]
        subprocess.run([sys.executable, "-m", "benchmarks.repeat_states", path, str(copies), *sources], check=True)
    return path


def _require_agreement(db: Path, theirs: Path) -> None:
    sql = "select name, state || '-' || puma as area, estimate, se from estimates where method = 'naive' and puma > ''"
    printed = subprocess.run([*FRACIMP, "query", sql, "--db", db, "--format", "csv"], capture_output=True, text=True)
    ours = {(row["name"], row["area"]): row for row in csv.DictReader(printed.stdout.splitlines())}
    gap = max(
        abs(float(row[key]) / float(ours[row["name"], row["area"]][key]) - 1)
        for row in csv.DictReader(theirs.read_text().splitlines())
        for key in ("estimate", "se")
    )
    print(f"  largest relative difference from our naive estimates and standard errors: {gap:.1e}")
    if gap > 1e-6:
        raise SystemExit("svy does not agree")


def _one_more(db: str) -> None:
    import fracimp_sql

    times = []
    for item in ("WAGP", "SSP", "RETP", "INTP", "SEMP", "OIP"):
        start = time.perf_counter()
        fracimp_sql.estimate(db, name=item, statistic="mean", of=item, by=["state", "puma"])
        times.append(time.perf_counter() - start)
    print(f"{'  one more estimate, from Python':<52}{median(times[1:]):8.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("states", nargs="+", metavar="STATE.zip")
    parser.add_argument("--svy", metavar="PYTHON", help="a Python that has svy")
    parser.add_argument("--old", metavar="PYTHON", help="a Python that has another release of fracimp-sql")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10, 100, 177])
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    for copies in options.copies:
        file, runs = _file(copies, options.states), 7 if copies <= 10 else 3
        db, other, theirs = FOLDER / "out.duckdb", FOLDER / "other.duckdb", FOLDER / "svy.csv"
        with file.open() as lines:
            print(f"{sum(1 for _ in lines) - 1:,} persons")
        ours = Job("  load and two estimates", sys.executable, "-c", JOB, file, db, writes=db)
        if options.svy and copies <= 100:
            in_turns(ours, Job("  svy", options.svy, PEER, file, theirs), runs=runs)
            _require_agreement(db, theirs)
        else:
            in_turns(ours)
        # In another process, since a child's peak of memory counts its parent's size at the start.
        subprocess.run(
            [sys.executable, "-c", f"from benchmarks.acs import _one_more; _one_more({str(db)!r})"], check=True
        )
        pums = ["-P", "-m", "fracimp_sql", "pums", file, "--db", other]
        jobs = [
            Job("  DuckDB storing the file", sys.executable, "-c", STORING, file, other, writes=other),
            Job("  pums", sys.executable, *pums, writes=other),
        ]
        if options.old and copies <= 100:
            jobs.append(Job("  pums, in the other release", options.old, *pums, writes=other))
        in_turns(*jobs, runs=runs // 2 if copies <= 100 else 1)


if __name__ == "__main__":
    main()
