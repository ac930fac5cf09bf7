"""Solve many small normal equations, and factor a sparse sum of squares."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_SINGULAR = 1e-11


def inverses(matrices: Floats) -> Floats:
    """Of a stack of symmetric matrices. One that is singular, whatever its units, gives NaN."""
    sizes = np.sqrt(np.abs(np.diagonal(matrices, axis1=-2, axis2=-1)))
    scales = np.where(sizes > 0, sizes, 1)
    outer = scales[..., :, None] * scales[..., None, :]
    values, vectors = np.linalg.eigh(matrices / outer)
    values = np.where(np.abs(values).min(axis=-1, keepdims=True) > _SINGULAR, values, np.nan)
    found: Floats = (vectors / values[..., None, :]) @ vectors.swapaxes(-1, -2) / outer
    return found


def squares(entries: Iterable[tuple[int, int, float]]) -> Iterator[dict[int, float]]:
    """Vectors l with Q = sum l l', for a positive semi-definite Q given by all its entries.

    This is Cholesky's method. The rows with fewest entries go first, which keeps the vectors sparse.
    """
    rows: dict[int, dict[int, float]] = defaultdict(dict)
    for row, column, value in entries:
        rows[row][column] = value
    diagonal = {row: own[row] for row, own in rows.items()}
    for row in sorted(rows, key=lambda each: (len(rows[each]), each)):
        own = {column: value for column, value in rows[row].items() if column in rows}
        del rows[row]
        if own[row] > 1e-13 * diagonal[row]:
            yield (vector := {column: value / own[row] ** 0.5 for column, value in own.items()})
            for one in vector.keys() - {row}:
                for other, value in vector.items():
                    rows[one][other] = rows[one].get(other, 0) - vector[one] * value
