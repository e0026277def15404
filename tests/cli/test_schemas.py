"""The JSON Schemas accept what the program accepts."""

import json
import re

import pytest
from conftest import ROOT
from designs_support import write_json
from jsonschema import Draft7Validator

SCHEMAS = {
    name: json.loads((ROOT / f"schemas/{name}.schema.json").read_text())
    for name in ("design", "study", "estimator")
}
DESIGNS = sorted([*ROOT.glob("designs/library/*.json"), *ROOT.glob("examples/designs/*.json")])
STUDIES = sorted({*ROOT.glob("studies/*.json"), *ROOT.glob("examples/**/*.json")} - {*DESIGNS})


def faults(name, value):
    """Validates with the three files as one document, so that no reference leaves it."""
    joined = {}
    for key, schema in SCHEMAS.items():
        text = json.dumps(schema).replace('"#/', f'"#/definitions/{key}/')
        joined[key] = json.loads(re.sub(r'"(\w+)\.schema\.json"', r'"#/definitions/\1"', text))
    validator = Draft7Validator({"definitions": joined, "$ref": f"#/definitions/{name}"})
    return [error.message for error in validator.iter_errors(value)]


def without_comments(path):
    return json.loads(re.sub(r"^\s*//.*", "", path.read_text(), flags=re.M))


def experiment(**changes):
    return {"design": "design1", "n": 50, "estimators": [{"name": "mrc"}], **changes}


@pytest.mark.parametrize("name", SCHEMAS)
def test_each_is_a_schema(name):
    Draft7Validator.check_schema(SCHEMAS[name])


@pytest.mark.parametrize("path", DESIGNS + STUDIES, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_shipped_file_is_valid(path):
    assert faults("design" if path in DESIGNS else "study", without_comments(path)) == []


def test_the_estimators_options_are_up_to_date(bundlesim):
    remedy = "run: bundlesim list --schema > schemas/estimator.schema.json"
    assert json.loads(bundlesim("list", "--schema").stdout) == SCHEMAS["estimator"], remedy


@pytest.fixture
def offered(bundlesim, tmp_path):
    """The names that the program offers in place of one like none of them."""

    def names(value):
        write_json(tmp_path / "file.json", value)
        message = bundlesim("check", "file.json", status=2).stderr
        return set(message.split("choose from ")[1].strip().split(", "))

    return names


def test_the_keys_of_a_study_are_the_programs(offered):
    schema = SCHEMAS["study"]
    assert offered({"experiments": [experiment()], "?" * 9: 1}) == set(schema["properties"])
    keys = set(schema["definitions"]["experiment"]["properties"])
    assert offered({"experiments": [experiment(**{"?" * 9: 1})]}) == keys


def test_the_keys_and_distributions_of_a_design_are_the_programs(offered):
    def variable(**fields):
        return {"extends": "design1", "variables": {"s": fields}}

    definitions = SCHEMAS["design"]["definitions"]
    assert offered({"extends": "design1", "?" * 9: 1}) == set(SCHEMAS["design"]["properties"])
    families = definitions["distribution"]["properties"]["distribution"]["enum"]
    assert offered(variable(distribution="?" * 9)) == set(families)
    rules = {
        family: rule["then"]["propertyNames"]["anyOf"][0]["enum"]
        for rule in definitions["distribution"]["allOf"]
        for family in rule["if"]["properties"]["distribution"]["enum"]
    }
    for family in families:
        keys = {*rules[family], *definitions["other_keys"]["enum"]} - {"weight"}
        assert offered(variable(distribution=family, **{"?" * 9: 1})) == keys


@pytest.mark.parametrize(
    "changes, valid",
    [
        ({"estimators": [{"name": "mrc", "c1": [1, 2], "label": "A"}]}, True),
        ({"design": {"name": "a", "extends": "design1", "variables": {"s": "x1[1]^2"}}}, True),
        ({"estimators": ["mrc", {"name": "lad"}]}, True),
        ({"estimators": "mrc"}, True),
        ({"estimators": [{"name": "mrc", "c9": 1}]}, False),
        ({"estimators": [{"name": "mrc", "c1": [1, -2]}]}, False),
        ({"estimators": [{"name": "mrc", "bootstrap": 1.5}]}, False),
        ({"estimators": [{"name": "mrc", "interval": "wide"}]}, False),
        ({"estimators": [{"name": "mrc", "recommended": "yes"}]}, False),
        ({"estimators": [{"name": "a", "script": "a.jl"}]}, False),
        ({"estimators": [{"name": "a", "script": "a.py", "h": {}}]}, False),
        ({"design": {"script": "a.R", "goods": 2}}, False),
        ({"n": []}, False),
        ({"design": {"extends": "design1"}}, False),
        ({"design": {"name": "a", "extends": "design1", "goods": 5}}, False),
        ({"design": {"name": "a", "extends": "design1", "variables": {"s": {"mu": 1}}}}, False),
    ],
)
def test_the_schema_and_the_program_agree(bundlesim, tmp_path, changes, valid):
    study = {"experiments": [experiment(**changes)]}
    assert (faults("study", study) == []) == valid
    write_json(tmp_path / "study.json", study)
    bundlesim("check", "study.json", "--no-pilot", status=0 if valid else 2)
