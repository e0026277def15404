"""Estimators in Python and R: what they get, what they may return, and how they are kept apart."""

import csv
import io
import json
import math
import os
import re
import shutil
import statistics
import sys

import h5py
import pytest
from scripts_support import LANGUAGES, OUT, fits, needs_python, needs_r

IDLE = {
    "py": "def fit(data, options):\n    return {'beta': 1}\n",
    "R": "fit <- function(data, options) c(beta = 1)\n",
}


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("design", ["design1", "three_goods_panel"])
def test_the_data_are_those_of_generate_to_the_bit(bundlesim, scripted, tmp_path, language, design):
    text = {
        "py": """
            def fit(data, options):
                exact = data.astype(float).apply(lambda column: column.map(float.hex))
                exact.to_csv("seen.csv", index=False)
                return {"beta": 1}
            """,
        "R": """
            fit <- function(data, options) {
              data[] <- lapply(data, function(column) sprintf("%a", as.double(column)))
              write.csv(data, "seen.csv", row.names = FALSE)
              list(beta = 1)
            }""",
    }
    bundlesim("run", scripted(language, text, design, n=9000, replications=1))
    header, *rows = csv.reader(io.StringIO(bundlesim("generate", design, "--n", 9000).stdout))
    names, *seen = csv.reader((tmp_path / "seen.csv").read_text().splitlines())
    assert names == header
    assert [[*map(float.fromhex, row)] for row in seen] == [[*map(float, row)] for row in rows]


