"""Switches and their multiples in place of swaps and changes; stand-ins; stored limits; a versioned study and layout.

Like every migration, this one stands alone: it imports nothing of the product, whose defaults and templates move on.
The product rebuilds the views afterwards.
"""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

INT, BIG, REAL, TEXT, FLAG = sa.Integer(), sa.BigInteger(), sa.Double[float](), sa.String(), sa.Boolean()

# The tables whose columns depend on the study, each with a pattern for its "name TYPE;" pairs. Their templates create
# them, and a run that stores or reads any other shape is refused. So a change to one of them needs a migration too.
_COMPLETED = (
    r"file INTEGER;person INTEGER;family INTEGER;unit INTEGER;(item_\d+ [^;]+;)*"
    "person_income DOUBLE;family_income DOUBLE;household_income DOUBLE;poverty_threshold DOUBLE;poor BOOLEAN;"
    "(equivalent_adults DOUBLE;)?"
)
SHAPES = {
    "fi_persons": "fi_person INTEGER;.+",
    "fi_class_shifts": r"factor_class INTEGER;(s\d+ DOUBLE;)+",
    "fi_person_margins": (
        r"person INTEGER;(margin_\d+ INTEGER;)+area INTEGER;initial_weight DOUBLE;swing DOUBLE;factor_class INTEGER;"
        r"(response_class INTEGER;)?(amount_\d+ DOUBLE;)*"
    ),
    "fi_response_factors": r"response_class INTEGER;(a\d+ DOUBLE;)+",
    "fi_multipliers": r"margin INTEGER;(l\d+ DOUBLE;)+",
    "fi_raking_factors": r"margin INTEGER;(f\d+ DOUBLE;)+",
    "fi_completed": _COMPLETED,
    "fi_recompleted": _COMPLETED,
}

# What a study of schema 0001 meant by leaving a key out, and what the keys that are new here must be to keep it so.
_SOURCE: dict[str, Any] = {"path": [], **dict.fromkeys(["url", "table", "frame", "sheet", "encoding", "decimal"])}
_SOURCES = {"persons": "source", "facilities": "source", "weighting": "controls"}
_SOURCES |= {"imputation": "donors", "poverty": "thresholds"}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "persons": dict.fromkeys(["id", "household", "householder", "weight", "partition", "join", "household_weight"])
    | {"age": None}
    | {
        key: []
        for key in ("order", "income", "missing", "text", "numbers", "integers", "household_columns", "area_columns")
    },
    "replicates": {"method": "paired-jackknife", "strata": 50, "lonely": "error", "chain": "closed"}
    | dict.fromkeys(["center", "fpc", "stratum", "group", "psu", "groups", "sampling_fraction", "prefix", "scale"])
    | dict.fromkeys(["count", "rho", "self_representing", "certainty", "kind", "factors", "household_prefix", "df"]),
    "weighting": {"area": None, "post_stratify": None, "rake": [], "tolerance": 1e-8, "max_iterations": 1000}
    | {"min_sample": 1, "calibrate": [], **dict.fromkeys(["distance", "bounds", "trim", "nonresponse"])},
    "imputation": {"flags": {}, "universe": {}, "point_donors": 1, "indicator": "swap", "cells": [[]], "min_donors": 1}
    | {"order": [], "distance": {}, "random": False, "whole_record": False}
    | dict.fromkeys(["donors", "variance_donors", "adjust", "records_per_donor", "follow_up"])
    | {"released": 1.0, "groups": {}, "sums": {}, "recodes": {}, "fixed": {}, "nearby": None, "donor_where": None},
    "facilities": {"large": 16, "rate_by": []},
    "poverty": dict.fromkeys(["family", "threshold", "year", "age", "related_child", "thresholds", "universe"])
    | {"published": None},
    "variance": {"methods": None, "series": None, "inflation": {}, "intervals": "normal"},
}
_FOLLOW_UP = {"limit_uses": True, "late": None, "category": None}
_NO_FACTORS = {"replicate_factors": False, "household_replicate_columns": [], "calibrated_amounts": []}
_INFLATION = {"by": [], "imputations": 40, "cap": 1.4, "characteristics": {}}
_ESTIMATE: dict[str, Any] = {
    "by": [],
    "on": [],
    **dict.fromkeys(["cross", "family", "fraction", "reference", "title"]),
    **dict.fromkeys(["of", "over", "p", "where", "weight", "minus", "domain", "minus_domain"]),
}


