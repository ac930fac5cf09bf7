"""What a known survey's preset says of a file; a study's own notes; and each figure's cautions.

The product works out the first when it rebuilds the views.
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
    return layout | {"survey": None}


def _run() -> None:
    connection = op.get_bind()
    for study, layout in connection.execute(sa.text("select study, layout from fi_run")).all():
        documents = {"study": _study(json.loads(study)["study"]), "layout": _layout(json.loads(layout)["layout"])}
        connection.execute(
            sa.text("update fi_run set study = :study, layout = :layout"),
            {name: json.dumps({"format": 3, name: document}) for name, document in documents.items()},
        )


def upgrade() -> None:
    _run()
    op.add_column("fi_results", sa.Column("cautions", TEXT))
