"""Report every fault in a study and its inputs, without running it."""

from itertools import takewhile

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.storage import building
from fracimp_sql.errors import InputError
from fracimp_sql.estimates.variances import require_within_limit
from fracimp_sql.imputation import finding, rules
from fracimp_sql.study.files import StudyLike


def check(study: StudyLike) -> pd.DataFrame:
    """One row per fault, in the column `fault`. No rows means that the study can run."""
    faults: list[str] = []
    try:
        file = pipeline.load_study(study)
        with building(None) as (db, scratch):
            layout, plans = pipeline.prepare(db, file, scratch)
            for plan in plans:
                with db.scoped(f"estimate {plan.name!r}"):
                    if known := list(takewhile(lambda name: name.lower() in map(str.lower, layout.columns), plan.by)):
                        require_within_limit(db.scope, db.value("estimates/domain_count", names=known))
            if file.study.imputation and layout.plain_items:
                finding.check(db, file.study.imputation, layout)
            if file.study.imputation and file.study.imputation.rules:
                rules.check(db, file.study.imputation, layout)
    except InputError as error:
        faults = error.faults
    return pd.DataFrame({"fault": pd.Series(faults, dtype="str")})
