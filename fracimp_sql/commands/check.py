"""Report every fault in a study and its inputs, without running it."""

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.storage import building
from fracimp_sql.errors import InputError
from fracimp_sql.stages import donors
from fracimp_sql.study.files import StudyLike, load_study


def check(study: StudyLike) -> pd.DataFrame:
    """One row per fault, in the column `fault`. No rows means that the study can run."""
    faults: list[str] = []
    try:
        file = load_study(study)
        with building(None) as (db, scratch):
            layout = pipeline.prepare(db, file, scratch)
            if file.study.imputation:
                donors.check(db, file.study.imputation, layout)
    except InputError as error:
        faults = error.faults
    return pd.DataFrame({"fault": pd.Series(faults, dtype="str")})
