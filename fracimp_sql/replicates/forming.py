"""Form the replicates: each person's factor on the initial weight, and each replicate's coefficient."""

from typing import Any

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import Faults
from fracimp_sql.errors import InputError
from fracimp_sql.loading import cautions
from fracimp_sql.replicates import series, supplied
from fracimp_sql.solvers.hadamard import hadamard, next_order
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Replicates

_USUAL_HADAMARD_ORDER = 80
_USUAL_RANDOM_GROUPS = 10
_USUAL_BOOTSTRAPS = 500
SLOW_JACKKNIFE = 500


def _hadamard(db: Database, design: Replicates) -> dict[str, Any]:
    db.temp("replicates/hadamard/collapsed")
    contrasts = db.value("replicates/hadamard/contrasts")
    chained = design.method == "sdr" or design.self_representing is not None
    needed = contrasts + 1 + (3 if chained else 0)
    if needed > limits.REPLICATES:
        raise InputError(f"the strata need {needed:,} replicates; the limit is {limits.REPLICATES:,}. Combine strata.")
    count = design.count or next_order(max(_USUAL_HADAMARD_ORDER, 2 * contrasts) if chained else needed)
    if count < needed:
        raise InputError(f"[replicates] count = {count} is too few for these strata; use at least {next_order(needed)}")
    if (matrix := hadamard(count)) is None:
        raise InputError(
            f"[replicates] count = {count}: no Hadamard matrix of that order is at hand; use {next_order(count)}"
        )
    db.put("insert", "fi_hadamard", {"row_index": range(count), "entries": list(matrix)})
    return {"count": count, "contrasts": contrasts, "rho": 0.5 if design.method == "sdr" else design.fay_rho}


def _form(db: Database, faults: Faults, design: Replicates, label: str) -> None:
    groups = design.groups or (_USUAL_RANDOM_GROUPS if design.method == "random-groups" else None)
    formed = design.method == "paired-jackknife" and design.stratum is None
    db.temp(
        f"replicates/units/{'paired' if formed else 'dealt' if groups else 'given'}", into="fi_units", groups=groups
    )
    db.temp("replicates/psus")
    units, strata = db.rows("replicates/size")[0]
    count = {"jackknife": units, "paired-jackknife": 2 * strata}.get(design.method, 0)
    if count > limits.REPLICATES:
        raise InputError(
            f"this jackknife would have {count:,} replicates; the limit is {limits.REPLICATES:,}. Group the sample: "
            "method 'jackknife' with groups = 100, or method 'paired-jackknife' with no `stratum`."
        )
    if count > SLOW_JACKKNIFE:
        db.warn(
            "replicates",
            f"This jackknife has {count:,} replicates, and will be slow. Method 'bootstrap' with count = 200 takes the "
            "same keys and is several times as fast, as is groups = 100 where the strata have one sampling fraction.",
        )
    if units < (groups or 2):
        raise InputError(f"{label} has {units} sampling units, too few for {groups or 2} groups or replicates")
    if not faults.check(label, "replicates/check_design"):
        faults.stop_if_any()
    folder = "hadamard" if design.method in ("sdr", "half-samples") else design.method.replace("-", "_")
    params = _hadamard(db, design) if folder == "hadamard" else {"groups": groups}
    if folder == "bootstrap":
        params["count"] = design.count or _USUAL_BOOTSTRAPS
        if units * params["count"] > limits.BOOTSTRAP_DRAWS:
            raise InputError(
                f"{params['count']} bootstraps of {units:,} PSUs are more than the limit of {limits.BOOTSTRAP_DRAWS:,} "
                "draws. Lower `count`, or use method 'jackknife' with groups = 100."
            )
    db.temp(f"replicates/{'jackknife' if folder == 'bootstrap' else folder}/classes", **params)
    if not db.insert(f"replicates/{folder}/replicates", **params):
        raise InputError(f"{label}: every stratum has a single PSU and is taken with certainty, so nothing varies")
    db.insert(f"replicates/{folder}/shifts", **params)
    db.insert("replicates/design")
    if design.has_psus:
        stratum = {"hadamard": "row_a", "paired_jackknife": "stratum"}.get(folder, "variance_stratum")
        db.insert("replicates/psu_strata", stratum=stratum)


def _second_stage(db: Database, faults: Faults, design: Replicates, layout: Layout, label: str) -> None:
    db.temp("replicates/second_stage/units", into="fi_second_units")
    if faults.check(label, "replicates/second_stage/check"):
        series.add(db, design, layout, "second_stage", "replicates/second_stage/perturbed")
        db.execute("replicates/second_stage/fractions")


def run(db: Database, faults: Faults, design: Replicates, layout: Layout, label: str) -> None:
    if design.method == "supplied":
        supplied.run(db, design, layout, label)
    if design.method in ("supplied", "none"):
        db.insert("replicates/no_design", into="fi_design")
    else:
        _form(db, faults, design, label)
    layout.replicate_count = db.count("fi_replicates")
    if design.second_stage:
        _second_stage(db, faults, design, layout, label)
    elif design.psu and design.sampling_fraction:
        cautions.add(db, "replicates", "replicates/warn_one_stage")
