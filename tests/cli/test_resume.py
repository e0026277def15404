"""A run that is killed, stopped or short of disk loses nothing that it saved."""

import os
import random
import re
import resource
import shutil
import signal
import sys

import h5py
import pytest
from runs_support import (
    await_fits,
    compile_library,
    environment,
    limited,
    made,
    number,
    report,
    running,
    sanitizer_option,
    signal_a_hanging_fit,
    stored,
    undisturbed,
)

OUT = "results/s.h5"
OFTEN = ["--save-every", 0.001]


@pytest.fixture(scope="session")
def faulty(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the faults are injected through LD_PRELOAD")
    library = compile_library("io_faults", tmp_path_factory.mktemp("faults"))
    order = sanitizer_option("verify_asan_link_order=0")
    return lambda **settings: environment(LD_PRELOAD=library, ASAN_OPTIONS=order, **settings)


def consolidation_calls(bundlesim, faulty, folder):
    """Leaves every fit saved but in parts, and returns the calls that remain to be made."""
    env = faulty(FAULT_KILL_AT_PUBLISH=1, NOISE_MICROSECONDS=50)
    bundlesim("run", "s.json", *OFTEN, env=env, status=-signal.SIGKILL)
    assert ": finished" in bundlesim("status", OUT).stdout
    shutil.copytree(folder / "results", folder / "unconsolidated")
    assert made(bundlesim("run", "s.json", env=faulty(FAULT_LOG="calls"))) == 0
    return (folder / "calls").read_text()


def restore_unconsolidated(folder):
    shutil.rmtree(folder / "results")
    shutil.copytree(folder / "unconsolidated", folder / "results")


def test_fifty_kills_change_no_byte_of_the_report(bundlesim, study, faulty, tmp_path):
    expected = undisturbed(bundlesim, study(replications=800))
    dice = random.Random(1)
    counts = [0]
    while len(counts) <= 40 or len(set(counts)) <= 5:
        assert len(counts) < 1000, "the runs save nothing"
        # It dies in a call on a file or in a fit, whichever comes first.
        env = faulty(
            FAULT_KILL_AT=dice.randint(1, 80),
            NOISE_KILL_AFTER=dice.randint(1, 110),
            NOISE_MICROSECONDS=2000,
        )
        bundlesim("run", "s.json", *OFTEN, "--threads", 2, env=env, status=-signal.SIGKILL)
        counts.append(stored(bundlesim, OUT) if (tmp_path / OUT).exists() else 0)
    assert counts == sorted(counts)

    # This one gets past the tidying with which a run starts after many deaths.
    bundlesim("run", "s.json", env=faulty(NOISE_KILL_AFTER=0), status=-signal.SIGKILL)
    calls = consolidation_calls(bundlesim, faulty, tmp_path)
    # The old file is synced and replaced, and only then are the parts deleted.
    assert re.fullmatch("w+srsd+", calls)
    rename = calls.index("r") + 1
    for call in [*dice.sample(range(1, rename - 1), 5), *range(rename - 1, rename + 3), len(calls)]:
        restore_unconsolidated(tmp_path)
        bundlesim("run", "s.json", env=faulty(FAULT_KILL_AT=call), status=-signal.SIGKILL)
        assert report(bundlesim, OUT) == expected
        assert made(bundlesim("run", "s.json")) == 0
        assert report(bundlesim, OUT) == expected
        assert sorted(os.listdir(tmp_path / "results")) == ["s.h5", "s.html"]


def test_a_full_disk_changes_no_byte_of_the_report(bundlesim, study, faulty, tmp_path):
    expected = undisturbed(bundlesim, study(replications=800))
    dice = random.Random(2)
    counts = [0]
    # On a busy machine a run gets further before its calls, and must still have fits to make.
    while len(counts) <= 15 and counts[-1] < 1000:
        env = faulty(FAULT_FULL_AT=dice.randint(1, 60), NOISE_MICROSECONDS=5000)
        done = bundlesim("run", "s.json", *OFTEN, "--threads", 2, env=env, status=1)
        assert f"cannot write {OUT}: No space left on device" in done.stderr
        counts.append(stored(bundlesim, OUT) if (tmp_path / OUT).exists() else 0)
    assert counts == sorted(counts) and counts[-1] > 0

    bundlesim("run", "s.json", env=faulty(NOISE_KILL_AFTER=0), status=-signal.SIGKILL)
    rename = consolidation_calls(bundlesim, faulty, tmp_path).index("r") + 1
    restore_unconsolidated(tmp_path)
    for call in range(1, rename + 1):
        bundlesim("run", "s.json", env=faulty(FAULT_FULL_AT=call), status=1)
    assert made(bundlesim("run", "s.json")) == 0
    assert report(bundlesim, OUT) == expected


def test_a_limit_on_file_size_is_an_error_that_loses_nothing(bundlesim, study):
    bundlesim("run", study())
    limit = limited(resource.RLIMIT_FSIZE, 40_000)
    done = bundlesim("run", study(replications=2000), status=1, preexec_fn=limit)
    assert "File too large" in done.stderr and stored(bundlesim, OUT) >= 120
    bundlesim("run", "s.json")
    assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json")


def test_a_crashing_plugin_is_named_and_the_run_goes_on(bundlesim, study, tmp_path):
    settings = {"NOISE_HANG_AFTER": 100, "ASAN_OPTIONS": sanitizer_option("handle_segv=0")}
    flags = [*OFTEN, "--threads", 1, "--replications", 200]
    with running(tmp_path, "run", study(["noise"], 10), *flags, **settings) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 100)
        said = signal_a_hanging_fit(run, tmp_path, signal.SIGSEGV)
    assert run.returncode == -signal.SIGSEGV
    assert "noise crashed in replication 101 of design1, n = 10" in said
    assert made(bundlesim("run", "s.json", *flags)) == 100
    assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json", *flags)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_does_not_wait_for_a_fit(bundlesim, study, tmp_path, stop):
    words = ["run", study(["noise"], 10), *OFTEN, "--threads", 1]
    with running(tmp_path, *words, NOISE_HANG_AFTER=12) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 12)
        run.send_signal(stop)
        assert "12 new fits are saved in results/s.h5; the same command" in run.communicate()[1]
        assert run.returncode == 1
    assert os.listdir(tmp_path / "results") == ["s.h5"]
    advice = re.search("To go on: bundlesim (.*)", bundlesim("status", OUT).stdout)[1]
    assert made(bundlesim(*advice.split())) == 8


