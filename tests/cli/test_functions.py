"""A function of an R or Python session is the one that runs, and its study can be run again."""

import json
import os
import re
import subprocess
import sys
import textwrap

import pytest
from conftest import PROGRAM
from runs_support import environment, report
from scripts_support import LANGUAGES, PYTHON_SOURCE, needs_python, needs_r, r_libraries

START = {
    "py": "import random\nimport bundlesim as bs\nimport numpy as np\n",
    "R": "library(bundlesim)\n",
}


@pytest.fixture
def session(tmp_path):
    """Runs a program, which must end well, and returns what it said."""
    env = environment(BUNDLESIM=PROGRAM, PATH=f"{PROGRAM.parent}:{os.environ['PATH']}")
    env["PYTHONPATH"] = str(PYTHON_SOURCE)

    def start(language, text):
        if language == "sh":
            words = ["sh", "-c", text]
        else:
            text = text[language] if isinstance(text, dict) else text
            (tmp_path / f"main.{language}").write_text(START[language] + textwrap.dedent(text))
            words = [sys.executable if language == "py" else "Rscript", f"main.{language}"]
        if language == "R":
            env["R_LIBS"] = r_libraries()
        done = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return start


@needs_r
def test_all_that_an_r_function_uses_travels(session):
    session("R", """
        options(contrasts = c("contr.helmert", "contr.poly"), own.shift = 7)
        sd <- function(x) 3
        steps <- list(inner = list(size = function(x) sd(x)), k = 2)
        degree <- 3; weight <- 5; count <- 1; root <- 2
        model <- d1 ~ I(x1_1^degree) + factor(d2)
        quoted <- quote(weight * 2)
        coef.own <- function(object, ...) 11
        by_name <- function() 13
        family <- binomial("probit")
        mine <- function(data, options) {
          count <- count + 1
          list(beta = steps$inner$size(data$x1_1) * steps$k + count + eval(quoted),
               gamma = sum(coef(lm(model, data))),
               rho1 = coef(glm(as.formula("d1 ~ I(x1_1 / root)"), family, data))[[2]],
               rho2 = coef(structure(1, class = "own")) + do.call("by_name", list()) +
                 getOption("own.shift"))
        }
        study <- list(experiments = list(design = "design1", n = 80, estimators = mine))
        there <- run(study, replications = 1)$replications$estimate
        stopifnot(identical(there, unname(unlist(mine(generate("design1", 80), list())))))
    """)


