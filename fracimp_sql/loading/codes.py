"""Tell the columns whose numbers stand for categories from those of amounts."""

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.study.layout import Layout


def is_labelled(db: Database, layout: Layout, name: str | None) -> bool:
    """Whether a column's values are categories, by their labels: most have one, and not just their own number."""
    known = name is not None and layout.spelling(name) in layout.columns
    if not known or not db.rows("load/labels_of", names=[str(name).lower()]):
        return False
    return bool(db.value("load/mostly_labelled", name=layout.spelling(str(name))))


def is_code(db: Database, layout: Layout, name: str) -> bool:
    """Whether a column's numbers stand for categories, and so cannot be added. Those of 0 and 1 alone can."""
    listed = layout.survey and name.lower() in layout.survey.codes
    if not is_number(layout.columns.get(layout.spelling(name), "")) or not (listed or is_labelled(db, layout, name)):
        return False
    return not db.value("load/is_indicator", name=name)
