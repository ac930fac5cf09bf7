"""Combine the passes' sums into replicate estimates and variances, in working tables."""

from functools import partial

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError
from fracimp_sql.stages.estimates import passes
from fracimp_sql.stages.estimates.plan import Plan

_SECOND_PASS_NEEDS = {"quantile": ["fi_quantiles"], "gini": ["fi_domains", "fi_distribution"]}


def replicate_totals(db: Database, plan: Plan, gather: passes.Gather = passes.locally) -> None:
    """Make `fi_domains` and `fi_totals`."""
    gather(db, partial(passes.describe, plan), [])
    db.temp("estimates/domains", plan=plan)
    if plan.kind == "shares":
        db.temp("estimates/levels")
    figures, finite = db.rows("estimates/size", plan=plan)[0]
    if figures > limits.DOMAINS:
        raise InputError(f"{db.scope}: {figures:,} domains and levels are more than the limit of {limits.DOMAINS:,}")
    if not finite:
        raise InputError(f"{db.scope}: some values are infinite or not a number. Is there a division by zero?")
    if plan.kind in _SECOND_PASS_NEEDS:
        db.temp("estimates/distribution", plan=plan)
    if plan.kind == "quantile":
        db.temp("estimates/quantiles", plan=plan)
    gather(db, partial(passes.add_up, plan), _SECOND_PASS_NEEDS.get(plan.kind, []))
    db.temp(f"estimates/parts/{plan.kind}", into="fi_parts", plan=plan)
    db.temp("estimates/totals", plan=plan)


def compute(db: Database, plan: Plan, gather: passes.Gather = passes.locally) -> None:
    """Make `fi_deviations` and `fi_variances` as well."""
    replicate_totals(db, plan, gather)
    db.temp("estimates/deviations", plan=plan)
    db.temp("estimates/variances", plan=plan)
    if plan.kind == "quantile":
        db.temp("estimates/woodruff", into="fi_variances", plan=plan)
