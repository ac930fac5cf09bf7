"""Write the study of some public files, from their preset."""

import csv
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.pages import render_page
from fracimp_sql.errors import InputError, argument
from fracimp_sql.public.allocation import allocation
from fracimp_sql.public.columns import Columns
from fracimp_sql.public.files import PublicFiles
from fracimp_sql.public.preview import PublicFile
from fracimp_sql.study.model import Note
from fracimp_sql.study.presets import DATA

_Thresholds = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Written:
    text: str
    # What the files lack, and what follows from that.
    doubts: list[str]


def _paths(files: list[PublicFile]) -> list[str]:
    return [str(path) for file in files for path in file.paths]


def _table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(line for line in (DATA / name).read_text(encoding="utf-8").splitlines() if "," in line))


def _has_replicates(columns: Columns, weight: str, prefix: str) -> bool:
    count = columns.files.preset.replicates
    return weight in columns and all(f"{prefix}{k}" in columns for k in (1, count))


def _weights(columns: Columns, both: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys of [persons] and of [replicates] that name the weights. `both` allows the households' as well."""
    files, preset = columns.files, columns.files.preset
    households = (preset.household_weight, preset.household_prefix)
    weight, prefix = (preset.weight, preset.prefix) if files.of_persons else households
    if not _has_replicates(columns, weight, prefix):
        of_homes = bool(preset.housing_file) and _has_replicates(columns, *households)
        raise InputError(
            f"{files.main[0].label} lacks the replicate weights {prefix}1 to {prefix}{preset.replicates}, without "
            f"which there is no standard error. {preset.replicates_advice}"
            + f" To count housing units on {households[0]}, keep the rows with {preset.person_number} = 1."
            * of_homes
        )
    persons: dict[str, Any] = {"weight": weight}
    design: dict[str, Any] = {"method": "supplied", "prefix": prefix, "scale": preset.scale}
    shared = columns.among(preset.of_households)
    if files.of_persons and both and _has_replicates(columns, *households):
        joined = {name for file in files.joined for name in file.columns} - files.main[0].columns.keys()
        others = sorted(name for name in joined - {*shared, *preset.join_renames} if not name.startswith(households[1]))
        persons |= {"household_weight": households[0], "household_columns": shared + others}
        persons["area_columns"] = columns.among(preset.area_columns)
        design["household_prefix"] = households[1]
    elif files.of_persons and both and shared:
        text = (
            f"The file has no {households[0]} with its replicates {households[1]}1 and on, so estimates of household "
            f"variables, such as {shared[0]}, count persons."
        )
        columns.notes.append(Note(text=text, columns=shared))
    return persons, design


def _poverty(columns: Columns, income: list[str], thresholds: _Thresholds, needed: bool) -> dict[str, Any] | None:
    files, preset = columns.files, columns.files.preset
    keys: dict[str, Any] = {key: text for key, text in preset.poverty.items() if columns.allow(text)}
    last = max(int(row["year"]) for row in _table("census_bureau_thresholds.csv"))
    if not (income and files.of_persons and keys.keys() >= preset.poverty.keys() - {"published"}):
        if "published" in keys and files.of_persons:
            columns.define("poor", [keys["published"]])
        return None
    if max(files.years) > last and not thresholds and not needed:
        columns.doubts.append(
            f"The poverty thresholds known here end with {last}, so `poor` is left out. Give later ones with "
            f"{argument('thresholds')}."
        )
        return None
    return keys | ({"thresholds": str(Path(thresholds).resolve())} if thresholds else {})


def _labels(columns: Columns) -> dict[str, dict[str, str]]:
    files = columns.files
    labels = dict(files.preset.labels)
    differ = labels.pop("old_labels_differ", [])
    if any(file.facts.get("old_codes") for file in files.main):
        labels = {name: codes for name, codes in labels.items() if name not in differ}
    if files.dictionaries or any(len(file.paths) > 1 for file in files.main):
        labels = {}
    periods = {str(file.facts["year"]): file.period for file in files.main}
    labels |= {"year": periods} if any(year != period for year, period in periods.items()) else {}
    labels["state"] = {row["code"]: row["name"] for row in _table("states.csv")}
    return {name: codes for name, codes in labels.items() if name in columns}


def _title(files: PublicFiles) -> str:
    main, joined = (", ".join(sorted({file.period for file in some})) for some in (files.main, files.joined))
    title = files.preset.title if files.preset.period_start else files.preset.title.format(years=main)
    if not files.of_persons:
        return f"{title}, of housing units"
    return title if files.years_agree else f"{title}, with housing units for {joined}"


def write(
    db: Database, files: PublicFiles, method: str, *, thresholds: _Thresholds = None, as_pums: bool = False
) -> Written:
    preset, columns = files.preset, Columns(db, files)
    first = preset.pums if as_pums else {}
    columns.define_all(first.get("unadjusted", []))
    weights, design = _weights(columns, both=not as_pums)
    income = next((listed for listed in preset.income if columns.among(listed) == listed), [])
    poverty = _poverty(columns, income, thresholds, needed=as_pums)
    derived = {"PERSON_INCOME", "HOUSEHOLD_INCOME"} if income else set()
    derived |= {"FAMILY_INCOME", "POVERTY_THRESHOLD"} if poverty else set()
    roles = {"id": "person_key", "household": "household_key", "householder": "is_householder", "partition": "state"}
    if not files.of_persons:
        roles = {"id": "household_key", "partition": "state"}
    numbers = columns.among(first.get("numbers", []))
    persons = {
        "source": _paths(files.main),
        **{role: name for role, name in roles.items() if name in columns},
        **weights,
        "income": income,
        "text": columns.among(preset.text),
        "numbers": numbers,
        "integers": [] if as_pums else columns.padded(),
        "missing": columns.missing,
    }
    if not as_pums and "household" in persons and preset.poverty["age"] in columns:
        persons["age"] = preset.poverty["age"]
    if files.joined:
        renames = {name: new for name, new in preset.join_renames.items() if new in columns}
        on = [name for name in preset.join_on if all(name in file.columns for file in [*files.main, *files.joined])]
        persons["join"] = {"source": _paths(files.joined), "on": on, "keep_unmatched": True, "rename": renames}
    if not files.years_agree:
        columns.doubts.append(
            "The person and housing files cover different years. Figures of housing units are for the housing file's "
            "years, and figures of persons for the person file's."
        )
    imputation = allocation(columns, income, derived, first.get("sums", {}))
    by = columns.among([*["year"] * (len(set(files.years)) > 1), "state", "puma"])
    study = {
        "title": _title(files),
        "dictionary": list(map(str, files.dictionaries)),
        "persons": {key: value for key, value in persons.items() if value},
        "columns": columns.defined,
        "replicates": design,
        "variance": {"methods": [method]} | ({} if as_pums else {"intervals": "t"}),
        "poverty": poverty,
        "imputation": imputation,
        "labels": _labels(columns),
        "notes": [note.model_dump(exclude_defaults=True) for note in columns.notes],
        "estimates": [estimate | {"by": by} for estimate in first.get("estimates", [])],
    }
    return Written(
        render_page("study/templates/public.toml", study={key: value for key, value in study.items() if value}),
        columns.doubts,
    )
