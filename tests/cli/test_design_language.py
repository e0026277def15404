"""Designs in JSON, seen through `generate`."""

import json

import numpy as np
import pytest
from conftest import ROOT
from designs_support import columns, write_json
from scipy import special, stats


@pytest.fixture
def sample(bundlesim, tmp_path):
    """A sample of Design 1 with these changes."""

    def draw(*flags, n=50, **changes):
        path = write_json(tmp_path / "mine.json", {"extends": "design1", **changes})
        return columns(bundlesim("generate", path, "--n", n, *flags))

    return draw


@pytest.mark.parametrize(
    "design, reference", [("design1", "cross_section"), ("design4", "panel_t2")]
)
def test_columns_are_those_of_the_reference_samples(bundlesim, design, reference):
    lines = bundlesim("generate", design, "--n", 3).stdout.splitlines()
    assert lines[0] == (ROOT / f"tests/data/reference/{reference}.csv").read_text().split()[0]
    for cell in lines[1].split(","):
        assert cell == repr(float(cell)).removesuffix(".0")


def test_seed_and_replication_choose_the_sample(bundlesim):
    def text(*flags):
        return bundlesim("generate", "design2", "--n", 5, *flags).stdout

    assert text() == text("--seed", 2023, "--replication", 1)
    assert len({text(), text("--seed", 1), text("--replication", 2)}) == 3


@pytest.mark.parametrize("design", ["design1", "design2", "design3", "design4"])
def test_the_draws_of_a_release_never_change(bundlesim, design):
    """The last rows of a large sample, which move if any draw before them takes more numbers."""
    kept = np.genfromtxt(ROOT / f"tests/data/draws/{design}.csv", delimiter=",", names=True)
    for name, values in columns(bundlesim("generate", design, "--n", 5000)).items():
        assert values[-4:] == pytest.approx(kept[name], abs=1e-9)


CONTINUOUS = [
    ("normal", {"mean": 1, "sd": 2}, stats.norm(1, 2).cdf),
    ("logistic", {"location": -1, "scale": 2}, stats.logistic(-1, 2).cdf),
    ("uniform", {"min": -1, "max": 3}, stats.uniform(-1, 4).cdf),
    ("beta", {"a": 0.5, "b": 3}, stats.beta(0.5, 3).cdf),
    ("gamma", {"shape": 0.3, "scale": 2}, stats.gamma(0.3, scale=2).cdf),
    ("exponential", {"rate": 3}, stats.expon(scale=1 / 3).cdf),
    ("lognormal", {"meanlog": 1, "sdlog": 0.5}, stats.lognorm(0.5, scale=np.e).cdf),
    ("student_t", {"df": 2.5, "location": 1, "scale": 2}, stats.t(2.5, 1, 2).cdf),
    ("cauchy", {"location": 1, "scale": 2}, stats.cauchy(1, 2).cdf),
    ("gumbel", {"location": 1, "scale": 2}, stats.gumbel_r(1, 2).cdf),
    (
        "mixture",
        {
            "components": [
                {"weight": 0.25, "distribution": "normal", "mean": -4},
                {"weight": 0.75, "distribution": "exponential"},
            ]
        },
        lambda x: 0.25 * stats.norm(-4).cdf(x) + 0.75 * stats.expon.cdf(x),
    ),
]
DISCRETE = [
    ("bernoulli", {"p": 0.2}, stats.bernoulli(0.2)),
    ("poisson", {"mean": 3.5}, stats.poisson(3.5)),
    ("poisson", {"mean": 900}, stats.poisson(900)),
    ("categorical", {"values": [2, 1, 3]}, stats.randint(1, 4)),
    ("categorical", {"values": [1, 0], "probabilities": [0.3, 0.7]}, stats.bernoulli(0.3)),
    ("constant", {"value": "2 * 3"}, stats.randint(6, 7)),
]


@pytest.mark.parametrize("name, parameters, cdf", CONTINUOUS)
def test_continuous_draws_are_quantiles_of_the_normal_scores(sample, name, parameters, cdf):
    scores = sample(n=2000)["s_1"]
    values = sample(n=2000, variables={"s": {"distribution": name, **parameters}})["s_1"]
    assert cdf(values) == pytest.approx(stats.norm.cdf(scores), abs=1e-7)
    assert stats.kstest(values, cdf).pvalue > 0.001


@pytest.mark.parametrize("name, parameters, law", DISCRETE)
def test_discrete_draws_are_quantiles_of_the_normal_scores(sample, name, parameters, law):
    scores = sample(n=2000)["s_1"]
    values = sample(n=2000, variables={"s": {"distribution": name, **parameters}})["s_1"]
    assert list(values) == list(law.ppf(stats.norm.cdf(scores)))


def test_observed_correlations_hold_across_goods_and_periods(sample):
    stated = {"goods": -0.3, "periods": 0.4, "both": -0.1}
    x2 = {"distribution": "gamma", "shape": 2, "correlation": stated}
    data = sample(n=40000, periods=2, variables={"x2": x2})
    draws = [data[name][t::2] for name in ("x1_2", "x2_2") for t in (0, 1)]
    assert np.corrcoef(draws)[0] == pytest.approx([1, 0.4, -0.3, -0.1], abs=0.02)


def test_a_latent_correlation_gives_the_copulas_rank_correlation(sample):
    x1 = {"distribution": "cauchy", "correlation": {"goods": 0.6, "scale": "latent"}}
    data = sample(n=20000, variables={"x1": x1})
    tau = stats.kendalltau(data["x1_1"], data["x2_1"])[0]
    assert tau == pytest.approx(2 / np.pi * np.arcsin(0.6), abs=0.015)


