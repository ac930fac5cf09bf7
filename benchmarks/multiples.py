"""One multiple for all replicates, against a row for each (docs/performance.md): python -m benchmarks.multiples"""

import time
from unittest.mock import patch

import duckdb

import fracimp_sql
from fracimp_sql import synthetic
from fracimp_sql.engine.database import Build
from fracimp_sql.methods.fractional import Fractional

SPELT_OUT = """
create or replace table fi_multiples as
select method, switch, replicate::integer as replicate, null::integer as lender, multiple * (1 - w / w0) as multiple
from (select * exclude (replicate) from fi_multiples)
inner join (
    select person as lender, w0, name[2:] as replicate, w
    from fi_weights unpivot (w for name in (columns(* exclude (person, w0))))
) using (lender)
"""


def _measure(db: duckdb.DuckDBPyConnection, form: str) -> None:
    start = time.perf_counter()
    rows = fracimp_sql.estimate(db, name="wages", statistic="total", of="wage", by=["county"], replace=True)
    seconds, count = time.perf_counter() - start, len(db.table("fi_multiples"))
    print(f"{form}: {count:,} rows, {seconds:.1f} s, se {rows.se[rows.method == 'fractional'].iloc[0]:.10g}")


def main() -> None:
    persons, db = synthetic.population(1_800_000, seed=1), duckdb.connect()
    persons.loc[persons.index % 4 == 0, "wage"] = None
    keys = {
        "persons": {"source": persons.assign(weight=6), "id": "person_id", "weight": "weight"},
        "replicates": {"method": "sdr"},
        "imputation": {"items": ["wage"], "cells": [["works"]], "order": "person_id"},
    }
    fracimp_sql.run(keys, db)
    _measure(db, "one for all")
    db.execute(SPELT_OUT)
    with patch.object(Fractional, "moves", lambda _: Build("passes/moves_in_one", {"added": False})):
        _measure(db, "one for each")


if __name__ == "__main__":
    main()
