"""Iterative proportional fitting of one area, in the full sample and every replicate at once."""

from collections.abc import Sequence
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

    def fit(used: Indices, local: Indices, summing: Floats) -> float:
        ratio = summing @ weights
        adjustment = 1 / ratio
        factors[used] *= adjustment
        np.multiply(weights, adjustment[local], out=weights)
        return float(max(ratio.max() - 1, 1 - ratio.min()))

    if post_stratify:
        fit(*dimensions.pop(0))
    iterations, miss = 0, 0.0
    while dimensions:
        iterations += 1
        moved = [fit(*dimension) for dimension in dimensions]
        # Controls that contradict each other drive some factors towards 0 and others without bound.
        last = iterations == max_iterations or (iterations % 10 == 0 and factors.max() > 1e30)
        if last or iterations == 1 or moved[-1] <= 4 * tolerance:
            miss = max(float(np.abs(summing @ weights - 1).max()) for _, _, summing in dimensions)
            if last or miss <= tolerance:
                break
    return Raked(factors, iterations, miss)
