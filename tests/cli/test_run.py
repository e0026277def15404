"""Running, extending and reproducing."""

import json
import math
import os
import re
import resource
import shlex

import h5py
import pytest
from conftest import PROGRAM
from runs_support import (
    compile_library,
    limited,
    made,
    number,
    on_a_terminal,
    report,
    rows,
    stored,
    undisturbed,
)

REAL = {
    "replications": 5,
    "experiments": [
        {
            "design": "design1",
            "n": [80, 150],
            "estimators": [{"name": "mrc", "c1": [1, 1.4], "bootstrap": 19}, "lad", "logit"],
        },
        {"design": "design3", "n": 200, "estimators": [{"name": "ms", "bootstrap": 19}, "lad"]},
    ],
}


def test_a_run_prints_tables_and_leaves_a_file_and_a_page(bundlesim, study, tmp_path):
    done = bundlesim("run", study())
    assert done.stdout == bundlesim("report", "results/s.h5").stdout
    assert "results/s.html" in done.stderr and made(done) == 120
    assert sorted(os.listdir(tmp_path / "results")) == ["s.h5", "s.html"]


def test_threads_change_no_byte_of_the_report(bundlesim, tmp_path):
    (tmp_path / "real.json").write_text(json.dumps(REAL))
    reports = set()
    for threads in (1, 2, 7):
        done = bundlesim("run", "real.json", "--threads", threads, "--out", f"{threads}.h5")
        assert f"on {threads} thread" in done.stderr
        reports.add(report(bundlesim, f"{threads}.h5"))
    assert len(reports) == 1 and "COVERAGE" in reports.pop()


def test_a_grid_point_has_the_figures_of_a_study_with_that_point_alone(bundlesim, study):
    def figures(name, scale, c1, c2, keep):
        entry = {"name": "mrc", "c1": c1, "c2": c2, "bootstrap": 19}
        constants = {"constants": {"eta_scale": scale}}
        bundlesim("run", study([entry], 120, constants, f"{name}.json", replications=6))
        chosen = [row for row in rows(bundlesim, f"results/{name}.h5") if keep(row["tuning"])]
        return [(row["parameter"], row["statistic"], row["value"], row["mcse"]) for row in chosen]

    def point(tuning):
        return all(part in tuning for part in ("eta_scale=3", "c1=1.4", "c2=2.4"))

    alone = figures("alone", 3, 1.4, 2.4, lambda _: True)
    assert len(alone) >= 12
    assert figures("grid", [1, 3], [0.6, 1.4], [2.4, 2.8], point) == alone


def test_100_replications_extend_to_200_and_can_be_asked_for_again(bundlesim, study, tmp_path):
    short = bundlesim("run", study(), "--replications", 100)
    assert made(bundlesim("run", "s.json", "--replications", 200)) == 600
    whole = undisturbed(bundlesim, "s.json", "--replications", 200)
    assert report(bundlesim, "results/s.h5") == whole
    before = (tmp_path / "results/s.h5").stat()
    again = bundlesim("run", "s.json", "--replications", 100)
    assert made(again) == 0 and again.stdout == short.stdout
    assert (tmp_path / "results/s.h5").stat().st_ino == before.st_ino


def test_a_larger_study_computes_only_what_is_missing(bundlesim, study):
    one = {"name": "noise", "scale": 2}
    grid = {"name": "noise", "scale": [1, 2, 3]}
    other = {"name": "noise", "label": "other"}
    sweep = {"constants": {"eta_scale": [0, 1]}}
    assert made(bundlesim("run", study([one], [20]))) == 20
    assert made(bundlesim("run", study([one], [10, 20]))) == 20
    assert made(bundlesim("run", study([grid], [10, 20]))) == 80
    assert made(bundlesim("run", study([other, grid], [10, 20]))) == 40
    assert made(bundlesim("run", study([other, grid], [10, 20], sweep))) == 160
    assert report(bundlesim, "results/s.h5") == undisturbed(bundlesim, "s.json")
    # A smaller study drops nothing.
    assert made(bundlesim("run", study([one], [30]))) == 20
    assert stored(bundlesim, "results/s.h5") == 340


def changed_design(p):
    variables = {"x2": {"distribution": "bernoulli", "p": p}}
    return {"design": {"name": "mine", "extends": "design1", "variables": variables}}


