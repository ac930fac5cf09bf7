"""The sentences under a table that say how to read it."""

from collections.abc import Iterator, Sequence

from fracimp_sql import methods
from fracimp_sql.presentation.tables.figures import FEWEST_PERSONS, LARGEST_RELATIVE_ERROR, Answer, Figure
from fracimp_sql.presentation.tables.grid import UNRELIABLE
from fracimp_sql.presentation.tables.rounding import signed_percent

MARGINS = "± is the margin of error at 90% confidence"
DOUBTFUL = (
    f"{UNRELIABLE} Unreliable: under {FEWEST_PERSONS} in the sample, no usable standard error, "
    f"or one of over {LARGEST_RELATIVE_ERROR:.0%} of the estimate."
)
# Below this, 1.645 standard errors are more than 5% short of a 90% margin.
_FEW_DEGREES = 20


def rise_range(figures: Sequence[Figure]) -> str | None:
    rises = [figure.rise for figure in figures if figure.rise is not None]
    return " to ".join(dict.fromkeys(map(signed_percent, (min(rises), max(rises))))) if rises else None


def caveats(answer: Answer) -> Iterator[str]:
    if answer.is_tested and not answer.is_test:
        yield "A p-value tests whether its figure is 0."
    if answer.estimate.family == "logistic":
        yield "The coefficients are log odds."
    degrees = [figure.df for figure in answer.figures if figure.df is not None and figure.se]
    if not answer.is_census and min(degrees, default=_FEW_DEGREES) < _FEW_DEGREES:
        yield f"Some figures have under {_FEW_DEGREES} degrees of freedom, so their margins are too narrow for 90%."


def of(answer: Answer) -> Iterator[str]:
    rises = rise_range(answer.typical)
    if answer.is_test:
        yield "The p-value " + ("ignores imputation." if answer.method == "naive" else "allows for imputation.")
    elif answer.method == "naive":
        yield f"{MARGINS}. It treats any imputed value as reported."
    else:
        which = "it" if len(answer.typical) == len(answer.figures) else "the reliable ones"
        about = "roughly " * any(kind.is_noisy for kind in methods.ALL if kind.name == answer.method)
        added = f", which changes {which} by {about}{rises}" if rises else ""
        yield f"{MARGINS}. It allows for imputation (method {answer.method}){added}."
    yield from caveats(answer)
    if any(figure.estimate is not None and not answer.is_reliable(figure) for figure in answer.figures):
        yield DOUBTFUL
