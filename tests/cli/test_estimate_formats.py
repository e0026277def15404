"""The files of Stata, SPSS, SAS and Excel, and packed files, give the estimates of the CSV."""

import gzip
import struct

import pytest
from conftest import ROOT
from estimating import QUICK, REFERENCE, as_text, fit, reference_rows, saved
from workbooks import workbook, zipped

FILES = ROOT / "tests/data/packages"
ROWS = reference_rows()
TEXT = as_text(ROWS).encode()
BOOK = (FILES / "book.xlsx").read_bytes()
PACKAGES = ["declared.sav", "declared.zsav", "special.sas7bdat", "special.xpt", "tagged.dta"]
NAMES = "".join(f'<x:c t="inlineStr"><x:is><x:t>{name}</x:t></x:is></x:c>' for name in ROWS[0])
NUMBERS = ["".join(f"<c><f>A1</f><v>{float(c):.17g}</v></c>" for c in row) for row in ROWS[1:]]
RICH = [f"<si><r><t>{n[0]}</t></r><r><t>{n[1:]}</t></r><rPh><t>x</t></rPh></si>" for n in ROWS[0]]
SHARED = "".join(f'<c t="s"><v>{i}</v></c>' for i in range(len(RICH)))


@pytest.fixture
def same_as_csv(bundlesim):
    def check(file, *flags):
        clean = fit(bundlesim, REFERENCE / "cross_section.csv", *QUICK)
        result = fit(bundlesim, file, *QUICK, *flags)
        assert result["estimates"] == pytest.approx(clean["estimates"], rel=1e-9)
        assert result["criterion"] == pytest.approx(clean["criterion"], rel=1e-9)
        assert result["data"]["choices"] == clean["data"]["choices"]
        return result

    return check


@pytest.mark.parametrize("name", PACKAGES)
def test_declared_missing_values_are_dropped(same_as_csv, name):
    assert same_as_csv(FILES / name)["data"]["rows_missing"] == 4


