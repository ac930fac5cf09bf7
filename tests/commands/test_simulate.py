import numpy as np
import pytest

import fracimp_sql
from tests.support import WAGES, study, survey


def test_a_small_simulation_resumes_and_does_not_depend_on_its_workers(tmp_path):
    persons, db = survey(households=600, missing=0), tmp_path / "simulation.duckdb"
    keys = study(persons, imputation={"items": "wage"}, estimates=[WAGES | {"by": []}])
    fracimp_sql.simulate(keys, db, samples=4, missing=0.4)
    finished = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.samples/*/*.parquet")}
    redone = min(finished)
    first = redone.read_bytes()
    redone.unlink()
    found = fracimp_sql.simulate(keys, db, samples=12, missing=0.4, workers=2).set_index("method")
    assert [path for path, time in finished.items() if path.stat().st_mtime_ns != time] == [redone]
    assert len(finished) == 4 and len(redone.read_bytes()) == pytest.approx(len(first), abs=16)

    samples = fracimp_sql.query(
        db, "select * from fi_simulation_samples where method = 'fractional' order by sample_number"
    )
    assert (
        samples.estimate[0] == pytest.approx(fracimp_sql.query(db, "estimates").estimate[0])
        and samples.estimate.nunique() == 12
    )
    squares = (samples.estimate - persons.wage.sum()) ** 2
    ratio = samples.variance.mean() / squares.mean()
    error = (samples.variance - ratio * squares).std() / np.sqrt(12) / squares.mean()
    expected = [persons.wage.sum(), ratio, error, (squares <= 1.96**2 * samples.variance).mean()]
    assert found.loc["fractional", ["truth", "ratio", "ratio_error", "coverage"]].tolist() == pytest.approx(expected)
    assert found.mean_variance["fractional"] > 1.3 * found.mean_variance["naive"]
    assert fracimp_sql.query(db, "diagnostics").imputation_rate[0] == pytest.approx(0.4, abs=0.1)
    assert "<h2>Simulation</h2>" in fracimp_sql.report(db)


def test_a_population_must_be_complete():
    with pytest.raises(fracimp_sql.InputError, match="must be complete"):
        fracimp_sql.simulate(study(survey()))
