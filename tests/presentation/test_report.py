"""The report, as a browser shows it."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

import fracimp_sql
from tests.presentation.hostile import HOSTILE
from tests.public_files import loaded, some_records
from tests.support import require


@pytest.fixture(scope="module")
def reported(db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    bands = "bands(age, 20, 30, 40, 50, 60, 70, 75)"
    estimates = [
        {"name": "by_age", "title": "Mean wage", "statistic": "mean", "of": "wage", "by": bands},
        {"name": HOSTILE[1], "title": HOSTILE[4], "statistic": "total", "of": "poor", "by": "=<b>"},
        {"name": "model", "statistic": "regression", "of": "wage", "on": ["age", "tenure"]},
        {"name": "test", "statistic": "independence", "of": "poor", "over": "tenure"},
    ]  # fmt: skip
    fracimp_sql.estimate(copy := shutil.copy(db, folder), {"estimates": estimates})
    fracimp_sql.report(copy, folder / "report.html")
    return copy, folder / "report.html"


def test_in_a_browser_it_sorts_filters_downloads_fits_a_phone_and_runs_no_users_text(reported, tmp_path):
    require(chromium := shutil.which("chromium"), "Chromium")
    from playwright.sync_api import sync_playwright

    db, path = reported
    stored = fracimp_sql.query(db, "select * from estimates where name = 'by_age' and method = 'reuse'")
    with sync_playwright() as playwright:
        page, requests, errors = playwright.chromium.launch(executable_path=chromium).new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        assert (requests, errors, page.evaluate("window.hit")) == ([path.as_uri()], [], None)
        assert set(HOSTILE) <= set(page.locator("td").all_text_contents())

        section = page.locator("section", has_text="Mean wage, by age_band")
        shown = section.locator("tbody tr:visible td:first-child").all_text_contents
        for order in (stored.sort_values("estimate"), stored.sort_values("estimate", ascending=False), stored):
            section.get_by_role("button", name="Estimate").click()
            assert shown() == order.label.replace("all", "All").tolist()
        section.get_by_role("searchbox").fill("OVER")
        assert shown() == ["75 and over"]
        with page.expect_download() as download:
            section.get_by_role("button", name="Download CSV").click()
        saved = pd.read_csv(download.value.path())
        assert saved.iloc[0, 1:3].tolist() == pytest.approx(stored[["estimate", "moe"]].iloc[-1].tolist())
        with page.expect_download() as download:
            page.locator("section", has_text="by =<b>").get_by_role("button", name="Download CSV").click()
        assert "'=1+1" in pd.read_csv(download.value.path())["'=<b>"].tolist()

        # Read each dot's value off the axis, as a reader would.
        ticks = [(tick.bounding_box(), tick.text_content()) for tick in section.locator(".axis text").all()]
        values = [float(text.replace(",", "").replace("−", "-").replace("k", "000")) for _, text in ticks]
        dots = [dot.bounding_box() for dot in section.locator("circle").all()]
        middles = [[box["x"] + box["width"] / 2 for box in boxes] for boxes in (dots, [box for box, _ in ticks])]
        assert np.interp(*middles, values) == pytest.approx(stored.estimate[1:], abs=0.01 * np.ptp(values))

        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.emulate_media(media="print")
        assert page.locator(".tools:visible").count() == 0


def test_it_has_the_finding_the_tests_the_donors_and_the_papers_tables(reported, completed):
    db, path = reported
    page = path.read_text()
    assert re.findall("<h2.*?>(.*?)</h2>", page) == [
        "Overall figures", "Estimates in detail", "Regressions and tests", "Imputation and weighting",
        "Warnings and notes", "The method and its limits", "This run",
    ]  # fmt: skip
    rises = fracimp_sql.query(
        db, "select std_se / 100 - 1 as rise from comparison where domain = 'all' and name !~ 'model.*'"
    )
    assert f"by {rises.rise.min():+.0%} to {rises.rise.max():+.0%}.".replace("-", "−") in page
    top = fracimp_sql.query(db, "from donor_variances where name = 'wages' and domain = 'all' order by share desc")
    assert f"<td>wages</td><td>{top.donor[0]}</td>" in page and "inferred" not in page
    imputed = completed.fi_imputed.str.contains("wage")
    assert f"{np.average(imputed, weights=completed.fi_weight):.1%}" in page
    assert f"{np.average(completed.wage[imputed], weights=completed.fi_weight[imputed]):,.0f}" in page
    notes = re.findall("<li>(.*?)</li>", page)
    assert len(notes) == len(set(notes))


def test_a_public_file_is_named_and_its_donors_are_said_to_be_inferred(tmp_path):
    db = loaded(tmp_path, some_records())
    assert "no estimates yet" in fracimp_sql.report(db)
    first = fracimp_sql.table(db, statistic="proportion", of="HICOV = 2", by="SEX")
    assert first.title == "Share with HICOV = 2 (Uninsured), by SEX" and first.subtitle.startswith("Delaware: ")
    assert fracimp_sql.query(db, "estimates").empty and "$" in str(fracimp_sql.table(db, statistic="mean", of="PINCP"))
    stored = fracimp_sql.estimate(db, name="uninsured", statistic="proportion", of="HICOV = 2", by="SEX")
    assert first.frame.se.tolist() == pytest.approx(stored.se[stored.method == "reuse"].tolist())
    page = fracimp_sql.report(db)
    assert "<h1>Delaware</h1>" in page and "Survey 2018" in page and "<strong>inferred</strong>" in page
