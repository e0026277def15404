"""A p-value is one less the level at which the interval reaches zero."""

import pytest
from estimating import GOODS, PANEL, fit, market, saved_columns
from scipy import stats

FLAGS = [*GOODS, "--common", "inc,w", "--sign", -1, "--threads", 1]


def bootstrap(estimator, interval):
    return ["--estimator", estimator, "--set", "bootstrap=49", "--set", f"interval={interval}"]


@pytest.mark.parametrize(
    "periods, method",
    [
        (1, ["--estimator", "logit"]),
        (1, ["--estimator", "logit", "--cluster", "town"]),
        (1, ["--estimator", "pairwise"]),
        (3, ["--estimator", "clogit"]),
        (3, bootstrap("ms", "basic")),
        *[(1, bootstrap("mrc", k)) for k in "basic percentile symmetric normal robust".split()],
    ],
    ids=str,
)
def test_the_interval_at_one_less_the_p_value_ends_at_zero(bundlesim, tmp_path, periods, method):
    data = market(400, periods, seed=2)
    data["q_a"], data["q_b"] = (0.15 * data[f"q_{j}"] + data[f"z_{j}"] for j in "ab")
    file = saved_columns(tmp_path, {**data, "town": data["id"] % 4})
    flags = [*FLAGS, *method, *(PANEL if periods > 1 else [])]
    coefficients = fit(bundlesim, file, *flags)["coefficients"]
    assert coefficients
    for k, c in enumerate(coefficients):
        assert (c["p_value"] < 0.05) == (c["lower"] > 0 or c["upper"] < 0)
        if not 0.021 < c["p_value"] < 0.5:
            continue
        level = f"level={1 - c['p_value']!r}"
        other = fit(bundlesim, file, *flags, "--set", level)["coefficients"][k]
        assert min(abs(other["lower"]), abs(other["upper"])) < 1e-6


def test_few_clusters_take_students_t_and_the_table_prints_it(bundlesim, tmp_path):
    data = market(200)
    file = saved_columns(tmp_path, {**data, "town": data["id"] % 4})
    flags = [*FLAGS, "--estimator", "logit", "--cluster", "town"]
    result = fit(bundlesim, file, *flags)
    lines = bundlesim("estimate", file, *flags).stdout.splitlines()
    for c in result["coefficients"] + result["constants"]:
        p = 2 * stats.t.sf(abs(c["estimate"]) / c["standard_error"], 3)
        assert c["p_value"] == pytest.approx(p, rel=1e-9)
        shown = "<0.001" if p < 0.001 else f"{p:.3f}"
        assert any(c["name"] in line and line.endswith(shown) for line in lines)
