"""Tables that the user lays out, against the CSV of the same results."""

import html
import itertools
import json
import random
import re
import subprocess

import pytest
from report_support import LABELS, make_results, rows_of, run_in, tool

NUMBER = r"-?\d+\.\d{3}(?!\d)|-?\d\.\d\de\+\d+"
TITLES = {"Design": "design", "N": "n", "Estimator": "estimator", "Parameter": "parameter",
          "Statistic": "statistic"}  # fmt: skip
WORDS = {"design": ["design1", "design2"], "estimator": ["mrc", "other", "logit"],
         "parameter": ["beta", "gamma", "rho1"],
         "statistic": ["MBIAS", "RMSE", "MAD", "COVERAGE"]}  # fmt: skip
FACTORS = [*WORDS, "n", "eta_scale", "c1", "c2"]
# So that a parameter is shown as the CSV spells it.
PLAIN = [word for name in WORDS["parameter"] for word in ("--name", f"{name}={name}")]


@pytest.fixture(scope="module")
def ragged(tmp_path_factory):
    """Designs differ in their sizes and sweeps, and estimators in their options and parameters."""
    estimators = [
        {"name": "mrc", "c1": [0.6, 1.4], "bootstrap": 9},
        {"name": "mrc", "label": "other", "c1": 1.4, "c2": [1.5, 3], "bootstrap": 0},
        "logit",
    ]
    experiments = [
        {"design": "design1", "constants": {"eta_scale": [1, 2]}, "n": [150, 200]},
        {"design": "design2", "n": [100, 200]},
    ]
    folder = tmp_path_factory.mktemp("ragged")
    experiments = [{**one, "estimators": estimators} for one in experiments]
    (folder / "s.json").write_text(json.dumps({"replications": 5, "experiments": experiments}))
    run_in(folder, "run", "s.json", "--out", "s.h5")
    return folder / "s.h5"


def figures_of(bundlesim, results):
    """The CSV's rows, each with its constants and, for MRC, both bandwidths."""
    figures = []
    for row in rows_of(bundlesim("report", results, "--format", "csv").stdout):
        own = {"c1": "1.4", "c2": "2"} if row["method"] == "mrc" else {}
        own.update(re.findall(r"(\w+)=([^;]+)", f"{row['constants']};{row['tuning']}"))
        figures.append({**row, **own})
    return figures


def html_grids(page):
    for table in re.findall(r"<table.*?</table>", page, re.S):
        yield [
            [
                html.unescape(text)
                for attributes, text in re.findall(r"<t[hd]([^>]*)>([^<]*)", row)
                for _ in range(1 if "heading" in attributes else span(r"colspan=(\d+)", attributes))
            ]
            for row in re.findall(r"<tr.*?</tr>", table, re.S)
        ]


def span(pattern, text):
    found = re.search(pattern, text)
    return int(found[1]) if found else 1


def latex_grids(code):
    code = re.sub(r"\\endfirsthead.*?\\endfoot", "", code, flags=re.S)
    for table in re.findall(r"\\toprule\n(.*?)\\end\{(?:tabular|longtable)", code, re.S):
        grid = []
        for line in re.findall(r"^(.*) \\\\\*?$", table, re.M):
            line = line.replace("$-$", "-").replace("\\_", "_").replace("\\rlap{)}", ")")
            line = re.sub(r"\$N=(\d+)\$", r"N = \1", line).replace("--", "–")
            grid.append([
                re.sub(r"^\\multicolumn\{\d+\}\{.\}\{(?:\\itshape )?(.*)\}$", r"\1", cell.strip())
                for cell in line.split("&")
                for _ in range(span(r"multicolumn\{(\d+)\}\{c", cell))
            ])  # fmt: skip
        yield grid


def markdown_grids(text):
    lines = [line for line in text.splitlines() if line.startswith("|") and ":-" not in line]
    rows = [[c.strip(" *").replace("\\_", "_") for c in line.split("|")[1:-1]] for line in lines]
    yield [row[:1] if re.match(r"\| \*\w", line) else row for line, row in zip(lines, rows)]


def levels_in(words):
    """The levels that a head or a title names."""
    found = {TITLES.get(key, key): value for key, value in re.findall(r"(\w+) = ([\d.]+)", words)}
    for factor, names in WORDS.items():
        found.update({factor: name for name in names if re.search(rf"\b{name}\b", words)})
    return found


def entries_of(grid, stubs):
    """Each entry's levels, its column of the CSV and its text, as a reader would find them."""
    first = next(i for i, row in enumerate(grid) if TITLES.get(row[0], row[0]) in FACTORS)
    heads = [" ".join(column) for column in zip(*grid[: first + 1])]
    names = [TITLES.get(head, head) for head in grid[first][:stubs]]
    panel, down = {}, {}
    for row in grid[first + 1:]:
        if len(row) == 1:
            panel = levels_in(row[0])
            continue
        down.update({name: text for name, text in zip(names, row) if text})
        for head, text in zip(heads[stubs:], row[stubs:]):
            if re.search(NUMBER, text):
                yield panel, {**down, **levels_in(head)}, "mcse" if "(" in text else "value", text


