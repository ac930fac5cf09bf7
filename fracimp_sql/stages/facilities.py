"""Mass imputation's first half: add blank records to facilities that the sample missed (Beaghen 2013)."""

from itertools import chain

from fracimp_sql.errors import InputError
from fracimp_sql.readers.table import Reader, Table
from fracimp_sql.study.model import Study


def add_records(reader: Reader, study: Study, persons: Table) -> str:
    """Returns the name of the working view that has sampled and added records, with their weights."""
    db, facilities = reader.db, study.facilities
    assert facilities is not None and study.persons.id is not None
    frame = reader.read(
        facilities.source,
        "facilities",
        {facilities.id.lower(): "key", facilities.population.lower(): "number"}.get,  # type: ignore[arg-type]
    )
    frame.require([facilities.id, facilities.population, *facilities.rate_by, *chain(*facilities.represent)])
    persons = Table(persons.label, list(db.columns("fi_extended")))
    persons.require([facilities.id, study.persons.id])
    if clashes := [name for name in [study.persons.id, *study.items] if frame.find(name)]:
        raise InputError(f"{frame.label} has columns that belong to persons: {', '.join(clashes)}. Rename them.")
    db.temp("load/facilities/frame")
    if not reader.faults.check(frame.label, "load/facilities/check_frame"):
        reader.faults.stop_if_any()
    chosen = "fi_frame"
    for number, columns in enumerate(facilities.represent, 1):
        db.temp("load/facilities/represent", into=f"fi_represented_{number}", frame=chosen, by=columns)
        chosen = f"fi_represented_{number}"
    db.temp_view(
        "load/facilities/augmented",
        frame=chosen,
        frame_columns=frame.names,
        shared=[n for n in frame.names if persons.find(n)],
    )
    return "fi_augmented"
