"""pairwise on market data: lumpy prices, and an interaction that moves with income."""

import json

import h5py
import numpy as np
import pytest
from estimating import GOODS, PANEL, fit, market, saved_columns

MARKET = {
    "name": "market", "sign": -1,
    "variables": {
        "p": {"per": "good", "distribution": "lognormal", "meanlog": 1, "sdlog": 0.3},
        "promo": {"per": "good", "distribution": "bernoulli", "p": 0.3},
        "inc": {"distribution": "normal"},
        "e": {"per": "good", "distribution": "normal", "correlation": 0.4}},
    "covariates": {"good": ["p", "promo"], "common": ["inc"]},
    "coefficients": {"beta": 0.3, "rho1": 0.1, "rho2": 0},
    "utility": {"good": "index + 2.5 + e", "bundle": "0"}}


def design(variables={}, bundle="0", **coefficients):
    return {**MARKET, "variables": {**MARKET["variables"], **variables},
            "coefficients": {**MARKET["coefficients"], **coefficients},
            "utility": {**MARKET["utility"], "bundle": bundle}}


def on_sale(share):
    return {"p": "3 + cents - sale", "cents": {"per": "good", "distribution": "normal", "sd": 0.03},
            "sale": {"per": "good", "distribution": "bernoulli", "p": share}}


def intervals(bundlesim, folder, process, quantity, n=1000, may_fail=0, **options):
    """Of 100 samples."""
    (folder / "study.json").write_text(json.dumps({"replications": 100, "experiments": [
        {"design": process, "n": n, "estimators": [{"name": "pairwise", **options}]}]}))
    bundlesim("run", "study.json", "--out", "out.h5")
    with h5py.File(folder / "out.h5") as file:
        rows = file["estimates"][:]
    rows = rows[(rows["quantity"] == quantity) & (rows["status"] == 0)]
    assert len(rows) >= 100 - may_fail
    return rows


def coverage(rows, truth):
    return np.mean((rows["lower"] <= truth) & (truth <= rows["upper"]))


def one_fit(bundlesim, folder, process, *flags):
    (folder / "design.json").write_text(json.dumps(process))
    (folder / "sample.csv").write_text(bundlesim("generate", "design.json", "--n", "1000").stdout)
    return fit(bundlesim, "sample.csv", "--recommended", *flags)


def test_the_window_widens_to_hold_both_clumps_of_a_price(bundlesim, tmp_path):
    rows = intervals(bundlesim, tmp_path, design(on_sale(0.35)), 0)
    assert coverage(rows, 0.3) >= 0.9
    assert np.std(rows["value"]) < 0.1


def test_rare_sales_are_not_taken_for_outliers(bundlesim, tmp_path):
    result = one_fit(bundlesim, tmp_path, design(on_sale(0.1)))
    assert result["warnings"] == []
    assert any("widened" in note for note in result["notes"])


def test_a_price_too_narrow_to_offset_a_promotion_draws_a_warning(bundlesim, tmp_path):
    narrow = {"p": {"per": "good", "distribution": "uniform", "min": 2.5, "max": 3.5}}
    [warning] = one_fit(bundlesim, tmp_path, design(narrow, beta=1.4))["warnings"]
    assert "to offset one step in x1_2" in warning


def wald_coverage(rows, truth):
    return np.mean(abs(rows["value"] - truth) <= 1.96 * rows["standard_error"])


def test_an_interval_reaches_on_where_large_values_are_hard_to_rule_out(bundlesim, tmp_path):
    # Choices hardly move in the middle of the price's narrow range.
    process = design({"p": {"per": "good", "distribution": "uniform", "min": 2.45, "max": 3.55}},
                     beta=0.75, rho1=0.2, rho2=0.2)
    process["utility"]["good"] = "1.5 * atan(index + 2.7) + 0.5 * e + 0.6 * sign(e)"
    rows = intervals(bundlesim, tmp_path, process, 0, may_fail=5)
    assert wald_coverage(rows, 0.75) < 0.85
    assert coverage(rows, 0.75) >= wald_coverage(rows, 0.75) + 0.07
    assert np.median((rows["value"] - rows["lower"]) / rows["standard_error"]) < 2.1


