"""No output of any command replaces an input."""

import json
import os
import shutil
import subprocess

import h5py
import pytest
from conftest import PROGRAM
from runs_support import environment, report
from scripts_support import LANGUAGES, OUT


@pytest.fixture
def project(bundlesim, tmp_path, noise):
    """A study in a folder of its own, with two design files, their data and a plugin."""
    (tmp_path / "in").mkdir()
    (tmp_path / "in/people.csv").write_text(bundlesim("generate", "design1", "--n", 99).stdout)
    shutil.copy(noise, tmp_path / "in/noise.so")
    variables = {"x1": {"column": ["x1_1", "x2_1"], "jitter": 0.05}}
    files = {
        "base": {"extends": "design1", "data": {"file": "people.csv"}, "variables": variables},
        "mine": {"extends": "base.json"},
        "s": {
            "replications": 2,
            "plugins": ["noise.so"],
            "experiments": {"design": "mine.json", "n": 30, "estimators": "noise"},
        },
    }
    for name, content in files.items():
        (tmp_path / f"in/{name}.json").write_text(json.dumps(content))
    bundlesim("run", "in/s.json")
    return {path: path.read_bytes() for path in (tmp_path / "in").iterdir()}


def refused(bundlesim, *words):
    return "would overwrite an input" in bundlesim(*words, status=2).stderr


def test_reports_and_replays_spare_every_input(bundlesim, project, tmp_path):
    replay = ["replay", OUT, "--replication", 1, "--plugin", "in/noise.so", "--sample"]
    os.symlink("in/base.json", tmp_path / "link.csv")
    os.link(tmp_path / "in/people.csv", tmp_path / "twin.csv")
    for path in [*project, "link.csv", "twin.csv"]:
        assert refused(bundlesim, "report", OUT, "--format", "csv", "--out", path)
        assert refused(bundlesim, *replay, path)
    bundlesim("merge", OUT, "--out", "in/merged.h5")
    assert refused(bundlesim, "report", "in/merged.h5", "--out", "in/s.json")
    assert project == {path: path.read_bytes() for path in project}
    for _ in range(2):  # An earlier output is no input.
        bundlesim("report", OUT, "--out", "in/report.json")


def test_inputs_are_known_after_a_move(bundlesim, project, tmp_path):
    for folder in ("in", "results"):
        shutil.copytree(tmp_path / folder, tmp_path / "copy" / folder)
    assert refused(bundlesim, "report", f"copy/{OUT}", "--out", "copy/in/mine.json")
    (tmp_path / OUT).rename(tmp_path / "alone.h5")
    assert refused(bundlesim, "report", "alone.h5", "--out", "in/mine.json")


def test_results_that_list_no_inputs_still_tell_of_some(bundlesim, project, tmp_path):
    with h5py.File(tmp_path / OUT, "r+") as file:
        del file["inputs"]
        file.create_dataset("inputs", (0,), h5py.string_dtype())
    for name in ("s.json", "people.csv", "noise.so"):
        assert refused(bundlesim, "report", OUT, "--format", "csv", "--out", f"in/{name}")


def test_a_run_spares_its_inputs(bundlesim, study, tmp_path):
    before = (tmp_path / study(name="s.html")).read_text()
    assert refused(bundlesim, "run", "s.html", "--out", "s.h5")
    assert (tmp_path / "s.html").read_text() == before


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_a_fit_opens_is_an_input(bundlesim, scripted, tmp_path, language):
    text = {
        "py": """
            def fit(data, options):
                import helper, scipy
                open("log.csv", "w").close()
                return {"beta": helper.k + float(open("shift.csv").read()), "log": open("log.csv")}
            """,
        "R": """
            fit <- function(data, options) {
              base::source("helper.R")
              writeLines(jsonlite::toJSON(1), "log.csv")
              list(beta = k + read.csv("shift.csv", header = FALSE)$V1, log = readLines("log.csv"))
            }""",
    }
    (tmp_path / f"helper.{language}").write_text("k = 1\n")
    (tmp_path / "shift.csv").write_text("2\n")
    bundlesim("run", scripted(language, text, estimates=None))
    with h5py.File(tmp_path / OUT) as file:
        inputs = {os.path.basename(path) for path in file["inputs"].asstr()}
    assert inputs == {"s.json", f"mine.{language}", f"helper.{language}", "shift.csv"}
    (run,) = json.loads(bundlesim("report", OUT, "--format", "json").stdout)["runs"]
    name, package = {"py": ("Python", "scipy 1."), "R": ("R", "jsonlite ")}[language]
    assert package in run["provenance"][f"{name} packages"]


def test_the_command_of_a_piped_study_works_as_written(bundlesim, tmp_path):
    experiment = {"design": "design1", "n": 50, "estimators": "logit"}
    text = json.dumps({"title": "It's && \\n", "experiments": experiment})
    bundlesim("run", "-", "--replications", 3, "--out", "first.h5", input=text)
    (run,) = json.loads(bundlesim("report", "first.h5", "--format", "json").stdout)["runs"]
    env = environment(PATH=f"{PROGRAM.parent}:{os.environ['PATH']}")
    subprocess.run(["sh", "-c", run["command"]], cwd=tmp_path, env=env, check=True)
    assert report(bundlesim, "results/study.h5") == report(bundlesim, "first.h5")
