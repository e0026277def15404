"""Figures against any factor, PDF, and the exhibits that a study holds."""

import json
import os
import re
import subprocess
from xml.etree import ElementTree

import pytest
from conftest import PROGRAM, ROOT
from report_support import LABELS, make_results, rows_of, tool
from scripts_support import needs_python

SVG = "{http://www.w3.org/2000/svg}"


def output_of(name, *args):
    return subprocess.check_output([tool(name), *map(str, args)])


def text_of(pdf):
    return " ".join(output_of("pdftotext", "-raw", pdf, "-").decode().split())


def heights(svg):
    """For each line of the first facet, its corners in the units of the vertical axis."""
    root = ElementTree.fromstring(svg)
    ticks = [
        (float(text.get("y")) - 4, float(text.text.replace("−", "-")))
        for text in root.iter(SVG + "text")
        if text.get("text-anchor") == "end"
    ]
    (y0, v0), (y1, v1) = ticks[0], ticks[-1]
    return [
        [v0 + (float(y) + 24 - y0) * (v1 - v0) / (y1 - y0) for y in re.findall(r" ([-\d.]+)", d)]
        for path in root.find(SVG + "svg")
        if path.get("fill") == "none" and (d := path.get("d"))
    ]


def test_a_figure_draws_the_values_and_errors_of_the_csv(bundlesim, grid):
    args = ["report", grid, "--statistics", "MAD", "--parameters", "gamma", "--where", "c2=2"]
    figures = rows_of(bundlesim(*args, "--format", "csv").stdout)
    assert len(figures) == 8
    drawn = heights(bundlesim(*args, "--x", "c1", "--lines", "n", "--format", "svg").stdout)
    for n, line, bars in zip(("100", "200"), drawn[::2], drawn[1::2], strict=True):
        own = [(float(row["value"]), float(row["mcse"])) for row in figures if row["n"] == n]
        assert line == pytest.approx([value for value, _ in own], abs=0.005)
        ends = [value + side * mcse for value, mcse in own for side in (-2, 2)]
        assert bars == pytest.approx(ends, abs=0.005)
    bare = bundlesim(*args, "--x", "c1", "--lines", "n", "--format", "svg", "--no-mcse").stdout
    assert heights(bare) == drawn[::2]

    # The nested loops: the floor, a staircase for each factor, and then the figures'.
    _, outer, inner, steps, _ = heights(bundlesim(*args, "--x", "c1,n", "--format", "svg").stdout)
    figures.sort(key=lambda row: (float(re.match(r"c1=([\d.]+)", row["tuning"])[1]), row["n"]))
    assert steps[::2] == pytest.approx([float(row["value"]) for row in figures], abs=0.005)
    ranks = [[sorted(set(stairs)).index(y) for y in stairs[::2]] for stairs in (outer, inner)]
    assert ranks == [[0, 0, 1, 1, 2, 2, 3, 3], [0, 1] * 4]


def test_a_pdf_has_the_words_of_the_svg_in_embedded_fonts(bundlesim, labelled, tmp_path):
    args = ["report", labelled, "--x", "n", "--statistics", "RMSE", "--caption", "<a> & ρ₁ \\x"]
    for name in ("a.svg", "a.pdf", "b.pdf"):
        bundlesim(*args, "--out", name)
    pdf = tmp_path / "a.pdf"
    assert pdf.read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert b"CreationDate" not in output_of("pdfinfo", pdf)
    words = [text.text or "" for text in ElementTree.parse(tmp_path / "a.svg").iter(SVG + "text")]
    assert {"<a> & ρ₁ \\x", *LABELS} <= set(words)
    shown = text_of(pdf).replace("[U+4E2D]", "中").replace(" ", "")
    assert [word for word in words if word.replace(" ", "") not in shown] == []
    fonts = output_of("pdffonts", pdf).decode().splitlines()[2:]
    assert fonts and all(line.split()[-5] == "yes" for line in fonts)
    assert len(output_of("pdfimages", "-list", pdf).splitlines()) == 2


def test_a_figure_for_a_column_reads_in_grey(bundlesim, grid, tmp_path):
    args = ["report", grid, "--x", "c1", "--lines", "n,c2", "--statistics", "MAD", "--width", 8.4]
    bundlesim(*args, "--no-notes", "--out", "a.pdf")
    boxes = output_of("pdftotext", "-bbox", tmp_path / "a.pdf", "-").decode()
    points = 8.4 / 2.54 * 72
    assert float(re.search(r'page width="([\d.]+)', boxes)[1]) == pytest.approx(points, 0.01)
    for box in re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">\w\w', boxes):
        left, top, right, foot = map(float, box)
        assert min(right - left, foot - top) > 7 and left > 0 and right < points
    area = ElementTree.fromstring(bundlesim(*args, "--format", "svg").stdout).find(SVG + "svg")
    lines = [path for path in area if path.get("stroke-width") == "1.5"]
    assert len({path.get("stroke-dasharray") for path in lines}) == len(lines) == 8


