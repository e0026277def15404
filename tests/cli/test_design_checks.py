"""What `check` says of a design that leaves the model, and of one that only seems to."""

import re

import pytest
from conftest import ROOT
from designs_support import CASES, write_json

NORMAL = {"per": "good", "distribution": "normal"}
FIXED = {**NORMAL, "fixed": True}


@pytest.fixture
def warnings(bundlesim, tmp_path):
    def of(design):
        if isinstance(design, dict):
            design = write_json(tmp_path / "mine.json", {"extends": "design1", **design})
        return re.findall(r"^Warning: (.*)", bundlesim("check", design).stdout, re.M)

    return of


def good(formula, **more):
    return {"utility": {"good": formula}, **more}


def panel(formula="index + alpha + epsilon", **variables):
    return good(formula, extends="design3", periods=3, variables=variables)


@pytest.mark.parametrize(
    "name, expected",
    [
        ("trend", r"s \(s_1\) changes by about 2 a period for everyone"),
        ("price_in_utility", 'falls with price in 100% of the rows.*"sign": -1'),
        ("growing_errors", r"over time \(e has .* sd (0.99|1.0\d) .* sd 1.8\d in period 5.*ar1"),
        ("random_coefficient", "coefficient of x2 relative to x1 varies.*random coefficient"),
        ("mismeasured", r"errors of good 1 are correlated with the regressor x2\[1\]"),
    ],
)
def test_each_known_fault_draws_its_one_warning(warnings, name, expected):
    (warning,) = warnings(CASES / f"{name}.json")
    assert re.search(expected, warning)


FAULTY = [
    (good("index + cost + epsilon", variables={"cost": "-3 * x1"}), "falls with x1"),
    (good("x1 + x2 + s + epsilon", sign=-1), "rises with x1"),
    ({"utility": {"bundle": "eta * (w2 - w1)"}}, '"bundle_sign": -1'),
    (good("index + x2 + epsilon"), "x2 relative to x1 is 2, but"),
    (good("2 * x1 + x2 + 2 * s + epsilon"), "is 0.5, but bias and coverage are measured from beta"),
    (good("x1 + x2 + epsilon"), "is 0, but bias and coverage are measured from rho1 = 1"),
    ({"utility": {"bundle": "eta * (index + s)"}}, "measured from rhob = 0"),
    (good("index + s^2 + epsilon"), "matches on a common regressor"),
    (good("index + (1 + x2) * epsilon"), "errors whose scale depends on a regressor"),
    (good("index - x1[2] * d1 + epsilon"), "depends on the regressor x1[2], which is not in"),
    (good("index + 1 + epsilon", coefficients={"alpha2": 1}), "measured from alpha2 = 1"),
    ({"coefficients": {"alphab": 2}}, "bundle 1+2 comes to about 1.0"),
    ({"variables": {"epsilon": {"correlation": {"with": {"x1": 0.1}}}}}, "correlated with the"),
    ({"variables": {"eta": {"correlation": {"with": {"s": 0.3}}}}}, "errors of bundle 1+2 are"),
    (good("index + z^2 + epsilon", variables={"z": NORMAL, "x1": "z"}), "depend on the regressor"),
    (good("index + exp(z) * epsilon", variables={"z": NORMAL, "x1": "z"}), "have a spread that"),
    ({"observed": "chosen[0] ? 0.2 : 1"}, "which rows are observed depends on choices"),
    (panel(x2="epsilon + z", z=NORMAL), "over a person's periods, the errors of good 1 are"),
    (panel(x1="epsilon.lag + z", z=NORMAL), "over a person's periods, the errors of good 1 are"),
    (panel("index + alpha + x1.lag / 2 + epsilon"), "over a person's periods"),
    (panel("index + alpha * (t - 2) + epsilon"), "depend on the regressor x1[1]"),
    (panel("index + alpha + e", e="0.3 * e.lag + epsilon"), "for a stationary AR(1)"),
    (panel("index + alpha + t / 5 + epsilon"), "changes over time;"),
    (panel("index + alpha + e", e="epsilon * (t == 2 ? 1.3 : 1)"), "in period 2)"),
    (panel("index + alpha + b * x2 + epsilon", b=FIXED), "random coefficient"),
    (panel("index + alpha + chosen.lag + epsilon"), "no state dependence"),
    (panel(x2="chosen.lag"), "the regressor x2 depends on past choices"),
    (panel(s={"formula": "t", "discrete": True}), "s (s_1) changes by about 1"),
    (panel(x2="t + z / 20", z=NORMAL), "x2 (x1_2) changes by about"),
    ({**panel(), "attrition": "plogis(epsilon[1] - 2)"}, "who leaves the panel"),
]


