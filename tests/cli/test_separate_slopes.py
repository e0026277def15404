"""Slopes that differ by good, in designs and in `estimate`."""

import csv
import json

import pytest
from estimating import GOODS, PANEL, QUICK, fit, market, saved_columns
from runs_support import compile_library

SEPARATE = ["--slopes", "separate"]
# The second good has another scale, the other sign and a covariate more.
DESIGN = {
    "extends": "tastes",
    "slopes": "separate",
    "sign": {"good1": -1, "good2": 1},
    "variables": {"quality": {"distribution": "normal", "sd": 2},
                  "near": {"distribution": "bernoulli", "p": 0.5}},
    "covariates": {"good2": ["quality", "deal", "near"]},
    "coefficients": {"beta": 1.2, "beta2_2": -1.5, "beta2_3": 2, "alpha2": -0.5},
    "truth": {"scale2": 0.5},
    "utility": {"good2": "0.5 * index + taste"},
}
TRUTH = {"beta1": 1.2, "beta2_2": -1.5, "beta2_3": 2}


def written(folder, name, content):
    (folder / name).write_text(json.dumps(content))
    return name


def test_every_estimator_finds_each_goods_own_slopes_in_a_study(bundlesim, tmp_path):
    design = {**DESIGN, "name": "own"}
    section = [{"name": "mrc", "bootstrap": 0}, "lad", "pairwise", "logit",
               {"name": "probit", "constants": True}]
    panel = [{"name": "ms", "bootstrap": 0}, "clogit", "pairwise"]
    study = {"replications": 7, "experiments": [
        {"design": design, "n": 800, "estimators": section},
        {"design": {**design, "name": "panel", "periods": 3}, "n": 1500, "estimators": panel}]}
    assert "Warning" not in bundlesim("run", written(tmp_path, "s.json", study)).stderr
    text = bundlesim("report", "results/s.h5", "--format", "csv", "--statistics", "MED").stdout
    errors = {(r["design"], r["estimator"], r["parameter"]): float(r["value"])
              for r in csv.DictReader(text.splitlines())}
    slopes = {key: error / TRUTH[key[2]] for key, error in errors.items() if key[2] in TRUTH}
    assert len(slopes) == 8 * 3 and max(map(abs, slopes.values())) < 0.45, slopes
    assert abs(errors["own", "probit", "scale2"]) < 0.06
    assert abs(errors["own", "probit", "alpha2"]) < 0.25


@pytest.mark.parametrize("estimator", ["probit", "pairwise", "mrc"])
def test_estimate_settles_each_goods_sign_and_units(bundlesim, tmp_path, estimator):
    sample = bundlesim("generate", written(tmp_path, "d.json", DESIGN), "--n", 1500).stdout
    assert sample.startswith("id,d1,d2,x1_1,x1_2,x2_1,x2_2,x2_3,s_1\n")
    (tmp_path / "s.csv").write_text(sample)
    assert "With --slopes separate" in bundlesim("estimate", "s.csv", status=2).stderr
    result = fit(bundlesim, "s.csv", *SEPARATE, "--estimator", estimator, *QUICK)
    assert [(n["utility"], n["sign"]) for n in result["normalisations"]] == [("d1", -1), ("d2", 1)]
    assert {name: result["estimates"][name] for name in TRUTH} == pytest.approx(TRUTH, rel=0.45)


def test_the_logit_is_the_one_that_columns_of_zeros_give(bundlesim, tmp_path):
    file = saved_columns(tmp_path, market(500))
    own = fit(bundlesim, file, *GOODS, *SEPARATE, "--estimator", "logit")
    scale = own["quantities"][0]["estimate"]
    by_hand = fit(bundlesim, file, "--good", "a=p_a,q_a,0", "--good", f"b={scale}*p_b,0,q_b",
                  "--estimator", "logit")
    assert own["criterion"] == pytest.approx(by_hand["criterion"], rel=1e-10)
    assert own["estimates"] == pytest.approx(
        {"beta1": by_hand["estimates"]["beta_2"], "beta2": by_hand["estimates"]["beta_3"] / scale})


@pytest.mark.parametrize("periods", [1, 3])
def test_a_saved_design_keeps_the_slopes_apart(bundlesim, tmp_path, periods):
    data = market(1000, periods)
    data["p_b"] = -2 * data["p_b"]
    flags = [*SEPARATE, "--estimator", "logit"]
    first = fit(bundlesim, saved_columns(tmp_path, data), *GOODS, *flags,
                *(PANEL if periods > 1 else []), "--save-design", "like.json")
    assert "Warning" not in bundlesim("check", "like.json").stdout
    (tmp_path / "again.csv").write_text(bundlesim("generate", "like.json", "--n", 10000).stdout)
    again = fit(bundlesim, "again.csv", *flags)
    assert again["estimates"] == pytest.approx(first["estimates"], rel=0.1)
    assert again["quantities"][0]["estimate"] == pytest.approx(0.5, rel=0.2)


def test_a_plugin_of_version_1_is_not_given_separate_slopes(bundlesim, tmp_path):
    plugin = ["--plugin", compile_library("noise_plugin", tmp_path), "--estimator", "noise"]
    done = bundlesim("estimate", saved_columns(tmp_path, market(50)), *GOODS, *SEPARATE, *plugin,
                     status=2)
    assert "the goods share their slopes" in done.stderr


@pytest.mark.parametrize("changes, message", [
    ({"slopes": "seperate"}, "did you mean 'separate'"),
    ({"slopes": "shared"}, 'own covariates only with "slopes": "separate"'),
    ({"coefficients": {"beta2_2": 1}}, "'beta2_3' is missing"),
    ({"sign": {"good3": 1}}, "good3"),
])
def test_a_wrong_design_is_refused(bundlesim, tmp_path, changes, message):
    name = written(tmp_path, "d.json", {**DESIGN, **changes})
    assert message in bundlesim("generate", name, "--n", 5, status=2).stderr
