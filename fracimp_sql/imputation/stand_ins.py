"""Find a donor's stand-ins: the respondents nearest to it, whose values show how another's might have differed."""

from fracimp_sql.engine.database import Database
from fracimp_sql.imputation.pools import Pools, Sets, match
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Imputation, Study

# A donor's own household is among those of its cell, so with two there is one from which to take a stand-in.
HOUSEHOLDS = 2


def _search(db: Database, imputation: Imputation, name: str, sets: Sets, rank: int) -> None:
    households = HOUSEHOLDS + rank - 1
    pools = Pools(db, imputation, name, sets, (imputation.min_donors, households), (1, households), {"complete": False})
    with db.working():
        if pools.place("imputation/stand_ins/wanted", rank=rank)[0]:
            pools.index().search(name, "imputation/stand_ins/requests", bars=rank, rank=rank, **pools.params)
            db.insert("imputation/stand_ins/stand_ins", search=name, rank=rank)


def find(db: Database, study: Study, layout: Layout, items: list[Item], count: int) -> None:
    """Each reported all that the donor gives. Where nobody did, there is one for each item."""
    assert study.imputation is not None
    imputation = study.imputation.for_group(items[0].group)
    if "fi_matching" not in db.temporary:
        match(db, imputation, layout, items)
    for rank in range(1, count + 1):
        _search(db, imputation, "fi_stand_in", [items], rank)
        if len(items) > 1 and db.value("imputation/stand_ins/any_lacking", items=items, rank=rank):
            _search(db, imputation, "fi_item_stand_in", [[item] for item in items], rank)
