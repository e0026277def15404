"""Measures and verdicts, from a study to its report."""

import json
import math

import pytest
from report_support import rows_of
from scripts_support import needs_python


def run_study(bundlesim, tmp_path, name, experiment, *flags, **study):
    (tmp_path / f"{name}.json").write_text(json.dumps({"experiments": [experiment], **study}))
    return bundlesim("run", f"{name}.json", "--out", f"{name}.h5", *flags)


def figures_of(bundlesim, name, *flags):
    return rows_of(bundlesim("report", f"{name}.h5", "--format", "csv", *flags).stdout)


@pytest.mark.parametrize(
    "design, estimator, statistic, goal",
    [
        ("design1", "logit", "LENGTH", 0.42),
        ("linked", "logit", "RMSE", 0.11),
        ("design3", "clogit", "REJECT", 0.8),
    ],
)
def test_the_solved_n_meets_its_goal(bundlesim, tmp_path, design, estimator, statistic, goal):
    experiment = {"design": design, "n": [400, 800, 1600], "estimators": [estimator]}
    run_study(bundlesim, tmp_path, "pilot", experiment, replications=250)
    flags = ["--parameters", "beta", "--null", "beta=0.5"]
    rows = figures_of(bundlesim, "pilot", *flags, "--solve", f"{statistic}={goal}")
    n, lower, upper = (float(row["value"]) for row in rows[-3:])
    assert rows[-3]["statistic"] == f"N({statistic}={goal})" and lower < n < upper < 1.6 * lower

    sizes = [int(lower), int(upper)]
    run_study(bundlesim, tmp_path, "full", {**experiment, "n": sizes}, replications=300, seed=7)
    rows = figures_of(bundlesim, "full", *flags, "--statistics", statistic)
    rows = [row for row in rows if row["statistic"] == statistic]
    sign = 1 if statistic == "REJECT" else -1
    excess = [sign * (float(row["value"]) - goal) / float(row["mcse"]) for row in rows]
    assert excess[0] < 2.5 and excess[-1] > -2.5


def test_time_comes_only_on_request(bundlesim, tmp_path):
    experiment = {"design": "design1", "n": 200, "estimators": ["logit"]}
    reports = []
    for name in ("a", "b"):
        run_study(bundlesim, tmp_path, name, experiment, replications=5)
        for form in ("csv", "replications"):
            flags = ["--format", form, "--statistics", "all"]
            reports.append(bundlesim("report", f"{name}.h5", *flags).stdout)
    assert reports[:2] == reports[2:]
    flags = ["--statistics", "TIME", "--parameters", "beta"]
    fits = rows_of(bundlesim("report", "a.h5", "--format", "replications", *flags).stdout)
    milliseconds = 1000 * sum(float(fit["seconds"]) for fit in fits) / len(fits)
    assert float(figures_of(bundlesim, "a", *flags)[0]["value"]) == pytest.approx(milliseconds)


def test_an_exhibit_takes_a_null_and_levels(bundlesim, tmp_path):
    exhibit = {"rows": "n", "statistics": "REJECT", "null": "beta=1", "level": 0.9}
    experiment = {"design": "design1", "n": 200, "estimators": ["logit"]}
    run_study(bundlesim, tmp_path, "s", experiment, replications=5, exhibits={"size": exhibit})
    table = " ".join(bundlesim("report", "s.h5", "--exhibits").stdout.split())
    assert "REJECT_90" in table and "Nulls: β = 1." in table


def test_a_built_in_estimators_warnings_are_counted(bundlesim, tmp_path):
    experiment = {"design": "design1", "n": 60, "estimators": ["logit"]}
    done = run_study(bundlesim, tmp_path, "s", experiment, replications=40)
    fits = rows_of(bundlesim("report", "s.h5", "--format", "replications").stdout)
    weak = {fit["replication"] for fit in fits if "of w_1 is near zero" in fit["fit_warnings"]}
    assert f" {len(weak)} of 40 fits warned: " in " ".join(done.stdout.split()) and weak


SELDOM = """
import warnings
import numpy as np

def fit(data, options):
    u = np.random.uniform()
    if options["mode"] == "fails" and u > 0.3:
        raise ValueError("no convergence")
    if options["mode"] == "bare" and u > 0.3:
        warnings.warn(f"singular after {int(100 * u)} steps")
        return {"beta": 1.0}
    return {"beta": {"value": 1.0, "lower": -np.inf, "upper": 2.0}}
"""


@needs_python
def test_a_cell_stops_only_on_enough_successes_and_intervals(bundlesim, tmp_path):
    (tmp_path / "seldom.py").write_text(SELDOM)
    entry = {"script": "seldom.py", "name": "g", "mode": ["always", "fails", "bare"]}
    experiment = {"design": "design1", "n": 10, "estimators": [{**entry, "estimates": ["beta"]}]}
    rule = {"target_mcse": 0.02, "min_replications": 12, "batch": 1}
    done = run_study(bundlesim, tmp_path, "s", experiment, replications=200, **rule)
    always, fails, bare = figures_of(bundlesim, "s", "--statistics", "LENGTH")
    assert [row["replications"] for row in (always, fails, bare)] == ["12"] * 3
    assert int(fails["failed"]) == int(bare["missing"]) > 0
    assert float(always["value"]) == math.inf
    assert f"{bare['missing']} of {12 + int(bare['missing'])} fits warned" in bare["warnings"]
    assert "gave no interval" in " ".join(done.stdout.split())
