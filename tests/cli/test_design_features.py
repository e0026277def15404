"""Signs, constants, correlations, past choices and attrition, against independent calculations."""

import numpy as np
import pytest
from designs_support import CASES, columns, figures, write_json
from scipy import stats


@pytest.fixture
def sample(bundlesim, tmp_path):
    """A sample of Design 1 with these changes, and with its unobserved variables."""

    def draw(n, **changes):
        path = write_json(tmp_path / "mine.json", {"extends": "design1", **changes})
        return columns(bundlesim("generate", path, "--n", n, "--unobserved"))

    return draw


def corr(a, b):
    return np.corrcoef(a, b)[0, 1]


def choice(data):
    return data["d1"] + 2 * data["d2"]


def run_one(bundlesim, tmp_path, replications, **experiment):
    study = {"replications": replications, "experiments": [experiment]}
    return figures(bundlesim, write_json(tmp_path / "study.json", study))


def test_signs_and_constants_enter_the_index_and_utilities_decide_the_choice(sample):
    constants = {"alpha1": 0.5, "alpha2": -1, "alphab": 2}
    data = sample(300, sign=-1, bundle_sign={"bundle12": -1}, coefficients=constants)
    u = [
        constants[f"alpha{j}"] - data[f"x{j}_1"] + data[f"x{j}_2"] + data["s_1"]
        + data[f"epsilon[{j}]"]
        for j in (1, 2)
    ]  # fmt: skip
    index = 2 - data["w_1"] + data["w_2"]
    expected = [0 * index, u[0], u[1], u[0] + u[1] + data["eta"] * index]
    assert data["index[12]"] == pytest.approx(index)
    for name, values in zip(("0", "1", "2", "12"), expected):
        assert data[f"utility[{name}]"] == pytest.approx(values)
    assert list(np.argmax(expected, 0)) == list(choice(data))
    assert list(data["x1_1"]) == list(sample(300)["x1_1"])


def test_the_logit_recovers_the_coefficients_and_constants_beside_a_price(bundlesim, tmp_path):
    design = {
        "name": "priced",
        "extends": "logit",
        "sign": -1,
        "bundle_sign": -1,
        "variables": {"x1": {"distribution": "lognormal", "sdlog": 0.7}},
        "coefficients": {"beta": 0.5, "alpha1": 1, "alpha2": 0.5, "alphab": 0.8},
        "utility": {"good": "2 * index", "bundle": "index + alphab"},
    }
    logit = [{"name": "logit", "constants": True}]
    rows = run_one(bundlesim, tmp_path, 10, design=design, n=2000, estimators=logit)
    bias = {row["parameter"]: float(row["value"]) for row in rows if row["statistic"] == "MBIAS"}
    assert set(bias) > set(design["coefficients"]) and max(map(abs, bias.values())) < 0.08


def test_replay_writes_the_sample_that_generate_prints(bundlesim, tmp_path):
    write_json(tmp_path / "d.json", {"extends": "design3", "sign": -1, "observed": 0.7})
    run_one(bundlesim, tmp_path, 1, design="d.json", n=200, estimators=["logit"])
    bundlesim("replay", "study.h5", "--replication", 1, "--sample", "s.csv")
    assert (tmp_path / "s.csv").read_text() == bundlesim("generate", "d.json", "--n", 200).stdout


def test_a_formula_and_a_distribution_can_use_a_coefficient(sample):
    data = sample(
        50,
        extends=str(CASES / "mismeasured.json"),
        coefficients={"beta": 2},
        variables={"b": {"distribution": "constant", "value": "3 * beta"}},
    )
    true = data["x1_1"] + 2 * data["xstar[1]"] + data["s_1"] + data["epsilon[1]"]
    assert data["utility[1]"] == pytest.approx(true) and set(data["b"]) == {6}


def test_the_authors_names_come_before_those_of_the_language(sample):
    data = sample(5, constants={"beta": 7}, variables={"chosen": 2, "gamma": 3,
                  "id": "beta * chosen * gamma"})  # fmt: skip
    assert set(data["id[]"]) == {42}


def test_a_study_sweeps_the_periods(bundlesim, tmp_path):
    design = str(CASES / "periods.json")
    ms = [{"name": "ms", "bootstrap": 0}]
    rows = run_one(bundlesim, tmp_path, 2, design=design, constants={"T": [2, 4]}, n=200,
                   estimators=ms)  # fmt: skip
    assert len({row["value"] for row in rows if row["statistic"] == "RMSE"}) == 4
    bundlesim("replay", "study.h5", "--replication", 2, "--at", "T=4", "--sample", "s.csv")
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 1 + 200 * 4


def test_an_ar1_is_stationary_and_decays(sample):
    x1 = {"distribution": "uniform", "correlation": {"ar1": 0.7, "goods": 0.3}}
    data = sample(6000, periods=4, variables={"x1": x1})
    x, other = data["x1_1"].reshape(-1, 4), data["x2_1"].reshape(-1, 4)
    latent = 2 * np.sin(np.pi * 0.7 / 6)  # Spearman's formula, inverted.
    expected = 6 / np.pi * np.arcsin(latent ** np.arange(4) / 2)
    assert np.corrcoef(x.T)[0] == pytest.approx(expected, abs=0.035)
    for t in (0, 3):
        assert stats.kstest(x[:, t], "uniform").pvalue > 0.001
        assert corr(x[:, t], other[:, t]) == pytest.approx(0.3, abs=0.035)


