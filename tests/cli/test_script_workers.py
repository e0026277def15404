"""Workers: errors, crashes, time limits, printing, and their end."""

import json
import os
import shutil
import signal

import pytest
from runs_support import await_fits, made, report, running, stored
from scripts_support import EXAMPLES, LANGUAGES, OUT, alive, eventually, fits, needs_python, needs_r
from test_cluster import mpirun, needs_mpi

MISBEHAVING = {
    "py": """
        import os, sys, time
        def inner():
            return 1 / 0
        def fit(data, options):
            do = options["do"]
            if do == "error": inner()
            if do == "crash": os.kill(os.getpid(), 9)
            if do == "exit": os._exit(3)
            if do == "babble":
                while True: print("x" * 1000)
            if do == "print":
                print("\\0noise" * 100000, sys.stdin.read(), file=sys.stderr)
                os.system("echo noise")
            return {"beta": os.getpid()}
        """,
    "R": """
        # Lines count from here.
        inner <- function() {
          1 + "a"
        }
        fit <- function(data, options) {
          switch(options$do, error = inner(), crash = tools::pskill(Sys.getpid(), 9),
                 exit = quit(status = 3), babble = repeat cat(strrep("x", 1000)),
                 print = message(strrep("noise", 1e5), readLines("stdin"), system("echo noise")))
          list(beta = Sys.getpid())
        }""",
}
SLOW = {
    "py": """
        import os, subprocess, time
        def fit(data, options):
            child = subprocess.Popen(["sleep", "600"])
            for pid in (os.getpid(), child.pid): open(f"{pid}.pid", "w").close()
            time.sleep(600)
        """,
    "R": """
        fit <- function(data, options) {
          file.create(paste0(Sys.getpid(), ".pid"))
          system("touch $$.pid; exec sleep 600")
        }""",
}


def pids(folder):
    return [int(path.stem) for path in folder.glob("*.pid")]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_fault_costs_one_fit(bundlesim, scripted, language):
    steps = ["first", "error", "print", "crash", "exit", "last"]
    done = bundlesim("run", scripted(language, MISBEHAVING, replications=1, do=steps))
    assert "noise" not in done.stdout + done.stderr
    fit = dict(zip(steps, fits(bundlesim), strict=True))
    assert fit["error"]["failure"] == {
        "py": "mine.py:3: ZeroDivisionError: division by zero",
        "R": "mine.R:3: non-numeric argument to binary operator",
    }[language]
    assert "was killed" in fit["crash"]["failure"]
    assert fit["exit"]["failure"] == f"mine.{language} exited with status 3"
    assert fit["first"]["estimate"] == fit["print"]["estimate"] != fit["last"]["estimate"] != ""
    assert not alive(int(float(fit["last"]["estimate"])))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_time_limit_ends_a_worker_and_its_children(bundlesim, scripted, tmp_path, language):
    bundlesim("run", scripted(language, SLOW, replications=1, time_limit=2))
    assert fits(bundlesim)[0]["failure"] == f"mine.{language} passed the time limit of 2 s"
    eventually(lambda: not any(map(alive, pids(tmp_path))))


@needs_r
def test_endless_printing_does_not_put_off_the_limit(bundlesim, scripted):
    bundlesim("run", scripted("R", MISBEHAVING, replications=1, do="babble", time_limit=0.2))
    assert "time limit" in fits(bundlesim)[0]["failure"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["kill", "interrupt"])
def test_no_worker_outlives_the_run(bundlesim, scripted, tmp_path, language, how):
    with running(tmp_path, "run", scripted(language, SLOW), "--threads", 2) as run:
        eventually(lambda: len(pids(tmp_path)) == 4)
        assert all(map(alive, pids(tmp_path)))
        run.send_signal(how)
        run.communicate()
    eventually(lambda: not any(map(alive, pids(tmp_path))))
    assert stored(bundlesim, OUT) == 0


@needs_r
def test_a_worker_that_is_asked_to_end_fails_no_fit(bundlesim, scripted, tmp_path):
    text = """
        fit <- function(data, options) {
          if (length(dir(pattern = "pid$")) == 0) {
            file.create(paste0(Sys.getpid(), ".pid"))
            Sys.sleep(600)
          }
          list(beta = 1)
        }"""
    with running(tmp_path, "run", scripted("R", text, replications=1)) as run:
        eventually(lambda: pids(tmp_path))
        os.kill(pids(tmp_path)[0], signal.SIGTERM)
        run.communicate()
    assert [row["estimate"] for row in fits(bundlesim)] == ["1"]


@needs_python
@needs_r
def test_the_examples_repeat_on_any_threads_and_after_a_kill(bundlesim, noise, tmp_path):
    words = ["run", EXAMPLES / "scripts.json", "--replications", 20]
    total = made(bundlesim(*words, "--threads", 1, "--out", "one.h5"))
    expected = report(bundlesim, "one.h5")
    rows = fits(bundlesim, "one.h5")
    assert {row["estimator"] for row in rows} == {"mrc", "linear", "binary"}
    for name in ("linear", "binary"):
        own = [row for row in rows if row["estimator"] == name]
        assert sum(float(row["lower"]) < 1 < float(row["upper"]) for row in own) > 0.8 * len(own)

    bundlesim(*words, "--threads", 3, "--out", "three.h5")
    assert report(bundlesim, "three.h5") == expected

    # Beside an estimator that hangs, the run cannot end before it is killed.
    held = shutil.copytree(EXAMPLES, tmp_path / "held") / "scripts.json"
    study = json.loads(held.read_text())
    study["experiments"][0]["estimators"].append("noise")
    held.write_text(json.dumps(study))
    flags = ["--plugin", noise, "--threads", 1, "--out", "cut.h5", "--save-every", 0.01]
    with running(tmp_path, "run", held, *words[2:], *flags, NOISE_HANG_AFTER=6) as run:
        await_fits(bundlesim, run, tmp_path / "cut.h5", 10)
    assert 0 < made(bundlesim(*words, "--threads", 2, "--out", "cut.h5")) < total
    shown = ["--format", "csv", "--estimators", "mrc,linear,binary"]
    assert bundlesim("report", "cut.h5", *shown).stdout == expected


@needs_mpi
@needs_r
def test_ranks_give_the_report_of_one_run(bundlesim, scripted, tmp_path):
    shutil.copy(EXAMPLES / "attention.R", tmp_path)
    text = "fit <- function(data, options) {Sys.sleep(0.01); c(beta = rnorm(1) + data$s_1[1])}"
    study = scripted("R", text, "attention.R", replications=60)
    bundlesim("run", study, "--threads", 1, "--out", "one.h5")
    done = mpirun(tmp_path, "run", study, "--threads", 1)
    assert done.returncode == 0 and "3 ranks" in done.stderr
    assert report(bundlesim, OUT) == report(bundlesim, "one.h5")
