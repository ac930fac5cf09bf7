"""Report every fault in a study and its inputs, without running it."""

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.storage import building
from fracimp_sql.errors import InputError
from fracimp_sql.stages.donors import finding
from fracimp_sql.study.files import StudyLike


def check(study: StudyLike) -> pd.DataFrame:
    """One row per fault, in the column `fault`. No rows means that the study can run."""
    faults: list[str] = []
    try:
        file = pipeline.load_study(study)
        with building(None) as (db, scratch):
            layout, _ = pipeline.prepare(db, file, scratch)
            if file.study.imputation and layout.plain_items:
                finding.check(db, file.study.imputation, layout)
    except InputError as error:
        faults = error.faults
    return pd.DataFrame({"fault": pd.Series(faults, dtype="str")})
