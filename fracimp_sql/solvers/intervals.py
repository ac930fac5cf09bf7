"""95% limits and two-sided tests, for arrays of figures. Infinite degrees of freedom give the normal ones."""

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
_TAIL = 0.025


def _multiplier(df: Floats) -> Floats:
    if np.isinf(df).all():
        return np.full(len(df), -NormalDist().inv_cdf(_TAIL))
    from scipy.special import stdtrit

    distinct, places = np.unique(df, return_inverse=True)
    return np.asarray(-stdtrit(np.where(distinct > 0, distinct, np.nan), _TAIL))[places]


def _korn_graubard(share: Floats, variance: Floats, df: Floats, n: Floats) -> tuple[Floats, Floats]:
    """Clopper and Pearson's limits at the effective sample size, less for few degrees of freedom."""
    from scipy.special import betaincinv

    at_end = share * (1 - share) == 0
    size = np.where(at_end, n, share * (1 - share) / variance * (_multiplier(n - 1) / _multiplier(df)) ** 2)
    cases, others = size * share, size * (1 - share)
    lower, upper = betaincinv(cases, others + 1, _TAIL), betaincinv(cases + 1, others, 1 - _TAIL)
    return np.where(share == 0, 0, lower), np.where(share == 1, 1, upper)


def limits(estimate: Floats, variance: Floats, df: Floats, n: Floats, is_share: Flags) -> tuple[Floats, Floats]:
    """A share outside 0 to 1, which negative weights allow, or one that the design fixes, has plain limits."""
    with np.errstate(all="ignore"):
        reach = _multiplier(df) * np.sqrt(variance)
        lower, upper, share = estimate - reach, estimate + reach, estimate.round(13)
        beta = is_share & (((share > 0) & (share < 1) & (variance > 0)) | (share == 0) | (share == 1))
        if beta.any():
            lower[beta], upper[beta] = _korn_graubard(share[beta], variance[beta], df[beta], n[beta])
    return lower, upper


def p_values(estimate: Floats, variance: Floats, df: Floats, tested: Flags) -> Floats:
    found, tested = np.full(len(estimate), np.nan), tested & (variance > 0) & (df > 0)
    if tested.any():
        from scipy.special import stdtr

        found[tested] = 2 * stdtr(df[tested], -np.abs(estimate[tested]) / np.sqrt(variance[tested]))
    return found
