"""How `estimate` keeps a weak or wrong answer from passing for a strong one."""

import json
import re
import signal
import subprocess
from itertools import takewhile
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import PROGRAM
from estimating import GOODS, PANEL, QUICK, REFERENCE, fit, market, saved_columns

PRICED = [*GOODS, "--sign", -1]
FEW_DRAWS = ["--set", "bootstrap=39"]


def warnings(result):
    return " ".join(result["warnings"])


@pytest.mark.parametrize("estimator", ["mrc", "lad", "logit", "ms", "clogit"])
def test_a_normalised_covariate_that_is_noise_is_flagged(bundlesim, tmp_path, estimator):
    panel = estimator in ("ms", "clogit")
    file = saved_columns(tmp_path, market(300, 2) if panel else market(200))
    flags = ["--estimator", estimator, *QUICK, *(PANEL if panel else [])]
    noise = warnings(fit(bundlesim, file, "--good", "a=z_a,q_a", "--good", "b=z_b,q_b", *flags))
    assert "normalisation is weak: the coefficient of z_a" in noise
    assert ("signs of z_a nearly tie" in noise) == ("logit" not in estimator)
    sound = warnings(fit(bundlesim, file, *GOODS, *flags))
    assert "weak" not in sound and "sign" not in sound


def test_extreme_prices_weaken_the_logit_alone(bundlesim, tmp_path):
    data = market(300)
    data["p_a"][np.flatnonzero(data["a"])[:2]] = 150
    flags = [saved_columns(tmp_path, data), *PRICED, *QUICK]
    assert "extreme values drive" in warnings(fit(bundlesim, *flags, "--estimator", "logit"))
    assert "normalisation" not in warnings(fit(bundlesim, *flags))


def test_a_sign_that_the_data_contradict_is_flagged(bundlesim, tmp_path):
    flags = [saved_columns(tmp_path, market(200)), *GOODS, "--sign", 1, *QUICK]
    assert "a logit finds the other sign" in warnings(fit(bundlesim, *flags))
    said = bundlesim("estimate", *flags, "--estimator", "logit", status=1).stderr
    assert "--sign says that p_a raises utility" in said


def test_an_interval_that_excludes_its_estimate_is_flagged(bundlesim):
    flags = [REFERENCE / "cross_section.csv", "--raw-units", *FEW_DRAWS]
    assert "excludes" not in warnings(fit(bundlesim, *flags))
    # The estimates are near 1, so every draw lies above them.
    result = fit(bundlesim, *flags, "--set", "bootstrap_lower=3")
    assert "interval of beta and of gamma excludes its own estimate" in warnings(result)


def test_the_default_intervals_and_the_test_come_with_their_limits(bundlesim):
    flags = ["estimate", REFERENCE / "cross_section.csv", *FEW_DRAWS]
    for form in ("text", "json", "latex"):
        text = " ".join(bundlesim(*flags, "--format", form).stdout.split())
        assert "0.92 of the time" in text and "only an interaction that moves with w" in text
    assert "0.92 of" not in str(fit(bundlesim, *flags[1:], "--set", "interval=robust")["notes"])


@pytest.mark.parametrize("periods", [1, 2])
@pytest.mark.parametrize(
    "columns, advice",
    [
        ("--good a=p_a,inc --good b=p_b,inc", "with --common"),
        ("--good a=p_a,inc --good b=p_b,cents", "with --common"),
        ("--good a=p_a,q_a --good b=p_b,q_b --bundle a+b=total", "Leave it out"),
    ],
)
def test_matching_refuses_what_it_would_hold_fixed(bundlesim, tmp_path, periods, columns, advice):
    data = market(100, periods)
    data.update(cents=100 * data["inc"] + 7, total=data["p_a"] + data["p_b"])
    flags = [*columns.split(), *(PANEL if periods > 1 else [])]
    done = bundlesim("estimate", saved_columns(tmp_path, data), *flags, status=2)
    assert "holds this one fixed" in done.stderr and advice in done.stderr


def test_a_column_that_changes_alike_for_everyone_fails_the_matching(bundlesim, tmp_path):
    data = market(300, 2)
    data["age"] = 20 + data["id"] % 47 + 2 * data["t"]
    flags = [saved_columns(tmp_path, data), *PRICED, *PANEL, "--common", "age"]
    done = bundlesim("estimate", *flags, status=1)
    assert "age" in done.stderr.splitlines()[-1] and done.stdout == ""


