"""pairwise's cross effect tells complements from correlated tastes."""

import h5py
import numpy as np
import pytest
from estimating import GOODS, PANEL, fit, market, saved_columns


@pytest.mark.parametrize("periods", [1, 3])
@pytest.mark.parametrize("interaction, reading",
                         [(1.5, "complements"), (0, "undecided"), (-1.5, "substitutes")])
def test_the_reading_follows_the_interaction_and_not_the_tastes(
        bundlesim, tmp_path, periods, interaction, reading):
    tastes = 2 * np.random.default_rng(5).normal(size=2000 * periods)
    data = saved_columns(tmp_path, market(2000, periods, interaction, tastes))
    flags = [*GOODS, "--common", "inc", *(PANEL if periods > 1 else [])]
    [effect] = fit(bundlesim, data, "--recommended", *flags)["complements"]
    assert effect["reading"] == reading
    assert (effect["p_value"] < 0.05) == (reading != "undecided")


def test_the_cross_effect_of_a_logit_is_the_ratio_of_its_slopes(bundlesim, tmp_path):
    columns = market(6000, interaction=1.0)
    a, b = (np.exp(3 - columns[f"p_{j}"] + columns[f"q_{j}"] + 0.5 * columns["inc"]) for j in "ab")
    total = 1 + a + b + np.e * a * b
    both = np.e * a * b / total
    first, second = a / total + both, b / total + both
    ratio = 2 * np.sum(both - first * second) / np.sum(first * (1 - first) + second * (1 - second))
    data = saved_columns(tmp_path, columns)
    [effect] = fit(bundlesim, data, "--recommended", *GOODS, "--common", "inc")["complements"]
    assert effect["estimate"] == pytest.approx(ratio, abs=3 * effect["standard_error"])
    assert effect["standard_error"] < ratio / 5


def test_a_study_has_one_test_for_each_pair_of_goods_on_request(bundlesim, tmp_path):
    (tmp_path / "study.json").write_text("""{"replications": 2, "experiments": [
        {"design": "three_goods", "n": 600,
         "estimators": [{"name": "pairwise", "cross_effect": [false, true]}]}]}""")
    bundlesim("run", "study.json", "--out", "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        names = [name for name in file["quantities/name"].asstr()[:] if "cross" in name]
        p_values = file["estimates"]["p_value"]
    assert names == ["cross_effect12", "cross_effect13", "cross_effect23"]
    assert np.sum((p_values >= 0) & (p_values <= 1)) == 2 * 3
