"""Shards, merge and MPI."""

import resource
import shutil
import signal
import subprocess

import pytest
from conftest import PROGRAM, ROOT
from runs_support import (
    await_fits,
    environment,
    limited,
    made,
    report,
    running,
    sanitizer_option,
    signal_a_hanging_fit,
    stored,
    undisturbed,
)
from test_docs import MPI_ON_LOOPBACK

OUT = "results/s.h5"
# Open MPI never frees some of its memory.
MPI_SETTINGS = {**MPI_ON_LOOPBACK, "ASAN_OPTIONS": sanitizer_option("detect_leaks=0")}
needs_mpi = pytest.mark.skipif(not shutil.which("mpirun"), reason="MPI is not installed")


def shard(bundlesim, index, count, *flags):
    bundlesim("run", "s.json", "--shard", f"{index}/{count}", *flags)
    return f"results/s.shard-{index}-of-{count}.h5"


def test_three_merged_shards_give_the_report_of_one_run(bundlesim, study):
    expected = undisturbed(bundlesim, study())
    shards = [shard(bundlesim, index, 3) for index in (3, 1, 2)]
    assert [stored(bundlesim, path) for path in shards] == [36, 42, 42]
    assert "120 of 120 fits" in bundlesim("merge", *shards, "--out", OUT).stderr
    assert report(bundlesim, OUT) == expected
    assert made(bundlesim("run", "s.json")) == 0


def test_shards_extend_and_more_files_merge_than_can_be_open(bundlesim, study):
    expected = undisturbed(bundlesim, study(replications=35))
    shard(bundlesim, 1, 2, "--replications", 9)
    assert made(bundlesim("run", "s.json", "--shard", "1/2")) == 6 * (18 - 5)
    files = [shard(bundlesim, 2, 2), *[shard(bundlesim, 1, 2)] * 120]
    limit = limited(resource.RLIMIT_NOFILE, 100)
    bundlesim("merge", *files, "--out", OUT, preexec_fn=limit)
    assert report(bundlesim, OUT) == expected


def test_merge_names_what_is_missing_and_takes_it_later(bundlesim, study):
    expected = undisturbed(bundlesim, study())
    early = [shard(bundlesim, 2, 6), shard(bundlesim, 6, 6, "--replications", 6)]
    for said in bundlesim("merge", *early, "--out", OUT).stderr, bundlesim("status", OUT).stdout:
        assert "Missing shards of 6: 1,3-5\nUnfinished shards of 6: 6\n" in said
    late = [shard(bundlesim, index, 6) for index in (1, 3, 4, 5, 6)]
    assert "shards" not in bundlesim("merge", *late, "--out", OUT).stderr
    assert report(bundlesim, OUT) == expected
    bundlesim("merge", "undisturbed.h5", OUT, "--out", OUT)
    assert report(bundlesim, OUT) == expected


def test_merge_refuses_conflicts_and_other_studies(bundlesim, study, tmp_path):
    bundlesim("run", study(), "--out", "a.h5")
    before = (tmp_path / "a.h5").read_bytes()
    shifted = environment(NOISE_SHIFT=1)
    bundlesim("run", "s.json", "--out", "shifted.h5", "--shard", "2/2", env=shifted)
    bundlesim("run", "s.json", "--out", "seed.h5", "--seed", 1)
    bundlesim("run", study(experiment={"design": "design2"}), "--out", "other.h5")
    for name, message in [
        ("shifted.h5", "a.h5 and shifted.h5 disagree on replication 2 of noise (scale=1) on"),
        ("seed.h5", "the seed is 2023 in a.h5 but 1 in seed.h5"),
        ("other.h5", "not the same study as a.h5"),
        ("s.json", "not a results file"),
        ("none.h5", "No such file"),
    ]:
        assert message in bundlesim("merge", "a.h5", name, "--out", "all.h5", status=2).stderr
        assert message in bundlesim("merge", name, "--out", "a.h5", status=2).stderr
    assert not list(tmp_path.glob("all.h5*")) and (tmp_path / "a.h5").read_bytes() == before


