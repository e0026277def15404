"""Small studies and outside tools for the tests of reports."""

import csv
import io
import json
import os
import shutil
import subprocess

import pytest
from conftest import PROGRAM

LABELS = ["a_b & 5% <script>", "=SUM(A1)", 'x|y, "z" \\end{table} #1 $é^中']
GRID = {"name": "mrc", "c1": [0.6, 1, 1.4, 1.8], "c2": [1.6, 2, 2.4, 2.8], "bootstrap": 19}


def run_in(folder, *args):
    done = subprocess.run([PROGRAM, *map(str, args)], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def make_results(folder, name, estimators, **study):
    """Design 1 at two small sample sizes."""
    experiment = {"design": "design1", "n": [100, 200], "estimators": estimators}
    study = {"replications": 24, "experiments": [experiment], **study}
    (folder / f"{name}.json").write_text(json.dumps(study))
    run_in(folder, "run", f"{name}.json", "--out", f"{name}.h5")
    return folder / f"{name}.h5"


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return make_results(tmp_path_factory.mktemp("grid"), "grid", [GRID])


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    """Every piece of text that a user can choose is awkward."""
    entries = [
        {"name": "mrc", "label": label, "c1": 1 + i / 2, "bootstrap": 19}
        for i, label in enumerate(LABELS)
    ]
    folder = tmp_path_factory.mktemp("labelled")
    return make_results(folder, "labelled", entries, title=LABELS[0], description=LABELS[2])


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduced")
    run_in(folder, "reproduce", "--replications", 3, "--out", "paper.h5")
    return folder / "paper.h5"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def tool(*names):
    """A program too large for `./run test` to install. CI has it, and may not skip."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("BUNDLESIM_NO_SKIP") else pytest.skip)(f"no {names[0]}")
    return found
