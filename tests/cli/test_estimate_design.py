"""From a fit to a design like the data, and to a study of it."""

import csv
import json
import shlex

import numpy as np
import pytest
from estimating import GOODS, PANEL, QUICK, fit, market, saved_columns

SAVE = ["--save-design", "like.json"]


def generated(bundlesim, people):
    text = bundlesim("generate", "like.json", "--n", people).stdout
    header, *rows = csv.reader(text.splitlines())
    return dict(zip(header, np.array(rows, dtype=float).T))


def shares(*goods, weights=None):
    choice = sum(good.astype(int) << j for j, good in enumerate(goods))
    counts = np.bincount(choice, weights, 1 << len(goods))
    return counts / counts.sum()


def test_the_design_has_the_estimates_and_shares_and_the_command_runs(bundlesim, tmp_path):
    data = market(400, interaction=lambda columns: 1 - 0.5 * columns["w"] + columns["z_a"])
    data["index"] = np.exp(data["inc"])
    data["region"] = np.array(["north", "south east"])[data["id"] % 2]
    data["p_b"] = np.where(data["id"] % 50 == 0, "NA", data["p_b"])
    flags = [*GOODS, "--bundle", "a+b=w,z_a", "--common", "log(index),index,region", *QUICK]
    done = bundlesim("estimate", saved_columns(tmp_path, data), *flags, *SAVE, "--format=json")
    result = json.loads(done.stdout)
    design = json.loads((tmp_path / "like.json").read_text())
    assert result["estimates"].items() <= design["coefficients"].items()
    assert "rho1_1" in design["description"]  # MRC gives no rho, so it is borrowed.
    drawn = generated(bundlesim, 20000)
    real = np.array(list(result["data"]["choices"].values())) / 392
    assert shares(drawn["d1"], drawn["d2"]) == pytest.approx(real, abs=0.012)
    assert drawn["x1_1"].mean() == pytest.approx(data["p_a"].mean(), abs=0.06)

    program, *command = shlex.split(done.stderr.splitlines()[-1])
    study = json.loads((tmp_path / "like_study.json").read_text())
    assert program == "bundlesim" and study["experiments"][0]["n"] == 392
    study["experiments"][0]["n"] = 150
    for entry in study["experiments"][0]["estimators"]:
        entry.update({"bootstrap": 0, "generations": 5} if entry["name"] in ("mrc", "lad") else {})
    (tmp_path / "like_study.json").write_text(json.dumps(study))
    assert "mrc, half the bandwidths" in bundlesim(*command, "--replications", 2).stdout


def test_a_logit_finds_its_own_estimates_in_the_design_with_weights(bundlesim, tmp_path):
    data = market(500, interaction=lambda columns: 1 - 0.5 * columns["w"] + columns["z_a"])
    data["wt"] = 1 + 2 * data["a"]
    flags = [*GOODS, "--bundle", "a+b=w,z_a", "--common", "inc", "--estimator", "logit"]
    first = fit(bundlesim, saved_columns(tmp_path, data), *flags, "--weight", "wt", *SAVE)
    drawn = generated(bundlesim, 8000)
    assert shares(drawn["d1"], drawn["d2"]) == (
        pytest.approx(shares(data["a"], data["b"], weights=data["wt"]), abs=0.02)
    )
    (tmp_path / "drawn.csv").write_text(bundlesim("generate", "like.json", "--n", 8000).stdout)
    second = fit(bundlesim, "drawn.csv", "--estimator", "logit")
    assert [n["sign"] for n in second["normalisations"]] == [-1, -1]
    for part in ("coefficients", "constants"):
        for ours, found in zip(first[part], second[part], strict=True):
            assert abs(found["estimate"] - ours["estimate"]) < 3.5 * found["standard_error"]


def test_regressors_of_any_size_fit_one_search_box(bundlesim, tmp_path):
    data = market(300)
    data.update(p_a=100 * data["p_a"], p_b=100 * data["p_b"], inc=data["inc"] / 1000)
    flags = [*GOODS, "--common", "inc", "--estimator", "logit", *SAVE]
    found = fit(bundlesim, saved_columns(tmp_path, data), *flags)["estimates"]
    design = json.loads((tmp_path / "like.json").read_text())
    assert design["covariates"] == {"good": ["p_in_100s", "q"], "common": ["inc_in_1000ths"]}
    assert design["coefficients"]["beta"] == pytest.approx(found["beta"] / 100)
    assert design["coefficients"]["rho1"] == pytest.approx(found["rho1"] / 100_000)


def test_a_panel_keeps_its_histories_and_the_spread_of_its_tastes(bundlesim, tmp_path):
    lengths = 2 + np.arange(600) % 5
    tastes = np.repeat(np.random.default_rng(2).normal(0, 2, 600), lengths)
    data = market(600, lengths, tastes=tastes)
    flags = [*GOODS, *PANEL, "--common", "inc", "--estimator", "clogit", *SAVE]
    fit(bundlesim, saved_columns(tmp_path, data), *flags)
    drawn = generated(bundlesim, 6000)
    assert len(drawn["id"]) / 6000 == pytest.approx(4, abs=0.1)
    assert shares(drawn["d1"], drawn["d2"]) == pytest.approx(shares(data["a"], data["b"]), abs=0.02)

    def switches(sample, good):
        return np.abs(np.diff(sample[good]))[np.diff(sample["id"]) == 0].mean()

    assert switches(drawn, "d1") == pytest.approx(switches(data, "a"), abs=0.025)


def test_three_goods_keep_their_shares(bundlesim, tmp_path):
    (tmp_path / "three.csv").write_text(bundlesim("generate", "three_goods", "--n", 600).stdout)
    result = fit(bundlesim, "three.csv", "--estimator", "logit", *SAVE)
    drawn = generated(bundlesim, 10000)
    real = np.array(list(result["data"]["choices"].values())) / 600
    assert shares(drawn["d1"], drawn["d2"], drawn["d3"]) == pytest.approx(real, abs=0.015)


@pytest.mark.parametrize("name", ["like.json", "like_study.json", "like_regressors.csv"])
def test_no_file_is_overwritten(bundlesim, tmp_path, name):
    flags = ["estimate", saved_columns(tmp_path, market(100)), *GOODS, *SAVE]
    if name.endswith(".json"):
        assert "writes this file" in bundlesim(*flags, "--save", name, status=2).stderr
    (tmp_path / name).write_text("mine")
    done = bundlesim(*flags, status=2)
    assert f"{name} exists" in done.stderr and "fitting" not in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data.csv", name]
    assert (tmp_path / name).read_text() == "mine"
