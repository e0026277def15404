"""Designs whose regressors come from a data file."""

import re

import numpy as np
import pytest
from designs_support import columns, write_json
from scipy import stats

VARIABLES = {"x1": {"column": ["pa", "pb"]}, "s": {"column": "inc"}}


def write_csv(path, header, rows):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def write_design(path, data=None, **changes):
    base = {"extends": "design1", "variables": VARIABLES}
    return write_json(path, {**base, "data": {"file": "d.csv", **(data or {})}, **changes})


@pytest.fixture
def rows(tmp_path):
    """A file of 40 people whose pa is their number."""
    noise = np.random.default_rng(1).normal(size=(40, 2))
    table = [(i, i / 4 + a, b, 1 + i % 2) for i, (a, b) in enumerate(noise)]
    write_csv(tmp_path / "d.csv", "pa,pb,inc,wt", table)
    return np.array(table)


@pytest.fixture
def draw(bundlesim, tmp_path):
    def sample(n, data=None, **changes):
        design = write_design(tmp_path / "mine.json", data, **changes)
        return columns(bundlesim("generate", design, "--n", n))

    return sample


@pytest.mark.parametrize("weighted", [False, True])
def test_whole_rows_are_drawn_in_proportion_to_their_weights(draw, rows, weighted):
    data = draw(4000, {"weight": "wt"} if weighted else {})
    who = data["x1_1"].astype(int)
    assert (np.column_stack([data["x2_1"], data["s_1"]]) == rows[who, 1:3]).all()
    weights = rows[:, 3] ** weighted
    assert stats.chisquare(np.bincount(who), 4000 * weights / weights.sum()).pvalue > 0.001


def test_jitter_is_normal_on_the_scale_of_each_column(draw, rows):
    plain = draw(3000)
    noisy = draw(3000, variables={**VARIABLES, "x1": {"column": ["pa", "pb"], "jitter": 0.1}})
    assert list(plain["s_1"]) == list(noisy["s_1"])
    noise = [(noisy[f"x{j}_1"] - plain[f"x{j}_1"]) / (0.1 * rows[:, j - 1].std()) for j in (1, 2)]
    assert all(stats.kstest(z, "norm").pvalue > 0.001 for z in noise)
    assert abs(np.corrcoef(noise)[0, 1]) < 0.06


def test_incomplete_rows_are_left_out_and_counted(bundlesim, draw, tmp_path):
    table = [(1, 1, 1, "NA"), (2, "", 1, 0), (3, 1, -999, 0), (4, 2, 5, "text")]
    write_csv(tmp_path / "d.csv", "pa,pb,inc,other", table)
    assert set(draw(99, {"missing": [-999]})["x1_1"]) == {1, 4}
    assert "2 people; 2 of its 4 rows" in bundlesim("check", "mine.json").stdout


def test_a_row_of_totals_is_not_a_person(draw, tmp_path, rows):
    write_csv(tmp_path / "d.csv", "pa,pb,inc,wt", [*rows, rows.sum(0)])
    assert draw(500)["x1_1"].max() == 39


def test_codes_are_warned_of_until_they_are_dropped_or_confirmed(bundlesim, draw, tmp_path, rows):
    table = [*rows[:, :3].tolist(), (50, 1, 999999), (51, 2, 999999), (52, 3, "Refused")]
    write_csv(tmp_path / "d.csv", "pa,pb,inc", table)
    code = {"inc": 999999}
    for data, last in [({}, 51), ({"missing": code}, 39), ({"valid": code}, 51)]:
        assert draw(500, data)["x1_1"].max() == last
        warned = '"missing": {"inc": [999999]}' in bundlesim("check", "mine.json").stdout
        assert warned == (not data)