def test_different_variables_get_their_pearson_correlation_and_keep_their_own(sample):
    stated = {"goods": 0.3, "with": {"x2": 0.4, "s": -0.2, "x1": 0.25}}
    epsilon = {"distribution": "gamma", "shape": 2, "correlation": stated}
    data = sample(15000, extends="design2", variables={"epsilon": epsilon})
    e = data["epsilon[2]"]
    found = [corr(e, data[name]) for name in ("epsilon[1]", "x2_2", "s_1", "x2_1", "w_1")]
    assert found == pytest.approx([0.3, 0.4, -0.2, 0.25, 0], abs=0.025)
    assert stats.kstest(e, stats.gamma(2).cdf).pvalue > 0.001
    assert list(data["x2_2"]) == list(sample(15000, extends="design2")["x2_2"])


def test_a_fixed_variable_is_correlated_with_each_period_of_another(sample):
    variables = {
        "x1": {"distribution": "normal", "correlation": {"ar1": 0.6}},
        "a": {"per": "good", "distribution": "normal", "fixed": True,
              "correlation": {"with": {"x1": 0.5}}},
        "s": {"correlation": {"with": {"a": 0.2}}},
    }  # fmt: skip
    data = sample(6000, periods=3, variables=variables)
    for t in range(3):
        a = data["a[1]"][t::3]
        found = [corr(a, data[name][t::3]) for name in ("x1_1", "x2_1", "s_1")]
        assert found == pytest.approx([0.5, 0, 0.2], abs=0.04)


def test_past_choices_enter_utilities_and_variables(sample):
    utility = {
        "good": "index + 2 * chosen.lag + stock + epsilon",
        "bundle": "eta * index - chosen.lag + chosen[2].lag / 2",
        "choice": "0.3 * chosen.lag",
    }
    data = sample(200, periods=4, variables={"stock": "stock.lag / 2 + chosen.lag"},
                  utility=utility)  # fmt: skip
    data = {name: values.reshape(-1, 4) for name, values in data.items()}
    last, stock, same = np.zeros((2, 200)), 0, 0
    for t in range(4):
        now = {name: values[:, t] for name, values in data.items()}
        stock = stock / 2 + last
        own = [now[f"x{j}_1"] + now[f"x{j}_2"] + now["s_1"] + now[f"epsilon[{j}]"] for j in (1, 2)]
        u1, u2 = own + 2 * last + stock
        both = now["eta"] * (now["w_1"] + now["w_2"]) - last[0] * last[1] + last[1] / 2
        best = np.argmax(np.array([0 * u1, u1, u2, u1 + u2 + both]) + 0.3 * same, 0)
        assert list(best) == list(choice(now))
        last, same = np.array([best % 2, best // 2]), best == np.arange(4)[:, None]


def lengths(data):
    return np.bincount(data["id"].astype(int))[1:]


def test_attrition_gives_geometric_spells_of_the_same_people(sample):
    whole, data = sample(3000, periods=4), sample(3000, periods=4, attrition=0.3)
    expected = 3000 * np.array([0.3, 0.7 * 0.3, 0.7**2 * 0.3, 0.7**3])
    assert stats.chisquare(np.bincount(lengths(data))[1:], expected).pvalue > 0.001
    kept = whole["t"] <= np.repeat(lengths(data), 4)
    assert all(list(whole[name][kept]) == list(data[name]) for name in data)


def test_attrition_can_follow_the_choice(sample):
    data = sample(300, periods=5, attrition="chosen[0]")
    last = np.append(np.diff(data["id"]) > 0, True)
    assert list(last) == list((choice(data) == 0) | (data["t"] == 5))


def test_unrecorded_rows_leave_gaps_and_everyone_has_a_row(sample):
    data = sample(3000, periods=3, observed=0.4, variables={"s": "t"})
    law = stats.binom(3, 0.4)
    expected = 3000 * law.pmf([1, 2, 3]) / law.sf(0)
    assert stats.chisquare(np.bincount(lengths(data))[1:], expected).pvalue > 0.001
    assert list(data["t"]) == list(data["s_1"])


def test_a_cross_section_can_be_a_selected_sample(sample):
    s = sample(2000, observed="pnorm(2 * s)")["s_1"]
    assert len(s) == 2000 and stats.kstest(s, stats.skewnorm(2).cdf).pvalue > 0.001


def test_the_panel_estimators_take_people_with_one_row(bundlesim, tmp_path):
    design = {"name": "a", "extends": "design3", "periods": 3, "attrition": 0.3}
    estimators = [{"name": "ms", "bootstrap": 9}, "logit", {"name": "lad", "epochs": 20}]
    rows = run_one(bundlesim, tmp_path, 2, design=design, n=150, estimators=estimators)
    assert {row["replications"] for row in rows} == {"2"}
