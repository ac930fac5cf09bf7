"""Beaghen (2013), section 2.6: impute again inside each random group."""

from collections.abc import Iterator

from fracimp_sql.engine.database import Build, Database
from fracimp_sql.estimates.method import Method
from fracimp_sql.imputation import finding
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.versions import building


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

    @property
    def draws(self) -> int:
        return 1

    def completions(self, layout: Layout, kind: str = "table") -> list[Build]:
        return [building.recompleted(layout, self.draws, kind)]

    def redraw(self, db: Database, layout: Layout, *, by_group: bool) -> None:
        assert self.study.imputation is not None
        finding.redraw(db, self.study.imputation, layout, self.draws, by_group=by_group)
        db.build(self.completions(layout))


class Reimputation(Redrawing):
    name = "reimputation"
    about = "Each replicate draws its donors afresh, so the replicates differ by imputation as well as by sampling."
    limit = "With few replicates, the standard errors are themselves noisy."
    rows = "recompleted"

    def faults(self) -> Iterator[str]:
        if self.study.replicates.method != "random-groups":
            yield "'reimputation' is unbiased only with [replicates] method = 'random-groups'"
        yield from super().faults()

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        self.redraw(db, layout, by_group=True)
