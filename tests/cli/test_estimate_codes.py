"""Codes are not read as data in silence, and dropping that depends on the choice is reported."""

import json

import pytest
from estimating import QUICK, changed, fit, reference_rows, saved

ROWS = reference_rows()
GIVEN = [*QUICK, "--sign", 1, "--bundle-sign", 1]


def planted(rows, column, value, where):
    """With the value in the rows, numbered from 1, for which `where(number, row)` holds."""
    k = rows[0].index(column)
    return [rows[0]] + [
        row[:k] + [value] + row[k + 1:] if where(i, row) else row
        for i, row in enumerate(rows[1:], 1)
    ]


def every_tenth(number, _):
    return number % 10 == 0


def but_every_tenth(rows):
    return [row for number, row in enumerate(rows) if number == 0 or number % 10]


def coded(no, yes):
    return changed(ROWS, **dict.fromkeys(["d1", "d2"], {"0": no, "1": yes}.get))


@pytest.fixture
def run(bundlesim, tmp_path):
    return lambda rows, *flags: fit(bundlesim, saved(tmp_path, rows), *GIVEN, *flags)


def warnings(result):
    return " ".join(result["warnings"])


AMOUNTS = changed(ROWS, s_1=lambda cell: f"{40 + 8 * float(cell):.2f}")


@pytest.mark.parametrize(
    "column, code",
    [("d1", "9"), ("d2", "99"), ("d1", "2"), ("x1_2", "9"), ("x1_1", "-999"), ("w_1", "9999.0")]
    + [("s_1", code) for code in ["999999", "9998", "-1", "-9", "999.9", "1234567"]],
)
def test_a_code_is_warned_of_and_the_flag_drops_it(run, column, code):
    rows = planted(AMOUNTS, column, code, every_tenth)
    advice = "--missing d1=" if code == "2" else f"--missing {column}={code.removesuffix('.0')}"
    assert advice in warnings(run(rows))
    without = run(but_every_tenth(AMOUNTS))
    declared = run(rows, "--missing", f"{column}={code}")
    assert declared["estimates"] == without["estimates"]
    assert declared["warnings"] == without["warnings"]
    assert f"Counted as missing in {column}: {code} (15 rows)." in declared["notes"]
    assert "--missing" not in warnings(run(rows, "--valid", f"{column}={code}"))


def test_an_outlier_is_named_with_its_line(run):
    text = warnings(run(planted(AMOUNTS, "s_1", "4312", lambda i, _: i == 6)))
    assert "s_1 has the outlier 4312 on line 7" in text


def test_a_code_is_found_inside_a_term(run):
    rows = planted(AMOUNTS, "s_1", "9999", every_tenth)
    assert "--missing s_1=9999" in warnings(run(rows, "--common", "log(s_1)"))


def test_codes_may_be_ranges_and_spare_the_names_of_people(run, tmp_path):
    rows = planted(planted(AMOUNTS, "s_1", "-98", every_tenth), "d2", "97", lambda i, _: i == 1)
    assert run(rows, "--missing", "-99..-97,97..")["data"]["people"] == 134
    (tmp_path / "map.json").write_text(json.dumps({"missing": {"*": 97, "s_1": ["..0"]}}))
    assert run(rows, "--map", "map.json")["data"]["people"] == 134
    assert run(AMOUNTS, "--missing", "id=9")["data"]["people"] == 149


@pytest.mark.parametrize("words", ["Refused", "Don\u2019t know", "Prefer not to say", "No answer"])
def test_words_for_no_answer_are_missing(run, words):
    rows = planted(planted(coded("No", "Yes"), "d1", words, every_tenth), "s_1", words, every_tenth)
    assert run(rows)["data"]["people"] == 135


@pytest.mark.parametrize("no, yes", [("2", "1"), ("1", "2"), ("-1", "1"), ("left", "took")])
def test_the_value_that_means_chosen(bundlesim, run, tmp_path, no, yes):
    clean = run(ROWS)
    assert "--chosen" in bundlesim("estimate", saved(tmp_path, coded(no, yes)), status=2).stderr
    (tmp_path / "map.json").write_text(json.dumps({"chosen": {"d1": yes, "d2": [yes]}}))
    for flags in (["--chosen", yes], ["--map", "map.json"]):
        result = run(coded(no, yes), *flags)
        assert (result["estimates"], result["warnings"]) == (clean["estimates"], clean["warnings"])


def test_an_empty_cell_may_mean_not_chosen(bundlesim, run, tmp_path):
    ticks = coded("", "1")
    assert "--valid d1=empty" in bundlesim("estimate", saved(tmp_path, ticks), status=2).stderr
    assert run(ticks, "--valid", "d1,d2=empty")["estimates"] == run(ROWS)["estimates"]


def test_zero_for_not_asked(run):
    rows = planted(coded("1", "2"), "d1", "0", every_tenth)
    rows = planted(rows, "d2", "0", every_tenth)
    assert "--chosen d1=2" in warnings(run(rows))
    assert "Several values of d1 count as not chosen" in warnings(run(rows, "--chosen", 2))
    right = run(rows, "--chosen", 2, "--missing", "d1,d2=0")
    assert right["estimates"] == run(but_every_tenth(ROWS))["estimates"]


def test_dropping_that_depends_on_the_choice(bundlesim, run, tmp_path):
    assert "Dropping" not in warnings(run(planted(ROWS, "x1_1", "", lambda i, _: i % 3 == 0)))
    mostly = planted(ROWS, "x1_1", "", lambda i, row: row[1] == "0" and i % 2)
    assert "d1 is chosen in 0% of the" in warnings(run(mostly))
    only = planted(ROWS, "x1_1", "", lambda _, row: row[1] == "0")
    message = bundlesim("estimate", saved(tmp_path, only), status=2).stderr
    assert "dropped for missing values" in message and "lack x1_1" in message


@pytest.mark.parametrize(
    "message, flags",
    [
        ("did you mean 's_1'", ["--missing", "s.1=9"]),
        ("write VALUES or COLUMNS=VALUES", ["--missing", "s_1="]),
        ("is no column of --choice", ["--chosen", "s_1=1"]),
        ("none counts as chosen", ["--chosen", "7"]),
    ],
)
def test_a_wrong_declaration_is_refused(bundlesim, tmp_path, message, flags):
    assert message in bundlesim("estimate", saved(tmp_path, ROWS), *flags, status=2).stderr
