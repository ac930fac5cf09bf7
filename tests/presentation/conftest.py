import numpy as np
import pandas as pd
import pytest

import fracimp_sql
from tests.presentation.hostile import HOSTILE
from tests.support import ITEMS, POVERTY, study, survey


@pytest.fixture(scope="session")
def persons():
    frame = survey(households=150)
    size = pd.Categorical(np.array(["small", "medium", "large"])[frame.household % 3], ["small", "medium", "large"])
    return frame.assign(size=size, **{"=<b>": np.array(HOSTILE)[frame.household % len(HOSTILE)]})


@pytest.fixture(scope="session")
def db(persons, tmp_path_factory):
    """Not to be changed."""
    path = tmp_path_factory.mktemp("tables") / "run.duckdb"
    sections = {"poverty": POVERTY, "variance": {"methods": ["reuse"]}, "replicates": {"strata": 12}}
    fracimp_sql.run(study(persons, person_keys={"income": ITEMS}, title="A synthetic survey", **sections), path)
    return path


@pytest.fixture(scope="session")
def completed(db):
    return fracimp_sql.query(db, "completed_persons")
