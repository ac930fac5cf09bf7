"""One stored figure less another, from their stored deviations."""

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.study.model import Estimate


def store(db: Database, estimate: Estimate) -> dict[str, object]:
    """Returns what its row of `fi_definitions` takes from the first of the two."""
    stored = {row[0]: row[1:] for row in db.rows("estimates/stored_names")}
    for name, domain in [(estimate.of, estimate.domain), (estimate.minus or estimate.of, estimate.minus_domain)]:
        if name not in stored:
            raise InputError(f"{db.scope}: there is no estimate {name!r}. {suggestion(str(name), stored)}")
        if domain is not None and domain not in stored[name][0]:
            raise InputError(f"{db.scope}: {name} has no domain {domain!r}. {suggestion(domain, stored[name][0])}")
    if not db.temp("differences/pairs", difference=estimate):
        raise InputError(f"{db.scope}: the two estimates have no domain in common")
    db.temp("differences/deviations")
    db.insert("differences/replicate_estimates")
    db.insert("differences/results")
    return dict(zip(("by_names", "by_types"), stored[estimate.of][1:], strict=True))
