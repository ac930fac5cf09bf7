"""Beaghen (2013), section 2.6: impute again inside each random group."""

from collections.abc import Iterator

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.method import Method
from fracimp_sql.stages import completion
from fracimp_sql.stages.donors import finding
from fracimp_sql.study.layout import Item, Layout


class Redrawing(Method):
    """A method that imputes the whole file again."""

    divisible = False
    needs_person_weights = True

    def faults(self) -> Iterator[str]:
        imputation = self.study.imputation
        if imputation is None:
            yield f"{self.name!r} imputes again, and the study has no [imputation]"
        elif imputation.point_donors > 1 or imputation.follow_up:
            yield f"{self.name!r} draws one unrestricted donor again; it cannot follow `point_donors` or `follow_up`"

    def donors(self, listed: int) -> int:
        return max(1, listed)

    def redraw(self, db: Database, layout: Layout, draws: int, *, by_group: bool) -> None:
        assert self.study.imputation is not None
        finding.redraw(db, self.study.imputation, layout, draws, by_group=by_group)
        completion.redo(db, draws)
        self.define_stored_views(db)

    def define_stored_views(self, db: Database) -> None:
        completion.define_redrawn_rows(db)


class Reimputation(Redrawing):
    name = "reimputation"
    about = "Each replicate draws its donors afresh, so the replicates differ by imputation as well as by sampling."
    limit = "With few replicates, the standard errors are themselves noisy."
    rows = "fi_redrawn_rows"

    def faults(self) -> Iterator[str]:
        if self.study.replicates.method != "random-groups":
            yield "'reimputation' is unbiased only with [replicates] method = 'random-groups'"
        yield from super().faults()

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        self.redraw(db, layout, 1, by_group=True)
