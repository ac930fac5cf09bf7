import os
import shutil

import pytest

import fracimp_sql
from tests import renderings
from tests.support import ITEMS, MEDIAN, POOR, POVERTY, WAGES, controls_for, study, survey


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        shutil.rmtree(renderings.FOLDER, ignore_errors=True)
    renderings.record()


def pytest_sessionfinish():
    renderings.save()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI sets FRACIMP_TEST_ALL, and then a skipped test has failed."""
    report = yield
    if report.skipped and os.environ.get("FRACIMP_TEST_ALL"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def stored_original(tmp_path_factory):
    persons, path = survey(), tmp_path_factory.mktemp("stored") / "run.duckdb"
    weighting = {"controls": controls_for(persons), "area": "county", "rake": ["sex", "tenure"]}
    keys = study(persons, weighting=weighting, poverty=POVERTY, estimates=[WAGES, POOR, MEDIAN])
    fracimp_sql.run(keys | {"persons": keys["persons"] | {"income": ITEMS}}, path)
    return path


@pytest.fixture
def stored(stored_original, tmp_path):
    """A finished database that the test may change."""
    return shutil.copy(stored_original, tmp_path / "run.duckdb")
