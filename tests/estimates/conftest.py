import pytest

from tests.support import Run, r_frame


@pytest.fixture(scope="session")
def nhanes(tmp_path_factory):
    """R survey's NHANES extract under t intervals, and the R code for the same design, `des`."""
    path = tmp_path_factory.mktemp("nhanes") / "nhanes.csv"
    r_frame("data(nhanes); d <- nhanes", path, "survey")
    keys = {
        "persons": {"source": str(path), "weight": "WTMEC2YR"},
        "replicates": {"method": "jackknife", "stratum": "SDMVSTRA", "psu": "SDMVPSU"},
        "variance": {"methods": ["naive"], "intervals": "t"},
        "labels": {"race": {"1": "Hispanic", "2": "White", "3": "Black", "4": "Other"}},
    }
    code = """data(nhanes)
        base <- svydesign(~SDMVPSU, strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE, data = nhanes)
        des <- as.svrepdesign(base, type = "JKn", mse = TRUE)
        """
    return Run(keys), code
