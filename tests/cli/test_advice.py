"""No message recommends an estimator or a flag that then fails on the same data."""

import json
import re
import subprocess

import numpy as np
import pytest
from conftest import PROGRAM
from estimating import GOODS, PANEL, market, saved_columns

NAMES = "mrc ms lad pairwise logit clogit probit".split()
NAME = rf"(?:{'|'.join(NAMES)})\b"
NAMED = rf"(?:suit: |--estimator |\buse |the estimator |; )({NAME}(?:(?:, | or | and ){NAME})*)"


def with_columns(data, **changes):
    return {**data, **{name: change(data) for name, change in changes.items()}}


PEOPLE, PERIODS = market(200), market(120, 3)
COMMON = ["--common", "inc"]
CASES = {
    "sound": (PEOPLE, [*GOODS, *COMMON, "--bundle", "both=w,z_a"]),
    "one column for both goods": (PEOPLE, "--good a=inc,w --good b=inc,w".split()),
    "one price for both goods": (PEOPLE, "--good a=p_a,q_a --good b=p_a,q_b".split()),
    "no covariate of a good": (PEOPLE, ["--good", "a", "--good", "b", *COMMON]),
    "prices alone": (PEOPLE, ["--good", "a=p_a", "--good", "b=p_b", *COMMON]),
    "never both": (with_columns(PEOPLE, b=lambda d: d["b"] * (1 - d["a"])), GOODS),
    "a perfect predictor": (
        with_columns(PEOPLE, inc=lambda d: d["a"] * (d["id"] % 2)), [*GOODS, *COMMON]
    ),
    "two prices only": (
        with_columns(PEOPLE, p_a=lambda d: 1 * (d["p_a"] > 3), p_b=lambda d: 1 * (d["p_b"] > 3)),
        GOODS,
    ),
    "the wrong sign": (PEOPLE, [*GOODS, "--sign", "1"]),
    "unequal slopes": (with_columns(market(900), q_b=lambda d: -d["q_b"]), GOODS),
    "weights": (with_columns(PEOPLE, w=lambda d: np.exp(d["w"] / 3)), [*GOODS, "--weight", "w"]),
    "a sound panel": (PERIODS, [*GOODS, *PANEL]),
    "a fixed regressor": (
        with_columns(PERIODS, inc=lambda d: d["id"] % 7), [*GOODS, *PANEL, *COMMON]
    ),
    "a trend": (
        with_columns(PERIODS, inc=lambda d: d["id"] % 7 + d["t"]), [*GOODS, *PANEL, *COMMON]
    ),
    "period effects": (market(200, 3, tastes=np.tile([-2, 0, 2], 200)), [*GOODS, *PANEL]),
}


def advised(text, flags):
    """The flags with each piece of advice followed. The estimator's come first."""
    for names in re.findall(NAMED, text):
        for name in re.findall(NAME, names):
            yield ("--estimator", name, *flags[2:])
    for name in re.findall(r"(--estimator \w+)? --recommended", text):
        yield (*(name.split() or ["--seed", "1"]), "--recommended", *flags[2:])
    for flag in re.findall(r"--slopes separate|--raw-units", text):
        yield (*flags, *flag.split())
    for sign, flag in re.findall(r"fixed at (-?1), but[^-]*(--[a-z-]*sign) sets it", text):
        yield (*(flags[:-2] if flags[-2] == flag else flags), flag, str(-int(sign)))
    for more in re.findall(r"each period, with (--.*)\.$", text, re.M):
        estimator = re.search(r"use (--estimator) (\w+) and add", text)
        yield (*(estimator.groups() if estimator else flags[:2]), *flags[2:], *more.split())


@pytest.mark.parametrize("case", CASES)
def test_what_is_advised_works(tmp_path, case):
    data, mapping = CASES[case]
    file = saved_columns(tmp_path, data)
    outcomes = {}

    def outcome(flags):
        if flags not in outcomes:
            draws = 9 if flags[1] in ("mrc", "ms") else 0
            words = [PROGRAM, "estimate", file, "--format=json", f"--set=bootstrap={draws}", *flags]
            done = subprocess.run(
                [*words, "--threads=1"], cwd=tmp_path, capture_output=True, text=True
            )
            said = json.loads(done.stdout) if done.returncode == 0 else None
            text = "\n".join(said["notes"] + said["warnings"]) if said else done.stderr
            outcomes[flags] = (said is not None, text)
        return outcomes[flags]

    followed = 0
    for name in NAMES:
        flags = ("--estimator", name, *mapping)
        text = outcome(flags)[1]
        assert not re.search(r"\b(good|bundle) \d", text)
        for other in advised(text, flags):
            assert outcome(other)[0], f"{name} said: {text}\n{other}: {outcome(other)[1]}"
            followed += 1
    assert followed > 0
