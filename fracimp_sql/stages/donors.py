"""Find the donors that the study does not give."""

from dataclasses import dataclass
from itertools import count

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.expressions import is_number
from fracimp_sql.engine.faults import Faults, findings, warn_of
from fracimp_sql.errors import InputError
from fracimp_sql.stages.search import Search
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Imputation, Study


@dataclass
class _Matcher:
    """The search for some items that share their donors: one item, or a whole record."""

    db: Database
    imputation: Imputation
    search: Search
    items: list[Item]
    by_group: bool = False

    def place(self, rank: int | None, households: int, extra_uses: int | None = None) -> int:
        """Put the recipients who lack a rank in their first large enough cell. Returns how many have none."""
        db, needs = self.db, {"households": households, "min_donors": self.imputation.min_donors}
        if extra_uses is not None:
            needs["min_donors"] = 1
            db.temp("donors/follow_up/spare_uses", extra_uses=extra_uses)
        db.temp_view("donors/respondents", items=self.items, extra_uses=extra_uses)
        db.temp("donors/wanted", items=self.items, rank=rank)
        for level in range(1, len(self.imputation.cells) + 1):
            db.temp("donors/placed", into="fi_wanted", level=level, **needs)
            if not (unplaced := int(db.value("donors/unplaced"))):
                break
        if unplaced and extra_uses is None:
            raise InputError(*findings(db, "donors/check_placed", items=self.items, by_group=self.by_group, **needs))
        db.temp("donors/members", levels=level)
        return unplaced

    def infer_first(self) -> None:
        self.db.temp("donors/value_pools", items=self.items)
        if self.db.temp("donors/requests/inferred", into="fi_requests"):
            self.db.temp_view("donors/value_members")
            self.search.index("fi_value_members")
            self.search.settle()
            self.db.insert("donors/donors", items=self.items, rank=1, origin="inferred")

    def find(self, rank: int) -> bool:
        if not self.db.temp("donors/requests/ranked", into="fi_requests", items=self.items, rank=rank):
            return False
        self.search.settle()
        return True

    def ration_first(self) -> None:
        """Use up every donor's allowance before raising it by one (Fay 1999, section 2.2)."""
        for extra_uses in count():
            while True:
                unplaced = self.place(1, 1, extra_uses)
                self.search.index("fi_members")
                if not self.find(1):
                    break
                self.db.temp("donors/follow_up/accepted", into="fi_search")
                self.db.insert("donors/donors", items=self.items, rank=1, origin="found")
            if not unplaced:
                return

    def find_all(self, donors: int) -> None:
        self.place(donors, donors)
        if self.imputation.flags:
            self.infer_first()
        if self.imputation.follow_up and self.imputation.follow_up.limit_uses:
            self.ration_first()
            self.place(donors, donors)
        self.search.index("fi_members")
        for rank in range(1, donors + 1):
            if self.find(rank):
                self.db.insert("donors/donors", items=self.items, rank=rank, origin="found")

    def redraw(self, draws: int, households: int) -> None:
        self.place(None, households)
        self.search.index("fi_members")
        self.db.temp("donors/requests/redrawn", into="fi_requests", draws=draws)
        self.search.settle()
        self.db.insert("donors/redraws", items=self.items)


def _prepare(db: Database, imputation: Imputation, layout: Layout, by_group: bool, ranks: int) -> Search:
    types = {name.lower(): kind for name, kind in layout.columns.items()}
    if wrong := [name for name in imputation.distance if not is_number(types[name.lower()])]:
        raise InputError(
            f"[imputation] `distance` needs numbers, unlike {', '.join(wrong)}. Put categories in `cells`."
        )
    if (imputation.order or imputation.distance) and (faults := findings(db, "donors/check_keys")):
        raise InputError(*faults)
    numeric_order = len(imputation.order) == 1 and is_number(types[imputation.order[0].lower()])
    db.temp("donors/matching", by_group=by_group, numeric_order=numeric_order, ranks=range(1, ranks + 1))
    return Search(db, imputation)


def _groups(imputation: Imputation, layout: Layout) -> list[list[Item]]:
    return [layout.items] if imputation.whole_record else [[item] for item in layout.items]


def _searches(db: Database, imputation: Imputation, layout: Layout) -> list[_Matcher]:
    """Prepare a search for each group of items that lacks donors."""
    if not (lacking := {item for (item,) in db.rows("donors/lacking")}):
        return []
    search = _prepare(db, imputation, layout, by_group=False, ranks=layout.donor_count)
    if imputation.follow_up:
        db.temp("donors/follow_up/cases")
        db.table("donors/follow_up/thinned")
    groups = _groups(imputation, layout)
    return [_Matcher(db, imputation, search, items) for items in groups if lacking & {item.number for item in items}]


def check(db: Database, imputation: Imputation, layout: Layout) -> None:
    """Refuse the cells that have too few respondents, without searching."""
    faults = Faults(db)
    db.temp("donors/item_counts")
    for matcher in _searches(db, imputation, layout):
        with faults.collecting():
            matcher.place(layout.donor_count, layout.donor_count)
    faults.stop_if_any()


def run(db: Database, study: Study, imputation: Imputation, layout: Layout) -> None:
    db.temp("donors/item_counts")
    if not (study.facilities or imputation.follow_up):
        warn_of(db, "donors", "donors/warn_rates")
    matchers = _searches(db, imputation, layout)
    for matcher in matchers:
        with db.scoped(", ".join(item.name for item in matcher.items)):
            matcher.find_all(layout.donor_count)
    if matchers and imputation.follow_up and imputation.follow_up.limit_uses:
        warn_of(db, "donors", "donors/follow_up/warn_uses")
    if matchers and not (imputation.order or imputation.distance or imputation.random):
        db.warn(
            "donors",
            "No [imputation] `order` or `distance` is set, so donors are the nearest in the persons' sort order.",
        )
    if study.redraws:
        by_group = "reimputation" in study.methods
        search = _prepare(db, imputation, layout, by_group, ranks=0)
        for items in _groups(imputation, layout):
            _Matcher(db, imputation, search, items, by_group).redraw(
                study.redraws, 1 if by_group else layout.donor_count
            )
