"""Lay an estimate's figures out in rows and columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from fracimp_sql.presentation.tables.figures import Answer, Figure, Value
from fracimp_sql.presentation.tables.footnotes import Footnotes
from fracimp_sql.presentation.tables.rounding import BLANK, Style, p_text, signed_percent, style_of

UNRELIABLE = "†"
_MOST_COLUMNS = 8
Key = tuple[Value | None, ...]


@dataclass(frozen=True)
class Cell:
    text: str
    # The numbers behind the text, unrounded: one, or an estimate and its margin. Each has a spreadsheet's format.
    numbers: tuple[tuple[float | None, str], ...] = ()


@dataclass
class Grid:
    headings: list[str]
    # How many columns, from the left, are labels.
    stubs: int
    rows: list[list[Cell]]
    # The rows that are totals of others, counted from 0.
    totals: set[int] = field(default_factory=set)
    # The footnotes that every row has, and so that none shows.
    common_notes: set[int] = field(default_factory=set)


def ordered(answer: Answer) -> list[Figure]:
    """Each total is followed by its parts, in the categories' own order."""
    places = {figure.values: figure.domain_order for figure in answer.figures}

    def place(figure: Figure) -> tuple[int, ...]:
        depth = len(figure.values)
        starts = [figure.values[:n] + (None,) * (depth - n) for n in range(1, depth + 1)]
        return (*(places.get(start, 0) for start in starts), figure.domain_order, figure.category_order)

    return sorted(answer.figures, key=place)


def styles(answer: Answer) -> dict[Value | None, Style]:
    """By category. Only the coefficients of a regression differ."""
    categories = defaultdict(list)
    for figure in answer.figures:
        categories[figure.category].append(figure)
    if answer.estimate.statistic == "regression":
        return {category: style_of(None, figures) for category, figures in categories.items()}
    return dict.fromkeys(categories, style_of(answer.unit, answer.figures))


def _number(text: str, value: float | None, pattern: str) -> Cell:
    return Cell(text, ((value, pattern),))


def count_cell(value: float | None) -> Cell:
    return _number(Style().text(value), value, Style().spreadsheet)


def rise_cell(figure: Figure) -> Cell:
    """In a census, the whole of a margin is from imputation."""
    text = signed_percent(figure.rise) if figure.rise is not None else "all" if figure.se else BLANK
    return _number(text, figure.rise, "+0%;-0%;0%")


def estimate_cell(answer: Answer, figure: Figure, style: Style) -> Cell:
    mark = "" if answer.is_reliable(figure) or figure.estimate is None else f" {UNRELIABLE}"
    margin = "" if figure.moe is None or figure.estimate is None else f" ± {style.text(figure.moe, bare=True)}"
    numbers = (figure.estimate, style.spreadsheet + f'"{mark}"' * bool(mark)), (figure.moe, style.spreadsheet)
    return Cell(f"{style.text(figure.estimate)}{margin}{mark}", numbers)


def _details(answer: Answer, figure: Figure, style: Style) -> dict[str, Cell]:
    """The cells of a figure that has a row to itself."""
    adjusted, cells = answer.method != "naive", {}
    if answer.is_test:
        mark = f" {UNRELIABLE}" * (figure.estimate is not None and not answer.is_reliable(figure))
        cells["F"] = _number(Style(None, 2).text(figure.estimate) + mark, figure.estimate, "0.00")
        cells["Degrees of freedom"] = Cell(", ".join(f"{round(df, 1):g}" for df in (figure.test_df, figure.df) if df))
    else:
        cells["Estimate"] = estimate_cell(answer, figure, style)
        cells |= {"Imputation adds": rise_cell(figure)} if adjusted else {}
    if answer.is_tested:
        cells["p-value"] = _number(p_text(figure.p_value), figure.p_value, "0.000")
    if answer.is_tested and adjusted:
        cells["Naive p-value"] = _number(p_text(figure.naive_p_value), figure.naive_p_value, "0.000")
    return cells | {"Sample": count_cell(figure.n)}


def _across(answer: Answer, keys: Sequence[Key], domains_across: bool) -> int | None:
    """Which part of the keys goes across the page: the categories, or the last column of a cross-tabulation."""
    depth, has_categories = len(answer.by), any(key[-1] for key in keys)
    if answer.is_tested or not depth:
        return None
    if has_categories:
        across = depth - 1 if domains_across else depth
    elif answer.estimate.cross and depth > 1:
        across = depth - 1
    else:
        return None
    return across if len({key[across] for key in keys} - {None}) <= _MOST_COLUMNS else None


def _label(value: Value | None) -> str:
    return value.label if value else "All"


def lay_out(answer: Answer, footnotes: Footnotes, *, domains_across: bool = False) -> Grid:
    figures, style = ordered(answer), styles(answer)
    keys = [(*figure.values, figure.category) for figure in figures]
    across, statistic = _across(answer, keys, domains_across), answer.estimate.statistic
    of = answer.estimate.of or ""
    kind = {"regression": "Term", "quantile": "Quantile"}.get(statistic, of if of.isidentifier() else "Category")
    stubs = {n: name for n, name in enumerate([*answer.by, kind]) if n != across and any(key[n] for key in keys)}
    if across is None:
        members = [[figure] for figure in figures]
        body = [_details(answer, figure, style[figure.category]) for figure in figures]
        headings, cells = list(body[0] if body else ()), [list(row.values()) for row in body]
    else:
        lines: dict[Key, dict[Value | None, Figure]] = defaultdict(dict)
        for key, figure in zip(keys, figures, strict=True):
            lines[tuple(key[n] for n in stubs)][key[across]] = figure
        columns = list(dict.fromkeys(key[across] for key in keys))
        members, headings = [list(line.values()) for line in lines.values()], list(map(_label, columns))
        cells = [
            [
                estimate_cell(answer, line[column], style[line[column].category]) if column in line else Cell(BLANK)
                for column in columns
            ]
            for line in lines.values()
        ]
    marks = [set().union(*(footnotes.numbers(figure.note) for figure in row)) for row in members]
    # A figure that spans two domains has no by values, only a label.
    names = list(stubs.values()) or ["Domain"] * any(figure.domain != "all" for figure in figures)
    grid = Grid([*names, *headings], len(names), [], common_notes=set.intersection(*marks or [set()]))
    for row, ((first, *_), its_cells) in enumerate(zip(members, cells, strict=True)):
        values = [(*first.values, first.category)[n] for n in stubs]
        labels = [Cell(_label(value)) for value in values] if stubs else [Cell(first.label)] * grid.stubs
        grid.rows.append([*labels, *its_cells])
        grid.totals |= {row} if None in values and len(cells) > 1 else set()
    if any(extra := [sorted(numbers - grid.common_notes) for numbers in marks]):
        grid.headings.append("Notes")
        for cells_so_far, numbers in zip(grid.rows, extra, strict=True):
            cells_so_far.append(Cell(", ".join(map(str, numbers))))
    return grid
