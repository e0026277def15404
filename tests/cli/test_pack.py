"""A pack stands alone, and `verify` tells whether results are what their study gives."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import h5py
import pytest
from conftest import PROGRAM, ROOT
from runs_support import report
from scripts_support import PYTHON_SOURCE, needs_python, needs_r, r_libraries, succeed

VERIFY = ["verify", "results.h5", "--study", "study.json"]
FILES = {
    "code/mine.py": "import helper\ndef fit(data, options):\n"
    "    return {'beta': helper.K * float(open('tuning.txt').read()) + 1.25 * data.d1.mean()}\n",
    "code/helper.py": "K = 2\n",
    "tuning.txt": "0.5\n",
    "parts/base.json": json.dumps({"extends": "design1", "constants": {"eta_scale": 0.75}}),
    "parts/drawn.json": json.dumps(
        {
            "extends": "base.json",
            "data": {"file": "../../elsewhere/people.csv"},
            "variables": {"s": {"column": "income"}},
        }
    ),
    "../elsewhere/people.csv": "income\n" + "".join(f"{i / 7}\n" for i in range(-20, 20)),
}


def command_in(folder, *words, status=0):
    done = subprocess.run([PROGRAM, *map(str, words)], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def packed_and_moved(tmp_path, results):
    """Packs the results of tmp_path/author/project, and leaves nothing of the author's."""
    said = command_in(tmp_path / "author/project", "pack", results, "--out", "pack/")
    (tmp_path / "author/project/pack").rename(tmp_path / "referee")
    shutil.rmtree(tmp_path / "author")
    return tmp_path / "referee", said


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@needs_python
def test_a_pack_needs_nothing_of_the_authors(bundlesim, tmp_path, noise):
    project = tmp_path / "author/project"
    for name, text in FILES.items():
        path = (project / name).resolve()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    shutil.copy(noise, tmp_path / "author/noise.so")
    estimators = ["logit", "noise", {"name": "mine", "script": "code/mine.py"}]
    experiment = {"design": "parts/drawn.json", "n": 200, "estimators": estimators}
    study = {"title": "Mine", "plugins": ["../noise.so"], "experiments": [experiment]}
    (project / "s.json").write_text(json.dumps(study))
    command_in(project, "run", "s.json", "--replications", 6, "--seed", 5)
    expected = report(bundlesim, project / "results/s.h5")

    pack, said = packed_and_moved(tmp_path, "results/s.h5")
    assert said.count("Warning") == 1 and "private: data/people.csv, tuning.txt." in said
    for path in filter(os.path.isfile, pack.rglob("*")):
        assert str(tmp_path).encode() not in path.read_bytes(), path
    readme = (pack / "README.md").read_text()
    assert re.search(r"18 fits took .* of CPU time", readme) and "pandas" in readme
    assert "3 of 18 fits were made again, and all agree to the bit" in command_in(pack, *VERIFY)
    assert "18 of 18" in command_in(pack, *VERIFY, "--all")
    command_in(pack, *shlex.split(re.search(r"    bundlesim (run .*)", readme)[1]))
    assert report(bundlesim, pack / "results/study.h5") == expected

    for name, old, new, cause in [
        ("code/mine.py", "1.25", "1.26", "beta was"),
        ("code/mine.py", "1.25", "1.250", "the code behind mine has changed"),
        ("tuning.txt", "0.5", "0.6", "beta was"),
        ("designs/drawn.json", "0.75", "0.76", "the design drawn has changed"),
        ("study.json", "0.95", "0.9", "the results lack logit"),
    ]:
        edit(pack / name, old, new + "  ")
        said = command_in(pack, *VERIFY, status=1)
        assert cause in said and said.count("\n") == 1
        edit(pack / name, new + "  ", old)


FUNCTIONS = {
    "R": """
        k <- 1.25
        mine <- function(data, options) list(beta = k * mean(data$d1) + runif(1))
        study <- list(experiments = list(design = "design1", n = 50, estimators = list(m = mine)))
        bundlesim::run(study, replications = 3, out = "out/r.h5")
    """,
    "py": """if True:
        import bundlesim
        def mine(data, options):
            return {"beta": 1.25 * data.d1.mean()}
        study = {"experiments": {"design": "design1", "n": 50, "estimators": [mine]}}
        bundlesim.run(study, replications=3, out="out/r.h5")
    """,
}


@pytest.mark.parametrize(
    "language", [pytest.param("py", marks=needs_python), pytest.param("R", marks=needs_r)]
)
def test_a_study_with_a_function_packs_too(tmp_path, language, monkeypatch):
    project = tmp_path / "author/project"
    project.mkdir(parents=True)
    (project / f"session.{language}").write_text(FUNCTIONS[language])
    monkeypatch.setenv("PYTHONPATH", str(PYTHON_SOURCE))  # The referee has the package too.
    settings = {**os.environ, "BUNDLESIM": str(PROGRAM)}
    if language == "R":
        settings["R_LIBS"] = r_libraries()
    interpreter = "Rscript" if language == "R" else sys.executable
    succeed(interpreter, f"session.{language}", cwd=project, env=settings)
    pack, _ = packed_and_moved(tmp_path, "out/r.h5")
    assert "3 of 3 fits" in command_in(pack, *VERIFY, "--all")
    (script,) = pack.rglob(f"*.{language}")
    script.write_text(re.sub(r"(?s)(.*)(\d)", lambda m: m[1] + str((int(m[2]) + 1) % 10),
                             script.read_text(), count=1))
    done = subprocess.run([PROGRAM, *VERIFY], cwd=pack, capture_output=True)
    assert done.returncode != 0


def test_verify_uses_the_stored_instruction_set(bundlesim, study):
    sets = re.search(r"machine has (.*)", bundlesim("run", "x", "--simd", "?", status=2).stderr)
    plainest = sets[1].split(", ")[-1]
    bundlesim("run", study(["pairwise"], 300, replications=4), "--simd", plainest)
    assert "4 of 4" in (said := bundlesim("verify", "results/s.h5", "--all").stdout)
    assert said.endswith("to the bit.\n")


def test_verify_finds_a_stored_number_that_was_changed(bundlesim, study, tmp_path):
    bundlesim("run", study(["logit"], 200, replications=4))
    with h5py.File(tmp_path / "results/s.h5", "r+") as file:
        fits = file["estimates"][:]
        fits["upper"][-1] += 1e-4
        file["estimates"][:] = fits
    said = bundlesim("verify", "results/s.h5", "--all", status=1).stderr
    assert "1 of the 4 fits" in said and "replication 4 of logit" in said and "upper end" in said


@needs_python
@needs_r
def test_results_of_an_earlier_release_pack_with_their_study(bundlesim, tmp_path):
    shutil.copy(ROOT / "tests/data/format2/scripts.h5", tmp_path)
    said = bundlesim("pack", "scripts.h5", "--out", "p", status=2).stderr
    assert "cannot find ratio.py" in said and [*tmp_path.iterdir()] == [tmp_path / "scripts.h5"]
    study = ROOT / "tests/data/format2/scripts.json"
    bundlesim("pack", "scripts.h5", "--out", "p", "--study", study)
    assert "2 of 8 fits" in command_in(tmp_path / "p", *VERIFY)


def test_pack_replaces_nothing_and_takes_no_shard(bundlesim, study):
    bundlesim("run", study(), "--shard", "1/2", "--out", "half.h5")
    assert "not finished" in bundlesim("pack", "half.h5", "--out", "p", status=2).stderr
    assert "empty folder" in bundlesim("pack", "half.h5", "--out", ".", status=2).stderr