@needs_python
def test_what_a_python_function_names_only_in_a_text_travels(session):
    session("py", """
        cut, QUERY, unrelated = 0.5, "x1_1 > @cut", (x for x in "cannot be pickled")
        def double(x): return 2 * x
        def mine(data, options):
            "Not to be taken for unrelated.send() or ~unrelated."
            return {"beta": len(data.query(QUERY)), "gamma": eval("double(np.pi)")}
        study = {"experiments": {"design": "design1", "n": 80, "estimators": mine}}
        there = bs.run(study, replications=1).replications.estimate
        assert list(there) == list(mine(bs.generate("design1", 80), {}).values())
    """)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_function_that_differs_in_a_worker_is_stopped(session, tmp_path, language):
    (tmp_path / "helper.py").write_text("k = 1\n")
    said = session(language, {
        "py": """
            import helper
            helper.k, helper.late = 2, 3
            def mine(data, options):
                return {"beta": getattr(helper, options["use"]) if options["use"] != "none" else 0}
            for use in (["none", "k"], "late"):
                entry = {"script": mine, "use": use, "estimates": "beta"}
                try:
                    bs.run({"experiments": {"design": "design1", "n": 20, "estimators": entry}})
                except bs.BundlesimError as error:
                    print(error)
            """,
        "R": """
            options(digits = 2)
            late <- 3
            mine <- function(data, options) {
              list(beta = switch(options$use, none = 0, k = nchar(format(1 / 3)) / 2,
                                 late = get(paste0("la", "te"))))
            }
            for (use in list(c("none", "k"), "late")) {
              entry <- list(name = "mine", script = mine, use = use, estimates = "beta")
              try(run(list(experiments = list(design = "design1", n = 20, estimators = entry))))
            }""",
    })
    assert re.search(r"mine gives 2(\.0)? for beta here, but (1\.0|4\.5) in a worker", said)
    assert re.search(r"mine fails in a worker but not here.*late", said)
    assert not list(tmp_path.glob("results/*.h5"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_draws_raise_no_alarm_and_leave_the_users_generators_alone(session, tmp_path, language):
    said = session(language, {
        "py": """
            from scipy.stats import qmc
            def generators():
                random.seed(5), np.random.seed(5)
                return np.random.default_rng(5), np.random.RandomState(5)
            def draws():
                halton = qmc.Halton(1, seed=kept).random(1)[0, 0]
                own = [random.gauss(0, 1), np.random.normal(), kept.normal(), old.normal()]
                return halton + sum(own)
            def mine(data, options):
                open("calls", "a").write(".")
                return {"beta": draws() + np.random.default_rng().normal(), "who": id(data)}
            kept, old = generators()
            expected = draws(), draws()
            kept, old = generators()
            first = draws()
            entry = {"script": mine, "estimates": "beta"}
            study = {"experiments": {"design": "design1", "n": 20, "estimators": entry}}
            bs.run(study, replications=4, threads=1)
            assert (first, draws()) == expected
            """,
        "R": """
            RNGkind("L'Ecuyer-CMRG")
            mine <- function(data, options) {
              cat(".", file = "calls", append = TRUE)
              forked <- parallel::mclapply(1:2, function(i) rnorm(1), mc.cores = 2)
              list(beta = rnorm(1) + sample(9, 1) + forked[[2]], who = Sys.getpid())
            }
            before <- .Random.seed
            entry <- list(name = "mine", script = mine, estimates = "beta")
            study <- list(experiments = list(design = "design1", n = 20, estimators = entry))
            results <- run(study, replications = 4, threads = 1)
            stopifnot(identical(before, .Random.seed))""",
    })
    assert "repeat" not in said and (tmp_path / "calls").read_text() == "." * (4 + 3)


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_edit_refits_one_estimator_and_the_saved_study_runs(
    bundlesim, session, tmp_path, language
):
    (tmp_path / "own.json").write_text('{"extends": "design1"}')
    said = session(language, {
        "py": """
            def run(k):
                def mine(data, options): return {"beta": k}
                experiment = {"design": "own.json", "n": 90, "estimators": ["logit", mine]}
                return bs.run({"experiments": experiment}, replications=3, seed=4, threads=1)
            for k, results in [(k, run(k)) for k in (1, 2)]:
                assert set(results.replications.query("estimator == 'mine'").estimate) == {k}
            """,
        "R": """
            both <- lapply(1:2, function(k) {
              entries <- list("logit", mine = function(data, options) list(beta = k))
              study <- list(experiments = list(design = "own.json", n = 90, estimators = entries))
              run(study, replications = 3, seed = 4, threads = 1)
            })
            for (k in 1:2) {
              stopifnot(subset(both[[k]]$replications, estimator == "mine")$estimate == k)
            }""",
    })
    assert re.findall(r"Made (\d+) fits", said) == ["6", "3"]
    path = re.findall(r"Results: (.*)", said)[-1]
    expected = report(bundlesim, path)
    (run,) = json.loads(bundlesim("report", path, "--format", "json").stdout)["runs"]
    (tmp_path / path).unlink()
    session("sh", run["command"])
    assert report(bundlesim, path) == expected
    session("sh", f"cd results && bundlesim run {os.path.basename(path)[:-3]}.json --out again.h5")
    assert report(bundlesim, "results/again.h5") == expected


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_function_is_a_rule(session, language):
    session(language, {
        "py": """
            place = 1
            def pick(fits, data): return fits.iloc[place]
            entry = {"name": "mrc", "bootstrap": 0, "c1": [1, 3], "rule": pick}
            study = {"experiments": {"design": "design1", "n": 80, "estimators": entry}}
            rows = bs.run(study, replications=1).replications.query("parameter == 'c1'")
            assert [*rows.estimator, *rows.estimate] == ["mrc by pick", 3]
            """,
        "R": """
            place <- 2
            pick <- function(fits, data) fits[place, ]
            entry <- list(name = "mrc", bootstrap = 0, c1 = c(1, 3), rule = pick)
            study <- list(experiments = list(design = "design1", n = 80, estimators = entry))
            rows <- subset(run(study, replications = 1)$replications, parameter == "c1")
            stopifnot(identical(rows$estimator, "mrc by rule"), rows$estimate == 3)""",
    })
