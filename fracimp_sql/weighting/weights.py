"""Adjust the weights in every replicate, and define the final ones."""

from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import warn_of
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study, Weighting


def _template(study: Study) -> str:
    return "weighting/calibrated_weights" if study.weighting and study.weighting.calibration else "weighting/weights"


def define_weights(db: Database, study: Study, layout: Layout) -> None:
    """The weights are stored as a view of their factors, or of the file's columns, which takes no room."""
    if study.replicates.method != "supplied":
        db.view(_template(study), into="fi_weights")
        return
    views = {"fi_weights": (study.persons.weight, layout.replicate_columns)}
    if study.persons.household_weight:
        views["fi_household_weights"] = (study.persons.household_weight, layout.household_replicate_columns)
    for name, (weight, columns) in views.items():
        options: dict[str, Any] = {"factors": layout.replicate_factors, "households": name != "fi_weights"}
        db.view("weighting/supplied_weights", into=name, weight=weight, columns=columns, **options)


def run(db: Database, study: Study, layout: Layout) -> None:
    if weighting := study.weighting:
        # These import SciPy's sparse matrices, which nothing else needs.
        from fracimp_sql.weighting import calibration, cells, raking

        (calibration if weighting.calibration else raking).run(db, weighting, cells.Cells(db, weighting, layout))
    define_weights(db, study, layout)
    if study.replicates.method != "supplied":
        db.hold("fi_weights", _template(study))


def review(db: Database, weighting: Weighting) -> None:
    warn_of(db, "weighting", "weighting/warn_raking")
    if weighting.calibration == "linear":
        warn_of(db, "weighting", "weighting/warn_negative")
