"""What the tests of scripts and of the two packages share."""

import atexit
import csv
import functools
import importlib.util
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time

import pytest
from conftest import ROOT

# CI must have both languages; elsewhere a missing one skips its tests.
REQUIRED = bool(os.environ.get("BUNDLESIM_NO_SKIP"))
HAS_PYTHON = REQUIRED or importlib.util.find_spec("pandas") is not None
HAS_R = REQUIRED or shutil.which("Rscript") is not None
needs_python = pytest.mark.skipif(not HAS_PYTHON, reason="pandas is not installed")
needs_r = pytest.mark.skipif(not HAS_R, reason="R is not installed")
LANGUAGES = [pytest.param("py", marks=needs_python), pytest.param("R", marks=needs_r)]
EXAMPLES = ROOT / "examples/scripts"
PYTHON_SOURCE = ROOT / "bindings/python/src"
OUT = "results/s.h5"


def succeed(*words, **settings):
    """The output of a program that must not fail."""
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def need_r_packages(*more):
    """Skips the test if R lacks a package that ours imports, or one of these."""
    names = ["codetools", "generics", "globals", "jsonlite", "processx", *more]
    code = "cat(setdiff(commandArgs(TRUE), .packages(all.available = TRUE)))"
    if not REQUIRED and (missing := succeed("Rscript", "-e", code, *names)):
        pytest.skip(f"R lacks {missing}")


@functools.cache
def r_libraries():
    """A value for R_LIBS under which R finds the checkout's package."""
    need_r_packages()
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    quick = ["--no-docs", "--no-byte-compile", "--no-test-load"]
    succeed("R", "CMD", "INSTALL", *quick, f"--library={folder}", ROOT / "bindings/r")
    return f"{folder}:" + succeed("Rscript", "-e", "cat(.libPaths(), sep = ':')")


@pytest.fixture
def scripted(tmp_path, monkeypatch):
    """Writes s.json, whose one estimator is mine.py or mine.R with this text."""
    monkeypatch.setenv("BUNDLESIM_PYTHON", sys.executable)

    def write(language, text, design="design1", n=20, replications=2, **keys):
        text = text[language] if isinstance(text, dict) else text
        (tmp_path / f"mine.{language}").write_text(textwrap.dedent(text).lstrip("\n"))
        entry = {"name": "mine", "script": f"mine.{language}", "estimates": ["beta"], **keys}
        entry = {key: value for key, value in entry.items() if value is not None}
        experiment = {"design": design, "n": n, "estimators": [entry]}
        study = {"replications": replications, "experiments": [experiment]}
        (tmp_path / "s.json").write_text(json.dumps(study))
        return "s.json"

    return write


def fits(bundlesim, path=OUT):
    text = bundlesim("report", path, "--format", "replications").stdout
    return list(csv.DictReader(io.StringIO(text)))


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
