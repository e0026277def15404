"""Every form of one table gives the estimates of the clean file."""

import csv
import gzip
import random

import pytest
from conftest import ROOT
from estimating import QUICK, REFERENCE, as_text, changed, fit, reference_rows, saved

ROWS = reference_rows()
TEXT = as_text(ROWS)
WIDTH = len(ROWS[0])
COMMAS = [[cell.replace(".", ",") for cell in row] for row in ROWS]
ACCENTED = as_text([ROWS[0] + ["région"]] + [row + ["Québec €"] for row in ROWS[1:]])
TOTALS = [f"{sum(map(float, column)):.4f}" for column in list(zip(*ROWS[1:]))[1:]]
NUMBERED = [[str(i), *row] for i, row in enumerate(ROWS)][1:]


def choices(no, yes):
    return changed(ROWS, **dict.fromkeys(["d1", "d2"], {"0": no, "1": yes}.get))


def categorical(*words):
    """With a column for the choice, whose words are for neither, 1, 2 and both."""
    return [ROWS[0] + ["pick"]] + [row + [words[int(row[1]) + 2 * int(row[2])]] for row in ROWS[1:]]


FORMS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "gzip": gzip.compress(TEXT.encode()),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 big-endian, no mark": TEXT.encode("utf-16-be"),
    "Excel's Unicode text": as_text(ROWS, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "Windows-1252": ACCENTED.encode("cp1252"),
    "tabs": as_text(ROWS, delimiter="\t"),
    "spaces": as_text(ROWS, delimiter=" "),
    "semicolons": as_text(ROWS, delimiter=";"),
    "semicolons, decimal commas": as_text(COMMAS, delimiter=";"),
    "quoted decimal commas": as_text(COMMAS),
    "Excel's sep line": "sep=;\n" + as_text(COMMAS, delimiter=";"),
    "quotes": as_text(ROWS, quoting=csv.QUOTE_ALL),
    "quoted text": [ROWS[0] + ["remark"]] + [row + ['a, "b"\nc'] for row in ROWS[1:]],
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.rstrip(),
    "padded cells": TEXT.replace(",", " , "),
    "trailing delimiters": TEXT.replace("\n", ",,\n"),
    "blank rows": "\n" + TEXT.replace("\n", "\n\n", 5) + "," * (WIDTH - 1) + "\n\n",
    "title": "Survey of 2012, wave 3\n\n" + TEXT,
    "padded title": [["Survey", "2012"] + [""] * (WIDTH - 2), [""] * WIDTH] + ROWS,
    "upper case": [[name.upper() for name in ROWS[0]]] + ROWS[1:],
    "R's write.csv": [["", *ROWS[0]]] + NUMBERED,
    "R's write.table": as_text([ROWS[0]] + NUMBERED, delimiter="\t"),
    "other column order": [row[::-1] for row in ROWS],
    "a row of totals": ROWS + [["Total", *TOTALS]],
    "two files joined": ROWS[:70] + [ROWS[0]] + ROWS[70:],
    "yes and no": choices("No", "yes"),
    "TRUE and FALSE": choices("FALSE", "TRUE"),
    "quantities": choices("0.0", "12.5"),
}


@pytest.fixture
def same_as_clean(bundlesim, tmp_path):
    def check(data, *flags, name="cross_section", file=None):
        clean = fit(bundlesim, REFERENCE / f"{name}.csv", *QUICK)
        result = fit(bundlesim, file or saved(tmp_path, data), *QUICK, *flags)
        assert result["estimates"] == clean["estimates"]
        assert result["criterion"] == clean["criterion"]
        assert list(result["data"]["choices"].values()) == list(clean["data"]["choices"].values())
        return result

    return check


@pytest.mark.parametrize("form", FORMS)
def test_form(same_as_clean, form):
    same_as_clean(FORMS[form])


def test_a_windows_1252_name_is_found(same_as_clean):
    data = TEXT.replace("s_1", "âge€").encode("cp1252")
    assert "âge€" in str(same_as_clean(data, "--common", "âge€")["diagnostics"])


def test_categories_by_name(same_as_clean):
    same_as_clean(categorical("Neither", "D1", "d2", "d1 + d2"), "--choice", "pick")


def test_categories_by_code(same_as_clean):
    codes = [f"--category={code}" for code in ["4=none", "1=d1", "2=d2", "3=both"]]
    same_as_clean(categorical("4", "1.0", "2", "3"), "--choice", "pick", *codes)


