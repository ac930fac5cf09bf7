"""One list of derived columns, and stored versions; a figure's replicates as lists; weighting as steps;
further series of replicates; second stand-ins; notes and cautions; rules, implicates and crosswalks.

The product works out the derived columns, the versions and what a preset says when it rebuilds the views.
"""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

INT, REAL, TEXT, FLAG = sa.Integer(), sa.Double[float](), sa.String(), sa.Boolean()


def _study(study: dict[str, Any]) -> dict[str, Any]:
    study["replicates"] |= {"second_stage": None, "extra": 256}
    if weighting := study["weighting"]:
        weighting["household"] = False
        weighting["nonresponse"] = weighting["nonresponse"] and weighting["nonresponse"] | {"propensity": []}
    if imputation := study["imputation"]:
        imputation |= {"rules": [], "rule_columns": {}, "implicates": {}}
        imputation |= {"implicate": None, "implicate_files": False, "divided": None}
    study["estimates"] = [estimate | {"base": {}} for estimate in study["estimates"]]
    study["disclosure"] = {"min_contributors": 5, "max_share": 0.7}
    study["persons"]["averaged_over"] = 1
    study["poverty"] = study["poverty"] and study["poverty"] | {"factor": None}
    return study | {"notes": [], "preset": None, "titles": {}, "crosswalk": None}