@pytest.mark.parametrize("language", LANGUAGES)
def test_options_are_axes_and_each_point_gets_fresh_data(bundlesim, scripted, language):
    text = {
        "py": """
            def fit(data, options):
                assert options["on"] is True and options["word"] == "a é"
                data["id"] += len(range(options["k"]))
                first = data["id"][0]
                return {"beta": {"value": first, "interval": (0, 9), "se": options["h"]},
                        "gamma": len(data), "criterion": 7, "model": object()}
            """,
        "R": """
            fit <- function(data, options) {
              stopifnot(isTRUE(options$on), options$word == "a \\u00e9")
              data$id <- data$id + options$k
              first <- c(id = data$id[1])
              list(beta = c(value = first, lower = 0, upper = 9, standard_error = options$h),
                   gamma = c(n = nrow(data)), criterion = 7, model = lm(d1 ~ 1, data))
            }""",
    }
    # With no list of estimates, a trial fit finds them.
    options = {"k": [1, 2], "h": 0.1, "on": True, "word": "a é", "estimates": None}
    bundlesim("run", scripted(language, text, replications=1, **options))
    keys = ["tuning", "parameter", "estimate", "lower", "upper", "standard_error", "criterion"]
    assert [[row[key] for key in keys] for row in fits(bundlesim)] == [
        ["k=1", "beta", "2", "0", "9", "0.1", "7"],
        ["k=1", "gamma", "20", "", "", "", "7"],
        ["k=2", "beta", "3", "0", "9", "0.1", "7"],
        ["k=2", "gamma", "20", "", "", "", "7"],
    ]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_wrong_return_is_a_failed_fit(bundlesim, scripted, language):
    cases = [
        ("None", "NULL", "not estimates by name"),
        ("(1, 2)", "c(1, 2)", "2 numbers, not estimates by name"),
        ("dict(Beta=1)", "list(Beta = 1)", "no beta, only the names Beta"),
        ("dict(beta='1')", "list(beta = '1')", "for beta, not one number"),
        ("dict(beta=[1, 0, 2])", "list(beta = c(1, 0, 2))", "3 numbers for beta"),
        ("dict(beta=None)", "list(beta = NA)", "no finite estimate for beta"),
        ("dict(beta=dict(value=1, lower=0))", "list(beta = c(value = 1, lower = 0))", "half an"),
        ("dict(beta=dict(value=1, sd=0))", "list(beta = list(value = 1, sd = 0))", "'sd' for beta"),
        ("dict(beta=dict(value=1, se=-1))", "list(beta = c(value = 1, se = -1))", "impossible"),
    ]
    text = {
        "py": "def fit(data, options):\n    return eval(options['code'])\n",
        "R": "fit <- function(data, options) eval(str2lang(options$code))\n",
    }
    codes = [case[language == "R"] for case in cases]
    bundlesim("run", scripted(language, text, replications=1, code=codes))
    for row, (*_, reason) in zip(fits(bundlesim), cases, strict=True):
        assert row["failure"].startswith(f"mine.{language} returned") and reason in row["failure"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_generator_is_seeded_for_each_fit(bundlesim, scripted, language):
    text = {
        "py": """
            import random
            import numpy as np
            kept, old, own = np.random.default_rng(1), np.random.RandomState(1), random.Random(1)
            shift = np.random.default_rng().normal() / 1000
            def fit(data, options):
                return {"beta": np.random.normal() + shift, "gamma": kept.normal(),
                        "rho1": np.random.default_rng().normal(), "rho2": old.normal(),
                        "rhob": (random.gauss(0, 1) + own.gauss(0, 1)) / 2**0.5}
            """,
        "R": """
            rm(list = ls())
            closeAllConnections()
            shift <- rnorm(1) / 1000
            fit <- function(data, options) {
              on.exit(RNGkind("Wichmann-Hill", "Box-Muller"))
              list(beta = rnorm(1) + shift)
            }""",
    }
    study = scripted(language, text, replications=400, estimates=None)
    bundlesim("run", study, "--threads", 3)
    whole = fits(bundlesim)
    bundlesim("run", study, "--threads", 1, "--shard", "2/2", "--out", "half.h5")
    key = lambda row: (row["replication"], row["parameter"], row["estimate"])  # noqa: E731
    half = {*map(key, fits(bundlesim, "half.h5"))}
    assert 2 * len(half) == len(whole) and half < {*map(key, whole)}
    assert len({row["estimate"] for row in whole}) == len(whole)
    for name in {row["parameter"] for row in whole}:
        draws = [float(row["estimate"]) for row in whole if row["parameter"] == name]
        assert abs(statistics.mean(draws)) < 4 / math.sqrt(400)
        assert 0.85 < statistics.stdev(draws) < 1.15


@pytest.mark.parametrize("language", LANGUAGES)
def test_changed_code_is_kept_apart_from_stored_fits(bundlesim, scripted, tmp_path, language):
    text = {
        "py": "import helper\ndef fit(data, options):\n    return {'beta': helper.value}\n",
        "R": "source('helper.R')\nfit <- function(data, options) list(beta = value)\n",
    }
    helper = tmp_path / f"helper.{language}"
    helper.write_text("value = 1\n")
    bundlesim("run", scripted(language, text, h=[1, 2]))
    assert "(2 already stored)" in bundlesim("run", scripted(language, text, h=[2, 3])).stderr
    before = fits(bundlesim)
    assert len(before) == 6

    def refused(study):
        return "the code behind mine" in bundlesim("run", study, status=2).stderr

    assert refused(scripted(language, text[language] + "# Changed.\n", h=[1, 2]))
    assert refused(scripted(language, text, h=[1, 2], another=1))
    helper.write_text("value = 2\n")
    assert refused(scripted(language, text, h=[1, 2]))
    assert fits(bundlesim) == before
    replay = bundlesim("replay", OUT, "--replication", 1, "--study", "s.json", status=1)
    assert "has changed since the run" in replay.stdout


@needs_r
def test_only_a_study_makes_a_script_run(bundlesim, scripted, tmp_path):
    text = "file.create('ran')\nfit <- function(data, options) {cat('hi\\n'); c(beta = rnorm(1))}"
    bundlesim("run", scripted("R", text))
    (tmp_path / "ran").unlink()
    for words in (["report"], ["status"], ["merge", "--out", "copy.h5"]):
        bundlesim(*words, OUT)
    assert "--study" in bundlesim("replay", OUT, "--replication", 2, status=2).stderr
    assert not (tmp_path / "ran").exists()
    replay = bundlesim("replay", OUT, "--replication", 2, "--study", "s.json").stdout
    assert "identical to the stored fit" in replay and "mine.R printed: hi" in replay

    with h5py.File(tmp_path / OUT) as file:
        stored = file.attrs["study"]
        assert "R" in list(file["provenance/name"].asstr())
    assert "has every fit" in bundlesim("run", "-", "--out", OUT, input=stored).stderr


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_script_saved_on_windows_runs(bundlesim, scripted, tmp_path, language):
    study = scripted(language, IDLE, replications=1, script=f"my fit.{language.swapcase()}")
    text = ("# é\n" + IDLE[language]).replace("\n", "\r\n")
    (tmp_path / f"my fit.{language.swapcase()}").write_bytes(text.encode("utf-8-sig"))
    bundlesim("run", study)
    assert fits(bundlesim)[0]["estimate"] == "1"


@needs_r
def test_check_counts_the_time_in_a_script_and_names_its_failures(bundlesim, scripted):
    text = "fit <- function(data, options) {Sys.sleep(0.05); stop('no luck')}"
    said = bundlesim("check", scripted("R", text, replications=100000), "--threads", 1).stdout
    assert "failed: mine.R:1: no luck" in said
    assert re.search(r"about \d+ h", said)  # The sleep alone takes 83 minutes.


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_script_that_cannot_load_is_named_at_once(bundlesim, scripted, tmp_path, language):
    for text, cause in [
        ("x = 1\nx = = 2\n", f"mine.{language}:2"),
        ("x = 1\n\nabsent(x)\n", f"mine.{language}:3: "),
        ("x = 1\n", "does not define the function fit(data, options)"),
    ]:
        message = bundlesim("run", scripted(language, text), status=2).stderr
        assert "estimators[0].script" in message and cause in message
    assert not (tmp_path / "results").exists()


@needs_r
@pytest.mark.parametrize(
    "keys, cause",
    [
        ({"script": "absent.R"}, "absent.R: cannot open"),
        ({"script": "s.json"}, "must end in .py or .R"),
        ({"name": "mrc"}, "the estimator name 'mrc' is already taken"),
        ({"estimates": ["bta"]}, "did you mean 'beta'?"),
        ({"time_limit": 0}, "seconds above 0"),
        ({"h": [[1, 2]]}, "an option is a number, text"),
        ({"interpreter": "./absent"}, 'The key "interpreter" chose this one'),
    ],
)
def test_a_wrong_entry_is_refused(bundlesim, scripted, keys, cause):
    assert cause in bundlesim("check", scripted("R", IDLE, **keys), status=2).stderr


@needs_r
def test_one_label_stands_for_one_script(bundlesim, scripted, tmp_path):
    study = json.loads((tmp_path / scripted("R", IDLE)).read_text())
    entries = study["experiments"][0]["estimators"]
    entries.append({**entries[0], "h": 1})
    assert 'its own "label"' in bundlesim("check", "-", input=json.dumps(study), status=2).stderr


@pytest.mark.parametrize("language, variable", [("py", "PYTHON"), ("R", "RSCRIPT")])
def test_with_neither_language_the_rest_works(bundlesim, scripted, tmp_path, language, variable):
    bare = {"PATH": str(tmp_path), "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "")}
    message = bundlesim("run", scripted(language, IDLE), env=bare, status=2).stderr
    assert "on the path" in message and f"set BUNDLESIM_{variable}" in message
    assert not (tmp_path / "results").exists()
    study = {"experiments": {"design": "design1", "n": 50, "estimators": "logit"}}
    bundlesim("run", "-", "--replications", 2, env=bare, input=json.dumps(study))


@needs_python
def test_a_python_without_pandas_is_passed_over_unless_chosen(
    bundlesim, scripted, tmp_path, monkeypatch
):
    for folder, flags in [("bare", "-I -S"), ("full", "")]:
        program = tmp_path / folder / "python3"
        program.parent.mkdir()
        program.write_text(f'#!{shutil.which("sh")}\nexec "{sys.executable}" {flags} "$@"\n')
        program.chmod(0o755)
    study = scripted("py", IDLE)
    monkeypatch.delenv("BUNDLESIM_PYTHON")
    monkeypatch.setenv("PATH", f"{tmp_path}/bare:{tmp_path}/full")
    bundlesim("run", study)
    monkeypatch.setenv("BUNDLESIM_PYTHON", "bare/python3")
    message = bundlesim("run", study, status=2).stderr
    assert "bare/python3: No module named" in message and "BUNDLESIM_PYTHON chose" in message
    bundlesim("run", scripted("py", IDLE, interpreter="full/python3"))
