"""Make sense of replicate weights that come with the file: which columns, of what kind, and with what coefficients."""

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError
from fracimp_sql.loading import cautions
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Replicates

# Replicate weights whose mean is this many times the weight's, or that small a part of it, are on another scale.
_OTHER_SCALE = 1.5


def _coefficients(design: Replicates, count: int) -> list[float]:
    if isinstance(design.scale, list):
        if len(design.scale) != count:
            raise InputError(
                f"[replicates] `scale` has {len(design.scale)} numbers, but there are {count} replicate weights"
            )
        return design.scale
    kinds = {
        "sdr": 4 / count,
        "half-samples": 1 / (count * (1 - design.fay_rho) ** 2),
        "jackknife": (count - 1) / count,
        "paired-jackknife": 1.0,
        "bootstrap": 1 / count,
    }
    return [design.scale or kinds[design.kind or "half-samples"]] * count


def run(db: Database, design: Replicates, layout: Layout, label: str) -> None:
    columns = layout.replicate_columns
    if not columns:
        return  # their absence is already a fault
    if (
        columns[0].lower() == f"{design.prefix}0".lower()
        and db.rows("replicates/supplied_sizes", columns=columns)[0][2]
    ):
        del columns[0]  # the full-sample weight again, as the Current Population Survey has it
    if len(columns) > limits.REPLICATES:
        raise InputError(f"{label} has {len(columns):,} replicate weights; the limit is {limits.REPLICATES:,}")
    weight, replicate, _, with_blanks, all_blank = db.rows("replicates/supplied_sizes", columns=columns)[0]
    names = f"{columns[0]} to {columns[-1]}"
    if all_blank:
        raise InputError(
            f"{label}: the replicate weights {names} are all blank for {all_blank:,} person(s) with a weight"
        )
    if with_blanks:
        db.warn(
            "replicates",
            f"{label}: blanks in the replicate weights {names} are read as 0, for {with_blanks:,} person(s).",
        )

    def near(size: float) -> bool:
        return bool(size / _OTHER_SCALE <= (replicate or 0) <= size * _OTHER_SCALE)

    layout.replicate_factors = near(1) and not near(weight) if design.factors is None else design.factors
    if layout.replicate_factors and design.factors is None:
        db.warn(
            "replicates",
            f"{label}: {names} average {replicate:.3g} and the weight {weight:,.4g}, so they are read as factors that "
            "multiply it. Set [replicates] `factors` to be sure.",
        )
    elif weight and not near(1 if layout.replicate_factors else weight):
        cautions.on_everything(
            db,
            "replicates",
            f"{label}: {names} average {replicate:,.4g}, and the weight {weight:,.4g}. Replicate weights should "
            "average the weight, and factors 1. Check their implied decimals, and [replicates] `factors`.",
            "The replicate weights are not on the weight's scale, so the standard error may be far out.",
        )
    db.insert("replicates/supplied", into="fi_replicates", coefficients=_coefficients(design, len(columns)))