@pytest.mark.parametrize(
    "change, message",
    [
        ({"seed": 7}, "the seed is 2023 in this file but 7 in the study"),
        ({"estimators": [{"name": "noise", "scale": 3}]}, "scale of noise on mine is 1 .* but 3"),
        ({"estimators": [{"name": "logit", "label": "noise"}]}, "is noise in this file but logit"),
        ({"experiment": changed_design(0.25)}, "x2/p of the design mine is .*0.5.* but .*0.25"),
        (
            {"experiment": {**changed_design(0.5), "constants": {"eta_scale": 2}}},
            "the constant eta_scale of noise on mine is 1 in this file but 2",
        ),
    ],
)
def test_a_changed_study_neither_mixes_nor_overwrites(bundlesim, study, tmp_path, change, message):
    first = {"estimators": ["noise"], "experiment": changed_design(0.5)}
    bundlesim("run", study(**first))
    before = (tmp_path / "results/s.h5").read_bytes()
    assert re.search(message, bundlesim("run", study(**first | change), status=2).stderr)
    assert (tmp_path / "results/s.h5").read_bytes() == before


def test_a_rebuilt_plugin_needs_another_label(bundlesim, study, tmp_path):
    bundlesim("run", study(["noise"]))
    rebuilt = [str(compile_library("noise_plugin", tmp_path, "-O1"))]
    done = bundlesim("run", study(["noise"], plugins=rebuilt), status=2)
    assert "the code behind noise" in done.stderr
    assert made(bundlesim("run", study([{"name": "noise", "label": "new"}], plugins=rebuilt))) == 40


def test_the_stored_study_and_command_repeat_the_run(bundlesim, study, tmp_path):
    experiment = {**changed_design(0.5), "constants": {"eta_scale": [0.5, 1]}}
    name = study(experiment=experiment, name="it's mine.json")
    bundlesim("run", name, "--seed", 2**63 - 1, "--replications", 7, "--out", "first.h5")
    with h5py.File(tmp_path / "first.h5") as file:
        assert file.attrs["seed"] == str(2**63 - 1)
        (tmp_path / "resolved.json").write_text(file.attrs["study"])
        command = shlex.split(file.attrs["command"])
    bundlesim(*command[1:], "--out", "second.h5")
    assert report(bundlesim, "second.h5") == report(bundlesim, "first.h5")
    assert made(bundlesim("run", "resolved.json", "--out", "first.h5")) == 0


def test_the_readme_flow_on_one_output(bundlesim):
    first = bundlesim("reproduce", "--tables", "1A", "--replications", 2)
    assert made(first) == 6 and "Table 1A" in first.stdout and "Table 1B" not in first.stdout
    whole = bundlesim("reproduce", "--replications", 2)
    assert made(whole) == 42
    assert all(f"Table {design}{part}" in whole.stdout for design in "1234" for part in "ABC")
    assert made(bundlesim("reproduce", "--tables", "1a,3B", "--replications", 3)) == 6
    again = bundlesim("reproduce", "--replications", 2)
    assert made(again) == 0 and again.stdout == whole.stdout
    assert made(bundlesim("run", "published", "--replications", 2)) == 0


def test_each_cell_stops_at_its_first_look_that_is_precise_enough(bundlesim, study, tmp_path):
    entries = [
        {"name": "noise", "scale": [0.01, 0.2, 0.3, 5], "failures": 0.1},
        {"name": "noise", "label": "rate", "scale": 0.01, "interval": True},
    ]
    rule = ["--target-mcse", 0.015, "--min-replications", 70, "--batch", 30, "--replications", 505]
    done = bundlesim("run", study(entries, 10), *rule, "--threads", 3)
    assert "1 of 5 cells reached the maximum of 505" in done.stderr
    on_one_thread = undisturbed(bundlesim, "s.json", *rule, "--threads", 1)
    assert report(bundlesim, "results/s.h5") == on_one_thread
    assert "finished" in bundlesim("status", "results/s.h5").stdout.split(",")[0].split()
    assert made(bundlesim("run", "s.json", *rule)) == 0

    def mcse(fits):
        fits = fits[fits["status"] == 0]
        if len(fits) < 70:  # The minimum counts successes.
            return math.inf
        error, root = fits["value"] - 1, math.sqrt(len(fits))
        rmse = math.sqrt((error**2).mean())
        covered = ((fits["lower"] <= 1) & (1 <= fits["upper"])).mean()
        spreads = error.std(ddof=1), (error**2).std(ddof=1) / 2 / rmse
        return max(*spreads, math.sqrt(covered * (1 - covered))) / root

    bundlesim("run", "s.json", "--replications", 505, "--out", "all.h5")
    with h5py.File(tmp_path / "all.h5") as every, h5py.File(tmp_path / "results/s.h5") as stopped:
        table = every["estimates"][:]
        ends = [
            next((r for r in range(70, 505, 30) if mcse(fits[:r]) <= 0.015), 505)
            for fits in (table[table["cell"] == c] for c in range(5))
        ]
        assert list(stopped["cells/rows"]) == list(stopped["cells/planned"]) == ends
        assert len(set(ends)) >= 4
    # Fits beyond a cell's end, from a longer run, change nothing and stay.
    assert bundlesim("run", "s.json", *rule, "--out", "all.h5").stdout == done.stdout
    assert stored(bundlesim, "all.h5") == 5 * 505


