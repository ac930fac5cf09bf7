"""Work out some figures in each implicate, and combine them by Rubin's rules."""

from dataclasses import replace

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates import variances
from fracimp_sql.estimates.batch import Batch
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Implicates
from fracimp_sql.study.model import Study


def _in_one(plan: Plan, implicates: Implicates, file: int) -> Plan:
    only = {"implicates": implicates.model_copy(update={"only": file})}
    return replace(plan, files=1, layout=plan.layout.model_copy(update=only))


def compute(db: Database, study: Study, batch: Batch, implicates: Implicates) -> None:
    """Leave the same working tables as `variances.compute`."""
    db.temp("methods/multiple/no_figures", into="fi_file_figures")
    for file in range(1, implicates.count + 1):
        one = Batch([_in_one(plan, implicates, file) for plan in batch.plans], [Method(study)])
        with db.working():
            variances.compute(db, study, one)
            db.insert("methods/multiple/file_figures", file=file)
    variances.find_domains(db, study, batch)
    db.temp("estimates/figures", batch=batch)
    db.temp("methods/multiple/implicated", batch=batch)
    db.fuse("methods/multiple/outcomes")
    db.fuse("methods/multiple/deviations")
