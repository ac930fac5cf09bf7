"""Iterative proportional fitting of one area, in the full sample and every replicate at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Raked:
    # One row per margin and one column per replicate: what its weights are multiplied by.
    factors: Floats
    iterations: int
    # The largest relative miss of any control in any replicate.
    miss: float


def rake(
    weights: Floats,
    margins: Sequence[Indices],
    totals: Floats,
    *,
    post_stratify: bool,
    tolerance: float,
    max_iterations: int,
) -> Raked:
    """Fit `weights` (cells by replicates) to `totals`. `margins` gives each cell's index in them, per dimension.

    With `post_stratify`, the first dimension is applied once, and the iteration is over the others.
    """
    weights = weights.copy()
    factors = np.ones((len(totals), weights.shape[1]))
    dimensions = []
    for margin in margins:
        used, local = np.unique(margin, return_inverse=True)
        # Dividing by the totals here makes a product with the weights the ratio of fit to control.
        summing = (local == np.arange(len(used))[:, None]) / totals[used, None]
        dimensions.append((used, local, summing))

    def fit(used: Indices, local: Indices, summing: Floats) -> None:
        adjustment = 1 / (summing @ weights)
        factors[used] *= adjustment
        np.multiply(weights, adjustment.take(local, axis=0), out=weights)

    def misses() -> Iterator[float]:
        return (float(np.abs(summing @ weights - 1).max()) for _, _, summing in dimensions)

    if post_stratify:
        fit(*dimensions.pop(0))
    iterations = 0
    while iterations < max_iterations and any(miss > tolerance for miss in misses()):
        iterations += 1
        for dimension in dimensions:
            fit(*dimension)
        # Controls that contradict each other drive some factors towards 0 and others without bound.
        if iterations % 10 == 0 and factors.max() > 1e30:
            break
    return Raked(factors, iterations, max(misses(), default=0.0))
