"""Round figures to the precision that their margins of error deserve, and give them their % or $."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from fracimp_sql.presentation.tables.figures import Figure

BLANK = "–"
# What a unit multiplies by, and writes before and after.
_UNITS = {"share": (100, "", "%"), "percent": (100, "", "%"), "points": (100, "", " pts"), "dollars": (1, "$", "")}
_MOST_DECIMALS = 12
_MILLION = 1e6


@dataclass(frozen=True)
class Style:
    unit: str | None = None
    decimals: int = 0
    in_millions: bool = False

    @property
    def scale(self) -> int:
        return _UNITS.get(self.unit or "", (1, "", ""))[0]

    def text(self, value: float | None, *, bare: bool = False) -> str:
        """`bare` leaves off what follows the number, for a margin that stands beside its estimate."""
        if value is None or not math.isfinite(value):
            return BLANK
        scale, before, after = _UNITS.get(self.unit or "", (1, "", ""))
        rounded = round(value / _MILLION if self.in_millions else scale * value, self.decimals)
        after = "m" if self.in_millions else "" if bare else after
        return f"{'−' * (rounded < 0)}{before}{abs(rounded):,.{self.decimals}f}{after}"

    @property
    def spreadsheet(self) -> str:
        """The same, as a cell's number format."""
        scale, before, _ = _UNITS.get(self.unit or "", (1, "", ""))
        after = ',,"m"' if self.in_millions else "%" * (scale == 100)
        return f"{before}#,##0{'.' * (self.decimals > 0)}{'0' * self.decimals}{after}"


def decimals_for(size: float, digits: int) -> int:
    """How many decimals show a positive number to some significant digits."""
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), _MOST_DECIMALS)


def style_of(unit: str | None, figures: Sequence[Figure]) -> Style:
    """The typical margin keeps two significant digits and the smallest keeps one. Percentages have a decimal."""
    scale = Style(unit).scale
    sizes = [scale * abs(f.estimate) for f in figures if f.estimate and math.isfinite(f.estimate)]
    margins = [scale * f.moe for f in figures if f.moe and 1e-9 * abs(f.estimate or 0) < f.moe < math.inf]
    if scale == 100:
        return Style(unit, max(1, decimals_for(min(margins, default=1), 1)))
    if margins and min(margins) >= _MILLION:
        return Style(unit, decimals_for(median(margins) / _MILLION, 2), in_millions=True)
    if margins:
        decimals = max(decimals_for(median(margins), 2), decimals_for(min(margins), 1))
    else:
        decimals = 0 if all(size.is_integer() for size in map(float, sizes)) else decimals_for(median(sizes), 4)
    return Style(unit, 2 if unit == "dollars" and decimals == 1 else decimals)


def signed_percent(share: float) -> str:
    whole = round(100 * share)
    return f"{'+' if whole > 0 else '−' if whole < 0 else ''}{abs(whole):,}%"


def p_text(p: float | None) -> str:
    return BLANK if p is None else "<0.001" if p < 0.001 else f"{p:.3f}"
