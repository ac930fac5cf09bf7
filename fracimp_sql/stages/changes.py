"""Complete the file, and record how each variance method changes its imputed values in each replicate."""

from fracimp_sql.engine.database import Database
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study

# Under indicator = "interpolate", the groups whose incomes are interpolated, as columns of fi_swaps.
_JOINT_SCHEMES = ("family", "unit")


def _schemes(study: Study) -> tuple[str, ...]:
    interpolates = study.imputation and study.imputation.indicator == "interpolate"
    return _JOINT_SCHEMES if interpolates and "fractional" in study.methods else ()


def complete(db: Database, study: Study, layout: Layout) -> None:
    """Make `fi_completed` and `fi_swaps`, and `fi_recompleted` for the methods that impute again."""
    if study.imputation:
        db.table("changes/donated", redrawn=False)
    db.table("changes/completed", files=study.point_donors, redrawn=False)
    if study.imputation and layout.donor_count > 1:
        db.insert("changes/swaps")
        for scheme in _schemes(study):
            db.insert("changes/joint_swaps", into="fi_swaps", scheme=scheme)
    if study.imputation and study.redraws:
        db.temp("changes/donated", into="fi_redonated", redrawn=True)
        db.table("changes/completed", into="fi_recompleted", files=study.redraws, redrawn=True)


def run(db: Database, study: Study) -> None:
    if study.imputation and "fractional" in study.methods:
        db.insert("changes/fractional", into="fi_changes")
        for scheme in _schemes(study):
            db.insert("changes/interpolated", into="fi_changes", scheme=scheme)
    if study.imputation and "second-neighbour" in study.methods:
        db.temp("changes/second_neighbour_units")
        db.insert("changes/second_neighbour", into="fi_changes")


def define_rows(db: Database, study: Study) -> None:
    """Make the views that estimates read, and list each method's replicates."""
    db.view("changes/rows", imputed="fi_completed", keys=["file"], files=study.point_donors)
    if study.imputation and study.redraws:
        db.view("changes/rows", into="fi_redrawn_rows", imputed="fi_recompleted", keys=["file"], files=1)
    db.insert("changes/coefficients")


def outline_rows(db: Database) -> None:
    """A temporary, empty `fi_rows`."""
    db.temp_view("changes/outline")
    db.temp_view("changes/rows", imputed="fi_outline", keys=["file"], files=1)
