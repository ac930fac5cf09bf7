"""Find the nearest member of a pool for each request, by searching ever wider around it."""

from dataclasses import dataclass
from typing import Any

from fracimp_sql import sizes
from fracimp_sql.engine.database import Database

_EVERYWHERE = 2.0**200


@dataclass(frozen=True)
class Index:
    """The members of some pools, arranged for searching, in working tables whose names begin with `name`."""

    db: Database
    name: str
    axes: range

    def build(self, members: str) -> "Index":
        self.db.temp("imputation/search/slots", into=f"{self.name}_slots", members=members, axes=self.axes)
        self.db.temp("imputation/search/sites", into=f"{self.name}_sites", index=self.name, axes=self.axes)
        return self

    def search(self, name: str, template: str, *, bars: int = 0, **params: Any) -> str | None:
        """Settle the requests that a template makes. Returns the table of attempts, or None if there was no request.

        `bars` is the most households that a request avoids. Every pool must hold a member that its requests accept.
        """
        db = self.db
        if not db.temp(template, into=f"{name}_requests", **params):
            return None
        names = {"search": name, "index": self.name, "axes": self.axes, "bars": range(1, bars + 1)}
        db.temp("imputation/search/no_attempts", into=f"{name}_attempts", **names)
        db.temp_view("imputation/search/open", into=f"{name}_open", **names)
        growth = 1.0
        while comparisons := db.value("imputation/search/pending", **names):
            wider = _EVERYWHERE if comparisons < sizes.FEW_COMPARISONS else growth
            attempts = db.insert("imputation/search/search", into=f"{name}_attempts", growth=wider, **names)
            assert attempts or wider < _EVERYWHERE, "a pool has no member that its request accepts"
            growth *= 4 if len(self.axes) == 1 else 2
        return f"{name}_attempts"
