"""The rows and replicate weights of a file for other survey software, as the working view `fi_export`."""

from fracimp_sql import limits, methods
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError, argument, suggestion
from fracimp_sql.estimates.method import Method
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Study
from fracimp_sql.versions.derived import allocated

# What the weights are for, and their coefficients.
Design = tuple[str, list[float]]
_PURPOSES = {
    "naive": "These weights treat imputed values as reported, so they give the naive standard errors.",
    "inflation": "These replicate weights are inflated for imputation, and give the standard errors of 'inflation'.",
}
_ITEM_PURPOSE = "These weights give the {method} standard errors of totals, means and shares of {items}, in any domain."
_INSTEAD = "For a file of ordinary size, run the study with the method 'fractional', which adds no replicates."


def _kept(layout: Layout, names: list[str]) -> list[str]:
    dropped = {"fi_weight", *(name.lower() for name in layout.replicate_columns)}
    return [name for name in names if name.lower() not in dropped]


def _completed(db: Database, study: Study, layout: Layout) -> Design:
    used = methods.of(study)
    method = next((each for each in used if each.weights), used[0])
    if not (coefficients := dict(db.rows("presentation/export/coefficients", method=method.name))):
        raise InputError(
            f"this run has no replicate weights to export. For a census, name an item with {argument('item')}."
        )
    names, weights = _kept(layout, layout.shown), method.weights or "fi_weights"
    db.temp_view("presentation/export/microdata", into="fi_export", names=names, weights=weights)
    return _PURPOSES[method.name], list(coefficients.values())


def _fractional(db: Database, layout: Layout, method: Method, item: Item) -> list[float]:
    """A row for each donor. The other items are left out: these weights do not carry their imputation variance."""
    coefficients = dict(db.rows("presentation/export/coefficients", method=method.name))
    if len(coefficients) > limits.REPLICATES:
        raise InputError(
            f"the exact form has {len(coefficients):,} replicates. Run the study with [variance] series = 100."
        )
    items = {each.name.lower() for each in layout.items}
    names = _kept(layout, [name for name in layout.columns if name.lower() not in items])
    params = {"names": names, "item": item, "changes": method.fraction_changes, "numbers": list(coefficients)}
    db.temp_view("presentation/export/fractional", into="fi_export", **params)
    return list(coefficients.values())


def _versions(db: Database, study: Study, layout: Layout, method: Method, items: list[Item]) -> list[float]:
    """The sample and its versions, without any column that follows another item."""
    wanted = {item.name.lower() for item in items}
    others = allocated(study, layout) - wanted
    lost = others | {entry.name.lower() for entry in layout.following(others)} | layout.unfollowed.keys()
    lost |= {e.name.lower() for e in layout.following(wanted)} - {
        e.name.lower() for e in layout.following(wanted, windows=layout.stores_households)
    }
    names = _kept(layout, [name for name in layout.shown if name.lower() not in lost])
    params = {
        "names": names,
        "method": method,
        "sets": [own for own in layout.item_sets if any(i in own for i in items)],
    }
    coefficients = dict(db.rows("presentation/export/moving", **params))
    if len(coefficients) > limits.REPLICATES:
        raise InputError(
            f"under {method.name!r} this file would have {len(coefficients):,} replicate weights, and the limit is "
            f"{limits.REPLICATES:,}. {_INSTEAD}"
        )
    if study.replicates.centred_on_mean and max(coefficients, default=0) > layout.replicate_count:
        raise InputError(
            f"{method.name!r} adds replicates that are centred on the estimate, and other software cannot mix centres. "
            "Run the study with [replicates] center = \"estimate\", or with the method 'fractional'."
        )
    db.temp_view("presentation/export/versions", into="fi_export", numbers=list(coefficients), **params)
    return list(coefficients.values())


def define(db: Database, study: Study, layout: Layout, names: list[str]) -> Design:
    """With no item's name, the completed persons. Otherwise rows whose weights carry those items' imputation."""
    if layout.implicates:
        raise InputError("no one set of weights carries implicates. Export the view completed_persons, by fi_file.")
    if not names:
        return _completed(db, study, layout)
    known = {item.name.lower(): item for item in layout.items}
    for name in (name for name in names if name.lower() not in known):
        if name.lower() in study.grouped_items:
            raise InputError(f"the donors of {name} are not yet inferred. Run `fracimp prepare` on it first.")
        raise InputError(f"{name!r} is not an imputed item. {suggestion(name, (item.name for item in layout.items))}")
    items, used = [known[name] for name in dict.fromkeys(map(str.lower, names))], methods.of(study)
    if not (able := [method for method in used if method.switches]):
        kinds = ", ".join(repr(kind.name) for kind in methods.ALL if kind.switches)
        raise InputError(f"a file for an item needs one of the methods {kinds}, and this run has none")
    method = next((each for each in able if each.fraction_changes), able[-1])
    if method.fraction_changes and len(items) == 1:
        coefficients = _fractional(db, layout, method, items[0])
    else:
        coefficients = _versions(db, study, layout, method, items)
    return _ITEM_PURPOSE.format(method=method.name, items=", ".join(item.name for item in items)), coefficients
