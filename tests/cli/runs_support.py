"""What the tests of runs share."""

import contextlib
import csv
import io
import json
import os
import pty
import re
import resource
import subprocess
import time
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT


def compile_library(name, folder, *flags):
    library = folder / f"{name}.so"
    source = Path(__file__).with_name(f"{name}.c")
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-I", ROOT, *flags, source, "-o", library, "-ldl"], check=True
    )
    return library


@pytest.fixture(scope="session")
def noise(tmp_path_factory):
    return compile_library("noise_plugin", tmp_path_factory.mktemp("noise"))


@pytest.fixture
def study(tmp_path, noise):
    """Writes s.json, by default with six cells of the noise estimator, some of whose fits fail."""

    def write(estimators=None, n=(10, 20), experiment=None, name="s.json", **keys):
        estimators = estimators or [
            {"name": "noise", "scale": [1, 2], "interval": True},
            {"name": "noise", "label": "shaky", "failures": 0.2},
        ]
        experiment = {"design": "design1", "n": n, "estimators": estimators, **(experiment or {})}
        text = {"replications": 20, "plugins": [str(noise)], "experiments": [experiment], **keys}
        (tmp_path / name).write_text(json.dumps(text, indent=1))
        return name

    return write


def environment(**settings):
    return {**os.environ, **{name: str(value) for name, value in settings.items()}}


def limited(kind, most):
    """A `preexec_fn` that does as ulimit does."""
    return lambda: resource.setrlimit(kind, (most, most))


def sanitizer_option(option):
    return f"{os.environ.get('ASAN_OPTIONS', '')}:{option}"


def report(bundlesim, path):
    return bundlesim("report", path, "--format", "csv").stdout


def rows(bundlesim, path):
    return list(csv.DictReader(io.StringIO(report(bundlesim, path))))


def undisturbed(bundlesim, *words):
    """The CSV report of a run in a file of its own."""
    bundlesim("run", *words, "--out", "undisturbed.h5")
    return report(bundlesim, "undisturbed.h5")


def number(pattern, text):
    return int(re.search(pattern, text)[1].replace(",", ""))


def stored(bundlesim, path):
    return number(r"with ([\d,]+) of", bundlesim("status", path).stdout)


def made(done):
    """The fits that a run made."""
    return 0 if "already has every fit" in done.stderr else number(r"Made ([\d,]+)", done.stderr)


@contextlib.contextmanager
def running(folder, *words, launcher=(), **settings):
    process = subprocess.Popen(
        [*launcher, PROGRAM, *map(str, words)],
        cwd=folder,
        env=environment(**settings),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    try:
        yield process
    finally:
        if launcher:
            process.terminate()  # So that it takes its ranks with it.
        else:
            process.kill()
        process.wait()


def await_fits(bundlesim, process, path, fits):
    deadline = time.monotonic() + 120
    while not path.exists() or stored(bundlesim, path) < fits:
        assert process.poll() in (None, 0), process.stderr.read()
        assert time.monotonic() < deadline, "the run saves nothing"
        time.sleep(0.02)


def signal_a_hanging_fit(process, folder, number, rank=-1):
    """Has the noise estimator raise the signal, and returns what the run then said."""
    (folder / "order").write_text(f"{rank} {number:d}")
    (folder / "order").rename(folder / "signal")
    said = process.communicate()[1]
    (folder / "signal").unlink()
    return said


def on_a_terminal(folder, *words, **settings):
    """All that the command shows when its standard error is a terminal."""
    screen, terminal = pty.openpty()
    streams = {"stdout": subprocess.DEVNULL, "stderr": terminal}
    env = environment(TERM="xterm", **settings)
    shown = b""
    with subprocess.Popen([PROGRAM, *words], cwd=folder, env=env, **streams) as process:
        os.close(terminal)
        with contextlib.suppress(OSError):  # So Linux tells that the last writer has gone.
            while more := os.read(screen, 1 << 16):
                shown += more
    os.close(screen)
    assert process.returncode == 0, shown
    return shown.decode()
