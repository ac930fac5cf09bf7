"""Adjust the weights in every replicate, and define the final ones."""

from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import warn_of
from fracimp_sql.readers.table import Reader
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study, Weighting
from fracimp_sql.weighting import controls


def begin(reader: Reader, study: Study, layout: Layout) -> None:
    """The part that needs the whole sample: the last series of replicates, nonresponse, and the controls."""
    db, rule = reader.db, study.weighting and study.weighting.nonresponse
    if rule:
        from fracimp_sql.weighting import nonresponse

        nonresponse.add_series(db, study, layout, rule)
    db.table("replicates/class_shifts")
    if rule:
        nonresponse.run(db, layout, rule)
    if study.weighting:
        controls.run(reader, study.weighting, layout)


def define_weights(db: Database, study: Study, layout: Layout) -> None:
    """The weights are stored as a view of their factors, or of the file's columns, which takes no room."""
    if study.replicates.method != "supplied":
        db.view("weighting/weights")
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
        db.hold("fi_weights", "weighting/weights")


def review(db: Database, weighting: Weighting) -> None:
    warn_of(db, "weighting", "weighting/warn_raking")
    if weighting.calibration == "linear":
        warn_of(db, "weighting", "weighting/warn_negative")
