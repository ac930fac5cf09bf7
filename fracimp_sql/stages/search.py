"""Find the nearest donor for each request, by searching ever wider around it."""

from fracimp_sql.engine.database import Database
from fracimp_sql.study.model import Imputation

# Up to this many distances, comparing each request with its whole pool is quicker than more rounds.
_FEW_COMPARISONS = 200_000
_EVERYWHERE = 2.0**200


class Search:
    """A search among the persons of `fi_matching`. It is `crowded` if some of them have the same coordinates."""

    def __init__(self, db: Database, imputation: Imputation) -> None:
        self.db = db
        self.axes = range(1, max(len(imputation.distance), 1) + 1)
        self.crowded = bool(db.value("donors/search/crowded", axes=self.axes))

    def index(self, members: str) -> None:
        """Arrange the pools' members for searching."""
        if self.crowded:
            self.db.temp("donors/search/slots", members=members, axes=self.axes)
        self.db.temp("donors/search/sites", members=members, axes=self.axes, crowded=self.crowded)

    def settle(self) -> None:
        """Give each row of `fi_requests` a donor, in `fi_search`. Every pool must hold one that is not barred."""
        db = self.db
        bars = range(1, db.value("donors/search/most_bars") + 1)
        db.temp("donors/search/opened", into="fi_search", axes=self.axes, bars=bars)
        growth = 1.0
        while comparisons := db.value("donors/search/pending"):
            wider = _EVERYWHERE if comparisons < _FEW_COMPARISONS else growth
            db.temp("donors/search/search", axes=self.axes, bars=bars, crowded=self.crowded, growth=wider)
            growth *= 4 if len(self.axes) == 1 else 2