def printed(number):
    return f"{number:.2e}" if abs(number) >= 1e6 else f"{number:.3f}".replace("-0.000", "0.000")


@pytest.mark.parametrize("seed", range(25))
def test_every_entry_of_a_random_layout_is_the_figure_of_the_csv(bundlesim, ragged, seed):
    chance = random.Random(seed)
    factors = chance.sample(FACTORS, chance.randint(2, 6))
    cut = chance.randint(max(1, len(factors) - 3), min(3, len(factors) - 1))
    rows, columns = factors[:cut], factors[cut:]
    chosen = {name: chance.sample(WORDS[name], chance.randint(2, 3)) for name in list(WORDS)[2:]}
    sizes = chance.choice([["100", "150", "200"], ["200", "100"]])
    args = ["report", ragged, "--rows", ",".join(rows), "--columns", ",".join(columns), "--mcse"]
    args += [word for name in chosen for word in (f"--{name}s", ",".join(chosen[name]))]
    args += [*PLAIN, "--where", "n=" + ",".join(sizes), "--no-notes"]
    figures = [
        figure
        for figure in figures_of(bundlesim, ragged)
        if figure["n"] in sizes and all(figure[name] in chosen[name] for name in chosen)
    ]
    readers = {"html": html_grids, "latex-tables": latex_grids, "markdown": markdown_grids}
    for name, grids in readers.items():
        met, texts = set(), []
        for grid in grids(bundlesim(*args, "--format", name).stdout):
            for panel, place, column, text in entries_of(grid, len(rows)):
                # An estimator without the option stands in every panel of that option.
                (position,) = [
                    i
                    for i, figure in enumerate(figures)
                    if all(figure.get(f, "–") == place.get(f, "–") for f in factors)
                    and all(figure.get(f, level) == level for f, level in panel.items())
                ]
                assert text.strip("()") == printed(float(figures[position][column]))
                met.add(position)
                texts.append(text.strip("()"))
        assert met == {i for i, figure in enumerate(figures) if figure["value"]}, name
    assert sorted(re.findall(NUMBER, bundlesim(*args).stdout)) == sorted(texts)


def test_levels_keep_the_order_in_which_they_are_named(bundlesim, ragged):
    args = ["--rows", "design,n", "--columns", "estimator,statistic", "--parameters", "beta"]
    args += ["--designs", "design2,design1", "--estimators", "logit,other"]
    args += ["--statistics", "mad,MBIAS"]
    args += ["--where", "n=200,150,100", "--where", "c2=3.0", "--where", "eta_scale=1"]
    text = bundlesim("report", ragged, *args, "--format", "markdown", "--name", "mbias=Bias").stdout
    (grid,) = markdown_grids(text)
    assert grid[0][:6] == ["Design", "N", "logit MAD", "logit Bias", "other MAD", "other Bias"]
    assert [row[:2] for row in grid[1:]] == [
        ["design2", "200"], ["", "100"], ["design1", "200"], ["", "150"]
    ]  # fmt: skip
    assert "Throughout: eta\\_scale = 1; c2 = 3; β" in text and "Bias: mean error." in text


def test_the_best_of_a_row_is_the_nearest_to_its_aim(bundlesim, ragged):
    aims = {"MBIAS": 0, "RMSE": 0, "COVERAGE": 0.95}
    args = ["--rows", "parameter", "--columns", "n,statistic,estimator,c1", "--format", "markdown"]
    args += ["--statistics", ",".join(aims), "--designs", "design1", "--where", "eta_scale=2"]
    args += ["--estimators", "logit,mrc", "--where", "c2=2", "--parameters", "beta", "--mark-best"]
    text = bundlesim("report", ragged, *args, "--digits", 9).stdout
    heads, _, entries = [line.split("|")[2:-1] for line in text.splitlines() if line[:1] == "|"]
    contests = itertools.groupby(zip(heads, entries), lambda pair: pair[0].split(", ")[:2])
    for (_, statistic), rivals in itertools.islice(contests, 6):
        entries = [entry for _, entry in rivals]
        misses = [round(abs(float(entry.strip(" *")) - aims[statistic]), 9) for entry in entries]
        assert len(misses) == 3
        assert ["**" in entry for entry in entries] == [miss == min(misses) for miss in misses]


