"""The report command: its figures, its files and its refusals."""

import json
import re
import shutil
import subprocess
from collections import defaultdict
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import ROOT
from report_support import LABELS, rows_of, tool

CELL = ("design", "estimator", "n", "tuning", "parameter")


def test_the_csv_of_reproduce_has_the_336_published_figures(bundlesim, reproduced):
    def keyed(rows, column):
        names = ("table", "design", "estimator", "n", "parameter", "statistic")
        return sorted((*(row[name] for name in names), float(row[column])) for row in rows)

    ours = rows_of(bundlesim("report", reproduced, "--format", "csv").stdout)
    published = rows_of((ROOT / "reports/paper/published.csv").read_text())
    assert len(ours) == 336
    assert keyed(ours, "published") == keyed(published, "value")
    assert all(float(row["mcse"]) >= 0 and row["replications"] == "3" for row in ours)


def test_the_figures_follow_from_the_exported_replications(bundlesim, grid):
    draws = defaultdict(list)
    for row in rows_of(bundlesim("report", grid, "--format", "replications").stdout):
        if not row["failure"]:
            errors = [float(row[k]) - float(row["truth"]) for k in ("estimate", "lower", "upper")]
            draws[tuple(row[name] for name in CELL)].append(errors)
    figures = rows_of(bundlesim("report", grid, "--format", "csv").stdout)
    assert len(figures) == 2 * 16 * 2 * 6
    for row in figures:
        error, lower, upper = np.array(draws[tuple(row[name] for name in CELL)]).T
        expected = {
            "MBIAS": error.mean(),
            "RMSE": np.sqrt(np.mean(error**2)),
            "MED": np.median(error),
            "MAD": np.median(abs(error)),
            "COVERAGE": np.mean((lower <= 0) & (0 <= upper)),
            "LENGTH": np.mean(upper - lower),
        }
        assert float(row["value"]) == pytest.approx(expected[row["statistic"]])
        assert int(row["replications"]) == len(error)


def test_report_repeats_what_run_printed_and_switches_change_it(bundlesim, grid, reproduced):
    text = bundlesim("report", grid).stdout
    without = bundlesim("report", grid, "--no-mcse").stdout
    assert text == bundlesim("run", grid.with_suffix(".json"), "--out", grid).stdout
    # Four statistics at two sample sizes: beta at each c1, and gamma at each c1 and c2.
    assert text.count("(0.") > 4 * 2 * (4 + 16) > without.count("(0.")
    assert "0.534" in bundlesim("report", reproduced).stdout
    assert "figures match" not in bundlesim("report", reproduced, "--no-compare").stdout


def test_labels_stay_text(bundlesim, labelled, tmp_path):
    def report(name, *args):
        return bundlesim("report", labelled, "--format", name, *args).stdout

    assert {row["estimator"] for row in rows_of(report("csv"))} == {
        LABELS[0], "'" + LABELS[1], LABELS[2]
    }  # fmt: skip
    assert {one["estimator"] for one in json.loads(report("json"))["figures"]} == set(LABELS)
    for table in re.findall(r"(?:^\|.*\n)+", report("markdown"), re.MULTILINE):
        assert len({len(re.findall(r"(?<!\\)\|", line)) for line in table.splitlines()}) == 1
    report("svg", "--out", "plots")
    plots = [ElementTree.parse(path).getroot() for path in tmp_path.glob("plots/*")]
    names = [plot.get("aria-label") for plot in plots]
    assert all(any(label in name for name in names) for label in LABELS)


def test_a_label_with_a_comma_can_be_chosen(bundlesim, labelled):
    chosen = f"{LABELS[2]}, {LABELS[0]}"
    args = ("--format", "json", "--estimators", chosen, "--paired", chosen)
    report = json.loads(bundlesim("report", labelled, *args).stdout)
    assert {one["estimator"] for one in report["figures"]} == {LABELS[0], LABELS[2]}
    assert {one["estimator"] for one in report["paired"]} == {f"{LABELS[2]} minus {LABELS[0]}"}


@pytest.mark.parametrize("study", ["reproduced", "grid", "labelled"])
def test_latex_compiles_and_fits_the_page(bundlesim, study, request, tmp_path):
    pdflatex = tool("pdflatex")
    results = request.getfixturevalue(study)
    bundlesim("report", results, "--out", "whole.tex", "--mcse")
    bundlesim("report", results, "--format", "latex-tables", "--out", "tables")
    inputs = [f"\\input{{tables/{path.stem}}}\\clearpage" for path in tmp_path.glob("tables/*")]
    assert len(inputs) >= 4
    (tmp_path / "parts.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs,longtable}\\setlength{\\textwidth}{16cm}"
        "\\begin{document}" + "\n".join(inputs) + "\\end{document}"
    )
    for name in ("whole", "parts"):
        command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert done.returncode == 0, done.stdout
        assert re.findall("(?:Overfull|too large|multiply.defined).*", done.stdout) == []


def test_the_ending_of_out_names_the_format(bundlesim, grid, tmp_path):
    for ending, name in {"csv": "csv", "md": "markdown", "HTML": "html", "txt": "text"}.items():
        assert bundlesim("report", grid, "--out", f"a.{ending}").stdout == ""
        assert (tmp_path / f"a.{ending}").read_text() == (
            bundlesim("report", grid, "--format", name).stdout
        )
    bundlesim("report", grid, "--plots", "rate", "--out", "a.svg")
    assert "RMSE against N" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    "args, message",
    [
        (["--format", "htlm"], "did you mean 'html'"),
        (["--statistics", "RMSE,covrage"], "did you mean 'COVERAGE'"),
        (["--estimators", "lad"], "unknown estimator 'lad'"),
        (["--digits", "40"], "from 0 to 10"),
        (["--tables", "3A"], "no figure in this selection"),
        (["--format", "svg"], "name a folder with --out"),
        (["--plots", "rate"], "only the formats html and svg"),
        (["--format", "csv", "--out", ""], "name a file"),
        (["--out", "a.docx"], "give --format"),
        (["--out", "absent/a.csv"], "cannot write"),
        (["--format", "csv", "--out", "."], "is a folder"),
        (["--format", "csv", "--out", "results.copy"], "place of a results file"),
        (["--format", "svg", "--out", "old.csv"], "cannot make the folder"),
        (["--out", "old.csv", "--parameters", "delta"], "unknown parameter"),
    ],
)
def test_a_wrong_call_is_refused_and_changes_no_file(bundlesim, grid, tmp_path, args, message):
    shutil.copy(grid, tmp_path / "results.copy")
    (tmp_path / "old.csv").write_text("kept")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = bundlesim("report", grid, *args, status=2)
    assert message in done.stderr and done.stdout == ""
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("name", ["absent.h5", "text.h5", "cut.h5"])
def test_a_bad_file_is_named(bundlesim, grid, tmp_path, name):
    (tmp_path / "text.h5").write_text("design,n\n")
    (tmp_path / "cut.h5").write_bytes(grid.read_bytes()[: grid.stat().st_size // 2])
    done = bundlesim("report", grid, name, status=2)
    assert name in done.stderr and done.stdout == "" and len(done.stderr.splitlines()) == 1
