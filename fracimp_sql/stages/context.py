"""What the templates see of a study, and how a finished database remembers it."""

import json
import uuid
from dataclasses import asdict
from datetime import UTC, datetime

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.readers.sources import Input
from fracimp_sql.study.files import StudyFile, storable
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study
from fracimp_sql.version import __version__


def bind(db: Database, study: Study, layout: Layout) -> None:
    """Each section of the study is a template variable, as are `methods` and `layout`."""
    db.context.update(dict(study), methods=study.methods, layout=layout)


def save_inputs(db: Database, inputs: list[Input]) -> None:
    db.put("insert", "fi_inputs", pa.Table.from_pylist([asdict(entry) for entry in inputs]))


def input_checksums(db: Database, *, without: str | None = None) -> list[str]:
    """What identifies the inputs, but for one role. A frame or database table has no checksum, so it is always new."""
    inputs = db.stored("fi_inputs").to_pylist()
    return [entry["sha256"] or uuid.uuid4().hex for entry in inputs if entry["role"] != without]


def save(db: Database, file: StudyFile, layout: Layout) -> None:
    run = {
        "title": file.study.title,
        "version": __version__,
        "seed": file.study.seed,
        "finished_at": datetime.now(UTC).replace(tzinfo=None, microsecond=0),
        "study_text": file.text,
        "study": json.dumps(storable(file.study)),
        "layout": layout.model_dump_json(),
    }
    db.put("insert", "fi_run", {key: [value] for key, value in run.items()})


def restore(db: Database) -> tuple[Study, Layout]:
    run = db.stored("fi_run").to_pylist()[0]
    study, layout = Study.model_validate(json.loads(run["study"])), Layout.model_validate_json(run["layout"])
    bind(db, study, layout)
    return study, layout
