"""The central templates alone, on a few given rows."""

from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest

from fracimp_sql import sizes
from fracimp_sql.engine import batches, schema
from fracimp_sql.engine.database import Database
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Imputation, Replicates

WAGE = Item(number=1, name="wage", numeric=True, income=True)
SETTINGS = {
    "layout": Layout(items=[WAGE], income=["wage"], replicate_count=2),
    "replicates": Replicates(method="jackknife"),
    "imputation": Imputation(items=["wage"]),
    "items": [WAGE],
    "coefficients": [0.5, 2.0],
    "slice": None,
    "part": (1, 1),
}
WEIGHTS = ("person w0 w1 w2", (1, 2.0, 0.0, 3.0), (2, 3.0, 4.0, 3.0), (3, 5.0, 5.0, 4.0))


def rows(template, given, **params):
    """The template's rows, sorted. Each given table is its column names, and then its rows."""
    db = Database(duckdb.connect())
    schema.create(db)
    for name, (columns, *values) in given.items():
        db.connection.register("given", pd.DataFrame(values, columns=columns.split(), dtype=object))
        db.connection.execute(f"create or replace table {name} as from given")
    return db.frame(template, **SETTINGS | params).pipe(lambda frame: frame.sort_values(list(frame)))


def test_alpha_phi_and_the_deficit():
    given = {
        "fi_weights": WEIGHTS,
        "fi_carried": ("item donor person fraction", (1, 1, 1, 1.0), (1, 1, 2, 1.0)),
        "fi_repeats": ("item donor first_item", (1, 1, 1), (2, 1, 1)),
    }
    # alpha is 5, and 4 and 6 in the replicates.
    phi = 0.5 * 1 + 2 * 1
    found = rows("methods/fractional/donor_weights", given)
    assert found[["item", "alpha", "phi", "deficit"]].to_numpy().tolist() == [[n, 5, phi, 25 - phi] for n in (1, 2)]
    assert rows("methods/fractional/donor_weights", given, replicates=Replicates()).deficit.tolist() == [20 - phi] * 2


def test_the_jackknifes_quadratic():
    given = {
        "fi_replicates": ("replicate coefficient", (1, 0.5)),
        "fi_owed": ("item adjustment owed", (1, 1, 9.0)),
        "fi_weights": ("person w0 w1 w2", (1, 2.0, 0.0, 3.0), (2, 3.0, 4.0, 3.0), (3, 4.5, 6.0, 4.0)),
        "fi_carried": ("item donor person fraction", (1, 1, 1, 1.0), (1, 1, 2, 1.0), (1, 3, 3, 1.0)),
        "fi_fraction_steps": (
            "item recipient donor replicate adjustment step",
            *[(1, 2, 1, 1, 1, -1.0), (1, 2, 3, 1, 1, 1.0)],
        ),
        "fi_shifted": ("item adjustment donor replicate g", (1, 1, 1, 1, -4.0), (1, 1, 3, 1, 4.0)),
    }
    # g is -4 for the first donor and 4 for the second; d is -1 and 1.5.
    assert rows("methods/fractional/jackknife/shifted", given).to_numpy().tolist() == [
        [1, 1, 1, 1, -4],
        [1, 1, 3, 1, 4],
    ]
    expected = [1, 1, 0.5 * (16 + 16), 2 * 0.5 * (4 + 6), 9]
    assert rows("methods/fractional/jackknife/quadratics", given).to_numpy().tolist() == [expected]


def test_the_quadratic_where_no_group_is_deleted():
    given = {
        "fi_weights": WEIGHTS,
        "fi_fraction_steps": ("item recipient donor adjustment step", (1, 2, 1, 1, -1), (1, 2, 3, 1, 1)),
        "fi_carried": ("item donor person fraction", (1, 1, 1, 1.0), (1, 1, 2, 1.0), (1, 3, 3, 1.0)),
        "fi_own_variances": ("person shortfall is_fixed", (1, 0.0, False), (2, 8.5, False), (3, 23.0, False)),
        "fi_repeats": ("item donor first_item", (1, 1, 1)),
        "fi_released_deficits": ("item donor alpha phi unreleased", (1, 1, 5.0, 2.5, 1.0)),
    }
    # u is 1 and -0.5, so the second donor's g is 4 and -1.5. The first's d is -1 and 1, and the second's 0 and -1.
    quadratic, linear = 2 * (0.5 * 16 + 2 * 2.25), 2 * (0.5 * 4 + 2 * (1.5 + 1.5))
    found = rows("methods/fractional/continuous/quadratics", given)
    assert found.to_numpy().tolist() == [[1, 1, quadratic, linear, 25 - 2.5 - 8.5 - 1]]


def test_a_quantiles_terms_are_below_each_domains_own():
    given = {
        "fi_domains": ("plan domain pattern by_1", (1, 1, 0, None), (1, 2, 1, "a")),
        "fi_quantiles": ("domain quantile", (1, 5.0), (2, 7.0)),
        "observed": ("plan switch person by_1 m_1 share", (1, 0, 1, "a", 5.0, 1.0), (1, 0, 2, "a", 4.0, 1.0)),
    }
    found = rows(
        "statistics/quantile/terms", given, batch=SimpleNamespace(depths=[1], patterns=[0, 1]), counted="observed"
    )
    below = found[found.term == 1][["person", "only_pattern"]].to_numpy().tolist()
    assert below == [[1, 1], [2, 0], [2, 1]] and found[found.term == 2].person.tolist() == [1, 2]


def test_reuse_merges_the_terms_that_have_the_same_uses():
    given = {
        "fi_uses": (
            "switch donor person cluster s m",
            (1, 1, 1, 1, 0.5, 0.5),
            (2, 1, 2, 2, 0.2, 1.0),
            (3, 1, 3, 2, 0.4, 1.0),
        ),
        "fi_switches": ("switch", (1,), (2,), (3,)),
    }
    found = (
        rows("methods/reuse/added", given)
        .groupby("replicate")
        .agg({"switch": lambda s: tuple(sorted(s)), "coefficient": "min"})
    )
    expected = {(1,): -0.5, (1, 2, 3): 0.5, (2,): 0.1, (2, 3): -0.5 + 0.15, (3,): 0.2}
    assert dict(found.to_numpy()) == pytest.approx(expected) and found.index.min() == 3


@pytest.mark.parametrize("seed", range(4))
def test_slices_hold_every_donor_once_even_when_one_carries_most(seed):
    donors = [*np.random.default_rng(seed).integers(1, 500, 60).tolist(), *[250] * 40 * seed]
    found = rows(
        "methods/fractional/slices",
        {"fi_carried": ("donor", *zip(donors))},
        shares=batches.slices(7, 20 * sizes.WORKING_ROWS),
    )
    held = np.array([[first <= donor <= last for donor in donors] for first, last in found.to_numpy()])
    assert (held.sum(axis=0) == 1).all()
    assert held.sum(axis=1).max() <= len(donors) / 7 + max(map(donors.count, donors)) + 1
