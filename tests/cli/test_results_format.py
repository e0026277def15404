"""The stored format: old files, foreign files, the documented examples, replay, and size."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys

import h5py
import numpy as np
import pytest
from conftest import PROGRAM, ROOT
from runs_support import environment, made, report, rows, running, stored
from test_docs import BLOCK

VERSION_1 = ROOT / "tests/data/format1"
OUT = "results/s.h5"


def test_a_file_of_version_1_opens_merges_and_extends(bundlesim, tmp_path):
    shutil.copy(VERSION_1 / "results.h5", tmp_path / "old.h5")
    assert "finished, with 78 of 78 fits" in bundlesim("status", "old.h5").stdout
    with h5py.File(tmp_path / "old.h5") as file:
        assert file.attrs["format_version"] == 1
        table = file["estimates"][:]
    assert (table["status"] != 0).any()
    # The last cell is MS, and its first quantity is beta, which is 1.
    errors = table["value"][(table["cell"] == 12) & (table["quantity"] == 0)] - 1
    found = {
        row["statistic"]: float(row["value"])
        for row in rows(bundlesim, "old.h5")
        if (row["estimator"], row["parameter"]) == ("ms", "beta")
    }
    assert found["MBIAS"] == pytest.approx(errors.mean())
    assert found["RMSE"] == pytest.approx(math.sqrt((errors**2).mean()))
    assert "Logit, β & γ" in bundlesim("report", "old.h5").stdout

    bundlesim("merge", "old.h5", "--out", "new.h5")
    assert report(bundlesim, "new.h5").replace(",new", ",old") == report(bundlesim, "old.h5")
    longer = bundlesim("run", VERSION_1 / "study.json", "--out", "old.h5", "--replications", 7)
    assert made(longer) == 13


def newer(file):
    file.attrs["format_version"] = 4


def foreign(file):
    del file.attrs["format"]


def without_a_column(file):
    del file["cells/n"]


def with_wrong_rows(file):
    file["cells/rows"][0] += 1


@pytest.mark.parametrize(
    "edit, message",
    [
        (newer, "format version 4, and this bundlesim reads up to version 3"),
        (foreign, "not a results file of bundlesim"),
        (without_a_column, "truncated or damaged"),
        (with_wrong_rows, "truncated or damaged"),
    ],
)
def test_no_command_reads_or_replaces_a_file_it_cannot_trust(bundlesim, tmp_path, edit, message):
    shutil.copy(VERSION_1 / "results.h5", tmp_path / "x.h5")
    with h5py.File(tmp_path / "x.h5", "r+") as file:
        edit(file)
    before = (tmp_path / "x.h5").read_bytes()
    for words in (
        ["status", "x.h5"],
        ["replay", "x.h5", "--replication", 1],
        ["merge", "x.h5", "--out", "y.h5"],
        ["run", VERSION_1 / "study.json", "--out", "x.h5"],
    ):
        assert message in bundlesim(*words, status=2).stderr
    assert (tmp_path / "x.h5").read_bytes() == before


def test_a_flipped_bit_in_the_estimates_is_noticed(bundlesim, tmp_path):
    with h5py.File(VERSION_1 / "results.h5") as file:
        chunk = file["estimates"].id.get_chunk_info(0)
    data = bytearray((VERSION_1 / "results.h5").read_bytes())
    data[chunk.byte_offset + chunk.size // 2] ^= 1
    (tmp_path / "x.h5").write_bytes(data)
    assert "damaged" in bundlesim("status", "x.h5", status=2).stderr


@pytest.mark.parametrize("language, command", [("python", [sys.executable]), ("r", ["Rscript"])])
def test_the_documented_examples_recompute_a_table(bundlesim, study, tmp_path, language, command):
    if language == "r" and subprocess.run("Rscript -e 'library(hdf5r)'", shell=True).returncode:
        pytest.skip("R with hdf5r is not installed")
    page = (ROOT / "docs/results-format.md").read_text()
    (code,) = [block[3] for block in BLOCK.findall(page) if block[2] == language]
    (tmp_path / "example").write_text(code)
    entries = [{"name": "mrc", "bootstrap": 0}, "logit", {"name": "noise", "failures": 0.3}]
    bundlesim("run", study(entries, [150, 200]), "--out", "results/table1.h5")
    printed = subprocess.check_output([*command, "example"], cwd=tmp_path, text=True)

    figures = {
        (row["estimator"], row["n"], row["parameter"], row["statistic"]): float(row["value"])
        for row in rows(bundlesim, "results/table1.h5")
    }
    lines = [line.split() for line in printed.splitlines()]
    assert 4 * len(lines) == sum(key[3] in ("MBIAS", "RMSE", "MED", "MAD") for key in figures)
    for _, label, n, parameter, *values in lines:
        expected = [figures[label, n, parameter, name] for name in ("MBIAS", "RMSE", "MED", "MAD")]
        assert list(map(float, values)) == pytest.approx(expected, abs=0.00051)


def test_replay_needs_only_the_file_and_writes_the_sample_and_the_curve(bundlesim, study, tmp_path):
    variables = {"s": {"distribution": "logistic"}}
    design = {"name": "mine", "extends": "design1", "variables": variables}
    (tmp_path / "mine.json").write_text(json.dumps(design))
    experiment = {"design": "mine.json", "constants": {"eta_scale": [0.5, 2]}}
    entries = [{"name": "mrc", "c1": [1, 2], "bootstrap": 9}, "lad"]
    bundlesim("run", study(entries, [90, 120], experiment, replications=3))
    sample = bundlesim("generate", "mine.json", "--n=120", "--replication=2", "--set=eta_scale=2")
    for name in ("mine.json", "s.json"):
        (tmp_path / name).unlink()

    replay = ["replay", OUT, "--replication", 2]
    assert bundlesim(*replay).stdout.count("identical to the stored fit") == 12
    one = [*replay, "--n", 120, "--estimator", "mrc", "--at", "eta_scale=2", "--at", "c1=2.0"]
    bundlesim(*one, "--sample", "sample.csv", "--curve", "curve.csv")
    assert (tmp_path / "sample.csv").read_text() == sample.stdout
    with h5py.File(tmp_path / OUT) as file:
        table = file["estimates"][:]
    best = table["criterion"][(table["cell"] == 10) & (table["replication"] == 2)][0]
    curve = np.genfromtxt(
        tmp_path / "curve.csv", delimiter=",", names=True, dtype=None, encoding=None
    )
    assert 0.9 * best < curve["criterion"][curve["parameter"] == "beta"].max() <= best * (1 + 1e-6)

    assert "not in the file" in bundlesim("replay", OUT, "--replication", 4, "--n", 90).stdout
    for flags, message in [
        (["--estimator", "mrk"], "did you mean 'mrc'?"),
        (["--at", "c1=3"], "--at: unknown grid point 'c1=3'"),
        (["--sample", "x.csv"], "choose with --design, --n"),
        ([*one[4:], "--sample", OUT], "names a results file"),
    ]:
        assert message in bundlesim(*replay, *flags, status=2).stderr


def test_replay_loads_only_a_named_plugin_and_shows_a_difference(bundlesim, study, noise):
    bundlesim("run", study(["noise", {"name": "noise", "label": "bad", "failures": 1}], 10))
    replay = ["replay", OUT, "--replication", 5]
    assert "name its library with --plugin" in bundlesim(*replay, status=2).stderr
    same = bundlesim(*replay, "--plugin", noise).stdout
    assert same.count("identical") == 2 and "The fit failed: too " in same
    done = bundlesim(*replay, "--plugin", noise, env=environment(NOISE_SHIFT=1), status=1)
    assert "DIFFERS" in done.stdout and "1 of 2 fits differ" in done.stderr


@pytest.mark.skipif(b"__asan_init" in PROGRAM.read_bytes(), reason="a sanitizer takes the memory")
def test_a_million_fits_run_resume_and_report_in_500_mib(bundlesim, study, tmp_path):
    def peak(*words, status=0, **settings):
        with running(tmp_path, *words, **settings) as process:
            process.stdout.read()
            _, ending, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(ending)
        assert process.returncode == status
        return usage.ru_maxrss / 1024

    entries = [{"name": "noise", "scale": list(range(1, 51)), "interval": True}]
    run = ["run", study(entries, 2, replications=20_000), "--threads", 2]
    assert peak(*run, NOISE_KILL_AFTER=700_000, status=-signal.SIGKILL) < 500
    assert 0 < stored(bundlesim, OUT) <= 700_000
    assert peak(*run) < 500
    assert peak("report", OUT, "--format", "csv") < 500
    assert stored(bundlesim, OUT) == 1_000_000
