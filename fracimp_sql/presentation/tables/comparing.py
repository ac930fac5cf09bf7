"""Rank a table's rows, and test their differences, with the covariances between them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from fracimp_sql import limits
from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError, argument, suggestion
from fracimp_sql.presentation.tables.figures import PAIRS, Answer, Figure, Value
from fracimp_sql.study.model import Estimate

# A difference is marked at the level that goes with a 90% margin.
LEVEL = 0.1
_CORRECTIONS = {"holm": "Holm's correction for {n} tests", "bonferroni": "Bonferroni's correction for {n} tests"}
_CORRECTIONS["none"] = "no correction for its {n} tests"
Key = tuple[str, str]


@dataclass
class Comparison:
    """What is asked for."""

    against: str | None
    pairs: bool
    correction: str
    by_t: bool = False

    def __post_init__(self) -> None:
        if self.correction not in _CORRECTIONS:
            raise InputError(f"there is no correction {self.correction!r}. {suggestion(self.correction, _CORRECTIONS)}")
        if self.pairs and self.against is not None:
            raise InputError(f"choose {argument('against')} or {argument('pairs')}")


def _key(figure: Figure) -> Key:
    return figure.name, figure.domain


def _label(figure: Figure) -> str:
    labels = [value.label for value in figure.values if value]
    return ", ".join(labels) if figure.values and labels else "All" if figure.values else str(figure.label)


def _rivals(answer: Answer) -> list[list[Figure]]:
    """The figures of one category; with no domains, all the categories."""
    found: dict[object, list[Figure]] = defaultdict(list)
    for figure in answer.figures:
        found[figure.category if answer.by else None].append(figure)
    return list(found.values())


def ranked(answer: Answer, order: str) -> Answer:
    """A total keeps its parts under it. They go by the first category's estimates, and equal ones share a rank."""
    if order not in ("descending", "ascending"):
        raise InputError(f"{argument('sort')} is descending or ascending, not {order!r}")
    sign = -1 if order == "descending" else 1

    def size(figure: Figure) -> float:
        return math.inf if figure.estimate is None else sign * figure.estimate

    def change(figures: list[Figure]) -> list[Figure]:
        if not answer.by:
            places = {each.category: n for n, each in enumerate(sorted(figures, key=size))}
            figures = [replace(each, category_order=places[each.category]) for each in figures]
        else:
            first = min(figure.category_order for figure in figures)
            leading = sorted((each for each in figures if each.category_order == first), key=size)
            rows = {each.values: n * any(each.values) for n, each in enumerate(leading, 1)}
            figures = [replace(each, domain_order=rows.get(each.values, len(rows) + 1)) for each in figures]
        alike: dict[object, list[Figure]] = defaultdict(list)
        for each in (each for each in figures if each.estimate is not None and (any(each.values) or not answer.by)):
            alike[(each.category, tuple(map(bool, each.values))) if answer.by else None].append(each)
        ranks: dict[Figure, int] = {}
        for some in alike.values():
            firsts: dict[float | None, int] = {}
            for n, each in enumerate(sorted(some, key=size), 1):
                ranks[each] = firsts.setdefault(each.estimate, n)
        return [replace(each, rank=ranks.get(each)) for each in figures]

    return answer.changed(change) if answer.figures else answer


def _base(answer: Answer, rivals: list[Figure], text: str) -> Figure:
    wanted = text.strip().lower()
    if wanted in ("all", "everyone") and answer.estimate.statistic == "total":
        raise InputError("a part's total cannot be tested against the whole's. Name another row, or use a share.")
    for names in (
        lambda each: [each.domain] if answer.by else [],
        lambda each: [_label(each), each.label, "everyone" * (each.domain == "all" and bool(answer.by))],
        lambda each: [", ".join(str(v.code) for v in (each.values if answer.by else [each.category]) if v)],
    ):
        if len(found := [each for each in rivals if wanted in map(str.lower, filter(None, names(each)))]) == 1:
            return found[0]
    raise InputError(f"the table has no single row {text!r}. {suggestion(text, map(_label, rivals))}")


