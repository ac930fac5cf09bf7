import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fracimp_sql
from tests.support import MEDIAN, WAGES, Run, rscript, study, survey


def test_tests_against_r(nhanes):
    run, code = nhanes
    estimates = [
        {"name": "table", "statistic": "independence", "of": "race", "over": "agecat", "by": "RIAGENDR"},
        {"name": "m", "statistic": "regression", "of": "HI_CHOL", "on": ["race", "agecat"]},
        {"name": "by_race", "statistic": "mean", "of": "HI_CHOL", "by": "race"},
        {"name": "races", "statistic": "wald", "on": "m[race]"},
        {"name": "equal", "statistic": "wald", "of": "by_race"},
        {"name": "gap", "statistic": "difference", "of": "by_race", "domain": "race=1", "minus_domain": "race=2"},
        {"name": "log_ratio", "statistic": "formula", "of": 'ln("by_race@race=1" / "by_race@race=2")'},
    ]
    found = fracimp_sql.estimate(run.db, {"estimates": estimates}).set_index(["name", "domain"])
    code += """
        des$degf <- 16; women <- subset(des, RIAGENDR == 2); women$degf <- 16
        chi <- function(d) with(svychisq(~race + agecat, d, statistic = "F"), c(statistic, parameter, p.value))
        wald <- function(f) with(regTermTest(svyglm(f, des), ~factor(race), df = 16), c(Ftest, df, ddf, p))
        rate <- function(w, d, r) weighted.mean(d$HI_CHOL, w * (d$race == r), na.rm = TRUE)
        gap <- withReplicates(des, function(w, d) rate(w, d, 1) - rate(w, d, 2))
        ratio <- withReplicates(des, function(w, d) log(rate(w, d, 1) / rate(w, d, 2)))
        out <- c(chi(des), chi(women), wald(HI_CHOL ~ factor(race) + agecat), wald(HI_CHOL ~ factor(race)),
          coef(gap), SE(gap), coef(ratio), SE(ratio))"""
    *tests, gap, gap_se, ratio, ratio_se = rscript(code, "survey")
    rows = found.loc[[("table", "all"), ("table", "RIAGENDR=2"), ("races", "all"), ("equal", "all")]]
    np.testing.assert_allclose(rows[["estimate", "test_df", "df", "p_value"]], np.reshape(tests, (4, 4)), rtol=1e-7)
    expected = [gap, gap_se, 16, 2 * stats.t.sf(abs(gap / gap_se), 16)]
    assert found.loc["gap"][["estimate", "se", "df", "p_value"]].iloc[0].tolist() == pytest.approx(expected)
    assert found.loc["log_ratio"][["estimate", "se"]].iloc[0].tolist() == pytest.approx([ratio, ratio_se])


@pytest.fixture(scope="module")
def run():
    estimates = [WAGES, MEDIAN, WAGES | {"name": "interest", "of": "interest"}, MEDIAN | {"name": "pay", "of": "wage"}]
    variance = {"methods": ["fractional", "reuse"], "intervals": "t"}
    keys = {"replicates": {"strata": 20}, "variance": variance, "person_keys": {"income": ["wage", "interest"]}}
    return Run(study(survey(households=160), estimates=estimates, **keys))


def ask(run, name="new", **keys):
    return fracimp_sql.estimate(run.db, name=name, replace=True, **keys)


def test_a_formula_equals_the_statistic_that_it_spells_under_every_method(run):
    spelt = ask(run, statistic="formula", of="interest / (wages + INTEREST)")
    direct = ask(run, "direct", statistic="ratio", of="interest", over="wage + interest", by="county")
    columns = ["estimate", "se", "df", "ci_lower"]
    np.testing.assert_allclose(spelt[columns], direct[columns], rtol=1e-9)
    assert spelt.county.equals(direct.county)
    shares = ask(run, statistic="formula", of='wages / "wages@all"').query("domain == 'county=003'")
    direct = ask(run, "direct", statistic="ratio", of="wage * (county = '003')::integer", over="wage")
    np.testing.assert_allclose(shares[["estimate", "se"]], direct[["estimate", "se"]], rtol=1e-9)