def test_readers_work_during_a_run_and_a_second_run_is_refused(bundlesim, study, tmp_path):
    with running(tmp_path, "run", study(), *OFTEN, "--threads", 1, NOISE_HANG_AFTER=60) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 60)
        assert "running, with 60 of 120 fits (50%)" in bundlesim("status", OUT).stdout
        assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json", "--replications", 10)
        assert "another run is writing" in bundlesim("run", "s.json", status=2).stderr
        assert "another run" in bundlesim("merge", "undisturbed.h5", "--out", OUT, status=2).stderr
    assert ": unfinished" in bundlesim("status", OUT).stdout
    with h5py.File(tmp_path / OUT) as held:
        assert made(bundlesim("run", "s.json")) == 60
        assert len(held["cells/key"]) == 6


def test_a_reader_never_sees_fits_vanish_while_parts_are_merged(bundlesim, study, tmp_path):
    counts = []
    with running(tmp_path, "run", study(replications=500), *OFTEN, NOISE_MICROSECONDS=1000) as run:
        await_fits(bundlesim, run, tmp_path / OUT, 1)
        while run.poll() is None:
            counts.append(stored(bundlesim, OUT))
        assert run.returncode == 0
    assert counts == sorted(counts)


def test_a_design_that_fails_in_a_later_replication_is_named(bundlesim, study):
    rare = {"name": "rare", "extends": "design1", "utility": {"good": "index + sqrt(s + 4)"}}
    name = study(["noise"], 100, {"design": rare}, replications=5000)
    done = bundlesim("run", name, "--threads", 1, status=2)
    failed = number(r"replication (\d+) of rare, n = 100", done.stderr)
    assert stored(bundlesim, OUT) == failed - 1


def test_a_first_try_that_stored_nothing_does_not_block_the_next(bundlesim, study):
    bundlesim("run", study(seed=1), env=environment(NOISE_KILL_AFTER=0), status=-signal.SIGKILL)
    assert made(bundlesim("run", study(seed=2))) == 120


def test_a_stopping_rule_survives_kills(bundlesim, study):
    name = study(["noise"], replications=900, target_mcse=0.06, min_replications=20, batch=20)
    for calls in (30, 100, 170):
        bundlesim("run", name, env=environment(NOISE_KILL_AFTER=calls), status=-signal.SIGKILL)
    assert ": unfinished" in bundlesim("status", OUT).stdout
    bundlesim("run", name)
    assert report(bundlesim, OUT) == undisturbed(bundlesim, name)
