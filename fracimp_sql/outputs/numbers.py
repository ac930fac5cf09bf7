"""Numbers as people read them, for the terminal and the report."""

import math


def figure(value: float | None) -> str:
    """Whole numbers from 1,000 up, and four significant digits below."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def percent(value: float | None) -> str:
    return "–" if value is None else f"{100 * value:.1f}%"


def scaled(value: float, low: float, high: float, length: float) -> float:
    """Where a value falls on an axis of some length, kept within it."""
    return round(length * min(max((value - low) / (high - low), 0), 1), 1) if high > low else length / 2


FILTERS = {"figure": figure, "percent": percent, "scaled": scaled}