def test_intervals_of_different_levels_are_no_rivals(bundlesim, tmp_path):
    estimators = [{"name": name, "level": [0.8, 0.95]} for name in ("logit", "pairwise")]
    results = make_results(tmp_path, "s", estimators, replications=6)
    args = ["report", results, "--rows", "n", "--parameters", "beta", "--format", "markdown"]
    marked = [*args, "--columns", "level,estimator", "--statistics", "LENGTH", "--mark-best"]
    row = re.search(r"^\| 200 .*", bundlesim(*marked).stdout, re.M)[0].split("|")
    assert [sum("**" in entry for entry in row[i:i + 2]) for i in (2, 4)] == [1, 1]
    args += ["--statistics", "COVERAGE,RMSE", "--level", "0.9", "--name", "COVERAGE_90=Ninety"]
    assert "| N | COVERAGE | Ninety | RMSE |" in bundlesim(*args).stdout


def test_captions_and_names_stay_text(bundlesim, labelled, tmp_path):
    caption, name = LABELS[2] + " <b>*a*</b>", "\\input{x} <i>$_| [1]"
    args = ["report", labelled, "--rows", "estimator", "--columns", "parameter"]
    args += ["--caption", caption]
    args += ["--name", f"{LABELS[1]}={name}", "--name", f"n={name}", "--name", f"beta={name}"]
    args += ["--statistics", "RMSE", "--label", "tab:mine", "--format"]
    text = bundlesim(*args, "text").stdout
    assert caption in text and text.count(name) >= 5
    page = bundlesim(*args, "html").stdout
    assert not re.search("<(b|i|script)>", page) and html.escape(name) in page
    markdown = bundlesim(*args, "markdown").stdout
    assert not re.search(r"<|(?<!\\)[\[$_]", markdown)
    rows = re.findall(r"^\|.*", markdown, re.M)
    assert len({len(re.findall(r"(?<!\\)\|", row)) for row in rows}) == 1
    bundlesim(*args, "latex", "--out", "a.tex")
    assert "\\label{tab:mine}" in (tmp_path / "a.tex").read_text()
    typeset = compiled(tmp_path, "a")
    assert "<b>*a*</b>" in typeset and "\\input{x} <i>$" in typeset


def compiled(folder, name):
    """The text of a document that fits its page."""
    command = [tool("pdflatex"), "-no-shell-escape", "-interaction=nonstopmode", name]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout
    return subprocess.check_output([tool("pdftotext"), f"{name}.pdf", "-"], cwd=folder, text=True)


@pytest.mark.parametrize("width", [8.4, 12, 16])
def test_a_wide_table_is_split_to_its_width(bundlesim, ragged, tmp_path, width):
    args = ["--rows", "design", "--columns", "estimator,c1,statistic", "--where", "n=200"]
    args += ["--parameters", "beta", "--mcse", "--format", "latex-tables", "--width", width]
    table = bundlesim("report", ragged, *args).stdout
    (tmp_path / "a.tex").write_text(
        f"\\documentclass[12pt]{{article}}\\usepackage{{booktabs,longtable}}\\textwidth={width}cm"
        f"\\begin{{document}}{table}\\end{{document}}"
    )
    assert "(continued)" in compiled(tmp_path, "a")


def test_a_table_without_notes_warns_on_standard_error(bundlesim, tmp_path):
    experiment = {"design": "design1", "constants": {"eta_scale": 0}, "n": 100}
    experiment["estimators"] = "logit"
    (tmp_path / "s.json").write_text(json.dumps({"replications": 12, "experiments": [experiment]}))
    bundlesim("run", "s.json", "--out", "s.h5")
    noted = bundlesim("report", "s.h5", "--rows", "parameter")
    bare = bundlesim("report", "s.h5", "--rows", "parameter", "--no-notes")
    for words in ("not identified", "left out"):
        assert words in " ".join(noted.stdout.split()) and words not in noted.stderr
        assert words in bare.stderr and words not in bare.stdout


@pytest.mark.parametrize(
    "args, message",
    [
        ("--rows desing", "did you mean 'design'"),
        ("--rows n --columns N", "named twice"),
        ("--rows n --format csv", "only the formats text"),
        ("--rows n --x c1", "ask for one of"),
        ("--rows c1 --estimators logit", "no selected figure has a value of 'c1'"),
        ("--rows n --where n=250", "n is never '250', only 150, 200, 100"),
        ("--rows n --where n=100 --designs design1", "no selected figure meets"),
        ("--rows n --where design=design1", "use --designs"),
        ("--rows n --where n", "no equals sign"),
        ("--rows n --name MBAIS=Bias", "did you mean 'MBIAS'"),
        ("--rows n --label a}b", "only letters"),
        ("--rows n --width nan", "is not from 5 to 100"),
        ("--rows estimator --mark-best", "no row has two figures"),
        ("--rows design,estimator,parameter,n,c1,c2 --width 6 --format latex", "take a factor out"),
        ("--caption Mine", "it needs --rows"),
    ],
)
def test_a_wrong_layout_is_refused(bundlesim, ragged, args, message):
    done = bundlesim("report", ragged, *args.split(), status=2)
    assert message in done.stderr and done.stdout == ""
