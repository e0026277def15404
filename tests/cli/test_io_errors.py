"""Each call on a file fails in turn, and nothing stored is lost."""

import contextlib
import errno
import functools
import io
import itertools
import os
import re
import shutil
import signal
import socket
import struct
import subprocess
import sys

import h5py
import pytest
from conftest import PROGRAM
from runs_support import compile_library, environment, sanitizer_option

RUN = ["run", "s.json", "--threads", "1"]


@pytest.fixture(scope="session")
def io_errors(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the faults are injected through LD_PRELOAD")
    return compile_library("io_errors", tmp_path_factory.mktemp("errors"))


@pytest.fixture
def failing(io_errors, tmp_path):
    """Gives a function that runs the command with call K failing, or none for 0."""

    @contextlib.contextmanager
    def start(words, code):
        ours, theirs = socket.socketpair()
        log = open(tmp_path / "log", "a+", errors="replace")

        def launch(**settings):
            options = sanitizer_option("verify_asan_link_order=0:detect_leaks=0")
            env = environment(
                LD_PRELOAD=io_errors, ASAN_OPTIONS=options, FAULT_ERRNO=code, **settings
            )
            streams = {"stdout": log, "stderr": log, "pass_fds": [theirs.fileno()]}
            return subprocess.Popen([PROGRAM, *words], cwd=tmp_path, env=env, **streams)

        def receive():
            return struct.unpack("i", ours.recv(4))[0]

        def attempt(call):
            log.truncate(0)
            if 0 < call <= early:
                status = launch(FAULT_AT=call).wait()
            else:
                ours.send(struct.pack("i", call))
                status = os.waitstatus_to_exitcode(receive())
            log.seek(0)
            return status, log.read()

        ours.settimeout(120)
        with log, theirs, launch(FAULT_SOCKET=theirs.fileno()), ours:
            early = receive()
            yield attempt

    return start


@functools.cache
def fits_of_table(data):
    with h5py.File(io.BytesIO(data)) as file:
        keys, reasons = file["cells/key"][:], [b"", *file["reasons"][:]]
        table = file["estimates"][:]
        table["seconds"] = 0  # No two runs take the same time.
        return {
            (keys[cell], replication, reasons[status], str(rest))
            for cell, replication, status, *rest in table.tolist()
        }


def fits_in(path):
    """Those of a results file and its parts, read without bundlesim."""
    path = path.resolve()
    tables = [path, *path.parent.glob(f"{path.name}.parts/*.h5")] if path.exists() else []
    return frozenset().union(*(fits_of_table(table.read_bytes()) for table in tables))


def listing(folder):
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*") if not path.is_dir()}


def each_fault(attempt, folder):
    """Yields what came of each call's failure, always from the same files."""
    saved = folder.with_name("saved")
    shutil.copytree(folder, saved, symlinks=True)
    intact = listing(folder)
    for call in itertools.count(1):
        if listing(folder) != intact:
            shutil.rmtree(folder)
            shutil.copytree(saved, folder, symlinks=True)
            intact = listing(folder)
        status, said = attempt(call)
        fault = re.search(r"\[fault in (\w+)\]\n", said)
        if not fault:
            return
        yield fault[1], status, said.replace(fault[0], "")


@pytest.fixture
def files(bundlesim, study, tmp_path):
    """Of 40 replications, results/s.h5 has 10, and its part 10 more. The other has the even."""
    study([{"name": "noise", "failures": 0.2}], 10, replications=40)
    bundlesim(*RUN, "--replications", 10)
    rounds = ["--target-mcse", 1e-9, "--min-replications", 20]
    bundlesim(*RUN, *rounds, env=environment(NOISE_KILL_AFTER=10), status=-signal.SIGKILL)
    bundlesim(*RUN, "--shard", "2/2", "--out", "results/even.h5")
    bundlesim(*RUN, "--out", "whole.h5")
    (tmp_path / "results/link.h5").symlink_to("even.h5")
    assert len(fits_in(tmp_path / "results/s.h5")) == 20
    assert len(list(tmp_path.glob("results/s.h5.parts/*.h5"))) == 1
    return tmp_path / "results"


@pytest.mark.parametrize(
    "words, count",
    [
        pytest.param([*RUN, "--shard", "1/2", "--out", "results/new.h5"], 20, id="run"),
        pytest.param([*RUN, "--out", "results/s.h5"], 40, id="resume"),
        pytest.param(["merge", "results/s.h5", "--out", "results/link.h5"], 30, id="merge"),
    ],
)
def test_no_failed_call_loses_a_fit(failing, files, tmp_path, words, count):
    out = tmp_path / words[-1]
    before = {path: fits_in(path) for path in files.glob("*.h5")}
    whole = fits_in(tmp_path / "whole.h5")
    failed, states = set(), set()
    with failing(words, errno.EIO) as attempt:
        for call, status, said in each_fault(attempt, files):
            failed.add(call)
            assert all(fits <= fits_in(path) <= whole for path, fits in before.items()), said
            assert (files / "link.h5").is_symlink()
            if status == 0:
                assert len(fits_in(out)) == count, said
            else:
                # Or whoever is told that a sound file is damaged may delete it.
                assert "Input/output error" in said or "results/" not in said, (call, said)
                assert status in (1, 2), (call, said)
            state = fits_in(out), frozenset(files.rglob("*"))
            if state not in states:
                states.add(state)
                assert attempt(0)[0] == 0
                assert len(fits_in(out)) == count and fits_in(out) <= whole
    kinds = {re.sub("^__x|64$", "", call) for call in failed}
    assert kinds > {"stat", "open", "flock", "readdir", "pread", "pwrite", "fsync", "rename"}


@pytest.mark.parametrize("words", [["status"], ["report", "--format", "csv"]])
def test_a_reader_tries_a_stale_file_again(failing, files, words):
    with failing([*words, "results/s.h5"], errno.ESTALE) as attempt:
        expected = attempt(0)
        outcomes = [(status, said) for _, status, said in each_fault(attempt, files)]
    assert expected[0] == 0 and len(outcomes) > 50 and set(outcomes) == {expected}
