"""The views of results, as they may be published."""

import pyarrow as pa

from fracimp_sql.engine.database import Database
from fracimp_sql.presentation import views
from fracimp_sql.presentation.disclosure import WITHHELD, Screen
from fracimp_sql.study import context

PUBLIC_VIEWS = ["estimates", "comparison", "variance_components"]


def tables(db: Database, wanted: list[str]) -> dict[str, pa.Table]:
    """Without the estimates that pick records out by their ids."""
    screen, stored = Screen(db, *context.restore(db)), context.estimates(db)
    found = {name: own for name, each in stored.items() if (own := screen.sensitive(each)) is not None}
    rows = [{"name": name, "domain": domain} for own in found.values() for name, domain in own]
    kept = {"name", "domain", "label", "fi_label", "method"}
    by = {column.name for column in views.by_columns(db)}
    params = {"definitions": list(found), "note": WITHHELD}
    with db.registered("fi_withheld", pa.Table.from_pylist(rows, pa.schema({"name": "string", "domain": "string"}))):
        return {
            view: db.arrow(
                "presentation/export/public", view=view, names=list(db.columns(view)), kept=kept | by, **params
            )
            for view in wanted
        }