def test_a_blend_of_two_medians_has_their_covariance(run):
    blend = ask(run, statistic="formula", of="0.75 * median + 0.25 * pay").set_index(["domain", "method"])
    pairs = run.frame("from covariances where domain = 'county=001' and other_domain = domain and method = 'reuse'")
    matrix = pairs.pivot(index="name", columns="other_name", values="covariance").loc[
        ["median", "pay"], ["median", "pay"]
    ]
    assert blend.variance["county=001", "reuse"] == pytest.approx([0.75, 0.25] @ matrix.to_numpy() @ [0.75, 0.25])


def test_a_wald_test_is_the_quadratic_form_in_each_method_s_covariances(run):
    found = ask(run, statistic="wald", on=["wages - 8 * interest", "pay - 9000"]).query("domain == 'all'")
    for row in found.itertuples():
        pairs = run.frame(f"from covariances where domain = 'all' and other_domain = 'all' and method = '{row.method}'")
        names, contrasts = ["wages", "interest", "pay"], np.array([[1, -8, 0], [0, 0, 1]])
        matrix = (
            contrasts @ pairs.pivot(index="name", columns="other_name", values="covariance").loc[names, names].values
        )
        point = contrasts @ [run.row(name).estimate for name in names] - [0, 9000]
        f = point @ np.linalg.solve(matrix @ contrasts.T, point) / 2
        assert [row.estimate, row.p_value] == pytest.approx([f, stats.f.sf(f, 2, 20)])
    assert found.estimate.nunique() == 3


def test_a_two_by_two_table_is_tested_with_each_method_s_variance(run):
    """With one degree of freedom, F is Pearson's statistic over the design effect of the log odds ratio."""
    found = ask(run, statistic="independence", of="wage > 9000", over="sex")
    cells = ask(run, "cells", statistic="shares", of="(wage > 9000)::integer * 2 + sex")
    for row in found.itertuples():
        p = cells[cells.method == row.method].estimate.to_numpy()
        pairs = run.frame(
            f"from covariances where name ^@ 'cells' and other_name ^@ 'cells' and method = '{row.method}'"
        )
        matrix, slope = (
            pairs.pivot(index="name", columns="other_name", values="covariance").to_numpy(),
            [1, -1, -1, 1] / p,
        )
        pearson = stats.chi2_contingency(p.reshape(2, 2), correction=False).statistic
        assert row.estimate == pytest.approx(pearson * (1 / p).sum() / (slope @ matrix @ slope))


def test_what_is_built_on_an_estimate_follows_it(run):
    ask(run, "base", statistic="mean", of="age")
    ask(run, "twice", statistic="formula", of="2 * base")
    ask(run, "test", statistic="wald", on="twice")
    new = ask(run, "base", statistic="mean", of="wage").set_index("method")
    assert run.row("twice").se == pytest.approx(2 * new.se["fractional"])
    assert run.row("test").p_value == pytest.approx(run.row("twice").p_value)


def test_figures_that_cancel_have_no_test(run):
    ask(run, "income", statistic="total", of="wage + interest", by="county")
    nothing = ask(run, statistic="formula", of="income - wages - interest")
    assert (nothing.se == 0).all() and nothing.p_value.isna().all()
    assert pd.isna(ask(run, statistic="formula", of="ln(-wages)").estimate).all()
    assert "fewer than two" in ask(run, statistic="independence", of="sex", over="1").note[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"statistic": "formula", "of": "wagez * 2"}, "Did you mean 'wages'"),
        ({"statistic": "formula", "of": '"wages@county=009"'}, "no domain 'county=009'"),
        ({"statistic": "formula", "of": "1 + 1"}, "uses no stored estimate"),
        ({"statistic": "wald"}, "needs either `on`"),
    ],
)
def test_faults_are_explained(run, keys, message):
    with pytest.raises(fracimp_sql.InputError, match=message):
        ask(run, **keys)