@pytest.mark.parametrize("design, expected", FAULTY, ids=[case[1] for case in FAULTY])
def test_a_design_that_leaves_the_model_is_warned_of(warnings, design, expected):
    found = "\n".join(warnings(design))
    assert expected in found and "not identified" not in found


CLEAN = {
    "price": CASES / "newspapers.json",
    "periods": CASES / "periods.json",
    "nonlinear": ROOT / "examples/designs/nonlinear.json",
    "persistent regressor": ROOT / "examples/designs/panel4.json",
    "three covariates": ROOT / "examples/designs/three_covariates.json",
    "index by hand": good("3 * atan(x1 + beta * (x2 == 1) + s) + epsilon"),
    "price by hand": good("x2 + s - x1 + epsilon", sign=-1),
    "constants": {
        "coefficients": {"alpha1": -1, "alpha2": 0.5, "alphab": 2},
        "variables": {"epsilon": {"distribution": "cauchy"}},
        "utility": {"good": "2 * index + epsilon", "bundle": "eta * (index - alphab) + 2 * alphab"},
    },
    "dependent regressors": {"variables": {"x1": {"correlation": {"with": {"s": 0.5}}}}},
    "no correlation": {"variables": {"epsilon": {"correlation": {"with": {"x1": 0}}}}},
    "selected on a regressor": {"observed": "plogis(s)"},
    "effect in a regressor": panel(alpha=FIXED, z=NORMAL, x1="z + 2 * alpha"),
    "effect in the scale": panel("index + alpha + exp(x1.mean / 2) * epsilon"),
    "effect of the first period": panel("index + alpha + x2.t1 + epsilon"),
    "ar1": panel(epsilon={"correlation": {"ar1": 0.9}}),
    "ar1 by hand": panel("index + alpha + e", e="t == 1 ? epsilon : 0.6 * e.lag + 0.8 * epsilon"),
    "no habit": panel("index + alpha + 0 * chosen.lag + epsilon"),
    "drifting regressor": panel(x1="z + t", z=NORMAL),
    "attrition on regressors": {**panel(), "attrition": "plogis(alpha[1] + s - 2)"},
    "many periods": {**panel(), "periods": 100},
}


@pytest.mark.parametrize("name", CLEAN)
def test_a_design_within_the_model_draws_no_warning(warnings, name):
    assert warnings(CLEAN[name]) == []


def test_an_inherited_constant_that_nothing_uses_matters_once_it_is_set(bundlesim, warnings):
    assert warnings({"utility": {"bundle": "eta * index"}}) == []
    assert "uses 'eta_scale'" in bundlesim("check", "mine.json", "--set", "eta_scale=0").stdout


def test_correlations_between_different_variables_are_shown(bundlesim):
    text = bundlesim("check", CASES / "mismeasured.json").stdout
    pairs = re.findall(r"^ +(\S+) +(\S+) +(\S+)$", text.split("different variables")[1], re.M)
    expected = {(f"x2[{j}]", f"{name}[{j}]"): 0.5**0.5 for j in (1, 2) for name in ("u", "xstar")}
    assert {(a, b): float(r) for a, b, r in pairs} == pytest.approx(expected, abs=0.015)
    assert "variables: all are within 0.03 of zero" in bundlesim("check", "design2").stdout
