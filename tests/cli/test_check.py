"""`check` and `list`."""

import json
import re

import numpy as np
import pytest
from conftest import ROOT
from designs_support import columns, write_json


def warnings(done):
    return [line for line in done.stdout.splitlines() if line.startswith("Warning")]


def row(done, name):
    return re.search(rf"^  {re.escape(name)} +(.*)", done.stdout, re.M)[1].split()


def test_a_design_shows_its_shares_and_moments(bundlesim):
    done = bundlesim("check", "design4")
    data = columns(bundlesim("generate", "design4", "--n", 20000))
    shares = 100 * np.bincount((data["d1"] + 2 * data["d2"]).astype(int)) / 40000
    shown = [float(cell.split("=")[1].rstrip("%")) for cell in row(done, "Choices")]
    assert shown == pytest.approx(shares, abs=1.5)
    kind, *moments = row(done, "x2_2 = x2[2]")
    assert kind == "discrete"
    expected = [1 / 3, 2**0.5 / 3, 0, 0, 1, 0.25, 0.25]
    assert list(map(float, moments)) == pytest.approx(expected, abs=0.03)
    assert row(done, "eta")[:3] == ["unobserved", "0.50", "0.22"]
    assert not warnings(done)


@pytest.mark.parametrize(
    "changes, warning",
    [
        ({"utility": {"bundle": "index - 1000"}}, "nobody makes the choice '1+2'"),
        ({"utility": {"bundle": "index - 12"}}, "almost nobody"),
        ({"covariates": {"good": ["x2", "x1"]}}, "x1_1 is discrete, but the first regressor"),
        ({"variables": {"w1": "s > 0"}}, "w_1 is discrete, but the first regressor"),
        ({"variables": {"w2": "w1 > 0"}}, "w_2 takes only 2 values"),
        ({"variables": {"w2": {"discrete": True}}}, "few pairs will match"),
        ({"variables": {"w2": "2 * w1 - x1[2] + 5"}}, "w_2 is collinear with x2_1, w_1,"),
        ({"variables": {"s": 0.1}}, "s_1 does not vary,"),
        ({"periods": 3, "variables": {"s": {"fixed": True}}}, "s_1 does not vary over a person's"),
        ({"periods": 2, "variables": {"w2": "w1 + s.mean"}}, "w_2 is collinear with w_1 over"),
        ({"variables": {"eta": {"distribution": "normal", "mean": 1}}}, "as when eta < 0"),
        ({"utility": {"good2": "epsilon - index"}}, "good 2 falls with its index in 100%"),
        ({"variables": {"income": "income.lag + s"}}, "no formula or covariate uses 'income'"),
        ({"constants": {"eta_scale": 0}}, "there is no interaction"),
    ],
)
def test_what_defeats_identification_is_warned_of(bundlesim, tmp_path, changes, warning):
    write_json(tmp_path / "mine.json", {"extends": "design1", **changes})
    assert warning in "\n".join(warnings(bundlesim("check", "mine.json")))


def study(tmp_path, **changes):
    experiment = {
        "design": "design1",
        "constants": {"eta_scale": [0, 1]},
        "n": [100, 200],
        "estimators": [{"name": "mrc", "bootstrap": 0, "c1": [1, 2, 3]}],
        **changes,
    }
    return write_json(tmp_path / "study.json", {"replications": 50, "experiments": [experiment]})


def test_a_study_shows_its_fits_time_and_memory(bundlesim, tmp_path):
    done = bundlesim("check", study(tmp_path))
    assert row(done, "Fits")[0] == str(2 * 2 * 3 * 50)
    assert float(row(done, "Time")[1]) > 0 and float(row(done, "Memory")[2]) > 0
    assert [line.split(":")[1] for line in warnings(done)] == [" design1 eta_scale=0"]
    assert [path.name for path in tmp_path.iterdir()] == ["study.json"]
    assert "Time" not in bundlesim("check", "study.json", "--no-pilot").stdout


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"estimators": [{"name": "ms"}]}, "ms cannot apply to design1"),
        ({"n": 10**8}, "memory"),
        ({"design": {"extends": "design1"}}, "'name' is missing"),
        ({"design": "absent.json"}, "there is no file"),
    ],
)
def test_a_study_that_cannot_run_is_refused(bundlesim, tmp_path, changes, cause):
    done = bundlesim("check", study(tmp_path, **changes), status=2)
    assert "study.json:" in done.stderr and cause in done.stderr


@pytest.mark.parametrize("command", ["check", "list"])
def test_a_mistyped_name_gets_the_nearest(bundlesim, command):
    assert "did you mean 'published'" in bundlesim(command, "publishd", status=2).stderr


def test_list_names_every_design_study_and_option(bundlesim):
    text = bundlesim("list").stdout
    files = [*ROOT.glob("designs/library/*.json"), *ROOT.glob("studies/*.json")]
    for name in [path.stem for path in files] + ["mrc", "ms", "lad", "c1", "bootstrap"]:
        assert re.search(rf"^  {name} ", text, re.M), name


@pytest.mark.parametrize("kind, folder", [("designs", "designs/library"), ("studies", "studies")])
def test_list_prints_each_file_as_a_starting_point(bundlesim, kind, folder):
    for path in (ROOT / folder).glob("*.json"):
        assert bundlesim("list", kind, path.stem).stdout == path.read_text()


def test_a_name_of_two_kinds_prints_the_design_and_points_to_the_other(bundlesim):
    done = bundlesim("list", "logit")
    assert "utility" in json.loads(done.stdout)
    assert "bundlesim list estimators logit" in done.stderr
