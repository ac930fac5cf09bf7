"""One list of derived columns, and stored versions; a figure's replicates as lists; notes and cautions.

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
    return study | {"notes": []}


def _layout(layout: dict[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in layout.items() if key not in ("late_columns", "late_reach", "moving_columns")}
    for name in (
        ("equivalised_income", "derived_equivalised_income") if "equivalent_adults" in layout["derived"] else ()
    ):
        if layout["late_reach"].get(name) and name not in layout["made_from"]:
            kept["derived"]["equivalised_income"] = name
    new: dict[str, Any] = {"survey": None, "defined": {}, "formulas": [], "unfollowed": {}}
    return kept | new | {"stores_households": True, "stem": "fi"}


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


def upgrade() -> None:
    for part in (_run, _versions, _replicates):
        part()
