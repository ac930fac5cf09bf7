import shutil

import pytest

import fracimp_sql
from tests.support import MEDIAN, POOR, POVERTY, WAGES, controls_for, study, survey


@pytest.fixture(scope="session")
def stored_original(tmp_path_factory):
    persons, path = survey(), tmp_path_factory.mktemp("stored") / "run.duckdb"
    weighting = {"controls": controls_for(persons), "area": "county", "rake": ["sex", "tenure"]}
    fracimp_sql.run(study(persons, weighting=weighting, poverty=POVERTY, estimates=[WAGES, POOR, MEDIAN]), path)
    return path


@pytest.fixture
def stored(stored_original, tmp_path):
    """A finished database that the test may change."""
    return shutil.copy(stored_original, tmp_path / "run.duckdb")
