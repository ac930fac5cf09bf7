"""The geometry of the report's charts. A position is a percentage of an axis, so a chart fits any width."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from fracimp_sql.presentation.tables.rounding import Style, decimals_for

_STEPS = 5


@dataclass(frozen=True)
class Axis:
    """It runs between round numbers."""

    caption: str
    values: list[float]
    style: Style

    def at(self, value: float) -> float:
        return round(100 * (value - self.values[0]) / (self.values[-1] - self.values[0]), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        largest = max(map(abs, self.values)) if self.style.scale == 1 else 0
        size, suffix = next(
            ((size, suffix) for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if largest >= 10 * size), (1, "")
        )
        step = self.style.scale * (self.values[1] - self.values[0]) / size
        style = Style(self.style.unit, decimals_for(step * 1.001, 1))
        return [(self.at(value), style.text(value / size) + suffix * bool(value)) for value in self.values]


def axis(caption: str, values: Iterable[float], unit: str | None = None, *, least_step: float = 0) -> Axis:
    finite = [value for value in values if math.isfinite(value)] or [0]
    low, high = min(finite), max(finite)
    if high - low <= 1e-9 * abs(high):
        high = low + (abs(low) / 10 or 0.1)
    power = 10 ** math.floor(math.log10((high - low) / _STEPS))
    step = max(least_step, next(k * power for k in (1, 2, 5, 10) if k * power * _STEPS >= high - low))
    return Axis(caption, [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)], Style(unit))


@dataclass(frozen=True)
class Mark:
    """A row of a chart: a bar from 0, or a dot with an interval and, behind that, the naive one."""

    label: str
    value: float
    text: str
    margin: float | None = None
    naive_margin: float | None = None
    is_doubtful: bool = False

    @property
    def reach(self) -> float:
        return max(self.margin or 0, self.naive_margin or 0)


@dataclass(frozen=True)
class Chart:
    kind: str
    axis: Axis
    marks: list[Mark]
    caption: str = ""
    # Where a dashed line goes.
    reference: float | None = None


def bars(across: str, marks: list[Mark], unit: str | None = None, *, least_step: float = 0) -> Chart:
    return Chart("bars", axis(across, [0, *(mark.value for mark in marks)], unit, least_step=least_step), marks)


def dots(across: str, marks: list[Mark], unit: str | None, caption: str, reference: float | None = None) -> Chart:
    ends = [mark.value + side * mark.reach for mark in marks for side in (-1, 1)]
    ends += [] if reference is None else [reference]
    ends = [min(max(end, 0), 1) for end in ends] if unit == "share" else ends
    return Chart("dots", axis(across, ends, unit), marks, caption, reference)


@dataclass(frozen=True)
class Scatter:
    """Both directions have the same scale, so that the diagonal means no change."""

    axis: Axis
    upward: str
    points: list[tuple[str, float, float]] = field(default_factory=list)