def _resolved_study(given: dict[str, Any]) -> dict[str, Any]:
    study: dict[str, Any] = {"labels": {}, "dictionary": []}
    study |= {"title": None, "seed": 1, "columns": {}, "replicates": {}, "variance": {}, "estimates": []} | given
    for name, defaults in _DEFAULTS.items():
        study[name] = defaults | study[name] if name in study else None
    for name, key in _SOURCES.items():
        if study[name] and study[name][key]:
            study[name][key] = _SOURCE | study[name][key]
    study["estimates"] = [_ESTIMATE | estimate for estimate in study["estimates"]]
    design, imputation, variance = study["replicates"], study["imputation"], study["variance"]
    on_mean = design["method"] in ("paired-jackknife", "random-groups")
    design["center"] = design["center"] or ("mean" if on_mean else "estimate")
    if design["fpc"] is None:
        design["fpc"] = design["method"] == "paired-jackknife" or design["sampling_fraction"] is not None
    if design["rho"] is None:
        design["rho"] = 0.5 if design["self_representing"] else 0.0
    if imputation:
        imputation["adjust"] = imputation["adjust"] or ("donor" if imputation["point_donors"] == 1 else "group")
        imputation["follow_up"] = imputation["follow_up"] and _FOLLOW_UP | imputation["follow_up"]
    usual = {"none": "second-neighbour", "random-groups": "reimputation" if imputation else "naive"}
    chosen = variance["methods"] or [usual.get(design["method"], "fractional")]
    variance.update(methods=list(dict.fromkeys(["naive", *chosen])), inflation=_INFLATION | variance["inflation"])
    return study


def _resolved_layout(layout: dict[str, Any]) -> dict[str, Any]:
    items = [item | {"group": None} for item in layout["items"]]
    return layout | {"items": items, "moving_columns": {}, "made_from": {}} | _NO_FACTORS


def _run() -> None:
    connection = op.get_bind()
    op.add_column("fi_objects", sa.Column("kind", TEXT))
    for study, layout in connection.execute(sa.text("select study, layout from fi_run")).all():
        documents = {"study": _resolved_study(json.loads(study)), "layout": _resolved_layout(json.loads(layout))}
        connection.execute(
            sa.text("update fi_run set study = :study, layout = :layout"),
            {name: json.dumps({"format": 2, name: document}) for name, document in documents.items()},
        )


def _table(name: str, /, **columns: sa.types.TypeEngine[Any]) -> sa.Table:
    return op.create_table(name, *(sa.Column(column, kind) for column, kind in columns.items()))


def _adopt(name: str, /, **columns: sa.types.TypeEngine[Any]) -> None:
    """Declare a table that schema 0001 made only for the studies that needed it."""
    found = op.get_bind().execute(
        sa.text("select 1 from duckdb_tables() where database_name = current_database() and table_name = :name"),
        {"name": name},
    )
    if not found.all():
        _table(name, **columns)


