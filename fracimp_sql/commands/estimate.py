"""Add estimates to a stored database, without raking or solving again."""

from typing import Any, Literal

import pandas as pd

from fracimp_sql import pipeline
from fracimp_sql.engine.connections import Resources
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.storage import Target
from fracimp_sql.errors import InputError, argument
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.imputation import groups
from fracimp_sql.stored import changing
from fracimp_sql.study import context
from fracimp_sql.study.files import StudyLike, load_estimates, with_shares


def estimate(
    db: Target,
    fragment: StudyLike | None = None,
    *,
    replace: bool = False,
    shares: Literal["row", "column"] | None = None,
    threads: int | None = None,
    memory_limit: str | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Add the estimates of a TOML fragment, or the one that `keys` describe, and return their rows of `estimates`."""
    if (fragment is None) != bool(keys):
        raise InputError("give either a TOML fragment, or an estimate's keys such as name, statistic and of")
    wanted = load_estimates(with_shares(keys, shares) if fragment is None else fragment)

    def is_heavy(database: Database) -> bool:
        study, layout = context.restore(database)
        plans = [plan for each in wanted for plan in Planner(database, study, layout).plans(each)]
        return (
            len(plans) > 1
            or any(plan.on for plan in plans)
            or bool(groups.lacking(study, layout, pipeline.columns_read(plans)))
        )

    with changing(db, Resources(threads, memory_limit), heavy=is_heavy) as database:
        study, layout = context.restore(database)
        taken = set(database.stored("fi_definitions")["name"].to_pylist()) & {entry.name for entry in wanted}
        if taken and not replace:
            raise InputError(
                f"there is already an estimate named {min(taken)!r}. Choose another name, or use {argument('replace')}."
            )
        pipeline.add_estimates(database, study, layout, wanted)
        database.save_log()
        return database.frame("estimates/added", names=[entry.name for entry in wanted])
