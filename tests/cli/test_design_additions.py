"""Named true values, extra columns, and sets that are not offered."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from designs_support import columns, write_json

PHI = NormalDist().cdf
NORMAL = {"per": "good", "distribution": "normal"}
# Two independent probits, whose shares are known.
PROBITS = {
    "constants": {"r": 0.25},
    "variables": {"x": NORMAL, "e": NORMAL},
    "covariates": {"good": ["x"]},
    "coefficients": {"alpha1": "2 * r", "alpha2": 0},
    "utility": {"good": "index + e", "bundle": 0},
}


@pytest.fixture
def check(bundlesim, tmp_path):
    def run(design, *flags, status=0):
        return bundlesim("check", write_json(tmp_path / "d.json", design), *flags, status=status)

    return run


def means(done):
    found = re.findall(r"(\w+)=(\S+) \(error (\S+)\)", done.stdout)
    return {name: (float(value), float(error)) for name, value, error in found}


def test_true_values_are_formulas_or_means_with_their_errors(check):
    truth = {
        "twice": "2 * r + alpha1",
        "share": {"mean": "chosen[1]"},
        "effect": {"mean": "(max(utility[1], utility[12]) + 1 > max(0, utility[2])) - chosen[1]"},
        "far": {"mean": "1e5 + index[1]"},
        "sure": {"mean": "r"},
    }
    done = check({**PROBITS, "truth": truth}, "--set", "r=0.4")
    assert "twice=1.6" in done.stdout and "Warning" not in done.stdout
    share = PHI(0.8 / math.sqrt(2))
    found = means(done)
    for name, p in {"share": share, "effect": PHI(1.8 / math.sqrt(2)) - share}.items():
        error = math.sqrt(p * (1 - p) / 1e6)
        assert found[name] == (pytest.approx(p, abs=4 * error), pytest.approx(error, rel=0.02))
    assert found["far"] == (100001, 0.001) and found["sure"] == (0.4, 0)


def test_a_mean_is_that_of_everyone_and_its_error_counts_people(check):
    variables = {**PROBITS["variables"], "a": {"distribution": "normal", "fixed": True}}
    design = {**PROBITS, "periods": 4, "variables": variables, "attrition": "a > 0"}
    value, error = means(check({**design, "truth": {"level": {"mean": "a + t"}}}))["level"]
    assert error == 1 / math.sqrt(250_000) and value == pytest.approx(2.5, abs=4 * error)


def test_a_mean_that_does_not_exist_is_warned_of(check):
    done = check({**PROBITS, "truth": {"ratio": {"mean": "x[1] / x[2]"}}})
    assert "the true ratio rests on a few extreme people" in done.stdout


def test_extra_columns_keep_their_names_and_change_no_other(bundlesim, tmp_path):
    variables = {"cost": "x1 + 1", "size": "2 * s"}
    base = {"name": "d", "extends": "design3", "attrition": 0.3, "sign": -1, "variables": variables}
    write_json(tmp_path / "plain.json", base)
    write_json(tmp_path / "more.json", {**base, "covariates": {"extra": ["cost", "size", "eta"]}})
    plain = columns(bundlesim("generate", "plain.json", "--n", 50))
    more = columns(bundlesim("generate", "more.json", "--n", 50))
    assert list(more) == [*plain, "cost_1", "cost_2", "size", "eta"]
    assert all(np.array_equal(more[name], plain[name]) for name in plain)
    assert np.array_equal(more["cost_2"], plain["x2_1"] + 1)
    assert np.array_equal(more["size"], 2 * plain["s_1"])
    everything = columns(bundlesim("generate", "more.json", "--n", 50, "--unobserved"))
    assert "epsilon[1]" in everything and "cost[1]" not in everything
    assert re.search(r"cost_2 = cost\[2\] +continuous", bundlesim("check", "more.json").stdout)


def test_a_set_that_is_not_offered_leaves_a_logit_over_the_others(bundlesim, check, tmp_path):
    design = {
        "variables": {"x": NORMAL, "e": {"per": "choice", "distribution": "gumbel"}},
        "covariates": {"good": ["x"]},
        "coefficients": {},
        "utility": {"good": "index", "choice": "e"},
    }
    for sets, offered in [([12], [0, 1, 2]), ([0, "12"], [1, 2])]:
        done = check({**design, "not_offered": sets})
        assert "1+2 is not offered" in done.stdout and "Warning" not in done.stdout
        data = columns(bundlesim("generate", "d.json", "--n", 20000))
        choice = data["d1"] + 2 * data["d2"]
        assert sorted(set(choice)) == offered
        odds = np.exp([0 * choice, data["x1_1"], data["x2_1"]])
        miss = (choice == 1) - odds[1] / odds[offered].sum(axis=0)
        assert abs(miss.mean()) < 4 * miss.std() / math.sqrt(len(miss))
    warned = check({"extends": "design1", "not_offered": 12}).stdout
    assert "no set that is offered holds bundle 12" in warned and "nobody" not in warned


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"truth": {"corr": "rr"}}, "truth.corr: only constants can be used here"),
        ({"truth": {"beta": 1}}, 'state it in "coefficients"'),
        ({"truth": {"a b": 1}}, "is not a name"),
        ({"truth": {"m": {"maen": "x[1]"}}}, "did you mean 'mean'?"),
        ({"truth": {"m": {"mean": "chosn[1]"}}}, "did you mean 'chosen'?"),
        ({"truth": {"m": {"mean": "x"}}}, "say which good is meant"),
        ({"truth": {"m": {"mean": "index"}}}, "as in index[1]"),
        ({"truth": {"m": {"mean": "d2"}}}, "write chosen[2], not d2"),
        ({"truth": {"m": {"mean": "utility[3]"}}}, "its subscripts are [0], [1], [2], [12]"),
        ({"truth": {"m": {"mean": "log(x[1])"}}}, "the formula gives NaN"),
        ({"covariates": {"good": ["x"], "extra": ["ee"]}}, "did you mean 'e'?"),
        ({"covariates": {"good": ["x"], "extra": ["e", "e"]}}, "two extra columns are named e_1"),
        ({"not_offered": [21]}, "choose from 0, 1, 2, 12"),
        ({"not_offered": [[1, 2]]}, "such as 12"),
        ({"not_offered": [0, 1, 2]}, "at least two sets"),
    ],
)
def test_a_fault_is_named(check, change, cause):
    assert cause in check({**PROBITS, **change}, status=2).stderr


def test_an_extra_column_cannot_pass_for_a_regressor(check):
    done = check({"extends": "design1", "covariates": {"extra": ["x2"]}}, status=2)
    assert "x2_1 would pass for one of the model's own" in done.stderr


@pytest.mark.parametrize(
    "third, warning",
    [
        ("z * (j == 2)", None),
        ("j == 1 ? x2 : z", None),
        ("0 * z", "x2_3 does not vary"),
        ("j == 1 ? x2 : 0 * z", None),
        ("2 * x2", "x2_3 is collinear with x2_2"),
    ],
)
def test_one_good_can_identify_a_shared_coefficient(check, third, warning):
    design = {
        "extends": "design1",
        "variables": {"z": NORMAL, "x2": NORMAL, "x3": {"per": "good", "formula": third}},
        "covariates": {"good": ["x1", "x2", "x3"]},
        "coefficients": {"beta": None, "beta_2": 1, "beta_3": 2},
    }
    printed = check(design).stdout
    assert warning in printed if warning else "Warning" not in printed


def test_a_covariate_that_an_extension_drops_is_no_slip_but_an_error_term_is(check):
    design = {"extends": "design1", "covariates": {"good": ["x1"]}, "coefficients": {"beta": None}}
    assert "Warning" not in check(design).stdout
    assert "uses 'epsilon'" in check({**design, "utility": {"good": "index"}}).stdout
