"""ACS person files as downloaded: write the study that describes them, and run it."""

import os
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from fracimp_sql.commands.run import run
from fracimp_sql.engine.connections import connected
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.pages import render_page
from fracimp_sql.engine.storage import Target, temporary_folder
from fracimp_sql.errors import InputError
from fracimp_sql.readers.table import Reader, Table
from fracimp_sql.study.model import Source

Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
_ITEMS = ["WAGP", "SEMP", "INTP", "SSP", "SSIP", "PAP", "RETP", "OIP"]
_NEEDED = [
    "SERIALNO",
    "SPORDER",
    "PWGTP",
    "PWGTP80",
    "AGEP",
    "SEX",
    "POVPIP",
    *_ITEMS,
    *(f"F{item}" for item in _ITEMS),
]
# The names that a column has had over the years.
_RENAMED = {
    "relationship": ["RELP", "RELSHIPP"],
    "state": ["ST", "STATE"],
    "puma": ["PUMA", "PUMA00", "PUMA10", "PUMA20"],
    "adjustment": ["ADJINC", "ADJUST"],
}
# Some years pad these with zeros, which would otherwise make them codes.
_AMOUNTS = ["SPORDER", "AGEP", "POVPIP", "SCHL", "WKHP", "JWMNP", "PERNP", "PINCP", "RELP", "RELSHIPP", *_ITEMS]


def _year_in_names(path: Path) -> int | None:
    """Older files show their year only in a name, such as ss12pde.csv or ACS2012_PUMS_README.pdf."""
    names = [path.name]
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names += archive.namelist()
    found = re.search(r"\bss(\d\d)p[a-z]{2}|ACS_?(?:20\d\d[-_])?20(\d\d)_", " ".join(names), re.IGNORECASE)
    return 2000 + int(found[1] or found[2]) if found else None


def _inspect(path: Path, year: int | None) -> tuple[list[str], int]:
    """A file's columns, and the year whose dollars it uses: for a five-year file, the last."""
    with temporary_folder() as scratch, connected(scratch) as db:
        reader = Reader(db, Faults(db), Path.cwd(), scratch)
        _, label = reader.open(Source(path=[str(path)]), "persons")
        table = Table(label, list(db.columns("fi_persons_raw")))
        if table.find("WGTP") and not table.find("PWGTP"):
            raise InputError(
                f"{label} is a PUMS housing file: it has WGTP and no PWGTP. Use the person file, csv_p??.zip."
            )
        table.require([*_NEEDED, *(names[0] for names in _RENAMED.values() if not any(map(table.find, names)))])
        with db.scoped(label):
            shown = db.value("pums/last_year")
    if shown and year and shown != year:
        raise InputError(f"{label}: its serial numbers show the year {shown}, not {year}")
    if not (found := shown or year or _year_in_names(path)):
        raise InputError(f"{label} does not show its year. Give it with --year; for a five-year file, the last.")
    return [name.upper() for name in table.names], found


def pums_study(files: Files, *, year: int | None = None) -> str:
    """The text of the study that `pums` runs, to be saved and edited."""
    paths = [Path(file).resolve() for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    if not paths:
        raise InputError("give at least one ACS person file")
    names, years = zip(*(_inspect(path, year) for path in paths), strict=True)
    columns = set().union(*names)
    return render_page(
        "pums.toml",
        paths=list(map(str, paths)),
        years=years,
        items=_ITEMS,
        columns=columns,
        amounts=[name for name in _AMOUNTS if name in columns],
        **{role: [name for name in known if name in columns] for role, known in _RENAMED.items()},
    )


def pums(
    files: Files,
    db: Target | None = None,
    *,
    year: int | None = None,
    threads: int | None = None,
    memory_limit: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Poverty and income by state and PUMA, from ACS person files. Returns the view `estimates`."""
    with temporary_folder() as folder:
        study = folder / "pums.toml"
        study.write_text(pums_study(files, year=year), encoding="utf-8")
        return run(study, db, threads=threads, memory_limit=memory_limit, workers=workers, scheduler=scheduler)
