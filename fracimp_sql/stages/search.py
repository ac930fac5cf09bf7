"""Find the nearest donor for each request, by searching ever wider around it."""

from fracimp_sql.engine.database import Database
from fracimp_sql.study.model import Imputation

# Up to this many distances, comparing each request with its whole pool is quicker than more rounds.
_FEW_COMPARISONS = 200_000
_EVERYWHERE = 2.0**200


def _axes(imputation: Imputation) -> list[int]:
    return list(range(1, max(len(imputation.distance), 1) + 1))


def index(db: Database, imputation: Imputation, members: str) -> None:
    """Arrange the pools' members for searching."""
    db.temp("donors/search/slots", members=members, axes=_axes(imputation))
    db.temp("donors/search/sites", axes=_axes(imputation))


def settle(db: Database, imputation: Imputation, rank: int) -> None:
    """Give each row of `fi_requests` a donor, in `fi_search`. Every pool must hold one that is not barred."""
    axes = _axes(imputation)
    db.temp("donors/search/opened", into="fi_search", rank=rank, axes=axes)
    growth = 1.0
    while comparisons := db.value("donors/search/pending"):
        db.temp("donors/search/search", axes=axes, growth=_EVERYWHERE if comparisons < _FEW_COMPARISONS else growth)
        growth *= 4 if len(axes) == 1 else 2
