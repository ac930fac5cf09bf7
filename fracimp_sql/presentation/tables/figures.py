"""Read the figures of stored estimates, each with its naive standard error beside it."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

from fracimp_sql.engine.database import Database
from fracimp_sql.presentation.tables import titles
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
# A margin of error is at 90%, as the Census Bureau publishes it.
Z_90 = 1.645
# The name of the estimate whose figures are the differences between another's.
PAIRS = "all pairs"
FEWEST_PERSONS, LARGEST_RELATIVE_ERROR = 30, 0.3


class Value(NamedTuple):
    """Of a by column or a category. Two codes may have one label."""

    code: str | None
    label: str
    # The label that programs see, where readers get other words.
    stored: str | None = None


@dataclass(frozen=True)
class Figure:
    name: str
    domain: str
    label: str
    domain_order: int
    # One for each by column. It is None where the figure is over all of that column's values.
    values: tuple[Value | None, ...]
    category: Value | None
    category_order: int
    estimate: float | None
    se: float | None
    naive_se: float | None
    ci_lower: float | None
    ci_upper: float | None
    n: int | None
    n_missing: int | None
    df: float | None
    test_df: float | None
    p_value: float | None
    naive_p_value: float | None
    note: str | None
    unit: str | None = None
    # Its place among its like, with 1 for the highest; and how it differs from the row that it was tested against.
    rank: int | None = None
    versus: "Figure | None" = None

    @property
    def moe(self) -> float | None:
        return None if self.se is None else Z_90 * self.se

    @property
    def rise(self) -> float | None:
        """How much larger the standard error is than the naive one, as a share of that."""
        return self.se / self.naive_se - 1 if self.se is not None and self.naive_se else None


@dataclass(frozen=True)
class Answer:
    """The figures of one estimate, by one method."""

    estimate: Estimate
    subject: str
    method: str
    unit: str | None
    by: list[str]
    figures: list[Figure]
    is_census: bool
    # The same figures with their confidence limits, which take longer to find than all the rest.
    with_limits: Callable[[], list[Figure]]
    # In words: the by columns, and what the categories are of.
    headings: list[str]
    kind: str
    # Whether its categories are different measures, and more sentences for its legend.
    is_several: bool = False
    remarks: tuple[str, ...] = ()

    def changed(self, change: Callable[[list[Figure]], list[Figure]], **keys: Any) -> "Answer":
        return replace(self, figures=change(self.figures), with_limits=lambda: change(self.with_limits()), **keys)

    @property
    def title(self) -> str:
        in_domains = any(any(figure.values) for figure in self.figures) and self.estimate.name != PAIRS
        return self.subject + (f", by {titles.listed(list(map(titles.lower, self.headings)))}" if in_domains else "")

    @property
    def has_own_styles(self) -> bool:
        """Whether each category is on a scale of its own."""
        return self.is_several or self.estimate.statistic == "regression"

    @property
    def is_test(self) -> bool:
        return self.estimate.statistic in ("wald", "independence")

    @property
    def is_tested(self) -> bool:
        return self.estimate.statistic == "regression" or self.estimate.is_derived or self.is_test

    def is_reliable(self, figure: Figure) -> bool:
        """A coefficient or a difference may rightly be near 0, so its relative error is not held against it."""
        if figure.estimate is None or (figure.se is None and not self.is_test):
            return False
        if not self.is_census and figure.n is not None and figure.n < FEWEST_PERSONS:
            return False
        if self.is_tested or figure.se is None:
            return True
        if figure.se == 0 and not self.is_census:
            return figure.estimate != 0 and figure.unit != "share"
        return figure.se <= LARGEST_RELATIVE_ERROR * abs(figure.estimate)

    @property
    def typical(self) -> list[Figure]:
        """The reliable figures, if there are any."""
        return [figure for figure in self.figures if self.is_reliable(figure)] or self.figures

    def frame(self, figures: Sequence[Figure]) -> "pd.DataFrame":
        """Unrounded. A by column that has the name of one of ours gives way, with a trailing underscore."""
        import pandas as pd

        numbers = ["estimate", "se", "moe", "ci_lower", "ci_upper", "naive_se"]
        tests = ["test_df"] * self.is_test + ["p_value"] * self.is_tested
        own: dict[str, object] = {}
        if any(figure.category for figure in figures):
            own["measure" if self.is_several else "category"] = [
                figure.category and (figure.category.stored or figure.category.label) for figure in figures
            ]
        own |= {key: pd.array([getattr(each, key) for each in figures], dtype="float64") for key in numbers}
        own["std_se"] = pd.array([None if f.rise is None else 100 + 100 * f.rise for f in figures], dtype="float64")
        own |= {key: pd.array([getattr(each, key) for each in figures], dtype="float64") for key in ["df", *tests]}
        if any(figure.rank for figure in figures):
            own["rank"] = pd.array([figure.rank for figure in figures], dtype="Int64")
        if any(figure.versus for figure in figures):
            for column, key in {"difference": "estimate", "difference_se": "se", "difference_p": "p_value"}.items():
                own[column] = pd.array([f.versus and getattr(f.versus, key) for f in figures], dtype="float64")
        own["n"] = pd.array([figure.n for figure in figures], dtype="Int64")
        own["reliable"] = [self.is_reliable(figure) for figure in figures]
        own |= {key: [getattr(figure, key) for figure in figures] for key in ("note", "domain")}
        labels = {
            name + "_" * (name in own): [value.label if (value := each.values[n]) else "All" for each in figures]
            for n, name in enumerate(self.by)
        }
        return pd.DataFrame(labels | own)


def _within(where: str | None, by: list[str], figures: list[Figure]) -> list[Figure]:
    """Without the empty domains of a by column that `where` itself narrows."""
    words = set(re.findall(r"\w+", (where or "").lower()))
    narrowed = [n for n, name in enumerate(by) if name.lower() in words]
    return [
        figure for figure in figures if figure.n != 0 or figure.n_missing or not any(figure.values[n] for n in narrowed)
    ]


def _told_apart(figures: list[Figure]) -> list[Figure]:
    """A label that two codes share, or that a total or a blank has, is followed by its code."""
    keys = [(*figure.values, figure.category) for figure in figures]
    holders: dict[tuple[Any, ...], set[str | None]] = defaultdict(set)
    for key in keys:
        for n, value in enumerate(key):
            if value:
                holders[n, key[:n], value.label].add(value.code)
    shared = {(n, label) for (n, _, label), codes in holders.items() if len(codes) > 1 or label == "All"}

    def clear(n: int, value: Value | None) -> Value | None:
        is_unclear = value and value.code is not None and (n, value.label) in shared
        return Value(value.code, f"{value.label} ({value.code})") if value and is_unclear else value

    cleared = [tuple(clear(n, value) for n, value in enumerate(key)) for key in keys]
    return [replace(each, values=key[:-1], category=key[-1]) for each, key in zip(figures, cleared, strict=True)]


def _root(variance: float | None) -> float | None:
    return math.sqrt(variance) if variance is not None and variance >= 0 else None


def _place(row: Row) -> tuple[float, float, str]:
    """Of a category: by its band or label, and then with code 2 before code 10."""
    category = row.get("category") or ""
    number = float(category) if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d+)?", category) else math.inf
    return row.get("category_order") or math.inf, number, category


def _figure(row: Row, naive: Row, depth: int, category_order: int, unit: str | None) -> Figure:
    """A migrated figure has codes where a newer one has labels."""
    codes, labels = row["by_values"] or [], row["by_labels"]
    labels = ["missing" if code is None else code for code in codes] if labels is None else labels
    pairs = [*zip_longest(codes, labels), *[(None, None)] * depth][:depth]
    plain = ("estimate", "ci_lower", "ci_upper", "n", "n_missing", "df", "test_df", "p_value", "note")
    category = row.get("category")
    return Figure(
        name=row["name"],
        domain=row["domain"],
        label=row["label"] or row["domain"],
        domain_order=row["domain_order"],
        values=tuple(None if label is None else Value(code, label) for code, label in pairs),
        category=None if category is None else Value(category, row["category_label"] or category),
        category_order=category_order,
        se=_root(row.get("variance")),
        naive_se=_root(naive.get("variance")),
        naive_p_value=naive.get("p_value"),
        unit=unit,
        **{key: row.get(key) for key in plain},
    )


def _figures(rows: list[Row], method: str, where: str | None, by: list[str], unit: str | None) -> list[Figure]:
    naive = {(row["name"], row["domain"]): row for row in rows if row["method"] == "naive"}
    places = {place: number for number, place in enumerate(sorted(set(map(_place, rows))), 1)}
    own = sorted((row for row in rows if row["method"] == method), key=lambda row: (row["domain_order"], _place(row)))
    found = [_figure(row, naive[row["name"], row["domain"]], len(by), places[_place(row)], unit) for row in own]
    return _told_apart(_within(where, by, found))


def _in_words(figure: Figure, titles: dict[str, str]) -> Figure:
    """A coefficient, with the titles of its terms in place of their names."""
    if not figure.category:
        return figure
    code, label, _ = figure.category
    terms = (term.partition(": ") for term in label.split(" × "))
    words = " × ".join(titles.get(name.lower(), name) + colon + level for name, colon, level in terms)
    return replace(figure, category=Value(code, words, label))


def answer(
    db: Database, study: Study, layout: Layout, method: str, estimate: Estimate, learnt: Row, rows: list[Row]
) -> Answer:
    """From an estimate's rows of `fi_results`, and what `fi_definitions` has of it."""
    by = learnt["by_names"] or []

    def figures() -> list[Figure]:
        found = _figures(rows, method, estimate.where, by, learnt["unit"])
        return [_in_words(each, layout.titles) for each in found] if estimate.statistic == "regression" else found

    def with_limits() -> list[Figure]:
        from fracimp_sql.estimates.inference import add_limits

        add_limits(study, rows)
        return figures()

    is_tested = any(row.get("tested") for row in rows)
    shown = with_limits() if is_tested else figures()
    words = titles.Words(db, layout)
    subject = estimate.title or words.of_estimate(estimate, shown[0].label if len(shown) == 1 else None)
    is_census, headings = study.replicates.method == "none", list(map(words.heading, by))
    return Answer(
        estimate, subject, method, learnt["unit"], by, shown, is_census, with_limits, headings, words.kind(estimate)
    )


def read(db: Database, study: Study, layout: Layout, method: str, names: Sequence[str] | None = None) -> list[Answer]:
    """Of the named stored estimates or of all, in the order in which they were stored."""
    stored = sorted(db.listed("fi_definitions"), key=lambda row: row["position"])
    return [
        answer(
            db, study, layout, method, Estimate.model_validate_json(row["definition"]), row,
            db.records("presentation/tables/figures", name=row["name"]),
        )
        for row in stored
        if names is None or row["name"] in names
    ]  # fmt: skip
