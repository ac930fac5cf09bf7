"""Complete the file: fill in the donors' values, and work out the incomes and poverty that follow."""

from fracimp_sql.engine.database import Database
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study


def run(db: Database, study: Study, layout: Layout) -> None:
    with db.working():
        db.temp_view("completion/filled", files=study.point_donors, redrawn=False)
        db.table("completion/completed", filled="fi_filled", redrawn=False)
    define_rows(db, study)


def define_rows(db: Database, study: Study) -> None:
    db.view("completion/rows", completed="fi_completed", files=study.point_donors)


def redo(db: Database, draws: int) -> None:
    """Complete the file again for each repetition in `fi_redraws`."""
    db.temp_view("completion/filled", into="fi_refilled", files=draws, redrawn=True)
    db.table("completion/completed", into="fi_recompleted", filled="fi_refilled", redrawn=True)


def define_redrawn_rows(db: Database) -> None:
    db.view("completion/rows", into="fi_redrawn_rows", completed="fi_recompleted", files=1)


def outline_rows(db: Database) -> None:
    """Make `fi_outline_rows`, which has the columns of `fi_rows` and no rows."""
    db.temp_view("completion/outline")
    db.temp_view("completion/rows", into="fi_outline_rows", completed="fi_outline", files=1)
