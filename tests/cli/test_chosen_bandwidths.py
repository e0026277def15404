import json

import pytest


@pytest.fixture
def estimate(bundlesim, tmp_path):
    sample = bundlesim("generate", "design1", "--n", 300, "--seed", 4).stdout
    (tmp_path / "sample.csv").write_text(sample)

    def run(*words, estimator="mrc"):
        return bundlesim("estimate", "sample.csv", "--estimator", estimator, "--set", "bootstrap=0",
                         *words).stdout

    return run


def test_estimate_prints_the_chosen_constant_with_its_curve(estimate):
    fit = json.loads(estimate("--set", "c1=choose", "--format", "json"))
    [curve], [constant] = fit["chosen"], fit["quantities"]
    assert curve["option"] == constant["name"] == "c1"
    chosen = curve["candidates"][curve["errors"].index(1)]
    assert chosen == constant["estimate"] and min(curve["errors"]) == 1
    fixed = json.loads(estimate("--set", f"c1={chosen}", "--format", "json"))
    assert fit["estimates"] == fixed["estimates"]
    # Criteria at different bandwidths do not compare, so the signs are settled at the default.
    assert fit["normalisations"] == json.loads(estimate("--format", "json"))["normalisations"]
    row = ["c1", *(f"{error:.2f}" for error in curve["errors"])]
    assert row in [line.split() for line in estimate("--set", "c1=choose").splitlines()]


def test_intervals_at_a_chosen_bandwidth_come_with_a_warning(bundlesim, tmp_path):
    def report(draws):
        mrc = {"name": "mrc", "c1": "choose", "bootstrap": draws, "interval": "robust"}
        study = {"experiments": {"design": "design1", "n": 150, "estimators": mrc}}
        (tmp_path / "study.json").write_text(json.dumps(study))
        done = bundlesim("run", "study.json", "--replications", 3, "--out", f"{draws}.h5")
        return " ".join(done.stdout.split())

    assert "neither the choice nor the bias" in report(19)
    assert "neither the choice nor the bias" not in report(0)


def test_estimate_repeats_a_search_over_several_coefficients(estimate):
    def fit(*words):
        found = json.loads(estimate("--sign", 1, "--format", "json", *words, estimator="lad"))
        return found["criterion"], {d["name"]: d["value"] for d in found["diagnostics"]}

    once, plain = fit("--set", "searches=1")
    best, counts = fit()
    assert best <= once and "searches from new starts" not in plain
    assert 1 <= counts["searches that found the best value"] <= counts["searches from new starts"]
    assert fit("--threads", 1) == (best, counts)
