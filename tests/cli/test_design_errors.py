"""A bad design is refused with its file, place and cause."""

import re

import pytest
from designs_support import write_json


def s(**fields):
    return {"variables": {"s": fields}}


def formula(text):
    return {"variables": {"w2": text}}


def x2(correlation, **more):
    return {"variables": {"x2": {"correlation": correlation}}, **more}


def linked_to(name):
    return {"correlation": {"with": {name: 0.1}}}


CASES = [
    ({"variabels": {}}, "variabels", "did you mean 'variables'"),
    ({"version": 2}, "version", "reads designs of version 1"),
    ({"extends": "desing1"}, "extends", "did you mean 'design1'"),
    ({"extends": "bad.json"}, "extends", "circular definition"),
    ({"extends": "missing.json"}, "extends", "there is no file"),
    ({"goods": 5}, "goods", "from 2 to 4"),
    ({"periods": 101}, "periods", "from 1 to 100"),
    ({"name": ""}, "name", "one line"),
    ({"constants": {"2x": 1}}, "constants.2x", "does not start with a digit"),
    ({"constants": {"exp": 1}}, "constants.exp", "already has a meaning"),
    ({"constants": {"a": 1}, "variables": {"a": 2}}, "variables.a", "both a constant and"),
    ({"variables": {f"v{i}": 1 for i in range(501)}}, "variables", "more than 500"),
    ({"variables": {"a": [1]}}, "variables.a", "expected a formula"),
    ({"variables": {"a": {"per": "good"}}}, "variables.a", 'needs a "distribution"'),
    ({"variables": {"a": {"distributon": "normal"}}}, "variables.a.distributon", "'distribution'"),
    ({"variables": {"a": "b", "b": "c + 1", "c": "a"}}, "variables.c", "a -> b -> c -> a"),
    ({"variables": {"a": "j"}}, "variables.a", "'j' needs \"per\""),
    (s(distribution="norml"), "variables.s.distribution", "did you mean 'normal'"),
    (s(distribution="normal", sigma=1), "variables.s.sigma", "unknown key"),
    (s(distribution="normal", sd=-1), "variables.s.sd", "not -1"),
    (s(distribution="normal", sd="w1"), "variables.s.sd", "only constants"),
    (s(distribution="normal", sd="1/0"), "variables.s.sd", "finite"),
    (s(distribution="beta", a=1), "variables.s", "'b' is missing"),
    (s(distribution="uniform", min=2), "variables.s", "less than max"),
    (s(distribution="categorical", values=[]), "variables.s.values", "1 to 1000"),
    (
        s(distribution="categorical", values=[1, 2], probabilities=[0.3, 0.3]),
        "variables.s.probabilities",
        "sum to 0.6",
    ),
    (s(per="goods"), "variables.s.per", "did you mean 'good'"),
    (s(formula="1", fixed=True), "variables.s.fixed", "cannot have"),
    (s(correlation=0.5), "variables.s.correlation", "nothing to correlate"),
    (x2(1.5), "variables.x2.correlation", "from -1 to 1"),
    (x2(-0.6), "variables.x2.correlation", "below -0.500"),
    (x2(-0.3, periods=3), "variables.x2.correlation", "impossible correlation"),
    (x2({"periods": 0.5}), "variables.x2.correlation.periods", "nothing to correlate"),
    (
        {"variables": {"x1": {"distribution": "student_t", "df": 2, "correlation": 0.5}}},
        "variables.x1.correlation",
        "no Pearson correlation",
    ),
    ({"variables": {"epsilom": {"distribution": "cauchy"}}}, "variables.epsilom", "'epsilon'?"),
    ({"constants": {"eta_scal": 0}}, "constants.eta_scal", "did you mean 'eta_scale'"),
    (s(correlation=None), "variables.s.correlation", "there is no 'correlation'"),
    ({"variables": {"ets": None}}, "variables.ets", "there is no 'ets'"),
    ({"goods": 3}, "extends", "with these changes, built-in design1:"),
    (formula("0 < w1 <= 1"), "variables.w2", "a < x && x < b"),
    (formula("w1**2"), "variables.w2", "write ^"),
    (formula("mean(w1)"), "variables.w2", "write x.mean"),
    (formula("exp * 2"), "variables.w2", "as in exp(x)"),
    (formula("w1 +"), "variables.w2", "bad formula"),
    (formula("(w1"), "variables.w2", "bad formula"),
    (formula(""), "variables.w2", "bad formula"),
    (formula("2 w1"), "variables.w2", "bad formula"),
    (formula("1,5 * w1"), "variables.w2", "comma"),
    (formula("w1 = 3"), "variables.w2", "write '=='"),
    (formula("w1 − 1"), "variables.w2", "character 4 is not allowed"),
    (formula("sqr(w1)"), "variables.w2", "did you mean 'sqrt'"),
    (formula("epsilom[1]"), "variables.w2", "did you mean 'epsilon'"),
    (formula("x1"), "variables.w2", "as in x1[1]"),
    (formula("x1[3]"), "variables.w2", "subscripts are [1], [2]"),
    (formula("w1.t2"), "variables.w2", "unknown suffix 't2'"),
    (formula("index"), "variables.w2", "only in the utility"),
    (formula("w2 + 1"), "variables.w2", "circular definition"),
    (formula("1+" * 1000 + "1"), "variables.w2", "longer than 2000"),
    (formula("1 / (w1 > 0)"), "variables.w2", "gives infinity when w1 = -"),
    ({"utility": {"good": "log(index)"}}, "utility.good", "gives NaN when index = -"),
    ({"utility": {"good3": "index"}}, "utility.good3", "unknown key"),
    ({"utility": {"bundle": None}}, "utility", "'bundle' is missing"),
    ({"covariates": {"good": []}}, "covariates.good", "at least one"),
    ({"covariates": {"good": ["x1", "s"]}}, "covariates.good[1]", 'needs "per": "good"'),
    ({"covariates": {"good": ["x1", "x1"]}}, "covariates.good[1]", "twice"),
    ({"covariates": {"common": ["ss"]}}, "covariates.common[0]", "did you mean 's'"),
    ({"coefficients": {"gama": 1}}, "coefficients.gama", "did you mean 'gamma'"),
    ({"coefficients": {"beta": None}}, "coefficients", "'beta' is missing"),
    ({"coefficients": {"alpha3": 1}}, "coefficients.alpha3", "unknown coefficient"),
    ({"sign": 0}, "sign", "1 or -1"),
    ({"bundle_sign": {"bundle13": -1}}, "bundle_sign.bundle13", "did you mean 'bundle12'"),
    ({"periods": "T", "constants": {"T": 2.5}}, "periods", "found T = 2.5"),
    ({"periods": "T"}, "periods", "unknown constant 'T'"),
    (s(column="income"), "variables.s.column", "needs a data file"),
    (x2({"ar1": 0.5}), "variables.x2.correlation.ar1", "nothing to correlate"),
    (x2({"ar1": 0.5, "periods": 0.1}, periods=2), "variables.x2.correlation.ar1", "the place of"),
    (x2({"with": {"ss": 0.1}}), "variables.x2.correlation.with.ss", "did you mean 's'"),
    (x2({"with": {"x2": 0.1}}), "variables.x2.correlation.with.x2", "own draws"),
    # The most that a normal can have with Bernoulli(p) is dnorm(qnorm(p)) / sqrt(p (1 - p)).
    (x2({"with": {"epsilon": 0.8}}), "variables.x2.correlation.with.epsilon", "above 0.771"),
    (x2({"with": {"s": 0.6}}), "variables.x2.correlation.with", "impossible correlation: this"),
    (
        x2({"with": {"alpha": 0.1}}, extends="design3"),
        "variables.x2.correlation.with.alpha",
        "write a formula",
    ),
    (
        {"variables": {"s": linked_to("w1"), "w1": linked_to("s")}},
        "variables.s.correlation.with.w1",
        "state it once",
    ),
    ({"utility": {"good": "index + chosen.lag"}}, "utility.good", "no past choices"),
    ({"utility": {"good": "index + chosen"}}, "utility.good", "only the last: chosen.lag"),
    ({"utility": {"good": "index + d1.lag"}}, "utility.good", "write chosen[1].lag"),
    (
        {"periods": 2, "variables": {"a": "chosen.lag", "x2": "a.mean"}},
        "variables.x2",
        "its only suffix is .lag",
    ),
    ({"attrition": 0.1}, "attrition", "nobody can leave a cross-section"),
    ({"attrition": "chosen", "periods": 2}, "attrition", "say which good"),
    ({"attrition": "1 + s^2", "periods": 2}, "attrition", "a probability is from 0 to 1"),
    ({"observed": 0}, "observed", "people are ever observed"),
]