def test_a_new_variable_changes_no_other(sample):
    before = sample()
    after = sample(variables={"a": {"distribution": "normal"}, "w2": "a"})
    assert list(before["w_2"]) != list(after["w_2"])
    for name in ("x1_1", "x2_2", "w_1", "s_1"):
        assert list(before[name]) == list(after[name])


def lag(x):
    return np.column_stack([np.zeros(len(x)), x[:, :-1]])


@pytest.mark.parametrize(
    "formula, expected",
    [
        ("-x1^2 + 2^-1 * s", lambda x, s: -(x[1] ** 2) + s / 2),
        ("x1 > 0 && s <= 0 ? .5 : 1e-1", lambda x, s: np.where((x[1] > 0) & (s <= 0), 0.5, 0.1)),
        ("(x1 > 0) > (s > 0)", lambda x, s: 1.0 * ((x[1] > 0) & (s <= 0))),
        ("max (x1, s) - min(x1, pi)", lambda x, s: np.maximum(x[1], s) - np.minimum(x[1], np.pi)),
        ("pnorm(x1) * plogis(s)", lambda x, s: stats.norm.cdf(x[1]) * special.expit(s)),
        ("log(abs(x1)) * sign(s)", lambda x, s: np.log(abs(x[1])) * np.sign(s)),
        ("x1 - x1[1]", lambda x, s: x[1] - x[0]),
        ("x1.mean + s.sum", lambda x, s: (x[1].mean(1) + s.sum(1))[:, None] + 0 * s),
        ("x1[1].t2 + s.lag", lambda x, s: x[0][:, [1]] + lag(s)),
        ("x2.lag + x1", lambda x, s: x[1].cumsum(1)),
        ("10 * j + t + d1 / 2 + d2 / 4", lambda x, s: 20.25 + np.arange(1, 4) + 0 * s),
    ],
)
def test_formulas(sample, formula, expected):
    data = sample(periods=3, variables={"x2": formula})
    data = {name: values.reshape(-1, 3) for name, values in data.items()}
    assert data["x2_2"] == pytest.approx(expected([data["x1_1"], data["x2_1"]], data["s_1"]))


def test_a_fixed_variable_is_drawn_once_a_person(sample):
    s = sample(periods=3, variables={"s": {"fixed": True}})["s_1"].reshape(-1, 3)
    assert (s == s[:, [0]]).all() and len(set(s[:, 0])) == 50


def test_every_coefficient_reaches_its_own_index(sample):
    data = sample(
        "--set", "b=-2",
        n=1000,
        constants={"b": 1},
        variables={
            "x3": {"per": "good", "distribution": "normal"},
            "s2": {"distribution": "uniform"},
        },
        covariates={"good": ["x1", "x2", "x3"], "common": ["s", "s2"]},
        coefficients={
            "beta": None, "rho1": None, "rho2": None,
            "beta_2": "b", "beta_3": 0.5, "gamma": 3, "rho1_2": 2, "rho2_1": -1, "rhob_1": 1.5,
        },
        utility={"good": "index", "good2": "2 * index", "bundle": "index"},
    )  # fmt: skip
    u1 = data["x1_1"] - 2 * data["x1_2"] + 0.5 * data["x1_3"] + 2 * data["s_2"]
    u2 = 2 * (data["x2_1"] - 2 * data["x2_2"] + 0.5 * data["x2_3"] - data["s_1"])
    both = u1 + u2 + data["w_1"] + 3 * data["w_2"] + 1.5 * data["s_1"]
    assert list(np.argmax([0 * u1, u1, u2, both], 0)) == list(data["d1"] + 2 * data["d2"])


def test_a_bundle_may_have_no_covariates(sample):
    data = sample(covariates={"bundle": []}, coefficients={"gamma": None}, utility={"bundle": 1e9})
    assert "w_1" not in data and (data["d1"] * data["d2"]).all()


def test_the_logit_design_has_logit_probabilities(bundlesim):
    data = columns(bundlesim("generate", "logit", "--n", 40000))
    u1, u2 = (data[f"x{j}_1"] + data[f"x{j}_2"] + data["s_1"] - 0.5 for j in (1, 2))
    p = special.softmax([0 * u1, u1, u2, u1 + u2 + data["w_1"] + data["w_2"] + 0.25], axis=0)
    for choice in range(4):
        residual = (data["d1"] + 2 * data["d2"] == choice) - p[choice]
        for score in (residual, residual * p[choice]):
            assert abs(stats.ttest_1samp(score, 0).statistic) < 4


def test_a_file_extends_another_by_a_path_from_itself(bundlesim, tmp_path):
    (tmp_path / "a b").mkdir()
    write_json(tmp_path / "a b/base.json", {"extends": "design2", "variables": {"s": 7}})
    write_json(tmp_path / "a b/top.json", {"extends": "base.json", "variables": {"w2": "s + 1"}})
    assert set(columns(bundlesim("generate", "a b/top.json", "--n", 9))["w_2"]) == {8}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_comments_and_crlf_load_like_a_clean_file(bundlesim, tmp_path, encoding):
    design = json.loads(bundlesim("list", "design1").stdout)
    text = "// Café\n/* notes */\n" + json.dumps(design, indent=2)
    (tmp_path / "design1.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    built_in = bundlesim("generate", "design1", "--n", 9).stdout
    assert bundlesim("generate", "design1.json", "--n", 9).stdout == built_in
