"""Scripts are checked by running them."""

import json
import re

import pytest
from runs_support import made, report, stored, undisturbed
from scripts_support import LANGUAGES, OUT, fits, needs_python, needs_r

LAZY = {
    "py": """
        import numpy as np
        def fit(data, options):
            from helper import k
            open("calls", "a").write(".")
            return {"beta": k * (1 + np.random.uniform())}
        """,
    "R": """
        fit <- function(data, options) {
          cat(".", file = "calls", append = TRUE)
          eval(parse(text = system("cat helper.R", intern = TRUE)))
          list(beta = k * (1 + runif(1)))
        }""",
}


def beside_logit(folder):
    study = json.loads((folder / "s.json").read_text())
    study["experiments"][0]["estimators"].append("logit")
    (folder / "s.json").write_text(json.dumps(study))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_change_that_the_text_hides_is_noticed(bundlesim, scripted, tmp_path, language):
    def run(k, replications, *flags, status=0):
        (tmp_path / f"helper.{language}").write_text(f"k = {k}\n")
        (tmp_path / "calls").write_text("")
        words = ["run", "s.json", "--replications", replications, "--threads", 1, *flags]
        done = bundlesim(*words, status=status)
        assert "does not repeat" not in done.stderr
        return done, len((tmp_path / "calls").read_text())

    scripted(language, LAZY, n=100)
    beside_logit(tmp_path)
    assert run(1, 3)[1] == 3 + 1
    done, calls = run(1 + 1e-13, 4)  # As another processor might round.
    assert made(done) == 2 and calls <= 1 + 2
    before = report(bundlesim, OUT)
    done, calls = run(5, 6, status=2)
    was, now = map(float, re.search(r"4, beta was (\S+) and is now (\S+)\. ", done.stderr).groups())
    assert now == pytest.approx(5 * was) and calls == 3 and report(bundlesim, OUT) == before

    done, calls = run(5, 4, "--recompute-changed")
    assert made(done) == 4 and calls == 4 + 3 and f"{OUT}.old/1.h5" in done.stderr
    assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json", "--replications", 4)
    assert [1 < float(row["estimate"]) < 2 for row in fits(bundlesim, f"{OUT}.old/1.h5")] == [1] * 4


@needs_r
def test_a_new_cell_is_no_way_round_the_check(bundlesim, scripted, tmp_path):
    (tmp_path / "helper.R").write_text("k = 1\n")
    bundlesim("run", scripted("R", LAZY, replications=1))
    (tmp_path / "helper.R").write_text("k = 2\n")
    study = scripted("R", LAZY, n=[20, 30], replications=1)
    assert "no longer gives its stored fits" in bundlesim("run", study, status=2).stderr


@needs_r
def test_an_edit_replaces_only_that_estimators_fits(bundlesim, scripted, tmp_path):
    for k in (1, 2):
        scripted("R", f"fit <- function(data, options) c(beta = {k})", n=[100, 120])
        beside_logit(tmp_path)
        assert made(bundlesim("run", "s.json", "--recompute-changed")) == 8 // k
    assert report(bundlesim, OUT) == undisturbed(bundlesim, "s.json")
    assert stored(bundlesim, f"{OUT}.old/1.h5") == 4


@needs_r
@pytest.mark.parametrize(
    "body",
    [
        "parallel::mclapply(1:2, function(i) rnorm(1), mc.cores = 2)[[1]]",
        "kept <<- c(kept, data$x1_1[1])[1]",  # The first sample, for good.
        "(kept <<- c(data$x1_1[1], kept, 0))[2]",  # The sample before.
    ],
    ids=["fork", "cache", "warm start"],
)
def test_a_script_that_does_not_repeat_resumes_with_a_warning(bundlesim, scripted, tmp_path, body):
    text = f"kept <- NULL\nfit <- function(data, options) list(beta = {body})"
    study = scripted("R", text, replications=3)
    warning = "Warning: design1: mine does not repeat"
    assert warning in bundlesim("check", study).stdout
    assert bundlesim("run", study, "--threads", 1).stderr.count(warning) == 1
    assert warning in bundlesim("status", OUT).stdout and "not repeat" in report(bundlesim, OUT)
    done = bundlesim("run", study, "--replications", 5)
    assert made(done) == 2 and warning in done.stderr

    # Nor is it taken for a changed one if no run has yet found it out.
    bundlesim("run", study, "--replications", 1, "--out", "one.h5")
    assert warning in bundlesim("run", study, "--out", "one.h5", "--threads", 1).stderr


@needs_python
def test_check_measures_a_worker(bundlesim, scripted):
    text = "held = b'x' * (300 << 20)\ndef fit(data, options):\n    return {'beta': 1}"
    said = bundlesim("check", scripted("py", text), "--threads", 2).stdout
    total, workers = re.search(r"up to (\d+) MiB .* with (\d+) MiB in 2 workers", said).groups()
    assert 600 < int(workers) < int(total) and "no warnings" in said
