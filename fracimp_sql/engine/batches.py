"""Small inputs are worked on together, which spares statements. Large ones go piece by piece, which spares memory."""

from collections.abc import Sequence
from math import ceil
from typing import TypeVar

Piece = TypeVar("Piece")
# The most rows that a working table should have, where the work can be divided.
ROWS = 2_000_000
# The most pieces in one statement, beyond which DuckDB spends longer planning than it saves.
_PIECES = 32


def batches(pieces: Sequence[Piece], rows_each: int) -> list[list[Piece]]:
    size = min(max(1, ROWS // max(rows_each, 1)), _PIECES)
    return [list(pieces[start : start + size]) for start in range(0, len(pieces), size)]


def slices(rows: int, width: int) -> list[float]:
    """The share of some wide rows at which each slice of them ends, such that a slice has about 20 ROWS numbers."""
    count = ceil(rows * width / (20 * ROWS))
    return [number / count for number in range(1, count + 1)]