def _layout(layout: dict[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in layout.items() if key not in ("late_columns", "late_reach", "moving_columns")}
    for name in (
        ("equivalised_income", "derived_equivalised_income") if "equivalent_adults" in layout["derived"] else ()
    ):
        if layout["late_reach"].get(name) and name not in layout["made_from"]:
            kept["derived"]["equivalised_income"] = name
    new: dict[str, Any] = {"survey": None, "defined": {}, "formulas": [], "unfollowed": {}}
    return (
        kept
        | new
        | {"stores_households": True, "stem": "fi", "series": [], "implicates": None, "area": None, "titles": {}}
    )


def _run() -> None:
    connection = op.get_bind()
    for study, layout in connection.execute(sa.text("select study, layout from fi_run")).all():
        documents = {"study": _study(json.loads(study)["study"]), "layout": _layout(json.loads(layout)["layout"])}
        connection.execute(
            sa.text("update fi_run set study = :study, layout = :layout"),
            {name: json.dumps({"format": 3, name: document}) for name, document in documents.items()},
        )


_COMPLETED = "fi_file INTEGER;fi_person INTEGER;.*"
SHAPES = {
    "fi_completed": _COMPLETED,
    "fi_recompleted": _COMPLETED,
    "fi_person_margins": (
        r"person INTEGER;(margin_\d+ INTEGER;)+area INTEGER;initial_weight DOUBLE;(\w*swing DOUBLE;\w+_class INTEGER;)+"
        r"(response_class INTEGER;)?(amount_\d+ DOUBLE;)*(cell INTEGER;)?"
    ),
    **dict.fromkeys(
        ["fi_response_factors", "fi_raking_factors", "fi_calibration_factors"], r"cell INTEGER;(f\d+ DOUBLE;)+"
    ),
    "fi_implicates": "fi_file INTEGER;fi_person INTEGER;fi_scale DOUBLE;.*",
    "fi_rule_shifts": r"person INTEGER;(w\d+ DOUBLE;)*",
    "fi_versions": "fi_version INTEGER;fi_next INTEGER;fi_scheme VARCHAR;fi_person INTEGER;.+",
}


def _table(name: str, /, **columns: sa.types.TypeEngine[Any]) -> sa.Table:
    return op.create_table(name, *(sa.Column(column, kind) for column, kind in columns.items()))


def _versions() -> None:
    for name, pattern in SHAPES.items():
        op.execute(f"delete from fi_shapes where name = '{name}'")
        op.execute(sa.text("insert into fi_shapes values (:name, :pattern)").bindparams(name=name, pattern=pattern))
    op.execute("drop view if exists fi_redrawn_rows")


_LISTS = """
insert into fi_figure_replicates
select
    definition, name, domain, method,
    avg(estimate - deviation) filter (where replicate <= (select count(*) from fi_replicates)),
    avg(estimate - deviation) filter (where replicate > (select count(*) from fi_replicates)),
    list(replicate order by replicate), list(deviation order by replicate)
from fi_replicate_estimates
group by definition, name, domain, method
"""


def _replicates() -> None:
    keys = dict.fromkeys(["definition", "name", "domain", "method"], TEXT)
    _table("fi_figure_replicates", **keys, centre=REAL, point=REAL, replicates=sa.ARRAY(INT), deviations=sa.ARRAY(REAL))
    op.execute(_LISTS)
    op.execute("drop table fi_replicate_estimates")
    op.add_column("fi_results", sa.Column("cautions", TEXT))
    _table("fi_areas", person=INT, area=TEXT, factor=REAL)


def _ask(sql: str) -> Any:
    return op.get_bind().execute(sa.text(sql)).scalar()


def _has(table: str) -> bool:
    return bool(
        _ask(f"select 1 from duckdb_tables() where database_name = current_database() and table_name = '{table}'")
    )


def _weighting() -> None:
    """Every step's table has a cell and its factors. A calibrated person's are what the old view of weights implies."""
    numbers, adjusted = range(_ask("select count(*) from fi_replicates") + 1), _has("fi_response_factors")
    if _has("fi_multipliers"):
        before = [f"(initial_weight + swing * s{k})" + f" * a{k}" * adjusted for k in numbers]
        factors = ", ".join(f"coalesce(w{k} / nullif({before[k]}, 0), 1) as f{k}" for k in numbers)
        op.execute(
            f"create table fi_calibration_factors as select person as cell, {factors} from fi_weights "
            "inner join fi_person_margins using (person) inner join fi_class_shifts using (factor_class)"
            + " inner join fi_response_factors using (response_class)"
            * adjusted
        )
        op.execute("create or replace table fi_person_margins as select *, person as cell from fi_person_margins")
        op.execute("drop table fi_multipliers")
    op.execute("delete from fi_shapes where name = 'fi_multipliers'")
    if adjusted:
        renamed = ", ".join(f"a{k} as f{k}" for k in numbers)
        op.execute(
            "create or replace table fi_response_factors as "
            f"select response_class as cell, {renamed} from fi_response_factors"
        )
    if _has("fi_raking_factors"):
        op.execute("alter table fi_raking_factors rename column margin to cell")
    _table("fi_series_design", series=TEXT, person=INT, factor_class=INT, amplitude=REAL)
    op.add_column("fi_replicates", sa.Column("series", TEXT))
    op.add_column("fi_replicates", sa.Column("measure", REAL))


# What earlier releases left out of a variance, and only a rerun can put in.
_SHORT = {
    "'reuse'": "exists (select 1 from fi_donor_replicates) and exists (select 1 from fi_shifts)",
    "null": "{adjusted} and exists (select 1 from fi_design where sampling_fraction > 0.01)",
}
_NOTE = "An earlier release prepared this, and its standard error can be too small here; run the study again."


def _methods() -> None:
    op.add_column("fi_stand_ins", sa.Column("rank", INT))
    op.execute("update fi_stand_ins set rank = 1")
    for method, condition in _SHORT.items():
        if _ask("select " + condition.format(adjusted=_has("fi_response_factors"))):
            op.execute(f"insert into fi_cautions (method, least_share, note) values ({method}, 0, '{_NOTE}')")
            op.execute(
                f"update fi_results set note = concat_ws(' ', note, '{_NOTE}') "
                f"where method = coalesce({method}, method)"
            )


def _rules() -> None:
    op.add_column("fi_switches", sa.Column("value", REAL))
    reals, keys = sa.ARRAY(REAL), dict.fromkeys(["item", "person", "fit"], INT)
    fit = dict.fromkeys(["fit", "item", "rule", "cell_level", "first_term"], INT)
    _table("fi_rule_fits", **fit, cell=TEXT, respondents=INT, coefficients=reals, inverse=reals, unit_variance=REAL)
    _table("fi_predictions", **keys, is_recipient=FLAG, x=reals, v=REAL, y=REAL, prediction=REAL)
    _table("fi_rule_values", **keys, donor=INT, ratio=REAL, value=REAL)


def upgrade() -> None:
    for part in (_run, _versions, _replicates, _weighting, _methods, _rules):
        part()
