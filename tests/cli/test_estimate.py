"""What `estimate` makes of data: estimates, units, signs, options and messages."""

import json
import random
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import ROOT
from estimating import QUICK, REFERENCE, changed, fit, reference_rows, saved
from runs_support import on_a_terminal

ROWS = reference_rows()
CLEAN = REFERENCE / "cross_section.csv"
FEW_DRAWS = ["--set", "bootstrap=19"]
TRIPS = "--good beach=pb --good camping=pc --choice qb,qc --common income,urban".split()
PRICE_ONLY = "--good d1=x1_1 --good d2=x2_1".split()


def times(factor):
    return lambda cell: repr(float(cell) * factor)


def trips(people):
    """A bundle logit in dollars. Relative to price, income is worth 4e-4 and -2e-4."""
    rng = np.random.default_rng(1)
    price = rng.uniform(10, 90, (people, 2)).round(2)
    income = rng.integers(20, 120, people) * 1000
    urban = rng.integers(0, 2, people)
    dollars = -price + np.outer(income, [4e-4, -2e-4]) + np.outer(urban, [10, -20]) + [15, 70]
    index = 0.05 * dollars
    utility = np.column_stack([np.zeros(people), index, index.sum(axis=1) + 0.5])
    choice = (utility + rng.gumbel(size=utility.shape)).argmax(axis=1)
    columns = [3 * (choice & 1), choice & 2, *price.T, income, urban]
    return ["qb qc pb pc income urban".split()] + [list(map(str, row)) for row in zip(*columns)]


@pytest.mark.parametrize("units", [[], ["--raw-units"]], ids=["standardised", "raw"])
@pytest.mark.parametrize(
    "name, estimator", [("cross_section", "mrc"), ("panel_t2", "ms"), ("panel_t3", "ms")]
)
def test_reference_samples_give_the_midpoints_of_their_plateaus(bundlesim, name, estimator, units):
    reference = json.loads((REFERENCE / f"{name}.json").read_text())
    result = fit(bundlesim, REFERENCE / f"{name}.csv", "--estimator", estimator, *units)
    midpoints = {p: sum(reference[f"{p}_plateau"]) / 2 for p in ("beta", "gamma")}
    assert result["estimates"] == pytest.approx(midpoints, abs=1e-6)
    assert all(c["lower"] < c["upper"] for c in result["coefficients"])
    assert result["options"]["interaction_test"] == "split" and result["tests"]


@pytest.mark.parametrize(
    "design, estimator, names",
    [
        ("design1", "lad", {"beta", "gamma", "rho1", "rho2"}),
        ("design3", "lad", {"beta", "gamma", "rho1", "rho2"}),
        ("three_goods", "mrc", {"beta", "gamma12", "gamma13", "gamma23", "gamma123"}),
    ],
)
def test_reads_what_generate_writes(bundlesim, tmp_path, design, estimator, names):
    file = saved(tmp_path, bundlesim("generate", design, "--n", 200).stdout)
    assert set(fit(bundlesim, file, "--estimator", estimator, *QUICK)["estimates"]) == names


def test_the_logit_recovers_coefficients_in_dollars_and_the_sign_of_price(bundlesim, tmp_path):
    result = fit(bundlesim, saved(tmp_path, trips(5000)), *TRIPS, "--estimator", "logit")
    assert [(n["sign"], n["basis"]) for n in result["normalisations"]] == [(-1, "criterion")]
    for c, truth in zip(result["coefficients"], [4e-4, 10, -2e-4, -20], strict=True):
        assert abs(c["estimate"] - truth) < 3 * c["standard_error"] < abs(truth)
    assert result["data"]["discrete"] == ["urban"]
    assert "no gamma to estimate" in " ".join(result["notes"])


@pytest.mark.parametrize("estimator", [["lad", "--set", "bootstrap=5"], ["logit"]], ids=str)
def test_units_and_row_order_change_nothing_else(bundlesim, tmp_path, estimator):
    def table(rows):
        result = fit(bundlesim, saved(tmp_path, rows), *TRIPS, "--estimator", *estimator)
        assert result["normalisations"][0]["sign"] == -1
        keys = ["estimate", "lower", "upper", "standard_error"]
        return np.array([[c[key] for key in keys] for c in result["coefficients"]])

    header, *rows = trips(200)
    first = table([header, *rows])
    random.Random(1).shuffle(rows)
    assert (table([header, *rows]) == first).all()
    rescaled = table(changed([header, *rows], income=times(1000)))
    assert rescaled * [[1000], [1], [1000], [1]] == pytest.approx(first, rel=1e-12)


def test_the_search_box_follows_the_scale(bundlesim, tmp_path):
    clean = fit(bundlesim, CLEAN, *QUICK)["estimates"]
    file = saved(tmp_path, changed(ROWS, w_2=times(0.01)))
    assert fit(bundlesim, file, *QUICK)["estimates"]["gamma"] == pytest.approx(100 * clean["gamma"])
    assert abs(fit(bundlesim, file, *QUICK, "--raw-units")["estimates"]["gamma"]) <= 10