@pytest.mark.parametrize("version", [114, 118])
@pytest.mark.parametrize("choice", ["d1,d2", "said1,said2", "pick"])
def test_stata(same_as_clean, version, choice):
    file = ROOT / f"tests/data/stata/format{version}.dta"
    assert same_as_clean(None, "--choice", choice, file=file)["data"]["rows_missing"] == 1


def test_rows_with_missing_values_are_dropped_and_counted(same_as_clean):
    holes = [("", 3), ("NA", 9), (".", 1), (".a", 7), ("#N/A", 7)]
    extra = [[f"new{i}", *ROWS[1][1:]] for i in range(len(holes))]
    for row, (mark, column) in zip(extra, holes):
        row[column] = mark
    result = same_as_clean(ROWS[:1] + extra + ROWS[1:])
    assert result["data"]["rows_missing"] == 5
    assert "5 of 155 (d1 1, x1_1 1, w_1 2, s_1 1)" in result["notes"][0]


def test_a_panel_may_be_unsorted_and_have_people_seen_once(same_as_clean):
    header, *rows = changed(reference_rows("panel_t3"), t=lambda t: str(4 * int(t)))
    rows.append(["alone", *rows[0][1:]])
    random.Random(1).shuffle(rows)
    assert same_as_clean([header, *rows], name="panel_t3")["data"]["people_seen_once"] == 1


def test_a_panel_may_be_unbalanced(bundlesim, tmp_path):
    header, *rows = reference_rows("panel_t3")
    kept = [row for row in rows if (int(row[0]) + int(row[1])) % 5 != 0]
    result = fit(bundlesim, saved(tmp_path, [header, *kept]), *QUICK)
    assert (result["data"]["people"], result["data"]["rows"]) == (300, 720)
    assert set(result["estimates"]) == {"beta", "gamma"}


PANEL = reference_rows("panel_t2")
STATA = (ROOT / "tests/data/stata/format118.dta").read_bytes()
REFUSED = {
    "line 1202: person '1' is already on line 3 for period '2'": PANEL + [PANEL[2]],
    "line 152: person '1' is already on line 2; for a panel": ROWS + [ROWS[1]],
    "line 2, column s_1: 'high' is not a finite number": changed(ROWS, s_1=lambda _: "high"),
    "line 2, column s_1: 'Inf' is not a finite number": changed(ROWS, s_1=lambda _: "Inf"),
    "line 2, column d1: '-99' is no choice": choices("-99", "1"),
    "whether d1 is chosen is the same in every row": choices("2", "1"),
    "line 151: the header has 10 cells, but this row only 8": TEXT[:-20],
    "line 2: the header has 10 cells, but this row 15": "\n".join(map(",".join, COMMAS)),
    "found no header": ROWS[1:],
    "column names but no rows": ROWS[:1],
    "at least 20 people are needed, and there are 5": ROWS[:6],
    "the file is empty": "",
    "workbook or zip archive may be cut short": b"PK\3\4" + bytes(50),
    "gzip file is cut short": gzip.compress(TEXT.encode())[:-9],
    "is not valid UTF-16": TEXT.encode("utf-16")[:-1],
    "Stata file may be cut short": STATA[: len(STATA) // 2],
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusal_names_the_cause(bundlesim, tmp_path, message):
    done = bundlesim("estimate", saved(tmp_path, REFUSED[message]), status=2)
    assert "data.csv" in done.stderr and message in done.stderr
    assert done.stdout == ""


def test_a_doubtful_decimal_mark_is_settled_by_a_flag(bundlesim, tmp_path):
    whole = dict.fromkeys(["x1_1", "x2_1", "w_1", "w_2"], lambda c: round(1000 * float(c)))
    rows = changed(ROWS, **whole, s_1=lambda c: f"{abs(float(c)) + 1:.3f}")
    expected = fit(bundlesim, saved(tmp_path, rows), *QUICK)["diagnostics"]
    file = saved(tmp_path, as_text(rows, delimiter=";"))
    assert "--decimal" in bundlesim("estimate", file, status=2).stderr
    assert fit(bundlesim, file, *QUICK, "--decimal", "point")["diagnostics"] == expected
    assert fit(bundlesim, file, *QUICK, "--decimal", "comma")["diagnostics"] != expected


def test_a_file_beyond_the_limit_is_refused_unread(bundlesim, tmp_path):
    with open(tmp_path / "huge.csv", "wb") as sparse:
        sparse.truncate(513 << 20)
    assert "limit of 512 MiB" in bundlesim("estimate", "huge.csv", status=2).stderr
