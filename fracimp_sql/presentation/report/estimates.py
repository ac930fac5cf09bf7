"""The report's headline, and a section for each estimate."""

import math
from collections.abc import Iterator, Sequence

from fracimp_sql.presentation.report import charts
from fracimp_sql.presentation.report.section import Section
from fracimp_sql.presentation.tables import legend
from fracimp_sql.presentation.tables.figures import Z_90, Answer, Figure
from fracimp_sql.presentation.tables.footnotes import Footnotes
from fracimp_sql.presentation.tables.grid import (
    Cell,
    Grid,
    count_cell,
    estimate_cell,
    lay_out,
    ordered,
    rise_cell,
    styles,
)
from fracimp_sql.presentation.tables.rounding import p_text, signed_percent, style_of

_MOST_MARKS = 30
_KEY = "The dark line is the 90% margin of error. The pale band is the naive margin, which ignores imputation."


def overall(answers: Sequence[Answer]) -> list[tuple[Answer, Figure]]:
    """The figures that stand for a whole estimate."""
    return [
        (answer, figure)
        for answer in answers
        for figure in answer.figures
        if not (answer.is_test or any(figure.values) or figure.category)
    ]


def finding(answers: Sequence[Answer]) -> str:
    """What the run shows, in a sentence or two."""
    if not answers:
        return "This database holds no estimates yet."
    if answers[0].method == "naive":
        return "The margins of error here allow for sampling only, and treat any imputed value as reported."
    if answers[0].is_census:
        return "This is a census, so the whole of each margin of error comes from imputation."
    pairs = [pair for pair in overall(answers) if pair[1].rise is not None]
    figures = [figure for _, figure in pairs] or [figure for answer in answers for figure in answer.typical]
    if not (rises := legend.rise_range(figures)):
        return "The standard errors and tests here allow for imputation."
    which = "margin of error" if len(figures) == 1 else "overall margins of error" if pairs else "margins of error"
    sentence = f"Allowing for imputation changes the {which} by {rises}."
    if not pairs:
        return sentence
    answer, most = max(pairs, key=lambda pair: pair[1].rise or 0)
    style = style_of(answer.unit, [most])
    if (naive := style.text(Z_90 * (most.naive_se or 0), bare=True)) == style.text(most.moe, bare=True):
        return sentence
    shown = f"{style.text(most.estimate)} ± {style.text(most.moe, bare=True)}"
    lead = "It adds most to" if len(pairs) > 1 and (most.rise or 0) > 0 else "For"
    return f"{sentence} {lead} “{answer.subject}”: {shown}, where the usual calculation gives ±\u00a0{naive}."


def headline(by_method: dict[str, list[Answer]], footnotes: Footnotes) -> Section | None:
    """The overall figures. The last method gives the margins, and each has a column for what it adds."""
    *_, (method, answers) = by_method.items()
    if not (pairs := overall(answers)):
        return None
    others = {name: [figure for _, figure in overall(found)] for name, found in by_method.items() if name != "naive"}
    adds = ["Imputation adds" + f" ({name})" * (len(others) > 1) for name in others]
    tested = any(figure.p_value is not None for _, figure in pairs)
    grid = Grid(["Figure", "Estimate", *adds, *["p-value"] * tested, "Sample", "Stored as", "Notes"], 1, [])
    for n, (answer, figure) in enumerate(pairs):
        grid.rows.append(
            [
                Cell(answer.subject),
                estimate_cell(answer, figure, style_of(answer.unit, [figure])),
                *(rise_cell(figures[n]) for figures in others.values()),
                *[Cell(p_text(figure.p_value), ((figure.p_value, ""),))] * tested,
                count_cell(figure.n),
                Cell(answer.estimate.name),
                Cell(", ".join(map(str, sorted(footnotes.numbers(figure.note))))),
            ]
        )
    if not any(row[-1].text for row in grid.rows):
        grid.headings, grid.rows = grid.headings[:-1], [row[:-1] for row in grid.rows]
    marks = [charts.Mark(a.subject, f.rise, signed_percent(f.rise)) for a, f in pairs if f.rise is not None]
    across = "what imputation adds to the margin of error"
    chart = charts.bars(across, marks[:_MOST_MARKS], "percent", least_step=0.01)
    return Section("Overall figures", chart=chart if method != "naive" and len(marks) > 1 else None, grid=grid)


def _drawn(answer: Answer) -> list[Figure]:
    """Figures that may share a scale: the overall categories, or else the finest domains that are few enough."""
    figures = [each for each in ordered(answer) if each.estimate is not None and math.isfinite(each.estimate)]
    if any(figure.category for figure in figures):
        return [figure for figure in figures if not any(figure.values)]
    kinds = [(True,) * n + (False,) * (len(answer.by) - n) for n in range(1, len(answer.by) + 1)]
    levels = [[figure for figure in figures if tuple(map(bool, figure.values)) == kind] for kind in kinds]
    levels = [level for level in levels if len(level) > 1]
    return next((level for level in levels[::-1] if len(level) <= _MOST_MARKS), levels[0] if levels else [])


def _label(answer: Answer, figure: Figure, varying: list[bool]) -> str:
    """A bare code follows the name of its column."""
    values = [(name, value) for name, value, varies in zip(answer.by, figure.values, varying, strict=True) if varies]
    return ", ".join(f"{name} " * value.label.isdigit() + value.label for name, value in values if value)


def _chart(answer: Answer) -> charts.Chart | None:
    """The overall figure is a line, unless it is a total, which would dwarf its parts."""
    if answer.is_test or answer.estimate.statistic == "regression" or len(figures := _drawn(answer)) < 2:
        return None
    caption = _KEY if answer.method != "naive" else "The line is the 90% margin of error."
    if len(figures) > _MOST_MARKS:
        caption += f" Of {len(figures):,} figures, these are the highest {_MOST_MARKS}, taking reliable ones first."
        figures = sorted(figures, key=lambda each: (not answer.is_reliable(each), -(each.estimate or 0)))[:_MOST_MARKS]
    reference = next((figure.estimate for _, figure in overall([answer])), None)
    if answer.is_tested:
        reference, caption = 0, f"{caption} The dashed line is 0."
    elif answer.estimate.statistic == "total" or reference is None or not math.isfinite(reference):
        reference = None
    else:
        caption += " The dashed line is the overall figure."
    style, varying = styles(answer), [len(set(column)) > 1 for column in zip(*(f.values for f in figures), strict=True)]
    marks = [
        charts.Mark(
            figure.category.label if figure.category else _label(answer, figure, varying),
            figure.estimate or 0,
            estimate_cell(answer, figure, style[figure.category]).text,
            figure.moe,
            Z_90 * figure.naive_se if figure.naive_se and answer.method != "naive" else None,
            not answer.is_reliable(figure),
        )
        for figure in figures
    ]
    return charts.dots(answer.subject, marks, answer.unit, caption, reference)


def sections(answers: Sequence[Answer], footnotes: Footnotes) -> Iterator[Section]:
    """Of the estimates that have more to show than an overall figure."""
    for answer in answers:
        if len(answer.figures) > len(overall([answer])):
            grid, rises = lay_out(answer, footnotes), legend.rise_range(answer.typical)
            common = ", ".join(map(str, sorted(grid.common_notes)))
            sentences = [
                f"Stored as {answer.estimate.name}.",
                f"Imputation changes its margins by {rises}." if rises and answer.method != "naive" else None,
                *legend.caveats(answer),
                f"For every row, see note {common}." if common else None,
            ]
            yield Section(answer.title, " ".join(filter(None, sentences)), _chart(answer), grid=grid)