def test_a_criterion_that_levels_off_is_flagged(bundlesim):
    assert not any("nearly as good" in w for w in fit(bundlesim, CLEAN, *QUICK)["warnings"])
    # This edge lies just below the best plateau of beta, without touching it.
    boxed = fit(bundlesim, CLEAN, *QUICK, "--raw-units", "--set", "lower=1.08")
    assert any("nearly as good" in w and "beta" in w for w in boxed["warnings"])


def test_an_estimate_at_the_edge_is_flagged(bundlesim):
    # The best plateau of beta is [1.087, 1.095].
    result = fit(bundlesim, CLEAN, *QUICK, "--raw-units", "--set", "upper=1.09")
    assert [c["at_edge"] for c in result["coefficients"]] == [True, False]
    assert "beta touches the edge of its search box, [-10, 1.09]" in " ".join(result["warnings"])


@pytest.mark.parametrize("method", [QUICK, ["--estimator", "logit"]], ids=["mrc", "logit"])
@pytest.mark.parametrize("goods, bundle", [(-1, 1), (1, -1), (-1, -1)])
def test_the_criterion_finds_each_sign(bundlesim, tmp_path, goods, bundle, method):
    clean = fit(bundlesim, CLEAN, *method)["estimates"]
    file = saved(tmp_path, changed(ROWS, x1_1=times(goods), x2_1=times(goods), w_1=times(bundle)))
    for flags, basis in [([], "criterion"), (["--sign", goods, "--bundle-sign", bundle], "given")]:
        result = fit(bundlesim, file, *method, *flags)
        assert result["estimates"] == pytest.approx(clean)
        signs = [(n["sign"], n["basis"]) for n in result["normalisations"]]
        assert signs == [(goods, basis), (bundle, basis)]


def test_a_mapping_file_says_what_flags_say_and_flags_replace_it(bundlesim, tmp_path):
    header = "who year has_tv has_net pa qa pb qb fee deal age".split()
    file = saved(tmp_path, [header] + reference_rows("panel_t2")[1:])
    mapping = {
        "goods": {"tv": ["pa", "qa"], "net": ["pb", "qb"]},
        "bundles": {"tv+net": ["fee", "deal"]},
        "choice": {"net": "has_net", "tv": "has_tv"},
        "bundle_sign": {"tv+net": 1},
        "common": "absent",
        "person": "who",
        "period": "year",
    }
    (tmp_path / "map.json").write_text(json.dumps(mapping))
    flags = "--good tv=pa,qa --good net=pb,qb --bundle both=fee,deal --person who --period year"
    flags += " --choice has_tv,has_net"
    clean = fit(bundlesim, REFERENCE / "panel_t2.csv", *QUICK)["estimates"]
    for given in (["--map", "map.json"], flags.split()):
        assert fit(bundlesim, file, *QUICK, *given, "--common", "age")["estimates"] == clean
    (tmp_path / "map.json").write_text(json.dumps({**mapping, "choice": ["has_tv", "has_net"]}))
    assert "each of: tv, net" in bundlesim("estimate", file, "--map", "map.json", status=2).stderr


def test_discrete_columns_are_detected_and_can_be_overridden(bundlesim):
    detected = fit(bundlesim, CLEAN, *QUICK)
    smoothed = fit(bundlesim, CLEAN, *QUICK, "--continuous", "x1_2,x2_2")
    assert (detected["data"]["discrete"], smoothed["data"]["discrete"]) == (["x1_2", "x2_2"], [])
    assert detected["criterion"] != smoothed["criterion"]


def test_bandwidths_are_in_the_units_of_their_columns(bundlesim):
    values = np.array([row[-1] for row in ROWS[1:]], dtype=float)
    expected = values.std(ddof=1) * 150 ** (-1 / 8) * np.log(150) ** (1 / 6)
    figures = fit(bundlesim, CLEAN, *QUICK)["diagnostics"]
    assert pytest.approx(expected) in [d["value"] for d in figures if d["column"] == "s_1"]


def test_only_the_seed_changes_the_draws(bundlesim):
    def text(*flags):
        return bundlesim("estimate", CLEAN, "--format", "json", *FEW_DRAWS, *flags).stdout

    assert text("--threads", 1) == text("--threads", 3)
    assert json.loads(text("--seed", 1))["coefficients"] != json.loads(text())["coefficients"]