FORMS = {
    "gzip in two members": gzip.compress(TEXT[:999]) + gzip.compress(TEXT[999:]) + bytes(9),
    "Stata in gzip": gzip.compress((FILES / "tagged.dta").read_bytes()),
    "zip": zipped({"data/a.csv": TEXT, "__MACOSX/data/._a.csv": "x"}),
    "workbook": BOOK,
    "inline texts and formulas": workbook([NAMES, *NUMBERS]),
    "rich texts": workbook([SHARED, *NUMBERS], "".join(RICH)),
    "UTF-8 in an old Stata file": (ROOT / "tests/data/stata/format114.dta")
    .read_bytes()
    .replace("Québec".encode("cp1252"), "ok😁".encode()),
    "no encoding in SPSS": (FILES / "declared.sav").read_bytes().replace("é".encode(), b"\x81\xff"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_bytes_tell_the_format(same_as_csv, tmp_path, form):
    same_as_csv(saved(tmp_path, FORMS[form]))


def test_a_sheet_is_chosen_by_name_or_number(bundlesim, same_as_csv, tmp_path):
    book = FILES / "book.xlsx"
    assert "Read the sheet 'Wave 1'" in same_as_csv(book, "--sheet", "wave 1")["notes"][0]
    (tmp_path / "map.json").write_text('{"sheet": 4}')
    same_as_csv(book, "--map", "map.json")
    for sheet, message in [
        ("Wave 2", "unknown sheet 'Wave 2'; did you mean 'Wave 1'"),
        ("Blank", "the sheet is empty"),
        ("Notes", "The workbook has Old, Blank, Notes, Wave 1"),
    ]:
        assert message in bundlesim("estimate", book, "--sheet", sheet, status=2).stderr
    assert "no sheet" in bundlesim("estimate", saved(tmp_path, TEXT), "--sheet", 1, status=2).stderr


def test_labels_say_what_is_missing_and_what_is_chosen(bundlesim):
    notes = " ".join(fit(bundlesim, FILES / "tagged.dta", *QUICK)["notes"])
    assert "missing in d1: 9 'Don't know' (1 row) and .a 'Refused' (1)" in notes
    assert "missing in s_1: -2 'Missing: no answer' (1 row)" in notes
    assert "Chosen in d1: 1 'Yes'" in notes
    assert fit(bundlesim, FILES / "tagged.dta", *QUICK, "--valid", "s_1=-2")["data"]["rows"] == 151


def test_a_label_that_is_not_understood_draws_a_warning(bundlesim):
    result = fit(bundlesim, FILES / "tagged.dta", *QUICK, "--choice", "d1,d2_odd")
    assert result["data"]["rows"] == 145 and "3 'Perhaps' (5 rows)" in result["warnings"][0]
    result = fit(bundlesim, FILES / "tagged.dta", *QUICK, "--common", "hours")
    assert "hours has" in result["warnings"][0] and "-3 'Variiert'" in result["warnings"][0]
    result = fit(bundlesim, FILES / "tagged.dta", *QUICK, "--common", "state")
    assert "too many for indicators" in result["warnings"][0]


def test_labelled_codes_become_indicators_and_a_labelled_scale_does_not(bundlesim):
    def common(*flags):
        result = fit(bundlesim, FILES / "tagged.dta", "--estimator", "logit", "--common", *flags)
        own = [c for c in result["coefficients"] if c["name"].startswith("rho1")]
        return {c["columns"][0]: c["estimate"] for c in own}

    found = common("zone,mood")
    assert list(found) == ["zone=south", "zone=east", "mood"]
    assert list(found.values()) == list(common("zone==2,zone==3,mood").values())
    assert list(common("zone", "--base", "zone=3")) == ["zone=north", "zone=south"]
    assert list(common("zone", "--numeric", "zone")) == ["zone"]


def declaring_a_gigabyte(archive):
    size = archive.rindex(b"PK\1\2") + 24
    return archive[:size] + struct.pack("<I", 1 << 30) + archive[size + 4:]


def ending_in(cell):
    return workbook([NAMES, NUMBERS[0].rpartition("<c>")[0] + cell, *NUMBERS[1:]])


def cut(name):
    data = (FILES / name).read_bytes()
    return data[: len(data) * 2 // 3 + 1]


def with_deleted_rows(count):
    """The count follows that of all rows, in the subheader of the rows' size."""
    data = (FILES / "special.sas7bdat").read_bytes()
    at = data.index(struct.pack("<2q", 154, 0), data.index(b"\xf7" * 4)) + 8
    return data[:at] + struct.pack("<q", count) + data[at + 8:]


WIDE = ['<c r="A1" t="str"><v>a</v></c><c r="B1" t="str"><v>b</v></c>', '<c r="XFD2"><v>1</v></c>']
REFUSED = [
    *[("file may be cut short or damaged", cut(name)) for name in PACKAGES],
    ("may be cut short or damaged", BOOK[:-30]),
    ("xl/s.xml: mismatched tag", workbook([NAMES, "<c>"])),
    ("row 1 lacks a text", workbook([SHARED])),
    ("more columns than the limit", workbook(WIDE)),
    (
        "sheet 'S', row 2, column s_1: 'a formula with no saved value' is not",
        ending_in("<c><f>A1</f><v/></c>"),
    ),
    (
        "row 2, column s_1: '#DIV/0!' is not",
        ending_in('<c t="e"><v>#DIV/0!</v></c>'),
    ),
    ("SPSS portable file (.por)", b"\xc1\xe2\xc3\xc9\xc9@" * 6 + b"ASCII SPSS PORT FILE" * 9),
    ("SAS has marked 3 of its 154 rows as deleted", with_deleted_rows(3)),
    ("more columns than the limit", gzip.compress(b"," * (1 << 20)) * 20),
    ("holds 2 files", zipped({"a.csv": TEXT, "b.csv": TEXT})),
    ("old .xls format", b"\xd0\xcf\x11\xe0" + bytes(99)),
    ("looks like R data", gzip.compress(b"RDX3\nX\n\0\0")),
    ("gzip file is damaged", gzip.compress(TEXT)[:-8] + bytes(8)),
    ("larger than the limit of 512 MiB", declaring_a_gigabyte(zipped({"a.csv": TEXT}))),
    ("larger than the limit of 512 MiB", gzip.compress(bytes(1 << 20)) * 513),
]


@pytest.mark.parametrize("message, data", REFUSED, ids=[message for message, _ in REFUSED])
def test_refusal_names_the_file_and_the_cause(bundlesim, tmp_path, message, data):
    done = bundlesim("estimate", saved(tmp_path, data), status=2)
    assert "data.csv" in done.stderr and message in done.stderr
