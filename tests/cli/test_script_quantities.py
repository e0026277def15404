"""Scripts that report quantities and tests of their own, and see extra columns."""

import pytest
from designs_support import columns, figures, write_json
from scripts_support import EXAMPLES, LANGUAGES, fits, needs_r

DESIGN = {
    "name": "mine",
    "extends": "design1",
    "variables": {"cost": "x1 + 3"},
    "covariates": {"extra": ["cost"]},
    "truth": {"level": "3 * eta_scale"},
}
REPORTER = {
    "py": """
        def fit(data, options):
            test = {"p_value": data.d1.mean()}
            return {"level": data.cost_2.mean(), "beta": 2, "theta": 3, "levels": 4, "few": test}
        """,
    "R": """
        fit <- function(data, options) {
          test <- list(p_value = mean(data$d1))
          list(level = mean(data$cost_2), beta = 2, theta = 3, levels = 4, few = test)
        }""",
}
DESIGNS = {
    "py": """
        import numpy as np, pandas as pd
        truth, extra = {"beta": 1, "mean_z": 7}, ["z"]
        def generate(n, constants):
            names = ["x1_1", "x1_2", "x2_1", "x2_2"]
            data = pd.DataFrame(np.random.normal(size=(n, 4)), columns=names)
            return data.assign(z=7 + data.x1_1, d1=data.x1_1 > 0, d2=data.x2_1 > 0)
        def fit(data, options):
            return {"mean_z": (data.z - data.x1_1).mean()}
        """,
    "R": """
        truth <- c(beta = 1, mean_z = 7)
        extra <- "z"
        generate <- function(n, constants) {
          data <- data.frame(x1_1 = rnorm(n), x1_2 = rnorm(n), x2_1 = rnorm(n), x2_2 = rnorm(n))
          transform(data, z = 7 + x1_1, d1 = x1_1 > 0, d2 = x2_1 > 0)
        }
        fit <- function(data, options) list(mean_z = mean(data$z - data$x1_1))""",
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_script_reports_what_it_lists(bundlesim, scripted, tmp_path, language):
    listed = ["level", "theta", "few"]
    study = scripted(language, REPORTER, DESIGN, replications=1, estimates=listed)
    assert "no true value" not in bundlesim("run", study).stderr
    data = columns(bundlesim("generate", write_json(tmp_path / "d.json", DESIGN), "--n", 20))
    level, theta, few = fits(bundlesim)
    assert float(level["estimate"]) == pytest.approx(data["x2_1"].mean() + 3)
    assert (level["truth"], theta["estimate"], theta["truth"]) == ("3", "3", "")
    assert few["parameter"] == "few"
    assert float(few["p_value"]) == pytest.approx(data["d1"].mean())


@needs_r
def test_without_a_list_it_reports_what_has_a_true_value(bundlesim, scripted):
    bundlesim("run", scripted("R", REPORTER, DESIGN, replications=1, estimates=None))
    assert [row["parameter"] for row in fits(bundlesim)] == ["beta", "level"]


@needs_r
def test_a_slip_in_a_name_is_noticed(bundlesim, scripted):
    def check(name, status):
        study = scripted("R", REPORTER, DESIGN, estimates=[name])
        return bundlesim("check", study, "--no-pilot", status=status)

    assert "did you mean 'theta'?" in check("thtea", 2).stderr
    assert "unknown coefficient 'beta_2'" in check("beta_2", 2).stderr
    assert "the design has one for 'level'" in check("levels", 0).stdout


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_script_design_has_extra_columns_and_true_values(bundlesim, scripted, language):
    design = {"name": "own", "script": f"mine.{language}"}
    bundlesim("run", scripted(language, DESIGNS, design, estimates=None), "--threads", 1)
    found = [(row["parameter"], row["truth"], float(row["estimate"])) for row in fits(bundlesim)]
    assert found == [("mean_z", "7", pytest.approx(7))] * 2


@needs_r
def test_the_control_function_mends_the_bias_of_an_endogenous_price(bundlesim):
    rows = figures(bundlesim, EXAMPLES / "instrument.json", "--replications", 40)

    def series(estimator, parameter, statistic):
        """The figure and its MCSE at each r."""
        key = estimator, parameter, statistic
        own = [row for row in rows if (row["estimator"], row["parameter"], row["statistic"]) == key]
        assert len(own) == 3
        return [(float(row["value"]), float(row["mcse"])) for row in own]

    for quantity in ("beta", "corr", "price_effect"):
        assert all(abs(bias) < 4 * error for bias, error in series("control", quantity, "MBIAS"))
    assert all(share > 0.8 for share, _ in series("control", "beta", "COVERAGE"))
    assert all(series(rival, "beta", "MBIAS")[2][0] > 0.4 for rival in ("logit", "pairwise"))
    size, some, power = (share for share, _ in series("control", "exogeneity", "REJECT"))
    assert size < 0.2 < some < power == 1
