"""The order of the stages: load → replicates → weighting → donors → fractions → changes → estimates → views."""

from pathlib import Path

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import Faults, warn_of
from fracimp_sql.readers.table import Reader
from fracimp_sql.stages import changes, context, controls, donors, fractions, load, replicates, views, weighting
from fracimp_sql.stages.estimates import inflation, passes, results
from fracimp_sql.stages.estimates.plan import plan_estimate
from fracimp_sql.study.files import StudyFile
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study


def _check_estimates(db: Database, faults: Faults, study: Study, layout: Layout) -> None:
    """Try the estimates' expressions on the file's columns, before any long stage."""
    with db.scoped("[columns]"):
        changes.outline_rows(db)
    for estimate in study.estimates:
        if estimate.statistic != "difference":
            with faults.collecting():
                plan_estimate(db, study, layout, estimate)


def prepare(db: Database, file: StudyFile, scratch: Path) -> Layout:
    """Read and check every input, and form the replicates. Raises all the faults found, together."""
    study, layout, faults = file.study, Layout(), Faults(db)
    context.bind(db, study, layout)
    reader = Reader(db, faults, file.folder, scratch)
    with faults.collecting():
        label = load.run(reader, study, layout)
        with faults.collecting():
            _check_estimates(db, faults, study, layout)
        with faults.collecting():
            replicates.run(db, faults, study.replicates, layout, label)
        if study.weighting:
            controls.run(reader, study.weighting)
    faults.stop_if_any()
    context.save_inputs(db, reader.inputs)
    db.drop_temporary()
    return layout


def weigh_and_impute(db: Database, study: Study, layout: Layout) -> None:
    """The stages that each partition can run alone."""
    weighting.run(db, study)
    if study.imputation:
        donors.run(db, study, study.imputation, layout)
        db.drop_temporary()
        if "fractional" in study.methods:
            fractions.run(db, study, study.imputation, layout)
            db.drop_temporary()
    changes.complete(db, study, layout)
    changes.run(db, study)
    changes.define_rows(db, study)
    db.drop_temporary()


def finish(db: Database, file: StudyFile, layout: Layout, gather: passes.Gather = passes.locally) -> None:
    study = file.study
    for template in ("fractions/unmet", "fractions/fraction_changes", "estimates/inflation/applied"):
        db.view(template)
    warn_of(db, "weighting", "weighting/warn_raking")
    warn_of(db, "fractions", "fractions/warn_unmet")
    if "inflation" in study.methods:
        inflation.run(db, study, layout)
    results.run(db, study, layout, study.estimates, gather)
    context.save(db, file, layout)


def run(db: Database, file: StudyFile, scratch: Path) -> None:
    layout = prepare(db, file, scratch)
    weigh_and_impute(db, file.study, layout)
    finish(db, file, layout)
    views.create_all(db)
    db.save_log()