@pytest.mark.parametrize("changes, place, cause", CASES, ids=[case[2] for case in CASES])
def test_a_fault_is_named_with_its_place(bundlesim, tmp_path, changes, place, cause):
    write_json(tmp_path / "bad.json", {"extends": "design1", **changes})
    done = bundlesim("generate", "bad.json", "--n", 5, status=2)
    assert re.search(rf"bad\.json:\d+:\d+: {re.escape(place)}: ", done.stderr), done.stderr
    assert cause in done.stderr and not done.stdout


@pytest.mark.parametrize(
    "text, cause",
    [
        ('{"goods": 2,\n "goods": 3}', "bad.json:2:"),
        ('{"goods": 2,\n}', "bad.json:1:12: not valid JSON: no comma"),
        ("", "empty"),
        ("[1]", "expected an object"),
        ("{}", "'variables' is missing"),
        ('{"experiments": []}', "this is a study"),
        ("[" * 100, "32"),
        (" " * (5 << 20), "4 MiB"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_design(bundlesim, tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text)
    assert cause in bundlesim("generate", "bad.json", "--n", 5, status=2).stderr


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["desgin1", "--n", 5], "did you mean 'design1'"),
        (["design1", "--n", 0], "--n"),
        (["design1", "--n", 10**9], "too large"),
        (["design1", "--n", 5, "--seed", -1], "--seed"),
        (["design1", "--n", 5, "--seed", 2**63], "--seed"),
        (["design1", "--n", 5, "--replication", 0], "--replication"),
        (["design1", "--n", 5, "--set", "eta=1"], "did you mean 'eta_scale'"),
        (["design1", "--n", 5, "--set", "eta_scale=nan"], "NAME=NUMBER"),
        (["design1", "--n", 5, "--set", "eta_scale"], "NAME=NUMBER"),
    ],
)
def test_a_wrong_call(bundlesim, arguments, cause):
    assert cause in bundlesim("generate", *arguments, status=2).stderr
