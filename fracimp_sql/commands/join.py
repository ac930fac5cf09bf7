"""Store an outside table in a finished database, and look its columns up for every person."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from fracimp_sql.commands import define
from fracimp_sql.engine import ownership
from fracimp_sql.engine.faults import Faults
from fracimp_sql.engine.storage import Target, temporary_folder
from fracimp_sql.errors import InputError, argument
from fracimp_sql.estimates.terms import Terms
from fracimp_sql.readers.table import Reader
from fracimp_sql.stored import changing
from fracimp_sql.study import context
from fracimp_sql.study.model import Source


def _keys(on: str | Sequence[str] | Mapping[str, str]) -> dict[str, str]:
    if isinstance(on, Mapping):
        return dict(on)
    parts = [text.partition("=") for text in ([on] if isinstance(on, str) else on)]
    return {theirs.strip().strip('"'): (ours or theirs).strip() for theirs, _, ours in parts}


def join(
    db: Target,
    file: "str | os.PathLike[str] | pd.DataFrame",
    on: str | Sequence[str] | Mapping[str, str],
    *,
    name: str | None = None,
    replace: bool = False,
) -> pd.DataFrame:
    """Each key is a column of both, or "THEIRS = SQL". Returns each new `column`, its `type` and how many are `blank`.

    The table is kept as one of your own, and its other columns become derived ones.
    """
    keys, is_frame = _keys(on), isinstance(file, pd.DataFrame)
    name = name or ("outside" if is_frame else re.sub(r"\W", "_", Path(str(file)).name.partition(".")[0]))
    if not keys:
        raise InputError(f"name the keys with {argument('on')}")
    with temporary_folder() as scratch, changing(db, heavy=lambda _: True) as database:
        study, layout = context.restore(database)
        taken = {each.lower() for each, _ in ownership.ours(database)}
        taken |= set() if replace else {each.lower() for each, _ in ownership.users(database)}
        if name.lower() in taken or name.lower().startswith("fi_"):
            raise InputError(
                f"the name {name} is taken. Give another with {argument('name')}, or {argument('replace')}."
            )
        reader = Reader(database, Faults(database), Path.cwd(), scratch)
        table = reader.read(Source.model_validate(file), "outside")
        table.require(keys)
        keys = {str(table.find(key)): text for key, text in keys.items()}
        if not (others := [column for column in table.names if column not in keys]):
            raise InputError(f"{table.label} has no column besides its keys")
        with database.scoped(table.label):
            for text in keys.values():
                Terms(database, study, layout, "fi_rows").type("on", text)
            reader.faults.check(table.label, "load/outside/check", keys=list(keys))
            reader.faults.stop_if_any()
            database.table("load/staged", into=name, relation="fi_outside_file")
            database.drop_temporary()
        params = {"table": name, "keys": keys, "columns": table.names}
        lookups = {
            column: " ".join(database.render("load/outside/lookup", column=column, **params).split("\n"))
            for column in others
        }
        define.store(database, lookups, replace=replace)
        blanks = database.rows("load/outside/blanks", names=others)[0]
        if blanks[0] == database.count("fi_sample") == min(blanks):
            raise InputError(f"{table.label} has no row for the keys of any person")
        types = database.columns(name)
    return pd.DataFrame({"column": others, "type": [types[column] for column in others], "blank": blanks})
