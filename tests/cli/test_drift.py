"""The protocol `published`, at one N of each table, still gives the paper's figures."""

import csv
import json
import math

import pytest
from conftest import ROOT

REPLICATIONS = 200
# Of some hundred comparisons, one may pass 3 by chance.
LIMIT = 4
# docs/reproduction.md says how these differ.
KNOWN_TO_DIFFER = {"3B", "4B", "4C"}
KEY = ("design", "n", "parameter", "statistic")


def protocol():
    study = json.loads((ROOT / "studies/published.json").read_text())
    # At the smallest N, the noise in LAD's figures would hide a changed first stage.
    experiments = [
        {**experiment, "n": experiment["n"][estimator["name"] == "lad"], "estimators": [estimator]}
        for experiment in study["experiments"]
        for estimator in experiment["estimators"]
    ]
    return {**study, "experiments": experiments, "replications": REPLICATIONS}


def z_scores(bundlesim, folder, study):
    (folder / "study.json").write_text(json.dumps(study))
    bundlesim("run", "study.json", "--out", "study.h5")
    report = bundlesim("report", "study.h5", "--format", "csv").stdout
    ours = {
        (row["estimator"], *map(row.get, KEY)): row for row in csv.DictReader(report.splitlines())
    }
    scores = {}
    with open(ROOT / "reports/paper/published.csv") as file:
        for paper in csv.DictReader(file):
            key = (paper["estimator"], *map(paper.get, KEY))
            if key in ours and paper["table"] not in KNOWN_TO_DIFFER:
                variance = float(ours[key]["mcse"]) ** 2 * (1 + REPLICATIONS / 1000) + 0.0005**2
                difference = float(ours[key]["value"]) - float(paper["value"])
                scores[key] = difference / math.sqrt(variance)
    return scores


def test_the_tables_have_not_drifted(bundlesim, tmp_path):
    scores = z_scores(bundlesim, tmp_path, protocol())
    assert len(scores) == 88
    assert {key: z for key, z in scores.items() if abs(z) > LIMIT} == {}


@pytest.mark.parametrize(
    "experiment, options, constants",
    [
        (0, {"c1": 1.3}, {}),
        (1, {"order": 4}, {}),
        (4, {"upper": 3}, {}),
        (0, {}, {"eta_scale": 0.7}),
    ],
)
def test_a_changed_estimator_or_design_shows_as_drift(
    bundlesim, tmp_path, experiment, options, constants
):
    study = protocol()
    chosen = study["experiments"][experiment]
    changed = {**chosen["estimators"][0], **options}
    study["experiments"] = [{**chosen, "constants": constants, "estimators": [changed]}]
    assert max(map(abs, z_scores(bundlesim, tmp_path, study).values())) > LIMIT
