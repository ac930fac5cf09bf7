"""Add the covariance between the uses of one donor's value, which the naive replicates lack. docs/methods/reuse.md"""

from collections.abc import Iterator

from fracimp_sql.engine.database import Database
from fracimp_sql.estimates.method import Method
from fracimp_sql.imputation.pools import Pools, Sets, match
from fracimp_sql.loading import cautions
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Imputation

# A donor's own household is among those of its cell, so with two there is one from which to take a stand-in.
_HOUSEHOLDS = 2


def _find_stand_ins(db: Database, imputation: Imputation, name: str, sets: Sets) -> int:
    """Returns how many donors are left without."""
    needs = (imputation.min_donors, _HOUSEHOLDS)
    pools = Pools(db, imputation, name, sets, needs, (1, _HOUSEHOLDS), {"complete": False})
    with db.working():
        placed, unplaced = pools.place("methods/reuse/wanted")
        if placed:
            pools.index().search(name, "methods/reuse/requests", bars=1, **pools.params)
            db.insert("methods/reuse/stand_ins", search=name)
    return unplaced


class Reuse(Method):
    name = "reuse"
    about = (
        "A donor's answer counts once for the donor and again for each recipient, so its chance error counts more "
        "than the usual calculation supposes. The method swaps each donor for a similar respondent, sees how far "
        "the figure moves, and adds the variance that the repeated use brings."
    )
    limit = "In simulation its variance is a little low for the mean of a small area."
    switches = "reuse"
    households = _HOUSEHOLDS

    def faults(self) -> Iterator[str]:
        if self.study.point_donors > 1:
            yield "'reuse' counts the uses of each recipient's one donor, so `point_donors` must be 1"

    def donors(self, listed: int) -> int:
        return 1

    def search(self, db: Database, layout: Layout, items: list[Item]) -> None:
        assert self.study.imputation is not None
        imputation = self.study.imputation.for_group(items[0].group)
        if "fi_matching" not in db.temporary:
            match(db, imputation, layout, items)
        if _find_stand_ins(db, imputation, "fi_stand_in", [items]) and len(items) > 1:
            _find_stand_ins(db, imputation, "fi_item_stand_in", [[item] for item in items])

    def prepare(self, db: Database, layout: Layout, items: list[Item]) -> None:
        db.temp("methods/reuse/uses", items=items)
        db.insert("methods/reuse/switches", items=items)
        db.temp("methods/reuse/added")
        for template in ("multiples", "coefficients", "donor_replicates"):
            db.insert(f"methods/reuse/{template}", items=items)

    def review(self, db: Database, layout: Layout, items: list[Item]) -> None:
        cautions.add(db, "reuse", "methods/reuse/warn_alone", items=items)
        if self.study.replicates.psu or self.study.replicates.method == "half-samples":
            cautions.add(db, "reuse", "methods/reuse/warn_psus", items=items)
