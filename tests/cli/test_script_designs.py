"""Designs in Python and R."""

import csv
import io
import json
import sys
import textwrap

import pytest
from scripts_support import EXAMPLES, OUT, fits, needs_python, needs_r

PANEL = """
    import numpy as np, pandas as pd
    constants = {"periods": 3, "b": 0.5}
    discrete = ["x1_2"]
    def truth(constants):
        return {"beta": constants["b"]}
    def generate(n, constants):
        rng = np.random.default_rng()
        rows = n * constants["periods"]
        data = pd.DataFrame({"id": np.arange(rows) % n + 101, "t": 2000 + np.arange(rows) // n})
        for j in "12":
            x = data[f"x{j}_1"], data[f"x{j}_2"] = rng.normal(size=(2, rows))
            data["d" + j] = x[0] + constants["b"] * x[1] + rng.logistic(size=rows) > 0
        data = data[(data.id != 101) | (data.t != 2001)].sample(frac=1)
        data.to_csv("made.csv", index=False)
        return data
"""
PLAIN = """
    truth <- c(beta = 1)
    generate <- function(n, constants) {
      data <- data.frame(d1 = rbinom(n, 1, 0.5), d2 = rbinom(n, 1, 0.5), x1_1 = rnorm(n),
                         x1_2 = rnorm(n), x2_1 = rnorm(n), x2_2 = rnorm(n))
      CHANGE
      data
    }"""


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@needs_python
def test_an_unsorted_unbalanced_panel_with_constants(bundlesim, tmp_path, monkeypatch):
    monkeypatch.setenv("BUNDLESIM_PYTHON", sys.executable)
    (tmp_path / "panel.py").write_text(textwrap.dedent(PANEL))
    sample = table(bundlesim("generate", "panel.py", "--n", 5, "--set", "periods=4").stdout)
    made = sorted(table((tmp_path / "made.csv").read_text()), key=lambda row: (row["id"], row["t"]))
    assert [row["id"] for row in sample] == list("111" + "2222" + "3333" + "4444" + "5555")
    for ours, theirs in zip(sample, made, strict=True):
        assert float(ours["x2_2"]) == float(theirs["x2_2"])
        assert (ours["d2"] == "1") == (theirs["d2"] == "True")

    design = {"name": "mine", "script": "panel.py"}
    experiment = {"design": design, "constants": {"b": [0.5, 2]}, "n": 2000, "estimators": "logit"}
    (tmp_path / "s.json").write_text(json.dumps({"replications": 1, "experiments": experiment}))
    bundlesim("run", "s.json")
    rows = fits(bundlesim)
    assert [row["truth"] for row in rows] == ["0.5", "2"]
    for row in rows:
        assert abs(float(row["estimate"]) - float(row["truth"])) < 4 * float(row["standard_error"])


@needs_r
def test_check_replay_and_a_changed_design(bundlesim, tmp_path):
    summary = bundlesim("check", EXAMPLES / "attention.R", "--set", "inattentive=1").stdout
    assert "1+2=0.0%" in summary and "inattentive=1" in summary
    assert [line.split()[1] for line in summary.splitlines() if line.split()[:1] == ["x1_2"]] == [
        "discrete"
    ]

    (tmp_path / "mine.R").write_text(PLAIN.replace("CHANGE", ""))
    experiment = {"design": "mine.R", "n": 100, "estimators": {"name": "mrc", "bootstrap": 0}}
    (tmp_path / "s.json").write_text(json.dumps({"replications": 2, "experiments": experiment}))
    bundlesim("run", "s.json")
    assert "--study" in bundlesim("replay", OUT, "--replication", 2, status=2).stderr
    assert "identical" in bundlesim("replay", OUT, "--replication", 2, "--study", "s.json").stdout
    (tmp_path / "mine.R").write_text(PLAIN.replace("CHANGE", "if (n < 200) data$d1 <- data$d2"))
    assert "the design mine" in bundlesim("run", "s.json", status=2).stderr


@needs_r
@pytest.mark.parametrize(
    "change, cause",
    [
        ("data$x2_2 <- NULL", "the sample has no column x2_2"),
        ("data$income <- 1", "the column 'income' has no place"),
        ("data$x1_1[7] <- NA", "x1_1 is nan in row 7"),
        ("data$d2[3] <- 2", "d2 is 2 in row 3, not 0 or 1"),
        ("data$d1 <- factor(data$d1)", "d1 holds a value of class factor"),
        ("data <- data[-1, ]", "999 people, and n is 1000"),
        ("data$id <- 4", "id 4 has two rows; a panel needs a column t"),
        ("data$s_1 <- rnorm(n)", "truth lacks rho1"),
        ("stop('no luck')", "mine.R:6: no luck"),
        ("set.seed(1); data[] <- lapply(data, function(x) rbinom(n, 1, 0.5))", "not set a seed"),
        ("calls <<- get0('calls', ifnotfound = 0) + 1; data$x1_1[1] <- calls", "keep no state"),
    ],
)
def test_a_wrong_design_is_refused(bundlesim, tmp_path, change, cause):
    (tmp_path / "mine.R").write_text(PLAIN.replace("CHANGE", change))
    message = bundlesim("generate", "mine.R", "--n", 10, status=2).stderr
    assert message.startswith("bundlesim: mine.R") and cause in message
