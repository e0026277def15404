"""The page that `run` and `reproduce` write, in Chromium at desktop and phone widths."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from report_support import LABELS, rows_of, tool


@pytest.fixture
def views_of(tmp_path):
    """What the browser shows at each width, after the checks that every page must pass."""
    browser = tool("chromium", "chromium-browser", "google-chrome")

    def look(results):
        shutil.copy(results.with_suffix(".html"), tmp_path / "page.html")
        inspector = Path(shutil.copy(Path(__file__).with_name("inspect_page.html"), tmp_path))
        flags = [
            "--headless",
            "--no-sandbox",  # The sandbox refuses to start as root, as in a container.
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--hide-scrollbars",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files",
            f"--user-data-dir={tmp_path / 'profile'}",
            "--dump-dom",
        ]
        done = subprocess.run(
            [browser, *flags, inspector.as_uri()], capture_output=True, text=True, timeout=300
        )
        found = re.search('<pre id="found">(.+?)</pre>', done.stdout)
        assert found, done.stderr
        views = json.loads(html.unescape(found[1]))
        assert [view["width"] for view in views] == [1280, 360]
        for view in views:
            assert view["overflow"] == view["foreign"] == view["dead_links"] == 0
            assert view["sections"][-1] == "Provenance"
            assert not view["nav_cut"]
            assert [name for name, table in view["tables"].items() if table["scrolls"]] == []
            for name, facets in view["plots"].items():
                for facet in facets:
                    assert facet["drawn"] > 0 and facet["scale"] > 0.85, name
                    assert facet["illegible"] == [], name
        return views

    return look


def three_decimals(text):
    return f"{round(float(text), 3) + 0:.3f}"


def test_the_page_of_reproduce(bundlesim, reproduced, views_of):
    figures = rows_of(bundlesim("report", reproduced, "--format", "csv").stdout)
    matched = sum(row["match"] == "true" for row in figures)
    for view in views_of(reproduced):
        assert view["answer"] == f"{matched} of 336 figures match the paper's."
        assert "reproduce" in view["command"]
        for name in {row["table"] for row in figures}:
            table = view["tables"][f"table-{name.lower()}"]
            rows = [row for row in figures if row["table"] == name]
            expected = [three_decimals(row[key]) for row in rows for key in ("value", "published")]
            assert sorted(text.rstrip("*") for text in table["numbers"]) == sorted(expected)
            assert table["marked"] == sum(row["match"] == "false" for row in rows)
        assert sum(len(facet["hints"]) for facet in view["plots"]["plot-agreement"]) == 336
        assert {"plot-rate-design4", "plot-zipper-design3-ms"} <= set(view["plots"])


def test_the_page_of_a_bandwidth_grid(bundlesim, grid, views_of):
    rmse = rows_of(bundlesim("report", grid, "--format", "csv", "--statistics", "RMSE").stdout)
    squares = {}
    for row in rmse:
        if row["n"] == "200":
            squares[row["tuning"]] = squares.get(row["tuning"], 0) + float(row["value"]) ** 2
    best = min(squares, key=squares.get).replace("=", " = ").replace(";", ", ")
    for view in views_of(grid):
        assert f"the best point is {best}." in view["answer"]
        heat = view["plots"]["plot-heat-rmse-design1-mrc"]
        assert all({"c1", "c2"} <= set(facet["labels"]) for facet in heat)
        shown = [text for facet in heat for text in facet["labels"][:16]]
        assert sorted(shown) == sorted(three_decimals(row["value"]) for row in rmse)
        assert len(view["plots"]["plot-distribution-design1-mrc"]) == 4


def test_a_histogram_shares_a_row_with_its_quantile_plot(bundlesim, tmp_path, views_of):
    design = {"name": "three", "extends": "design1", "covariates": {"bundle": ["w1"]}}
    design |= {"coefficients": {"gamma": None}, "variables": {"w2": None}}
    experiment = {"design": design, "n": 200, "estimators": [{"name": "logit"}, {"name": "lad"}]}
    (tmp_path / "s.json").write_text(json.dumps({"replications": 20, "experiments": [experiment]}))
    bundlesim("run", "s.json", "--out", "s.h5")
    desktop = views_of(tmp_path / "s.h5")[0]
    tops = [facet["top"] for facet in desktop["plots"]["plot-distribution-three-logit"]]
    assert len(tops) == 6 and tops[0::2] == tops[1::2]


def test_labels_stay_text_in_the_page(labelled, views_of):
    for view in views_of(labelled):
        assert view["title"] == LABELS[0]
        headings = [table["heading"] for table in view["tables"].values()]
        assert all(f"design1, {label}: estimates" in headings for label in LABELS)


def test_a_study_of_many_factors_gets_a_nested_loop_plot(bundlesim, tmp_path, views_of):
    experiments = [
        {"design": name, "constants": {"eta_scale": [1, 2]}, "n": [150, 300], "estimators": "logit"}
        for name in ("design1", "design2")
    ]
    (tmp_path / "s.json").write_text(json.dumps({"replications": 3, "experiments": experiments}))
    bundlesim("run", "s.json", "--out", "s.h5")
    for view in views_of(tmp_path / "s.h5"):
        assert [len(facets) for name, facets in view["plots"].items() if "nested" in name] == [4]
