"""Fits outlive a renamed file, and those that the machine failed are tried again."""

import re
import shutil
import signal

import h5py
import pytest
from runs_support import await_fits, made, report, running, stored, undisturbed
from scripts_support import LANGUAGES, OUT, fits, needs_r

OFTEN = ["--save-every", 0.001, "--threads", 1]


def test_a_file_that_is_renamed_during_a_run_gets_its_fits_back(bundlesim, study, tmp_path):
    with running(tmp_path, "run", study(), *OFTEN, NOISE_HANG_AFTER=60) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 60)
        (tmp_path / OUT).rename(tmp_path / "other.h5")
        run.send_signal(signal.SIGTERM)
        said = run.communicate()[1]
    assert "moved or deleted" in said and "60 new fits are in the folder s.h5.parts" in said
    done = bundlesim("run", "s.json")
    assert made(done) == 120
    (tmp_path / re.search(r"now in (\S+)\. ", done.stderr)[1]).rename(tmp_path / "other.h5.parts")
    assert made(bundlesim("run", "s.json", "--out", "other.h5")) == 60
    assert report(bundlesim, "other.h5") == report(bundlesim, OUT)


def test_a_file_that_takes_the_name_loses_nothing_and_costs_no_part(bundlesim, study, tmp_path):
    bundlesim("run", study(name="t.json", seed=1), "--out", "t.h5")
    expected = report(bundlesim, "t.h5")
    with running(tmp_path, "run", study(), *OFTEN, NOISE_HANG_AFTER=60) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 60)
        (tmp_path / OUT).rename(tmp_path / "other.h5")
        shutil.copy(tmp_path / "t.h5", tmp_path / OUT)
        run.send_signal(signal.SIGTERM)
        assert "has taken this name" in run.communicate()[1]
    said = bundlesim("run", "t.json", "--out", OUT).stderr
    assert report(bundlesim, OUT) == expected
    (tmp_path / re.search(r"now in (\S+)\. ", said)[1]).rename(tmp_path / "other.h5.parts")
    assert stored(bundlesim, "other.h5") == 60


@pytest.mark.parametrize("language", LANGUAGES)
def test_failures_of_the_machine_are_tried_again(bundlesim, scripted, tmp_path, language):
    text = {
        "py": """
            import os
            def fit(data, options):
                open("pids", "a").write(f"{os.getpid()} ")
                do = "" if os.path.exists("mended") else options["do"]
                if do == "kill": os.kill(os.getpid(), 9)
                if do == "memory": bytearray(1 << 60)
                return {"beta": 1 / (options["do"] != "error")}
            """,
        "R": """
            fit <- function(data, options) {
              cat(Sys.getpid(), "", file = "pids", append = TRUE)
              if (!file.exists("mended")) {
                switch(options$do, kill = tools::pskill(Sys.getpid(), 9), memory = numeric(2^50))
              }
              list(beta = 1 / (options$do != "error"))
            }""",
    }
    study = scripted(language, text, replications=1, do=["memory", "error", "fine", "kill"])
    assert "2 fits failed for lack of" in bundlesim("run", study).stderr
    first, *rest = (tmp_path / "pids").read_text().split()
    assert len(set(rest)) == 1 and first not in rest
    assert re.search("tries them again.*To go on", bundlesim("status", OUT).stdout, re.S)
    shutil.copy(tmp_path / OUT, tmp_path / "first.h5")
    (tmp_path / "mended").touch()
    assert made(bundlesim("run", study)) == 2
    assert [row["estimate"] for row in fits(bundlesim)] == ["1", "", "1", "1"]
    bundlesim("merge", "first.h5", OUT, "first.h5", "--out", "both.h5")
    assert report(bundlesim, "both.h5") == report(bundlesim, OUT)


@needs_r
def test_a_fit_that_ran_out_of_time_is_tried_again(bundlesim, scripted, tmp_path):
    text = "fit <- function(data, options) {while (!file.exists('go')) Sys.sleep(0.1); c(beta = 1)}"
    bundlesim("run", scripted("R", text, replications=1, time_limit=0.1))
    assert "time limit" in fits(bundlesim)[0]["failure"]
    # The same fit as format 2 had it, with no mark.
    with h5py.File(shutil.copy(tmp_path / OUT, tmp_path / "old.h5"), "r+") as file:
        table = file["estimates"][:]
        del file["estimates"]
        file["estimates"] = table[list(table.dtype.names[:11])]
    (tmp_path / "go").touch()
    for out in (OUT, "old.h5"):
        bundlesim("run", scripted("R", text, replications=1, time_limit=600), "--out", out)
        assert fits(bundlesim, out)[0]["estimate"] == "1"


def test_merge_and_status_tell_of_mixed_instruction_sets(bundlesim, study, tmp_path):
    for shard in (1, 2):
        bundlesim("run", study(), "--shard", f"{shard}/2", "--out", f"{shard}.h5")
    assert "instruction" not in bundlesim("merge", "1.h5", "2.h5", "--out", "same.h5").stderr
    with h5py.File(tmp_path / "2.h5", "r+") as file:
        file["texts"][file["estimates"]["instruction_set"][0] - 1] = "Z80"
    said = bundlesim("merge", "1.h5", "2.h5", "--out", OUT).stderr
    for text in (said, bundlesim("status", OUT).stdout):
        assert re.search(r"different instruction sets.*: 60 from \S+, 60 from Z80", text)


def test_a_changed_plugin_replaces_only_its_own_fits(bundlesim, study, noise, tmp_path):
    library = shutil.copy(noise, tmp_path / "mine.so")
    study(["logit", "noise"], 100, plugins=["mine.so"], replications=5)
    bundlesim("run", "s.json")
    with open(library, "ab") as file:
        file.write(b"rebuilt")
    assert "--recompute-changed" in bundlesim("run", "s.json", status=2).stderr
    assert made(bundlesim("run", "s.json", "--recompute-changed")) == 5
    assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json")
    assert stored(bundlesim, f"{OUT}.old/1.h5") == 5
