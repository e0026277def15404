"""The logits in `estimate`: constants, complements, covariance, weights and clusters."""

import numpy as np
import pytest
from estimating import GOODS, PANEL, fit, market, saved_columns

LOGIT = ["--estimator", "logit"]
PRICED = [*GOODS, "--sign", -1, "--common", "inc"]


def literal_logit(x, choice):
    """Newton's method on people x choices x coefficients. The estimates, and their sandwich."""
    theta = np.zeros(x.shape[2])
    for _ in range(12):
        p = np.exp(x @ theta)
        p /= p.sum(axis=1, keepdims=True)
        centred = x - np.einsum("id,idk->ik", p, x)[:, None]
        scores = centred[np.arange(len(x)), choice]
        inverse = np.linalg.inv(np.einsum("id,idk,idl->kl", p, centred, centred))
        theta += inverse @ scores.sum(axis=0)
    return theta, inverse @ scores.T @ scores @ inverse


@pytest.mark.parametrize("priced", [True, False])
def test_estimates_and_covariance_are_those_of_a_literal_logit(bundlesim, tmp_path, priced):
    data = market(500, interaction=1)
    data["inc"] = 40_000 + 9_000 * data["inc"]
    a, b = np.array([[0, 1, 0, 1], [0, 0, 1, 1]])
    one = np.ones(500)
    terms = [np.outer(data["inc"], a), np.outer(data["inc"], b)]
    terms += [np.outer(one, a), np.outer(one, b), np.outer(one, a * b)]
    if priced:
        price, quality = (np.outer(data[f"{v}_a"], a) + np.outer(data[f"{v}_b"], b) for v in "pq")
        terms = [quality, *terms, -price]
    theta, covariance = literal_logit(np.stack(terms, axis=2), data["a"] + 2 * data["b"])
    if priced:
        slopes = np.column_stack([np.eye(6), -theta[:-1] / theta[-1]]) / theta[-1]
        theta, covariance = theta[:-1] / theta[-1], slopes @ covariance @ slopes.T

    flags = [*PRICED, *LOGIT] if priced else ["--good", "a", "--good", "b", "--common", "inc"]
    result = fit(bundlesim, saved_columns(tmp_path, data), *flags)
    assert [c["name"] for c in result["constants"]] == ["alpha1", "alpha2", "alphab"]
    assert [c["estimate"] for c in result["coefficients"] + result["constants"]] == (
        pytest.approx(theta, rel=1e-6)
    )
    assert np.allclose(result["covariance"], covariance[:-3, :-3], rtol=1e-5, atol=0)
    rows = [c["covariance"] for c in result["constants"]]
    assert np.allclose(rows, covariance[-3:], rtol=1e-5, atol=0)
    assert ("not normalised" in str(result["notes"])) != priced


def test_without_a_regressor_of_the_goods_the_others_say_what_they_lack(bundlesim, tmp_path):
    flags = [saved_columns(tmp_path, market(100)), "--good", "a", "--good", "b", "--common", "inc"]
    for estimator in ("mrc", "lad"):
        said = bundlesim("estimate", *flags, "--estimator", estimator, status=2).stderr
        assert "differs between the goods" in said and "These data suit: logit" in said


@pytest.mark.parametrize(
    "interaction, reading", [(1.5, "complements"), (-1.5, "substitutes"), (0, "undecided")]
)
def test_the_interaction_is_read_at_the_means_in_units_of_price(
    bundlesim, tmp_path, interaction, reading
):
    data = market(1500, interaction=lambda columns: interaction + 0.5 * columns["w"])
    data["w"] += 10
    flags = [saved_columns(tmp_path, data), *PRICED, "--bundle", "a+b=w", *LOGIT]
    result = fit(bundlesim, *flags)
    (found,) = result["complements"]
    assert found["reading"] == reading and found["lower"] < interaction < found["upper"]
    at_zero = result["constants"][2]
    assert abs(at_zero["estimate"] - (interaction - 5)) < 3 * at_zero["standard_error"] < 5
    text = " ".join(bundlesim("estimate", *flags).stdout.split())
    assert f"a+b {reading}" in text and "correlated tastes" in text


def test_lasting_tastes_look_like_complements_to_the_pooled_logit_alone(bundlesim, tmp_path):
    lengths = 2 + np.arange(400) % 6
    tastes = np.repeat(np.random.default_rng(2).normal(0, 2, 400), lengths)
    flags = [saved_columns(tmp_path, market(400, lengths, tastes=tastes)), *PRICED, *PANEL]
    pooled = fit(bundlesim, *flags, *LOGIT)
    assert pooled["complements"][0]["reading"] == "complements"
    assert "fixed effects" in pooled["warnings"][0]
    conditional = fit(bundlesim, *flags, "--estimator", "clogit")
    assert conditional["complements"][0]["reading"] == "undecided" and not conditional["warnings"]


def test_only_the_pooled_logit_takes_a_regressor_that_never_changes(bundlesim, tmp_path):
    data = market(200, 2)
    file = saved_columns(tmp_path, {**data, "female": data["id"] % 2})
    flags = [file, *GOODS, *PANEL, "--common", "inc,female"]
    assert len(fit(bundlesim, *flags, *LOGIT)["coefficients"]) == 5
    said = bundlesim("estimate", *flags, status=2).stderr
    assert "female never changes within a person" in said and "These data suit: logit" in said


def test_a_regressor_that_predicts_a_choice_is_named(bundlesim, tmp_path):
    data = market(300)
    file = saved_columns(tmp_path, {**data, "member": data["a"] * (data["id"] % 3 == 0)})
    said = bundlesim("estimate", file, *PRICED, "--common", "member", *LOGIT, status=1).stderr
    assert "values of member predict a choice" in said and "sign" not in said


def test_weights_are_repeated_rows_and_are_shown(bundlesim, tmp_path):
    data = market(300)
    data["wt"] = 1 + data["id"] % 3 + data["a"]
    data["town"] = data["id"] % 50
    flags = [*GOODS, "--common", "inc"]
    copies = {name: np.repeat(column, data["wt"]) for name, column in data.items() if name != "id"}
    repeated = fit(bundlesim, saved_columns(tmp_path, copies), *flags, *LOGIT)
    flags = [saved_columns(tmp_path, data), *flags, "--weight", "wt", "--cluster", "town"]
    weighted = fit(bundlesim, *flags, *LOGIT)
    assert weighted["estimates"] == pytest.approx(repeated["estimates"], rel=1e-7)
    shares = {k: count / data["wt"].sum() for k, count in repeated["data"]["choices"].items()}
    assert weighted["data"]["weighted_shares"] == pytest.approx(shares)
    text = " ".join(bundlesim("estimate", *flags).stdout.split())
    for part in ("weighted by wt", "clustered by town (50 clusters)", "mrc, cannot use weights"):
        assert part in text
    said = bundlesim("estimate", *flags, "--estimator", "lad", status=2).stderr
    assert "lad cannot use sampling weights" in said