def test_whole_people_are_drawn_with_their_periods_in_order(draw, tmp_path):
    histories = {"ann": [11, 12, 13], "bob": [21, 22], "cy": [31]}
    table = [(who, 8 + x % 10, x, -x, x // 10) for who, xs in histories.items() for x in xs]
    write_csv(tmp_path / "d.csv", "who,when,pa,pb,inc", table[::-1])
    panel = {"person": "who", "period": "when"}
    variables = {**VARIABLES, "x2": "x1.mean", "s": {"column": "inc", "jitter": 0.1}}
    data = draw(60, panel, variables=variables)
    people = [data["id"] == person for person in range(1, 61)]
    assert {tuple(data["x1_1"][own]) for own in people} == {(11, 12, 13), (21, 22)}
    assert set(data["x1_2"]) == {12, 21.5}
    assert len(set(data["s_1"])) == 60, "what never changes gets one jitter a person"
    assert set(draw(60, panel, periods=2)["x1_1"]) == {11, 12, 21, 22}


FAULTS = [
    ({"data": {"file": "no.csv"}}, "data.file", "there is no data file no.csv"),
    ({"data": {"hash": "abc"}}, "data.hash", "d.csv has changed"),
    ({"data": {"persn": "pa"}}, "data.persn", "did you mean 'person'"),
    ({"data": {"person": "nobody"}}, "data.person", "unknown column 'nobody'"),
    ({"data": {"person": "pb"}}, "data.person", "d.csv, line 3"),
    ({"data": {"period": "pa"}}, "data.period", 'needs "person"'),
    ({"data": {"weight": "inc"}}, "data.weight", "line 3, column inc: a weight cannot be negative"),
    ({"data": {"missing": 1}}, "variables.x1.column[1]", "every value of the column pb"),
    ({"data": {"missing": {"incc": 1}}}, "data.missing.incc", "did you mean 'inc'"),
    ({"periods": 2}, "data.file", 'must name the file\'s "person"'),
    ({"periods": 4, "data": {"person": "pb", "period": "pa"}}, "periods", "the most is 3"),
    ({"variables": {}}, "data.file", "no variable takes"),
    ({"variables": {"s": {"column": "incc"}}}, "variables.s.column", "did you mean 'inc'"),
    ({"variables": {"s": {"column": "town"}}}, "variables.s.column", "d.csv, line 3, column town"),
    ({"variables": {"x1": {"column": "pa"}}}, "variables.x1.column", "needs 2 column(s), not 1"),
    ({"variables": {"s": {"column": "pa", "jitter": 5}}}, "variables.s.jitter", "from 0 to 1"),
    ({"variables": {"s": {"column": "pa", "fixed": True}}}, "variables.s.fixed", "unknown key"),
]


@pytest.mark.parametrize("changes, place, cause", FAULTS, ids=[case[2] for case in FAULTS])
def test_a_fault_is_named_with_its_places(bundlesim, tmp_path, changes, place, cause):
    table = [(1, 1, 5, 7), (2, 1, -6, "Leeds"), (3, 1, 7, 8)]
    write_csv(tmp_path / "d.csv", "pa,pb,inc,town", table)
    write_design(tmp_path / "bad.json", **changes)
    message = bundlesim("generate", "bad.json", "--n", 5, status=2).stderr
    assert re.search(rf"bad\.json:\d+:\d+: {re.escape(place)}: ", message), message
    assert cause in message


def test_results_follow_the_files_contents_and_not_its_place(bundlesim, tmp_path, rows):
    folder = tmp_path / "a"
    folder.mkdir()
    original = (tmp_path / "d.csv").rename(folder / "d.csv").read_text()
    write_design(folder / "mine.json")
    experiment = {"design": "mine.json", "n": 300, "estimators": ["logit"]}
    write_json(folder / "study.json", {"experiments": [experiment]})

    def run(replications, status=0):
        flags = ["--out", "r.h5", "--threads", 1, "--replications", replications]
        return bundlesim("run", folder / "study.json", *flags, status=status).stderr

    def replay(status=0):
        return bundlesim("replay", "r.h5", "--replication", 1, status=status).stderr

    run(1)
    replay()
    folder = folder.rename(tmp_path / "b")
    assert "the data file d.csv is missing" in replay(status=2)
    run(2)
    replay()
    stored = (tmp_path / "r.h5").read_bytes()
    (folder / "d.csv").write_text(original + "1,2,3,4\n")
    for message in (run(3, status=2), replay(status=2)):
        assert "d.csv" in message and "has changed" in message
    (folder / "d.csv").unlink()
    assert "there is no data file" in run(3, status=2)
    (tmp_path / "d.csv").write_text(original)
    replay()
    assert (tmp_path / "r.h5").read_bytes() == stored
