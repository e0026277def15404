"""Every example runs, and where it meets an estimator's assumptions the RMSE falls with N."""

import json
import math
import re

import pytest
from conftest import PROGRAM, ROOT
from designs_support import figures, write_json

# The build puts each plugin's study beside the plugin.
STUDIES = sorted(ROOT.glob("examples/*.json")) + [
    PROGRAM.parent / path.relative_to(ROOT) for path in sorted(ROOT.glob("examples/plugins/*.json"))
]
THREE_COVARIATES = str(ROOT / "examples/designs/three_covariates.json")


def meets_assumptions(row):
    broken = "habit=1" in row["design"] + row["tuning"] or "ridge=0.1" in row["tuning"]
    return row["estimator"] != "logit" and not broken


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_rmse_falls_with_n(bundlesim, study):
    replications = 30 if '"lad"' in study.read_text() else 120
    rows = figures(bundlesim, study, "--replications", replications)
    series = {}
    for row in rows:
        if row["statistic"] == "RMSE" and meets_assumptions(row):
            assert row["replications"] == str(replications)
            series.setdefault((row["estimator"], row["parameter"]), []).append(float(row["value"]))
    assert series
    for key, (small, large) in series.items():
        assert large < small, key


def test_on_the_misspecified_design_the_logit_alone_is_badly_biased(bundlesim, tmp_path):
    estimators = [{"name": "mrc", "bootstrap": 0}, "lad", "logit"]
    experiment = {"design": "misspecified", "n": 800, "estimators": estimators}
    study = write_json(tmp_path / "study.json", {"replications": 20, "experiments": [experiment]})
    rows = [row for row in figures(bundlesim, study) if row["statistic"] == "MBIAS"]
    assert len(rows) == 6
    for row in rows:
        assert (abs(float(row["value"])) > 0.27) == (row["estimator"] == "logit"), row


@pytest.mark.parametrize(
    "design, n, fixed, axes",
    [
        ("design2", 150, {"name": "mrc", "bootstrap": 19}, {"c1": [0.6, 1.4], "c2": [2, 2.8]}),
        ("design4", 400, {"name": "ms", "bootstrap": 19}, {"c3": [1, 2.5], "c4": [1, 2]}),
        ("design1", 60, {"name": "lad"}, {"lower": [-5, -3], "upper": [4, 6]}),
        (THREE_COVARIATES, 100, {"name": "mrc", "bootstrap": 5}, {"c1": [1, 2], "c2": [2, 3]}),
    ],
)
def test_a_grid_point_gives_the_figures_of_a_study_of_it_alone(
    bundlesim, tmp_path, design, n, fixed, axes
):
    def values(name, options):
        experiment = {"design": design, "n": n, "estimators": [{**fixed, **options}]}
        study = write_json(tmp_path / name, {"replications": 4, "experiments": [experiment]})
        return figures(bundlesim, study)

    point = {name: listed[-1] for name, listed in axes.items()}
    grid = values("grid.json", axes)
    alone = values("alone.json", point)
    assert alone and len(grid) == len(alone) * math.prod(map(len, axes.values()))
    keys = ["parameter", "statistic", "value", "mcse"]
    at_point = [row for row in grid if all(f"{k}={v}" in row["tuning"] for k, v in point.items())]
    assert [[row[k] for k in keys] for row in at_point] == [[row[k] for k in keys] for row in alone]


def test_the_manual_lists_every_built_in_design():
    table = (ROOT / "docs/designs.md").read_text().split("## Built-in designs")[1].split("##")[0]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.*?) \|", table, re.M)))
    assert sorted(listed) == sorted(path.stem for path in ROOT.glob("designs/library/*.json"))


RECIPES = {
    name: json.loads(text)
    for name, text in re.findall(
        r"<!-- file: (\w+)\.json -->\n```json\n(.*?)```",
        (ROOT / "docs/examples.md").read_text(),
        re.S,
    )
    if "extends" in text
}
# The constant that, by the page, takes each recipe out of the model unless it is 0.
BREAKING = {
    "random_coefficient": "spread",
    "endogenous": "r",
    "mismeasured": "noise",
    "habit": "habit",
    "attrition": "selective",
}


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_runs_and_is_warned_of_just_where_it_breaks_the_model(bundlesim, tmp_path, name):
    (tmp_path / "survey.csv").write_text(bundlesim("generate", "design2", "--n", 500).stdout)
    write_json(tmp_path / "recipe.json", RECIPES[name])
    constants = {BREAKING[name]: [0, 0.3]} if name in BREAKING else {}
    experiment = {"design": "recipe.json", "constants": constants, "n": 400, "estimators": "logit"}
    study = write_json(tmp_path / "study.json", {"replications": 2, "experiments": [experiment]})
    assert {row["replications"] for row in figures(bundlesim, study)} == {"2"}
    warned = re.findall(r"^Warning: (.*?):", bundlesim("check", study, "--no-pilot").stdout, re.M)
    assert set(warned) == {f"recipe {constant}=0.3" for constant in constants}