def test_the_sbatch_script_runs_the_shards_of_an_array(bundlesim, study, tmp_path):
    expected = undisturbed(bundlesim, study(), "--seed", 5)
    for index in (1, 2, 3):
        env = environment(BUNDLESIM=PROGRAM, SLURM_ARRAY_TASK_ID=index, SLURM_CPUS_PER_TASK=1)
        script = ["bash", ROOT / "cluster/shards.sbatch", "3", "run", "s.json", "--seed", "5"]
        subprocess.run(script, cwd=tmp_path, env=env, check=True)
    bundlesim("merge", *tmp_path.glob("results/s.shard-*.h5"), "--out", OUT)
    assert report(bundlesim, OUT) == expected


def mpi_job(folder, *words, **settings):
    return running(folder, *words, launcher=["mpirun", "-n", "3"], **MPI_SETTINGS, **settings)


def mpirun(folder, *words, **settings):
    with mpi_job(folder, *words, **settings) as job:
        out, err = job.communicate(timeout=120)
        return subprocess.CompletedProcess(words, job.returncode, out, err)


@needs_mpi
def test_three_ranks_give_the_report_of_one_run(bundlesim, study, tmp_path):
    real = [{"name": "mrc", "c1": [1, 2], "bootstrap": 9}, {"name": "noise", "failures": 0.3}]
    expected = undisturbed(bundlesim, study(real, 60, replications=200))
    done = mpirun(tmp_path, "run", "s.json", "--threads", 2, NOISE_MICROSECONDS=2000)
    assert done.returncode == 0 and "3 ranks of 2 threads" in done.stderr and made(done) == 600
    assert done.stdout == bundlesim("report", OUT).stdout
    assert report(bundlesim, OUT) == expected


@needs_mpi
def test_ranks_follow_a_stopping_rule_and_warn_once(bundlesim, study, tmp_path):
    rule = {"replications": 900, "target_mcse": 0.1, "min_replications": 20, "batch": 20}
    name = study(experiment={"constants": {"eta_scale": 0}}, **rule)
    done = mpirun(tmp_path, "run", name, NOISE_MICROSECONDS=200)
    assert done.returncode == 0 and done.stderr.count("there is no interaction") == 1
    assert "there is no interaction" in bundlesim("status", OUT).stdout
    assert report(bundlesim, OUT) == undisturbed(bundlesim, name)


@needs_mpi
def test_a_killed_job_resumes(bundlesim, study, tmp_path):
    expected = undisturbed(bundlesim, study(replications=400))
    words = ["run", "s.json", "--save-every", 0.01, "--threads", 1]
    counts = [0]
    for rank in (0, 2):
        with mpi_job(tmp_path, *words, NOISE_HANG_AFTER=60, NOISE_MICROSECONDS=5000) as job:
            await_fits(bundlesim, job, tmp_path / OUT, counts[-1] + 1)
            signal_a_hanging_fit(job, tmp_path, signal.SIGKILL, rank)
        assert job.returncode != 0
        counts.append(stored(bundlesim, OUT))
    assert counts[0] < counts[1] < counts[2] < 2400
    assert made(mpirun(tmp_path, *words)) == 2400 - counts[2]
    assert report(bundlesim, OUT) == expected


@needs_mpi
def test_free_ranks_take_the_work_of_a_slow_one_and_a_signal_saves_it(bundlesim, study, tmp_path):
    words = ["run", study(["noise"], 10, replications=300), "--save-every", 0.01, "--threads", 1]
    with mpi_job(tmp_path, *words, NOISE_RANK=0, NOISE_HANG_AFTER=0) as job:
        await_fits(bundlesim, job, tmp_path / OUT, 299)
        job.send_signal(signal.SIGTERM)
        job.wait()
    assert made(bundlesim(*words)) <= 1


@needs_mpi
def test_bad_input_is_reported_once(study, tmp_path):
    done = mpirun(tmp_path, "run", study(["noize"]))
    assert done.returncode == 2 and done.stderr.count("did you mean 'noise'?") == 1


@needs_mpi
def test_a_rank_with_another_study_is_refused(study, tmp_path):
    other = [":", "-n", 1, PROGRAM, "run", "s.json", "--seed", 1]
    done = mpirun(tmp_path, "run", study(), *other, NOISE_HANG_AFTER=0)
    assert done.returncode == 2 and "rank 3: it has another study" in done.stderr


def test_ranks_that_cannot_talk_are_refused(bundlesim, study):
    """A build without MPI, or one for another MPI than the launcher's."""
    done = bundlesim("run", study(), env=environment(PMI_SIZE=3, **MPI_SETTINGS), status=2)
    assert "cannot run as 3 ranks" in done.stderr
