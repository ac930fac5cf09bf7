"""Write a run's report, as one HTML page with nothing to fetch."""

import os
from pathlib import Path

from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import Target
from fracimp_sql.presentation import files
from fracimp_sql.presentation.report import contents
from fracimp_sql.stored import reading


def report(db: Target, path: str | os.PathLike[str] | None = None, *, public: bool = False) -> str:
    """The report's HTML. With `path`, it is also saved there. A `public` one names no record."""
    with reading(db) as database:
        page = render_page("presentation/report/templates/report.html", **contents.gather(database, public=public))
    if path is not None:
        with files.replacing(Path(path)) as new:
            new.write_text(page, encoding="utf-8")
    return page
