"""Large files are worked on in pieces, and small ones on one thread. Neither may change a result."""

import gc
import hashlib
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from fracimp_sql.engine import batches, database, imports
from fracimp_sql.engine.connections import Resources, connected
from fracimp_sql.engine.templates import environment
from fracimp_sql.errors import InputError
from tests.support import MEDIAN, POOR, POVERTY, WAGES, Run, study, survey


@pytest.mark.parametrize("design", [{"strata": 6}, {"method": "sdr", "count": 8}], ids=["jackknife", "sdr"])
def test_work_in_pieces_equals_work_done_at_once(design, monkeypatch):
    keys = study(
        survey(),
        replicates=design,
        poverty=POVERTY,
        person_keys={"income": ["wage", "interest"]},
        variance={"methods": ["fractional", "reuse"]},
        estimates=[WAGES, POOR, MEDIAN],
    )
    whole = Run(keys)
    monkeypatch.setattr(batches, "ROWS", 15)
    monkeypatch.setattr(database, "_ROW_GROUP", 800)
    pieces = Run(keys)
    steps = pieces.frame("steps").step.value_counts()
    assert steps["fractions/donor_weights"] > 1 and steps["passes/cells"] == 3 and steps["donors/wanted"] == 2
    pd.testing.assert_frame_equal(pieces.donors(), whole.donors())
    pd.testing.assert_frame_equal(pieces.estimates, whole.estimates, rtol=1e-9)


def test_threads_are_spared_only_until_a_table_is_large(tmp_path):
    with connected(tmp_path, Resources(threads=3)) as db:
        db.spare_threads(100_000)
        assert db.value("engine/threads") == 3
        db.spare_threads(1_000)
        db.put("temp table", "small", {"n": np.arange(1_000)})
        assert db.value("engine/threads") == 1
        db.put("temp table", "large", {"n": np.arange(200_000)})
        assert db.value("engine/threads") == 3
        (borrowed := database.Database(db.connection)).spare_threads(1_000)
        assert borrowed.value("engine/threads") == 3


@pytest.mark.parametrize("then", ["select 1", "select missing"])
def test_joins_are_as_written_for_one_template_and_never_on_a_callers_connection(then, tmp_path, monkeypatch):
    asks = "select current_setting('disabled_optimizers') like '%join_order%'"
    render = database.render
    monkeypatch.setattr(database, "render", lambda name, context: context.get("sql") or render(name, context))
    with connected(tmp_path) as db:
        assert db.value("given", sql=f"-- joins: as written\n{asks}")
        with suppress(InputError):
            db.temp("given", sql=f"-- joins: as written\n{then}")
        assert not db.value("given", sql=asks)
        assert not database.Database(db.connection).value("given", sql=f"-- joins: as written\n{asks}")


def test_a_module_is_imported_by_the_end_of_the_block_and_a_missing_one_is_no_error(monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    with imports.meanwhile("colorsys"), imports.meanwhile("no_such_module"):
        pass
    assert "colorsys" in sys.modules and "no_such_module" not in sys.modules


@pytest.mark.parametrize("collecting", [True, False])
@pytest.mark.parametrize("module", ["colorsys", "no_such_module"])
def test_an_import_in_the_background_leaves_the_interpreter_as_the_caller_set_it(monkeypatch, module, collecting):
    monkeypatch.delitem(sys.modules, module, raising=False)
    turn = sys.getswitchinterval()
    (gc.enable if collecting else gc.disable)()
    try:
        with imports.meanwhile(module):
            pass
        assert (gc.isenabled(), sys.getswitchinterval()) == (collecting, pytest.approx(turn, abs=2e-6))
    finally:
        gc.enable()


def test_a_lottery_number_is_62_bits_of_md5(tmp_path):
    lot = environment().get_template("macros/values.sql").module.lot(7, "range::varchar")
    digests = [hashlib.md5(f"7:{n}".encode()).digest() for n in range(200)]
    with connected(tmp_path) as db:
        found = db.connection.execute(f"select {lot} from range(200)").fetchall()
    assert found == [(int.from_bytes(digest[:8], "little") >> 2,) for digest in digests]
