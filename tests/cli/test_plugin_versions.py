"""Version 2 of the plugin interface, and version 1 beside it."""

import json
import math
import subprocess

import pytest
from conftest import ROOT
from designs_support import columns, figures, write_json
from scripts_support import fits


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    library = tmp_path_factory.mktemp("plugin") / "second.so"
    flags = ["-std=c++20", "-shared", "-fPIC", f"-I{ROOT}", "-o", library]
    subprocess.run(["c++", *flags, ROOT / "tests/cli/second_plugin.cpp"], check=True)
    return str(library)


def study(tmp_path, library, design, entry, **keys):
    experiment = {"design": design, "n": 30, "estimators": [entry], **keys}
    value = {"replications": 2, "plugins": [library], "experiments": [experiment]}
    return write_json(tmp_path / "s.json", value)


def test_a_plugin_built_with_the_first_header_gives_the_same_figures(bundlesim, tmp_path):
    found = []
    for headers in (ROOT / "tests/data/plugin1", ROOT):
        folder = tmp_path / str(len(found))
        folder.mkdir()
        flags = ["-shared", "-fPIC", f"-I{headers}", "-o", folder / "mine.so"]
        subprocess.run(["cc", *flags, ROOT / "tests/cli/faulty_plugin.c"], check=True)
        rows = figures(bundlesim, study(folder, "mine.so", "probits", "peek"))
        (tmp_path / "s.h5").unlink()
        found.append([row["value"] for row in rows if row["statistic"] == "MBIAS"])
    sample = ["generate", "probits", "--plugin", "0/mine.so", "--n", 30, "--replication"]
    mean = sum(columns(bundlesim(*sample, r))["x1_1"][0] for r in (1, 2)) / 2
    assert found[0] == found[1] and float(*found[0]) == pytest.approx(mean - 1)


def test_extra_columns_true_values_and_tests_pass_through(bundlesim, tmp_path, second):
    bundlesim("run", study(tmp_path, second, "costs", "average", constants={"level": 5}))
    sample = ["generate", "costs", "--plugin", second, "--n", 30, "--set", "level=5"]
    drawn = columns(bundlesim(*sample))
    assert list(drawn)[-2:] == ["spare", "cost"] and list(drawn["spare"]) == list(range(30))
    mean, test = fits(bundlesim)[:2]
    assert (mean["parameter"], mean["truth"]) == ("mean_cost", "5")
    assert float(mean["estimate"]) == pytest.approx(drawn["cost"].mean())
    assert (test["parameter"], test["p_value"]) == ("fixed", "0.25")


@pytest.mark.parametrize(
    "design, p, reason",
    [("design1", 0, "has no extra column 'cost'"), ("costs", 2, "not from 0 to 1 for fixed")],
)
def test_a_fault_is_a_failed_fit(bundlesim, tmp_path, second, design, p, reason):
    bundlesim("run", study(tmp_path, second, design, {"name": "average", "p": p}))
    assert reason in fits(bundlesim)[0]["failure"]


def test_estimate_prints_quantities_and_tests(bundlesim, tmp_path, second):
    drawn = bundlesim("generate", "costs", "--plugin", second, "--n", 400)
    (tmp_path / "d.csv").write_text(drawn.stdout)
    flags = ["--plugin", second, "--estimator", "average", "--set", "of_cost=false"]
    text = bundlesim("estimate", "d.csv", *flags, "--save", "f.json", "--save", "f.tex").stdout
    share = columns(drawn)["d1"].mean()
    mean, test = json.loads((tmp_path / "f.json").read_text())["quantities"]
    assert (mean["name"], mean["estimate"], mean["standard_error"]) == ("mean_cost", share, 0.05)
    assert mean["upper"] == pytest.approx(share + 1.959964 * 0.05)
    assert mean["p_value"] == pytest.approx(math.erfc(share / 0.05 / 2**0.5), rel=1e-9, abs=0)
    assert (test["name"], test["p_value"]) == ("fixed", 0.25)
    for printed in (text, (tmp_path / "f.tex").read_text()):
        assert f"{share:.4f}" in printed and "0.250" in printed and "no more" in printed
        assert "standardised columns" in " ".join(printed.split())