@pytest.mark.parametrize(
    "name, designs",
    [("cross_section", ["design1", "design2"]), ("panel_t2", ["design3", "design4"])],
)
def test_recommended_takes_the_options_of_the_study(bundlesim, name, designs):
    text = (ROOT / "studies/recommended.json").read_text()
    first = {}
    for experiment in json.loads(re.sub(r"(?m)^\s*//.*", "", text))["experiments"]:
        for entry in experiment["estimators"] if experiment["design"] in designs else []:
            first.setdefault(entry["name"], entry)
    assert len(first) >= 2
    for estimator, entry in first.items():
        flags = ["--estimator", estimator, "--recommended", "--sign", 1, "--bundle-sign", 1, *QUICK]
        options = fit(bundlesim, REFERENCE / f"{name}.csv", *flags)["options"]
        for option in entry.keys() - {"name", "label", "bootstrap"}:
            assert options[option] == entry[option]
        assert options.get("bootstrap", 0) == 0
    unnamed = [REFERENCE / f"{name}.csv", *QUICK]
    assert fit(bundlesim, *unnamed, "--recommended")["estimator"] == next(iter(first))
    assert fit(bundlesim, *unnamed)["estimator"] in ("mrc", "ms")
    boxed = fit(bundlesim, *unnamed, "--recommended", "--set", "upper=9")
    assert boxed["options"]["upper"] == 9


def test_one_run_saves_every_format_with_names_escaped(bundlesim, tmp_path):
    name = "a_b & 5% <i>"
    file = saved(tmp_path, [[name if h == "w_2" else h for h in ROWS[0]]] + ROWS[1:])
    saves = [f"--save=fit.{ending}" for ending in ("txt", "json", "tex", "svg")]
    text = bundlesim("estimate", file, "--bundle", f"both=w_1,{name}", *FEW_DRAWS, *saves).stdout
    assert (tmp_path / "fit.txt").read_text() == text
    gamma = json.loads((tmp_path / "fit.json").read_text())["coefficients"][1]
    line = next(line for line in text.splitlines() if name in line and "gamma" in line)
    shown = [float(word) for word in line.split()[-5:]]
    keys = ["estimate", "standard_error", "lower", "upper", "p_value"]
    assert shown == pytest.approx([gamma[key] for key in keys], abs=1e-3)
    for part in ("95% interval", "w_1 is fixed at 1", "Interaction", "bandwidth", "pairs", "none"):
        assert part in text
    assert r"a\_b \& 5\% \textless{}i\textgreater{} & gamma" in (tmp_path / "fit.tex").read_text()
    assert name in "".join(ElementTree.parse(tmp_path / "fit.svg").getroot().itertext())


REFUSED = {
    "did you mean 'mrc'": ["--estimator", "mcr"],
    "a cross-section has only one": ["--estimator", "ms"],
    "mrc has nothing to estimate": ["--estimator", "mrc", *PRICE_ONLY, "--common", "s_1"],
    "there is nothing to estimate": PRICE_ONLY,
    "did you mean 'bootstrap'": ["--set", "bootstap=9"],
    "--set level=95": ["--set", "level=95"],
    "write NAME=VALUE": ["--set", "level"],
    "did you mean 'latex'": ["--format", "latx"],
    "unknown column 's.1'; did you mean 's_1'": ["--common", "s.1"],
    "d1 has 2 and d2 has 1": ["--good", "d1=x1_1,x1_2", "--good", "d2=x2_1"],
    "from 2 to 4 goods": ["--good", "d1=x1_1"],
    "'d1+d3' is not a bundle": ["--bundle", "d1+d3=w_1"],
    "a sign is 1 or -1": ["--sign", "0"],
    "x1_1 (common) is collinear": ["--common", "x1_1"],
    "d1 holds a choice": ["--common", "d1"],
    "say what it stands for": ["--choice", "x1_2"],
    "which is enough for": ["--memory", "20K"],
    "must end in .txt": ["--save", "fit.pdf"],
    "cannot write": ["--save", "absent/fit.tex"],
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_wrong_call_is_refused_before_any_fit(bundlesim, message):
    done = bundlesim("estimate", CLEAN, *REFUSED[message], status=2)
    assert message in done.stderr
    assert "fitting" not in done.stderr and done.stdout == ""


def test_saving_never_overwrites_an_input(bundlesim, tmp_path):
    (tmp_path / "map.json").write_text("{}")
    bundlesim("estimate", CLEAN, "--map", "map.json", "--save", "./map.json", status=2)
    assert (tmp_path / "map.json").read_text() == "{}"


def test_a_terminal_gets_a_bar_for_the_draws_of_lad(tmp_path):
    # Work that ends at once gets no bar, so a fast machine is given more.
    for draws in (99, 999, 9999):
        flags = ["--estimator=lad", f"--set=bootstrap={draws}", "--threads=1"]
        if "\r\x1b[K[" in (shown := on_a_terminal(tmp_path, "estimate", CLEAN, *flags)):
            break
    assert re.search(rf"\[#* *\] +\d+%  [\d,]+ of {draws:,} fits", shown)
    assert shown.endswith("\r\x1b[K")
