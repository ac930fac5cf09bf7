"""Databases of every released schema open whole.

Each fixture is `fracimp demo --persons 200` as that schema stored it, gzipped. Add one with each migration, and never
regenerate an old one.
"""

import gzip
import os
import subprocess

import pytest

import fracimp_sql
from fracimp_sql.engine.schema import revisions
from fracimp_sql.stages.views import catalog
from tests.support import ROOT, require


@pytest.mark.parametrize("revision", revisions())
def test_a_stored_database_opens_and_takes_a_new_estimate(revision, tmp_path):
    db = tmp_path / "old.duckdb"
    db.write_bytes(gzip.decompress((ROOT / f"tests/fixtures/schema_{revision}.duckdb.gz").read_bytes()))
    for view, columns in catalog().items():
        assert set(columns) - {"about", "*"} <= set(fracimp_sql.query(db, view).columns)
    stored = fracimp_sql.query(db, "select estimate, se from estimates where name = 'poor'")
    again = fracimp_sql.estimate(db, name="again", statistic="total", of="poor", by="county")
    assert again[["estimate", "se"]].to_numpy() == pytest.approx(stored.to_numpy())
    assert "synthetic" in fracimp_sql.report(db)


OLD_CLIENT = """
import duckdb, sys
assert duckdb.__version__ == "1.1.3"
db = duckdb.connect(sys.argv[1], read_only=True, config={"autoload_known_extensions": False})
for view in sys.argv[2:]:
    db.sql("from " + view).fetchall()
    assert db.execute("select bool_and(comment <> '' and comment is not null) from duckdb_columns() where table_name = ?", [view]).fetchone()[0]
pair = "('poor', 'county=001', 'poor', 'all')"
print(*db.sql(f"select se_of_sum{pair}, se_of_difference{pair}, se_of_ratio{pair}, se_of_total('poor', ['all'])").fetchone())
"""


def test_duckdb_1_1_reads_every_view_comment_and_macro(stored):
    python = os.environ.get("FRACIMP_TEST_OLD_DUCKDB")
    require(python, "FRACIMP_TEST_OLD_DUCKDB, a Python with duckdb 1.1.3")
    done = subprocess.run([python, "-c", OLD_CLIENT, stored, *catalog()], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    pair = "('poor', 'county=001', 'poor', 'all')"
    current = fracimp_sql.query(
        stored, f"select se_of_sum{pair}, se_of_difference{pair}, se_of_ratio{pair}, se_of_total('poor', ['all'])"
    )
    assert list(map(float, done.stdout.split())) == pytest.approx(current.iloc[0].tolist())
