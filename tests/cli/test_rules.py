"""A user's rule that picks a point of a built-in estimator's grid."""

import json
import sys
import textwrap

import h5py
import pytest
from designs_support import write_json
from scripts_support import LANGUAGES, OUT, fits, needs_python, needs_r

GRID = {"name": "mrc", "bootstrap": 9, "c1": [0.5, 1, 3], "kernel": ["gaussian", "biweight"]}
# The least standard error if the first person takes good 1, and else a fixed point.
RULE = {
    "py": """
        def choose(fits, data):
            open("calls", "a").write("x")
            if data.d1[0] == 1:
                return fits.loc[fits.beta_se.idxmin()]
            return {"kernel": "biweight", "c1": 3}
        """,
    "R": """
        choose <- function(fits, data) {
          cat("x", file = "calls", append = TRUE)
          if (data$d1[1] == 1) return(fits[which.min(fits$beta_se), ])
          list(kernel = "biweight", c1 = 3)
        }""",
}


@pytest.fixture
def ruled(tmp_path, monkeypatch):
    monkeypatch.setenv("BUNDLESIM_PYTHON", sys.executable)

    def write(language, text, others=(), replications=8, **keys):
        (tmp_path / f"pick.{language}").write_text(textwrap.dedent(text))
        entries = [{**GRID, "rule": f"pick.{language}", **keys}, *others]
        experiment = {"design": "design1", "n": 150, "estimators": entries}
        study = {"replications": replications, "experiments": [experiment]}
        return write_json(tmp_path / "s.json", study)

    return write


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_rule_gives_the_very_fit_of_the_point_that_it_picks(bundlesim, ruled, tmp_path, language):
    study = ruled(language, RULE[language], [GRID])
    bundlesim("run", study, "--threads", 1)
    assert 8 <= len((tmp_path / "calls").read_text()) <= 8 + 3  # The checks add up to three.
    rows = fits(bundlesim)
    ways = set()
    for r in range(1, 9):
        here = [row for row in rows if row["replication"] == str(r)]
        own = {row["parameter"]: row for row in here if row["estimator"] == "mrc by pick"}
        grid = [row for row in here if row["estimator"] == "mrc" and row["parameter"] == "beta"]
        sample = bundlesim("generate", "design1", "--n", 150, "--replication", r).stdout
        ways.add(takes := sample.splitlines()[1].split(",")[1] == "1")
        best = min(grid, key=lambda row: float(row["standard_error"])) if takes else grid[-1]
        assert all(own["beta"][key] == best[key] for key in ("estimate", "lower", "upper"))
        assert f"c1={own['c1']['estimate']};" in best["tuning"]
        assert (own["kernel_biweight"]["estimate"] == "1") == ("biweight" in best["tuning"])
    assert ways == {True, False}


@needs_r
def test_a_rule_replays_extends_and_is_never_mixed_with_another(bundlesim, ruled, tmp_path):
    study = ruled("R", RULE["R"], replications=2)
    bundlesim("run", study, "--threads", 1)
    assert "--study" in bundlesim("replay", OUT, "--replication", 1, status=2).stderr
    bundlesim("replay", OUT, "--replication", 1, "--study", study)
    with h5py.File(tmp_path / OUT) as file:
        (tmp_path / "again.json").write_text(file.attrs["study"])
    assert json.loads((tmp_path / "again.json").read_text())["replications"] == 2
    bundlesim("run", "again.json", "--out", OUT, "--replications", 3, "--threads", 1)
    assert {row["replication"] for row in fits(bundlesim)} == {"1", "2", "3"}
    assert "mrc by pick" in bundlesim("run", ruled("R", RULE["R"], c1=[1, 3]), status=2).stderr


@needs_python
def test_an_unclear_choice_is_a_failed_fit(bundlesim, ruled):
    text = """
        def choose(fits, data):
            wrong = [1, fits, {"c1": 1}, {"c1": 2, "kernel": "biweight"}]
            return wrong[int(1000 * data.x1_1[0]) % 4]
        """
    bundlesim("run", ruled("py", text, replications=24, bootstrap=0), "--threads", 1)
    assert {row["failure"].partition("returned ")[2] for row in fits(bundlesim)} == {
        "a number; it must return a row of the fits, or c1 by name",
        "6 numbers for c1, not one",
        "the names c1; it must return a row of the fits, or kernel by name",
        "a c1 that none of the fits has",
    }


@needs_r
@pytest.mark.parametrize(
    "text, keys, cause",
    [
        ("fit <- function(fits, data) 1", {}, "does not define the function choose(fits, data)"),
        (RULE["R"], {"c1": 1, "kernel": "gaussian"}, "give an option a list of values"),
        (RULE["R"], {"level": [0.9, 0.95]}, "the same kind and level of interval"),
    ],
)
def test_a_wrong_rule_is_refused(bundlesim, ruled, text, keys, cause):
    assert cause in bundlesim("check", ruled("R", text, **keys), status=2).stderr