@pytest.mark.parametrize("estimator", ["ms", "lad", "logit", "clogit"])
def test_one_long_history_is_not_costed_for_everyone(bundlesim, tmp_path, estimator):
    file = saved_columns(tmp_path, market(2000, [100] + [2] * 1999))
    flags = ["--estimator", estimator, *QUICK, *(["--set", "epochs=5"] * (estimator == "lad"))]
    assert fit(bundlesim, file, *PRICED, *PANEL, *flags, "--memory", "16M")["data"]["rows"] == 4098


def test_with_the_robust_scale_an_outlier_leaves_the_box_alone(bundlesim, tmp_path):
    data = market(300)
    flags = [*PRICED, *QUICK, "--set", "scale=robust"]
    clean = fit(bundlesim, saved_columns(tmp_path, data), *flags)["estimates"]
    data["q_a"][0] = 9999
    spoilt = fit(bundlesim, saved_columns(tmp_path, data), *flags)["estimates"]
    assert spoilt == pytest.approx(clean, abs=0.1)


def test_the_covariance_of_draws_is_in_the_users_units(bundlesim, tmp_path):
    data = market(200, interaction=lambda columns: columns["w"] + columns["z_a"])
    flags = [*PRICED, "--bundle", "a+b=w,z_a", "--bundle-sign", 1, *FEW_DRAWS]
    first = fit(bundlesim, saved_columns(tmp_path, data), *flags)
    errors = [c["standard_error"] for c in first["coefficients"]]
    assert np.diag(first["covariance"]) == pytest.approx(np.square(errors))
    second = fit(bundlesim, saved_columns(tmp_path, {**data, "z_a": data["z_a"] / 8}), *flags)
    assert np.allclose(second["covariance"], np.outer([1, 8], [1, 8]) * first["covariance"])
    assert fit(bundlesim, "data.csv", *flags, *QUICK)["covariance"] == [[None, None]] * 2


def test_sensitivity_is_the_fits_at_other_bandwidths_in_every_format(bundlesim, tmp_path):
    flags = [saved_columns(tmp_path, market(300)), *PRICED, *FEW_DRAWS]
    saves = [f"--save=s.{ending}" for ending in ("txt", "tex", "svg")]
    result = fit(bundlesim, *flags, "--sensitivity", *saves)
    assert [f["factor"] for f in result["sensitivity"]] == [0.5, 1, 2]
    for refit in result["sensitivity"]:
        alone = fit(bundlesim, *flags, "--set", f"c1={refit['factor']}")["coefficients"][0]
        assert refit["coefficients"][0].items() <= alone.items()
    values = [refit["coefficients"][0]["estimate"] for refit in result["sensitivity"]]
    for ending in ("txt", "tex"):
        table = (tmp_path / f"s.{ending}").read_text().partition("Twice")[2]
        shown = [float(word) for word in re.findall(r"\d\.\d+", table)[:3]]
        assert shown == pytest.approx(values, abs=1e-3)
    assert "twice" in "".join(ElementTree.parse(tmp_path / "s.svg").getroot().itertext())
    assert "bandwidths" not in warnings(result)
    said = bundlesim("estimate", *flags[:-2], "--estimator=logit", "--sensitivity", status=2).stderr
    assert "logit has no bandwidth" in said


def test_sensitivity_warns_where_smoothing_biases_the_estimate(bundlesim, tmp_path):
    # Income moves with a's quality, so loose matching credits quality with its effect.
    lift = np.random.default_rng(3).normal(size=800)
    data = market(800, tastes=3 * lift)
    data["s"] = lift
    data["q_a"], data["p_a"] = data["q_a"] + lift, data["p_a"] + lift
    flags = [*PRICED, "--common", "s", "--set", "c1=3", "--set", "interval=robust", *FEW_DRAWS]
    result = fit(bundlesim, saved_columns(tmp_path, data), *flags, "--sensitivity")
    assert "more than the standard errors explain" in warnings(result)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_point_estimates(bundlesim, tmp_path, stop):
    flags = [REFERENCE / "cross_section.csv", "--estimator=lad", "--sign=1", "--bundle-sign=1"]
    expected = fit(bundlesim, *flags, *QUICK)["estimates"]
    with subprocess.Popen(
        [PROGRAM, "estimate", *flags, "--set=bootstrap=9999", "--format=json", "--save=kept.json"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        before = "".join(takewhile(lambda line: "9999 bootstrap" not in line, process.stderr))
        process.send_signal(stop)
        printed = json.loads(process.stdout.read())
    assert process.returncode == -stop
    assert all(name in before for name in expected)
    assert printed["estimates"] == expected and "did not finish" in printed["warnings"][0]
    assert json.loads((tmp_path / "kept.json").read_text()) == printed