def test_the_latex_report_includes_its_figures_and_compiles_without_them(bundlesim, grid, tmp_path):
    def typeset():
        command = [tool("pdflatex"), "-interaction=batchmode", "-jobname=a", "my report.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return text_of(tmp_path / "a.pdf")

    bundlesim("report", grid, "--plots", "rate", "--statistics", "RMSE", "--out", "my report.tex")
    assert all(words in typeset() for words in ("RMSE (log scale)", "Figure 1: design1"))
    (picture,) = tmp_path.glob("*-figures/*.pdf")
    picture.unlink()
    assert "is missing" in typeset()


@pytest.mark.parametrize(
    "args, message",
    [
        ("--x n", "figure.pdf"),
        ("--x n --format latex", "give --out FILE.tex"),
        ("--x n --out a.pdf", "(c1, c2, parameter, statistic) make 192 panels"),
        ("--x n --lines c1,c2 --out a.pdf", "16 lines cannot be told apart"),
        ("--plots heat --caption Mine --out a.pdf", "2 plots for one caption"),
        ("--lines n --out a.pdf", "it needs --x"),
        ("--exhibits", 'its study has no "exhibits"'),
        ("--exhibits --digits 2", "the study sets this"),
    ],
)
def test_a_wrong_figure_is_refused(bundlesim, grid, tmp_path, args, message):
    done = bundlesim("report", grid, *args.split(), status=2)
    assert message in done.stderr and not list(tmp_path.iterdir())


def test_a_study_makes_its_exhibits_and_its_results_make_them_again(bundlesim, tmp_path):
    table = {"rows": "n", "statistics": ["RMSE"], "where": {"n": [200]}, "digits": 2}
    exhibits = {"first": table, "by_n": {"x": "n"}, "rate": {"plots": "rate"}}
    results = make_results(tmp_path, "s", ["logit"], exhibits=exhibits, names={"RMSE": "Error"})

    def files(folder):
        return {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}

    made = files("s-exhibits")
    # 24 panels take four pages.
    parts = [f"by_n.{page}.pdf" for page in (1, 2, 3, 4)]
    assert sorted(made) == [*parts, "by_n.tex", "first.tex", "rate.pdf", "rate.tex"]
    flags = "--rows n --statistics RMSE --where n=200 --digits 2 --name RMSE=Error "
    flags += "--label tab:first --format latex-tables"
    alone = bundlesim("report", results, *flags.split()).stdout
    assert made["first.tex"].decode() == alone
    study = json.loads((tmp_path / "s.json").read_text())
    (tmp_path / "s.json").unlink()
    bundlesim("report", results, "--exhibits", "--out", "again")
    assert files("again") == made

    study["exhibits"] = {"first": {**table, "caption": "Reworded"}}
    (tmp_path / "s.json").write_text(json.dumps(study))
    bundlesim("run", "s.json", "--out", results)
    assert b"Reworded" in files("s-exhibits")["first.tex"]
    assert bundlesim("report", results, "--exhibits").stdout.startswith("Reworded")

    # The file keeps the larger study, but not its exhibits.
    study["exhibits"] = {"first": {**table, "caption": "Reworded again"}}
    (tmp_path / "s.json").write_text(json.dumps(study))
    bundlesim("run", "s.json", "--out", results, "--replications", 2)
    assert bundlesim("report", results, "--exhibits").stdout.startswith("Reworded again")


@pytest.mark.parametrize(
    "exhibits, message",
    [
        ({"a": {"rows": "desing"}}, "exhibits.a: rows: unknown factor 'desing'"),
        ({"a": {"row": "n"}}, "did you mean 'rows'"),
        ({"a": {"x": "n", "estimators": "mrc"}}, "unknown estimator 'mrc'"),
        ({"a": {"x": "n", "mark_best": True}}, "mark_best: it needs"),
        ({"a": {"caption": "Mine"}}, 'a table needs "rows"'),
        ({"../a": {"rows": "n"}}, "its file's"),
        ({"a": {"rows": "n"}, "A": {"rows": "n"}}, "would share its file"),
    ],
)
def test_a_wrong_exhibit_is_found_before_any_fit(bundlesim, tmp_path, exhibits, message):
    experiment = {"design": "design1", "n": 100, "estimators": "logit"}
    study = {"experiments": [experiment], "exhibits": exhibits}
    (tmp_path / "s.json").write_text(json.dumps(study))
    for command in ("run", "check"):
        done = bundlesim(command, "s.json", status=2)
        assert "s.json:1:" in done.stderr and message in done.stderr
    assert not (tmp_path / "results").exists()


@needs_python
def test_one_command_makes_the_example_paper(scripted, tmp_path):
    tool("pdflatex")
    done = subprocess.run(
        [ROOT / "examples/paper/make.sh", "--replications", "4"],
        cwd=tmp_path,
        env={**os.environ, "BUNDLESIM": str(PROGRAM)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    log = (tmp_path / "results/paper.log").read_text(errors="replace")
    assert re.findall("Overfull|undefined|Rerun", log) == []
    text = text_of(tmp_path / "results/paper.pdf")
    assert all(words in text for words in ("Table 1: Bias", "Table 2: Coverage", "Figure 1: Power"))
    assert "Rejection rate" in text and text.count("Slopes") >= 4
