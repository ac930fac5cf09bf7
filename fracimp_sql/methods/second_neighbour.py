"""Fay (1999): in a census, give recipients their second donors' values, in three series of replicates."""

from collections.abc import Iterator

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.method import Method
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Study


class SecondNeighbour(Method):
    name = "second-neighbour"
    about = (
        "Each imputed value is replaced by that of a second, equally suitable donor, and the variance comes from "
        "how far the figure moves."
    )
    limit = "It assumes that a recipient's two donors have about the same expected value."
    keys = ("series",)
    switches = "swap"
    divisible = False
    fraction_changes = "fi_series_changes"

    def faults(self) -> Iterator[str]:
        if self.study.replicates.method != "none":
            yield "'second-neighbour' leaves out sampling error, so it is for a census ([replicates] method = 'none')"

    def donors(self, listed: int) -> int:
        return max(2, listed)

    def donor_faults(self, donors: int) -> Iterator[str]:
        if (self.study.point_donors, donors) != (1, 2):
            yield (
                "'second-neighbour' needs 1 point donor of 2 donors; "
                f"the study has {self.study.point_donors} of {donors}"
            )

    @classmethod
    def define_views(cls, db: Database, study: Study) -> None:
        if cls.name in study.methods:
            db.view("methods/second_neighbour/series")
            db.view("methods/second_neighbour/series_changes")

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        db.insert("methods/switches/swaps", into="fi_switches", items=items)
        db.insert("methods/second_neighbour/multiples")
        db.insert("methods/second_neighbour/coefficients")