def _tables() -> None:
    shapes = _table("fi_shapes", name=TEXT, pattern=TEXT)
    op.bulk_insert(shapes, [{"name": name, "pattern": pattern} for name, pattern in SHAPES.items()])
    _adopt("fi_hadamard", row_index=BIG, entries=sa.ARRAY(sa.BigInteger()))
    _adopt("fi_thinned", person=INT)
    _table("fi_switches", switch=INT, scheme=TEXT, person=INT, item=INT, source=INT, earlier=FLAG, gap=REAL)
    _table("fi_multiples", method=TEXT, switch=INT, replicate=INT, lender=INT, multiple=REAL)
    _table("fi_stand_ins", item=INT, donor=INT, stand_in=INT, cell_level=INT)
    _table("fi_donor_replicates", replicate=INT, item_set=INT, donor=INT)
    _table("fi_cautions", person=INT, column_name=TEXT, method=TEXT, least_share=REAL, note=TEXT)
    _table("fi_area_models", model=TEXT, arguments=TEXT)
    _table("fi_dropped", kind=TEXT, name=TEXT, definition=TEXT)
    _table("fi_labels", column_name=TEXT, code=TEXT, code_key=TEXT, label=TEXT, place=INT)
    op.add_column("fi_results", sa.Column("label", TEXT))
    op.add_column("fi_results", sa.Column("by_labels", sa.ARRAY(TEXT)))
    op.add_column("fi_results", sa.Column("category_label", TEXT))
    op.add_column("fi_results", sa.Column("category_order", INT))
    op.add_column("fi_warnings", sa.Column("estimate", TEXT))
    op.add_column("fi_donors", sa.Column("exact", FLAG))
    op.add_column("fi_design", sa.Column("psu", INT))
    op.add_column("fi_design", sa.Column("sampling_fraction", REAL))
    op.execute("alter table fi_results rename column level to category")


_NUMBERED = """
with swaps as (
    select *, row_number() over (order by scheme, recipient, item, rank) as switch from fi_swaps
)
"""
_SWITCHES = """
, parts as (
    select switch, scheme, recipient, item, rank, false as earlier from swaps where scheme = 'swap'
    union all
    select switch, scheme, recipient, unnest(earlier), rank, true from swaps where scheme = 'swap'
    union all
    select joint.switch, joint.scheme, own.recipient, own.item, own.rank, false
    from swaps as joint
    inner join swaps as own on joint.unit = own.unit and own.scheme = 'swap'
    where joint.scheme = 'unit' or (joint.scheme = 'family' and joint.family = own.family)
)
select parts.switch, parts.scheme, recipient as person, item, fi_donors.donor as source, parts.earlier, own.gap
from parts
inner join fi_donors using (recipient, item, rank)
inner join (select * from swaps where scheme = 'swap') as own using (recipient, item, rank)
"""
_MULTIPLES = """
select method, switch, replicate, donor as lender, amount as multiple
from fi_changes
inner join swaps using (scheme, recipient, item, rank)
"""


def _switches() -> None:
    op.execute("insert into fi_switches by name" + _NUMBERED + _SWITCHES)
    op.execute("insert into fi_multiples by name" + _NUMBERED + _MULTIPLES)
    for table in ("fi_swaps", "fi_changes", "fi_donated"):
        op.execute(f"drop table if exists {table}")


_STRATA = """
insert into fi_psu_strata
select distinct factor_class, dense_rank() over (order by stratum)
from fi_design
inner join fi_replicates on deleted_in = replicate
"""
_LIMITS = """
update fi_results
set ci_lower = estimate - 1.959963984540054 * sqrt(variance), ci_upper = estimate + 1.959963984540054 * sqrt(variance)
where variance >= 0
"""
# Where the degrees of freedom depend on a domain's PSUs, the old rows do not show them.
_DEGREES = """
update fi_results set df = (select count(*) - 1 from fi_replicates)
where (select study ->> '$.study.replicates.method' from fi_run) in ('supplied', 'sdr', 'random-groups')
"""
_UNITS = "update fi_definitions set unit = 'share' where statistic in ('proportion', 'shares')"


def _inference() -> None:
    _table("fi_psu_strata", factor_class=INT, stratum=INT)
    for name in ("ci_lower", "ci_upper", "df", "test_df", "denominator"):
        op.add_column("fi_results", sa.Column(name, REAL))
    for name in ("psus", "strata"):
        op.add_column("fi_results", sa.Column(name, sa.ARRAY(sa.Integer())))
    op.add_column("fi_definitions", sa.Column("unit", TEXT))
    op.add_column("fi_area_estimates", sa.Column("unbenchmarked", REAL))
    for statement in (_STRATA, _LIMITS, _DEGREES, _UNITS):
        op.execute(statement)


def upgrade() -> None:
    for part in (_tables, _run, _switches, _inference):
        part()