def _wanted(answer: Answer, comparison: Comparison) -> Iterator[tuple[Figure, Figure]]:
    for rivals in _rivals(answer):
        if comparison.against is not None:
            base = _base(answer, rivals, comparison.against)
            yield from ((each, base) for each in rivals if each is not base)
            continue
        finest = [each for each in rivals if all(each.values)]
        if len(finest) > limits.COMPARED_ROWS:
            raise InputError(
                f"all pairs of {len(finest):,} rows are too many; the limit is {limits.COMPARED_ROWS} rows"
            )
        yield from combinations(sorted(finest, key=lambda each: (each.domain_order, each.category_order)), 2)


def _differences(
    db: Database, answer: Answer, comparison: Comparison, pairs: list[tuple[Figure, Figure]], replicates: str
) -> list[Figure]:
    """For each pair, the first less the second."""
    import numpy as np

    from fracimp_sql.solvers import intervals, significance

    keys = ("name", "domain", "other_name", "other_domain")
    rows = [dict(zip(keys, _key(a) + _key(b), strict=True)) | {"pair": n} for n, (a, b) in enumerate(pairs)]
    with db.registered("fi_pairs", rows):
        found = db.rows("presentation/tables/differences", replicates=replicates, method=answer.method)
    defined = np.array([None not in (a.estimate, a.se, b.estimate, b.se) for a, b in pairs])
    gaps = np.where(defined, [(a.estimate or 0) - (b.estimate or 0) for a, b in pairs], np.nan)
    df = np.array([min(a.df or math.inf, b.df or math.inf) if comparison.by_t else math.inf for a, b in pairs])
    variances = {method: np.where(defined, 0.0, np.nan) for method in ("naive", answer.method)}
    for method, pair, variance in found:
        variances[method][pair] += variance
    tests = {
        method: significance.corrected(intervals.p_values(gaps, variance, df, defined), comparison.correction)
        for method, variance in variances.items()
    }
    own, counts = variances[answer.method], np.ones(len(pairs))
    with np.errstate(invalid="ignore"):
        columns = {"estimate": gaps, "se": np.sqrt(own), "naive_se": np.sqrt(variances["naive"])}
    columns |= {"p_value": tests[answer.method], "naive_p_value": tests["naive"]}
    columns["ci_lower"], columns["ci_upper"] = intervals.limits(gaps, own, df, counts, counts < 0)
    return [
        replace(
            a,
            **{key: None if np.isnan(values[n]) else float(values[n]) for key, values in columns.items()},  # type: ignore[arg-type]
            unit={"share": "points", "percent": "points"}.get(a.unit or "", a.unit),
            n=None if a.n is None or b.n is None else min(a.n, b.n),
            df=min(a.df, b.df) if a.df and b.df else None,
            note=" ".join(dict.fromkeys(filter(None, [a.note, b.note]))) or None,
            rank=None,
        )
        for n, (a, b) in enumerate(pairs)
    ]


def compared(db: Database, answer: Answer, comparison: Comparison, replicates: str) -> Answer:
    """`replicates` is a table like `fi_figure_replicates` that has the answer's figures."""
    if answer.is_test or not (pairs := list(_wanted(answer, comparison))):
        raise InputError(f"there are no rows to compare. Give the table a {argument('by')}.")
    found = _differences(db, answer, comparison, pairs, replicates)
    how = _CORRECTIONS[comparison.correction].format(n=sum(each.p_value is not None for each in found))
    if comparison.against is not None:
        versus = {_key(a): difference for (a, _), difference in zip(pairs, found, strict=True)}
        remark = f"▲ and ▼ mark figures above and below {_label(pairs[0][1])}, at the {LEVEL:.0%} level with {how}."
        return answer.changed(
            lambda figures: [replace(each, versus=versus.get(_key(each))) for each in figures],
            remarks=(*answer.remarks, remark),
        )
    rows = [
        replace(
            each,
            values=(Value(a.domain, _label(a)), Value(b.domain, _label(b))),
            domain=f"{a.domain} minus {b.domain}",
            domain_order=n,
            category=a.category if answer.by else None,
        )
        for n, ((a, b), each) in enumerate(zip(pairs, found, strict=True))
    ]
    return replace(
        answer,
        estimate=Estimate(name=PAIRS, statistic="difference"),
        subject=f"{answer.title}: all differences",
        unit=rows[0].unit,
        by=["first", "second"],
        headings=["First", "Less second"],
        figures=rows,
        with_limits=lambda: rows,
        remarks=(*answer.remarks, f"The p-values have {how}; the margins have none. Sample is the smaller of the two."),
    )
