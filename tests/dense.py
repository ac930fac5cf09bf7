"""The fractional method again, in plain loops over dense arrays, sharing no code with the product.

Weights are arrays of persons by replicates, with the full sample in column 0. Persons are numbered from 0.
"""

from collections import defaultdict

import numpy as np


def paired_factors(persons, fpc=True):
    """Replicate factors and who is deleted, for the columns `stratum` and `half`."""
    delta = 1 - np.sqrt(0.5 * (1 - 1 / persons.weight.to_numpy() * fpc))
    factors, deleted = [np.ones(len(persons))], []
    for stratum in sorted(set(persons.stratum)):
        for half in (1, 2):
            inside, gone = (persons.stratum == stratum).to_numpy(), (persons.half == half).to_numpy()
            factors.append(np.where(inside, np.where(gone, delta, 2 - delta), 1))
            deleted.append(inside & gone)
    return np.column_stack(factors), np.column_stack(deleted)


def rake(weights, persons, controls):
    weights = weights.copy()
    margins = [
        ((persons.county == row.area) & (persons[row.dimension] == row.category), row.total)
        for row in controls.itertuples()
    ]
    for _ in range(200):
        for members, total in margins:
            weights[members] *= total / weights[members].sum(axis=0)
    return weights


def _root(a, b, owed):
    if a == 0:
        return 0.0
    roots = np.roots([a, b, -owed])
    return -b / (2 * a) if np.iscomplexobj(roots) else min(roots, key=lambda x: (round(abs(x), 12), -x))


def fractions(w, c, lists, *, deleted=None, points=1, by_group=False, fpc=True):
    """Each recipient's fractions in the full sample and each replicate. `lists` has its ranked donors."""
    f = {
        j: np.array([[1 / points * (m < points)] * w.shape[1] for m in range(len(donors))])
        for j, donors in lists.items()
    }
    alpha = w.copy()
    for j, donors in lists.items():
        alpha[donors] += f[j] * w[j]
    d = alpha[:, 1:] - alpha[:, :1]
    deficit = alpha[:, 0] ** 2 - alpha[:, 0] * fpc - d**2 @ c
    steps, owing = defaultdict(dict), defaultdict(set)
    for j, donors in lists.items():
        if deleted is None:
            loss = 1 - w[donors[0], 1:] / w[donors[0], 0]
            steps[donors[0]][j] = np.array([-loss, loss])
            continue
        for k in np.flatnonzero(deleted[donors[:points]].any(axis=0) & ~deleted[j]):
            gone, key = deleted[donors, k], k if by_group else donors[0]
            owing[key] |= {i for i in donors[:points] if deleted[i, k]}
            if not gone.all():
                step = steps[key].setdefault(j, np.zeros((len(donors), len(c))))
                step[:, k] = np.where(gone, -f[j][:, 0], f[j][gone, 0].sum() / (~gone).sum())
    for key, own in steps.items():
        g = np.zeros_like(d)
        for j, step in own.items():
            g[lists[j]] += step * w[j, 1:]
        if deleted is None:
            group = w[[key, *own]]
            owed = (
                alpha[key, 0] ** 2 - d[key] ** 2 @ c - (group[:, 0] ** 2 - (group[:, 1:] - group[:, :1]) ** 2 @ c).sum()
            )
        else:
            owed = deficit[list(owing[key])].sum()
        b = _root((g**2 @ c).sum(), 2 * ((g * d) @ c).sum(), owed)
        for j, step in own.items():
            f[j][:, 1:] += b * step
    return f


def donor_lists(donors, item):
    own = donors[donors["item"] == item].sort_values("rank")
    return {j - 1: [donor - 1 for donor in rows.donor] for j, rows in own.groupby("recipient")}


def completed(persons, lists, rank=0):
    filled = persons.copy()
    for item, by_recipient in lists.items():
        for j, donors in by_recipient.items():
            filled.loc[j, item] = persons.loc[donors[rank], item]
    return filled


def replicated(g, persons, lists, f, points=1):
    """A function of a completed file, for each person in the full sample and each replicate, by swapping."""
    first, count = completed(persons, lists), next(iter(f[next(iter(f))].values())).shape[1]
    values = np.tile(np.mean([g(completed(persons, lists, m)) for m in range(points)], axis=0)[:, None], count)
    blocks = defaultdict(list)
    for item, by_recipient in lists.items():
        for j, donors in by_recipient.items():
            blocks[j, tuple(donors)].append(item)
    start = g(first)
    for (j, donors), items in blocks.items():
        for m in range(1, len(donors)):
            file, before = first.copy(), start
            for item in items:
                file.loc[j, item] = persons.loc[donors[m], item]
                after = g(file)
                values += np.outer(after - before, f[item][j][m] - f[item][j][m, 0])
                before = after
    return values


def income(file, *groups):
    codes = np.unique(file[list(groups)].to_numpy(), axis=0, return_inverse=True)[1]
    return np.bincount(codes, file.wage + file.interest)[codes]


def poor(file):
    return 1.0 * (income(file, "household", "family") < file.threshold.to_numpy())


def variance(theta, c, on_mean):
    return (theta[1:] - (theta[1:].mean() if on_mean else theta[0])) ** 2 @ c


def quantile(values, weights, p):
    order = np.argsort(values)
    shares = np.cumsum(weights[order]) / weights.sum()
    return values[order][min(np.searchsorted(shares, p - 1e-12), len(values) - 1)]
