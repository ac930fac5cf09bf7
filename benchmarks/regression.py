"""A regression with 88 coefficients, beside R's svyglm: python -m benchmarks.regression [--old FOLDER] STATE.zip"""

import argparse
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import FRACIMP, WORK, Job, in_turns, under

PEER = Path(__file__).parent / "peers" / "regression_with_survey.R"
TERMS = ["AGEP::text", "SEX::text", "MAR::text", "SCHL::text"]
WHERE = "WAGP > 0 and AGEP between 18 and 77"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("state", metavar="STATE.zip")
    parser.add_argument("--old", metavar="FOLDER", type=Path, help="a checkout of another release")
    options = parser.parse_args()
    WORK.mkdir(exist_ok=True)
    model = ["--statistic", "regression", "--of", "ln(WAGP)", "--where", WHERE]
    model += [flag for term in TERMS for flag in ("--on", term)]
    releases = {"fracimp": [sys.executable]} | ({"other release": under(options.old)} if options.old else {})
    jobs = []
    for name, python in releases.items():
        db = WORK / f"regression {name}.duckdb"
        Job("", *python, "-m", "fracimp_sql", "load", options.state, "--db", db, writes=db).once()
        jobs.append(Job(name, *python, "-m", "fracimp_sql", "table", *model, "--db", db))
        jobs[-1].once()  # finds the donors
    with (rows := WORK / "regression.csv").open("w") as file:
        columns = "WAGP, AGEP, SEX, MAR, SCHL, columns('^PWGTP')"
        sql = f"select {columns} from completed_persons where {WHERE}"
        db = WORK / "regression fracimp.duckdb"
        subprocess.run([*FRACIMP, "query", sql, "--db", db, "--format", "csv"], stdout=file, check=True)
    in_turns(*jobs, Job("svyglm, naive", "Rscript", PEER, rows), runs=3)


if __name__ == "__main__":
    main()
