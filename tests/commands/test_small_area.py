import numpy as np
import pandas as pd
import pytest

import fracimp_sql
from fracimp_sql.solvers.area_model import fit
from tests.support import Run, rscript


def vector(values):
    return f"c({', '.join(map(repr, np.ravel(values).tolist()))})"


@pytest.fixture(scope="module")
def areas():
    rng = np.random.default_rng(4)
    predictors = pd.DataFrame({"county": range(1, 27), "x": rng.normal(size=26), "z": rng.normal(size=26)})
    county = np.repeat(np.arange(25), rng.integers(12, 40, 25))
    effects = rng.multivariate_normal([0, 0], [[4, 2], [2, 3]], 26)[county]
    noise = rng.multivariate_normal([0, 0], [[60, 30], [30, 80]], len(county))
    persons = pd.DataFrame({"county": [f"{n + 1:03}" for n in county], "w": 20, "flat": rng.normal(size=len(county))})
    persons[["a", "b"]] = [50, 20] + 3 * predictors[["x", "z"]].to_numpy()[county] + effects + noise
    persons["flat"] -= persons.groupby("county").flat.transform("mean")
    persons.loc[persons.county == "025", ["a", "b"]] = 99
    persons.loc[(rng.random(len(county)) < 0.2) & (persons.county != "025"), "a"] = np.nan
    run = Run(
        {
            "persons": {"source": persons, "weight": "w"},
            "replicates": {"method": "jackknife", "groups": 40},
            "imputation": {"items": "a", "cells": [["county"]], "order": "b"},
            "estimates": [
                {"name": name, "statistic": "mean", "of": name, "by": "county"} for name in ("a", "b", "flat")
            ],
        }
    )
    return run, predictors


def test_one_characteristic_against_metafor(areas):
    run, predictors = areas
    found = fracimp_sql.small_area(run.db, predictors, {"a": ["x"]})
    direct = run.frame("select * from estimates where name = 'a' and method = 'fractional' and county < '025'")
    code = f"""
        m <- rma({vector(direct.estimate)}, {vector(direct.variance)}, mods = {vector(predictors.x[:24])},
          control = list(threshold = 1e-12))
        out <- c(m$tau2, m$beta, m$se, blup(m)$pred, blup(m)$se)"""
    model, beta, se, composite, blup_se = np.split(rscript(code, "metafor"), [1, 3, 5, 29])
    np.testing.assert_allclose(
        run.frame("select covariance from small_area_covariance where model = 'default'").covariance, model, rtol=1e-6
    )
    coefficients = run.frame("select * from small_area_coefficients where model = 'default'")
    np.testing.assert_allclose([coefficients.coefficient, coefficients.se], [beta, se], rtol=1e-6)
    total = model + direct.variance
    g3 = direct.variance**2 / total**3 * 2 / (total**-2).sum()
    np.testing.assert_allclose(
        [found.composite[:24], found.mse[:24], found.shrinkage[:24]],
        [composite, blup_se**2 + 2 * g3, model / total],
        rtol=1e-6,
    )
    # County 25 has a direct variance of zero, and county 26 no sample.
    np.testing.assert_allclose(found.composite[24:], beta[0] + beta[1] * predictors.x[24:], rtol=1e-6)
    assert (found.mse[24:] > model[0]).all() and "variance is 0" in found.note[24] and "no direct" in found.note[25]
    assert "Small-area composites" in fracimp_sql.report(run.db)


def test_two_characteristics_against_metafor(areas):
    run, predictors = areas
    found = fracimp_sql.small_area(run.db, predictors, {"a": ["x"], "b": ["z"]}, name="both").query(
        "area not in ('25', '26')"
    )
    blocks = run.frame(
        "select covariance from covariances where method = 'fractional' and domain = other_domain"
        " and 'flat' not in (name, other_name)"
        " and domain between 'county=001' and 'county=024' order by domain, name, other_name"
    ).covariance.to_numpy()
    y = found.pivot(index="area", columns="name", values="direct").loc[predictors.county[:24].astype(str)].to_numpy()
    code = f"""
        d <- data.frame(y = {vector(y)}, a = c(1, 0), b = c(0, 1), area = rep(1:24, each = 2),
          p = {vector(predictors[["x", "z"]][:24])})
        V <- bldiag(lapply(split({vector(blocks)}, rep(1:24, each = 4)), matrix, 2))
        m <- rma.mv(y, V, mods = ~ 0 + a + I(a * p) + b + I(b * p), random = ~ factor(b) | area,
          struct = "UN", data = d)
        out <- c(m$G, m$beta, fitted(m) + ranef(m)[[1]]$intrcpt)"""
    model, beta, composite = np.split(rscript(code, "metafor"), [4, 8])
    np.testing.assert_allclose(
        run.frame("select * from small_area_covariance where model = 'both'").covariance, model, rtol=1e-4
    )
    np.testing.assert_allclose(
        run.frame("select * from small_area_coefficients where model = 'both'").coefficient, beta, rtol=1e-4
    )
    np.testing.assert_allclose(found.composite.to_numpy().reshape(2, -1).T.ravel(), composite, rtol=1e-4)


@pytest.mark.parametrize("size", [1, 2])
def test_composites_beat_direct_estimates_and_state_their_error(size):
    rng, count = np.random.default_rng(size), 40
    x = np.einsum("sp,ij->sijp", np.column_stack([np.ones(count), rng.normal(size=count)]), np.eye(size)).reshape(
        count, size, -1
    )
    sampling = rng.uniform(0.5, 3, count)[:, None, None] * (0.7 * np.eye(size) + 0.3)
    errors, stated, direct = [], [], []
    for _ in range(120):
        truth = x.sum(axis=2) + rng.multivariate_normal(np.zeros(size), 0.5 * np.eye(size) + 0.5, count)
        y = truth + np.einsum("sij,sj->si", np.linalg.cholesky(sampling), rng.normal(size=(count, size)))
        result = fit(y, sampling, x)
        (errors.append((result.composite - truth) ** 2), stated.append(result.mse), direct.append((y - truth) ** 2))
    assert np.mean(errors) < 0.5 * np.mean(direct) and np.mean(stated) / np.mean(errors) == pytest.approx(1, abs=0.1)


def test_a_model_variance_of_zero_is_reported(areas):
    run, predictors = areas
    found = fracimp_sql.small_area(run.db, predictors, {"flat": []}, name="flat")
    assert (found.shrinkage == 0).all() and "model variance of flat is 0" in " ".join(run.frame("warnings").message)


@pytest.mark.parametrize(
    ("spoil", "terms", "message"),
    [
        (lambda p: p.assign(twice=2 * p.x + 1), ["x", "twice"], "collinear: in the sampled areas, twice"),
        (lambda p: p.assign(**{f"v{n}": p.x**n for n in range(22)}), [f"v{n}" for n in range(22)], "too few areas"),
        (lambda p: p[2:], ["x"], "not in the file (2: county=001, county=002)"),
        (lambda p: pd.concat([p, p[:1]]), ["x"], "listed twice"),
        (lambda p: p.assign(x=p.x.where(p.county != 3)), ["x"], "lack a predictor (1: 3)"),
    ],
)
def test_faulty_models(areas, spoil, terms, message):
    with pytest.raises(fracimp_sql.InputError) as refusal:
        fracimp_sql.small_area(areas[0].db, spoil(areas[1]), {"a": terms})
    assert message in str(refusal.value)
