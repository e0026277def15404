"""`check` and `estimate` judge a design's sample by the same rules."""

import pytest
from designs_support import write_json

TRIAL_ROWS = 40_000


def verdicts(bundlesim, tmp_path, design, periods, *flags):
    """What `check` prints, and what `estimate` does for as many rows."""
    file = write_json(tmp_path / "mine.json", design)
    sample = bundlesim("generate", file, "--n", TRIAL_ROWS // periods).stdout
    (tmp_path / "mine.csv").write_text(sample)
    return bundlesim("check", file).stdout, ["estimate", "mine.csv", *flags]


@pytest.mark.parametrize("still, trend", [(0.001, True), (0.003, True), (0.6, False)])
def test_both_or_neither_find_a_trend(bundlesim, tmp_path, still, trend):
    variables = {
        "start": {"distribution": "normal", "fixed": True},
        "u": {"distribution": "uniform", "min": 0, "max": 1, "fixed": True},
        "s": {"formula": f"start + (u > {still}) * (1 + u) * t", "discrete": False},
    }
    design = {"extends": "design3", "variables": variables, "covariates": {"common": ["s"]}}
    flags = "--estimator ms --sign 1 --bundle-sign 1 --set bootstrap=0 --threads 1".split()
    checked, command = verdicts(bundlesim, tmp_path, design, 2, *flags)
    assert ("a period for everyone" in checked) == trend
    assert ("as age or a trend does" in bundlesim(*command, status=int(trend)).stderr) == trend


@pytest.mark.parametrize("share, rare", [(0.002, True), (0.03, False)])
def test_both_or_neither_find_a_rare_choice(bundlesim, tmp_path, share, rare):
    design = {
        "extends": "design1",
        "variables": {"u": {"distribution": "uniform", "min": 0, "max": 1}},
        "utility": {"bundle": f"index + (u < {share} ? 100 : -100)"},
    }
    checked, command = verdicts(bundlesim, tmp_path, design, 1, "--estimator", "logit")
    assert ("makes the choice '1+2'" in checked) == rare
    assert ("is made in only" in bundlesim(*command).stdout) == rare