def test_a_panels_intervals_allow_for_the_windows_that_tell_rho_from_rho_b(bundlesim, tmp_path):
    process = design({"w": {"per": "bundle", "distribution": "uniform", "min": -1.25, "max": 1.25},
                      "rank": {"distribution": "normal", "correlation": {"periods": 0.6}},
                      "inc": "1.6 * (exp(rank / 2) - 1.13)",
                      "e": {"per": "good", "distribution": "normal"},
                      "habit": {"per": "good", "distribution": "normal", "fixed": True}},
                     bundle="index", rho1=0.2, rho2=-0.3, rhob=0.3)
    process["periods"] = 4
    process["covariates"] = {**MARKET["covariates"], "bundle": ["w"]}
    process["utility"]["good"] = "index + 2.5 + 0.8 * habit + 1.25 * (exp(0.7 * e) - 1.3)"
    rows = intervals(bundlesim, tmp_path, process, 3, n=4000, rho_b=True)
    assert coverage(rows, 0.3) >= 0.9
    assert coverage(rows, 0.3) > wald_coverage(rows, 0.3)


def test_intervals_allow_for_an_interaction_that_they_cannot_estimate(bundlesim, tmp_path):
    rows = intervals(bundlesim, tmp_path, design(bundle="0.3 * inc"), 1, rho_b=True)
    assert np.mean(rows["value"]) > 0.1 + np.mean(rows["standard_error"])
    assert coverage(rows, 0.1) >= 0.9


@pytest.mark.parametrize("periods", [1, 4])
@pytest.mark.parametrize("rho_b", [0, 1])
def test_rho_b_is_tested_where_it_is_fixed_and_else_estimated(bundlesim, tmp_path, periods, rho_b):
    columns = market(2500, periods, lambda data: data["w"] + rho_b * data["inc"])
    flags = [saved_columns(tmp_path, columns), *GOODS, "--common", "inc"]
    flags += PANEL if periods > 1 else []
    for more in (["--recommended"], ["--estimator", "pairwise", "--bundle", "a+b=w"]):
        result = fit(bundlesim, *flags, *more)
        assert any("(rho_b = 0)" in note for note in result["notes"])
        assert ["seems to move with inc" in text for text in result["warnings"]] == [True] * rho_b
    result = fit(bundlesim, *flags, "--recommended", "--bundle", "a+b=w")
    assert result["warnings"] == []
    found = result["coefficients"][-1]
    assert found["name"] == "rhob"
    assert found["estimate"] == pytest.approx(rho_b, abs=3 * found["standard_error"])


def test_a_rho_b_that_has_no_estimate_is_left_out_with_a_warning(bundlesim, tmp_path):
    columns = market(2000, interaction=lambda data: data["w"])
    columns["rural"] = ((columns["z_a"] > 1) & (columns["a"] + columns["b"] < 2)).astype(int)
    result = fit(bundlesim, saved_columns(tmp_path, columns), "--recommended", *GOODS,
                 "--common", "rural", "--bundle", "a+b=w")
    assert [c["name"] for c in result["coefficients"]] == ["beta", "rho1", "rho2"]
    assert any("rural predicts a choice perfectly" in text for text in result["warnings"])


def test_a_sign_on_which_pairwise_and_the_logit_disagree_draws_one_message(bundlesim, tmp_path):
    # A cost that both prices share lowers utility, and what sets them apart stands for quality.
    columns = market(2000)
    rng = np.random.default_rng(2)
    for good, side in (("a", 1), ("b", -1)):
        quality = side * columns["w"]
        columns[f"p_{good}"] = 3 * columns["inc"] + 0.2 * quality
        columns[good] = (quality - 2 * columns["inc"] + rng.logistic(size=2000) > 0).astype(int)
    flags = [saved_columns(tmp_path, columns), *GOODS, "--estimator", "pairwise"]
    [warning] = [text for text in fit(bundlesim, *flags)["warnings"] if "sign" in text]
    failure = bundlesim("estimate", *flags, "--sign", -1, status=1).stderr
    for text in (warning, failure):
        assert "pairwise finds that p_a raises utility, and a logit that it lowers it" in text
        assert "--sign" not in text


def test_a_column_that_serves_both_goods_is_named(bundlesim, tmp_path):
    data = saved_columns(tmp_path, market(500))
    for goods in (["a=inc,w", "b=inc,w"], ["a=inc", "b=inc", "--common", "w"]):
        failed = bundlesim("estimate", data, "--estimator", "pairwise", "--good", goods[0],
                           "--good", *goods[1:], status=1)
        assert "inc" in failed.stderr and "more than one good" in failed.stderr
        assert "--common" in failed.stderr
