"""Open a stored run. One from an earlier release is migrated first, and gets today's views."""

from contextlib import AbstractContextManager

from fracimp_sql import pipeline
from fracimp_sql.engine import storage
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Database
from fracimp_sql.stages import context, views


def _rebuild_views(db: Database, taken: set[str]) -> None:
    study, layout = context.restore(db)
    pipeline.define_views(db, study, layout)
    views.create_all(db, besides=taken)


def reading(target: storage.Target, resources: Resources | None = None) -> AbstractContextManager[Database]:
    return storage.reading(target, resources, _rebuild_views)


def changing(target: storage.Target, resources: Resources | None = None) -> AbstractContextManager[Database]:
    return storage.changing(target, resources, _rebuild_views)
