"""The reuse method again, in plain loops over whole files, sharing no code with the product.

Persons are numbered from 0. `donors` maps each item to {recipient: donor}.
"""

from collections import defaultdict

import numpy as np


def nearest_stand_ins(persons, donors, cells, key):
    """{(item, donor): the respondents who could be its stand-in}. There are several only where `key` ties."""
    gifts = defaultdict(list)
    for item, links in donors.items():
        for donor in set(links.values()):
            gifts[donor].append(item)

    def nearest(donor, items):
        for cell in cells:
            fits = persons[items].notna().all(axis=1) & (persons.household != persons.household[donor])
            fits &= (persons[cell] == persons.loc[donor, cell]).all(axis=1)
            if fits.any():
                gaps = (persons[key][fits] - persons[key][donor]).abs()
                return set(gaps.index[gaps == gaps.min()])
        return set()

    return {
        (item, donor): nearest(donor, items) or nearest(donor, [item])
        for donor, items in gifts.items()
        for item in items
    }


def added(theta, totals, file, donors, stand_ins, *, s, clusters, factors, c, q=1.0):
    """{donor: what it adds to the covariance matrix of theta(totals(file))}. `factors` is persons by replicates."""
    point = totals(file)
    uses = defaultdict(lambda: defaultdict(set))
    for item, links in donors.items():
        for recipient, donor in links.items():
            uses[donor][recipient].add(item)
            uses[donor][donor].add(item)

    def square(change):
        moved = np.atleast_1d(theta(point + change) - theta(point))
        return np.outer(moved, moved)

    result = {}
    for donor, own in uses.items():
        delta = {}
        for person, items in own.items():
            switched = file.copy()
            for item in items:
                if (item, donor) in stand_ins:
                    switched.loc[person, item] = file.loc[stand_ins[item, donor], item]
            delta[person] = totals(switched) - point
        m = {person: q * (1 - s[person]) if person == donor else 1 for person in own}
        total = square(sum(m[u] * delta[u] for u in own))
        for cluster in {clusters[u] for u in own}:
            inside = [u for u in own if clusters[u] == cluster]
            total -= square(sum(m[u] * delta[u] for u in inside))
            if recipients := [u for u in inside if u != donor]:
                total += sum(s[u] * square(delta[u]) for u in recipients)
                total += np.mean(s[recipients]) * square(sum(delta[u] for u in recipients))
        for k, coefficient in enumerate(c):
            g = {u: (factors[u, k] - 1) * (q if u == donor else 1) for u in own}
            total -= coefficient * square(sum(g[u] * delta[u] for u in own))
            for cluster in {clusters[u] for u in own}:
                total += coefficient * square(sum(g[u] * delta[u] for u in own if clusters[u] == cluster))
        result[donor] = total / 2
    return result


def transferred(theta, totals, file, donors, stand_ins, *, weights, c, s):
    """The variance of theta under `transfer`. `stand_ins` is two maps, and `weights` is persons by 1 + replicates."""
    takes = defaultdict(set)
    for item, links in donors.items():
        for recipient, donor in links.items():
            takes[recipient, donor].add(item)
    naive = totals(file, weights)
    moved, by_donor, variance = np.zeros((2, *naive.shape)), defaultdict(float), 0

    def change(x):
        return theta(naive[0] + x) - theta(naive[0])

    for (recipient, donor), items in takes.items():
        for m, own in enumerate(stand_ins):
            switched = file.copy()
            for item in items:
                switched.loc[recipient, item] = file.loc[own[item, donor], item]
            delta = totals(switched, weights) - naive
            moved[m] += delta - np.outer(weights[donor] / weights[donor, 0], delta[0])
            if m == 0:
                by_donor[donor] += delta[0]
                variance += s[recipient] * change(delta[0]) ** 2 / 2
    variance += sum(s[donor] * change(delta) ** 2 / 2 for donor, delta in by_donor.items())
    for k, coefficient in enumerate(c, 1):
        variance += coefficient * change(naive[k] - naive[0] + moved[:, k].mean(axis=0)) ** 2
        variance -= coefficient * change((moved[0, k] - moved[1, k]) / 2) ** 2
    return variance
