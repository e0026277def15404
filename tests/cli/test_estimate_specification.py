"""What `estimate` says when the model's shape does not suit the data, and that its advice works."""

import json
import re
import shlex

import numpy as np
import pytest
from estimating import GOODS, PANEL, QUICK, fit, market, saved_columns


def warning(result, words):
    return next((text for text in result["warnings"] if words in text), None)


def trending(periods):
    """Tastes rise over time, and so does the income that is recorded."""
    time = np.tile(np.arange(periods), 2400 // periods) / periods
    data = market(2400 // periods, periods, tastes=2 * time)
    return {**data, "inc": data["inc"] + time, "t": 2001 + data["t"]}


@pytest.mark.parametrize("estimator", ["clogit", "logit", "pairwise", "ms"])
def test_period_effects_are_found_and_the_flags_mend_them(bundlesim, tmp_path, estimator):
    words = [saved_columns(tmp_path, trending(4)), *GOODS, *PANEL, *QUICK]
    plain = fit(bundlesim, *words, "--common", "inc", "--estimator", estimator)
    said = warning(plain, "period eff")
    flags = shlex.split(re.search(r"with (--common .*)\.$", said)[1])
    assert flags == ["--common", "inc,t", "--categorical", "t"]
    assert ("--estimator clogit" in said) == (estimator == "ms")
    mended = fit(bundlesim, *words, *flags, "--estimator", estimator.replace("ms", "clogit"))
    assert not warning(mended, "period eff")
    assert mended["estimates"]["rho1_1"] == pytest.approx(0.5, abs=0.2)


@pytest.mark.parametrize("periods, common", [(40, "inc"), (4, "inc,t^2")])
def test_indicators_are_not_advised_where_they_would_fail(bundlesim, tmp_path, periods, common):
    data = trending(periods)
    data["t"] = (data["t"] * 7) % 41
    file = saved_columns(tmp_path, data)
    said = warning(fit(bundlesim, file, *GOODS, *PANEL, "--common", common, "--estimator", "logit"),
                   "period eff")
    assert "such as a trend" in said and "--categorical" not in said


@pytest.mark.parametrize("estimator", ["logit", "pairwise"])
def test_unequal_slopes_are_found_and_the_flag_mends_them(bundlesim, tmp_path, estimator):
    data = market(1500)
    file = saved_columns(tmp_path, {**data, "q_b": data["q_b"] / 2})
    words = [file, *GOODS, "--common", "inc", "--estimator", estimator]
    said = warning(fit(bundlesim, *words), "--slopes separate")
    assert float(re.search(r"slope of q_a is (\S+) times that of q_b", said)[1]) == pytest.approx(
        0.5, abs=0.12)
    mended = fit(bundlesim, *words, "--slopes", "separate")
    assert not warning(mended, "slopes")
    assert mended["estimates"]["beta2"] == pytest.approx(2, abs=0.4)


@pytest.mark.parametrize("design, estimator", [("tastes", "logit"), ("tastes_panel", "clogit")])
def test_a_verdict_from_correlated_tastes_is_contradicted(bundlesim, tmp_path, design, estimator):
    (tmp_path / "s.csv").write_text(bundlesim("generate", design, "--n", 3000).stdout)
    result = fit(bundlesim, "s.csv", "--estimator", estimator)
    assert result["complements"][0]["reading"] == "complements"
    assert warning(result, "may come from correlated tastes alone")


def test_a_true_verdict_stands_and_the_probit_gives_the_correlation(bundlesim, tmp_path):
    file = saved_columns(tmp_path, market(2000, interaction=1.0))
    assert not fit(bundlesim, file, *GOODS, "--common", "inc", "--estimator", "logit")["warnings"]
    (tmp_path / "s.csv").write_text(bundlesim("generate", "tastes", "--n", 3000).stdout)
    result = fit(bundlesim, "s.csv", "--estimator", "probit")
    corr, verdict = result["quantities"][0], result["complements"][0]
    assert corr["estimate"] == pytest.approx(0.5, abs=3 * corr["standard_error"])
    assert abs(verdict["estimate"]) < 3 * verdict["standard_error"]


def test_brands_are_fitted_over_the_sets_that_occur(bundlesim, tmp_path):
    data = market(3000)
    one = data["a"] + data["b"] == 1
    file = saved_columns(tmp_path, {name: values[one] for name, values in data.items()})
    result = fit(bundlesim, file, *GOODS, "--common", "inc", "--estimator", "logit",
                 "--save-design", "like.json")
    assert result["estimates"] == pytest.approx({"beta": 1, "rho2": 0}, abs=0.2)
    assert [c["name"] for c in result["constants"]] == ["alpha2"]
    assert not result["warnings"] and not result["complements"]
    assert re.search(r"never none or a\+b.*rho1 and alpha1", " ".join(result["notes"]))
    assert json.loads((tmp_path / "like.json").read_text())["not_offered"] == [0, 12]
    assert "probit" not in (tmp_path / "like_study.json").read_text()
    advice = bundlesim("estimate", file, *GOODS, "--estimator", "ms", status=2).stderr
    assert "logit" in advice and "probit" not in advice
    drawn = np.loadtxt(bundlesim("generate", "like.json", "--n", 5000).stdout.splitlines()[1:],
                       delimiter=",")
    assert drawn[:, 1].mean() == pytest.approx(data["a"][one].mean(), abs=0.03)