def test_the_memory_budget_limits_concurrency_and_sample_size(bundlesim, study, tmp_path):
    done = bundlesim("run", study(["noise"], 100_000), "--memory", "32M", status=2)
    assert "s.json:" in done.stderr and not (tmp_path / "results").exists()
    largest = number(r"n = (\d+) would fit", done.stderr)
    bundlesim("run", study(["noise"], largest + 1), "--memory", "32M", status=2)
    flags = ["--memory=32M", "--threads=4", "--replications=2"]
    done = bundlesim("run", study(["noise"], largest), *flags)
    assert "The memory budget allows 1 at a time" in done.stderr


@pytest.mark.skipif(b"__asan_init" in PROGRAM.read_bytes(), reason="a sanitizer takes the memory")
@pytest.mark.parametrize("kind, flag", [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")])
def test_the_memory_budget_heeds_ulimit(bundlesim, study, kind, flag):
    def run(n, *flags, **kwargs):
        limit = limited(kind, 200 << 20)
        name = study(["logit"], n, replications=3)
        return bundlesim("run", name, "--threads", 32, *flags, preexec_fn=limit, **kwargs)

    for flags in ["--memory", "8G"], []:
        said = run(2_000_000, *flags, status=2).stderr
        assert f"the memory budget (under ulimit {flag})" in said
    assert made(run(int(0.98 * number(r"n = (\d+) would fit", said)))) == 3


def test_a_terminal_gets_a_bar_with_an_eta(study, tmp_path):
    shown = on_a_terminal(tmp_path, "run", study(), "--threads=1", NOISE_MICROSECONDS=13_000)
    assert re.search(r"\[#+ *\] +\d+%  \d+ of 120 fits  ETA \d", shown)


@pytest.mark.parametrize(
    "words, message",
    [
        ("rnu", "unknown command 'rnu'; did you mean 'run'?"),
        ("run s.json --thread 2", "unknown flag '--thread'; did you mean '--threads'?"),
        ("replay x.h5 --replicaton=2", "did you mean '--replication'?"),
        ("run", "STUDY is required"),
        ("run publishd", "did you mean 'published'?"),
        ("run none.json", "none.json: "),
        ("reproduce --protocol exactt", "did you mean 'exact'?"),
        ("reproduce --tables 1A,5A", "--tables: "),
        ("run s.json --replications 0", "--replications: expected a whole number from 1"),
        ("run s.json --seed -1", "--seed: expected a whole number from 0"),
        ("run s.json --threads 1.5", "--threads: expected a whole number"),
        ("run s.json --shard 0/3", "I from 1 to K"),
        ("run s.json --shard 3", "expected I/K"),
        ("run s.json --shard 1/2 --target-mcse 0.1", "--shard: a target MCSE"),
        ("run s.json --target-mcse nan", "expected a number above 0"),
        ("run s.json --batch 5", "needs --target-mcse"),
        ("run s.json --memory 4", "such as 512M"),
        ("run s.json --out .", "must be a file"),
        ("run s.json --out s.json/x.h5", "cannot write here"),
        ("run s.json --out s.json", "not a results file"),
    ],
)
def test_a_wrong_call_is_refused_before_any_work(bundlesim, study, tmp_path, words, message):
    before = (tmp_path / study()).read_text()
    done = bundlesim(*words.split(), status=2)
    assert message in done.stderr and done.stdout == ""
    assert os.listdir(tmp_path) == ["s.json"] and (tmp_path / "s.json").read_text() == before
