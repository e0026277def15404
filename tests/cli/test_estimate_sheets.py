"""A spreadsheet is read as it looks: it gives the fit of a plain table with what it shows."""

import datetime
import unicodedata

import numpy as np
import pytest
from estimating import GOODS, PANEL, as_text, fit, market, saved
from workbooks import cells_of, workbook

DATA = {name: values.tolist() for name, values in market(60, 3).items()}
COUNT = len(DATA["id"])
LOGIT = [*GOODS, "--estimator", "logit", "--sign", -1, "--threads", 1]
RECALCULATE = '<calcPr fullCalcOnLoad="1"/>'


def table(**columns):
    data = {**DATA, **columns}
    return [list(data), *map(list, zip(*data.values()))]


def sheet(rows, **parts):
    return workbook([*map(cells_of, rows)], **parts)


def typed(kind, value):
    return f'<c t="{kind}"><v>{value}</v></c>'


def cycle(*values):
    return [values[row % len(values)] for row in range(COUNT)]


def merges(*ranges):
    return "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)


@pytest.fixture
def same(bundlesim, tmp_path):
    """Checks a file against the plain table, and returns its result."""

    def check(data, plain, *flags):
        clean, result = (fit(bundlesim, saved(tmp_path, d), *LOGIT, *flags) for d in (plain, data))
        for key in ("coefficients", "constants", "criterion"):
            assert result[key] == clean[key]
        return result

    return check


@pytest.fixture
def refusal(bundlesim, tmp_path):
    return lambda data, *flags: bundlesim(
        "estimate", saved(tmp_path, data), *LOGIT, *flags, status=2
    ).stderr


ONCE = [person if t == 0 else "" for person, t in zip(DATA["id"], DATA["t"])]


def test_a_merged_cell_stands_for_all_that_it_covers(same):
    plain = table()
    rows = [["Survey"], *table(id=ONCE)]
    plain[5][3], rows[6][3] = plain[5][2], ""
    people = (f"A{row}:A{row + 2}" for row in range(3, COUNT + 3, 3))
    result = same(sheet(rows, after=merges("A1:L1", "C7:D7", *people)), plain, *PANEL)
    assert (result["data"]["rows"], result["data"]["periods"]) == (COUNT, 3)


def test_a_heading_over_columns_is_not_their_name(same):
    top = ["id", "t", "Prices", ""]
    rows = [top, ["", "", *table()[0][2:]], *table()[1:]]
    same(sheet(rows, after=merges("A1:A2", "B1:B2", "C1:D1")), table(), *PANEL)


def test_dropping_may_not_turn_a_panel_into_a_cross_section(bundlesim, refusal, tmp_path):
    late = [value if t == 0 else "" for value, t in zip(DATA["p_a"], DATA["t"])]
    for rows, lack in [(table(id=ONCE), "id 120"), (table(p_a=late), "p_a 120")]:
        message = refusal(rows, *PANEL)
        assert "no panel is left" in message and lack in message
    rows = table(id=["", *range(1, COUNT)], t=cycle(1))
    notes = fit(bundlesim, saved(tmp_path, rows), *LOGIT, *PANEL)["notes"]
    assert "Nobody has two periods, so the data are a cross-section." in notes


@pytest.mark.parametrize("every, kind", [(10, "notes"), (3, "warnings")])
def test_a_large_loss_of_rows_is_a_warning(bundlesim, tmp_path, every, kind):
    rows = table(w=cycle("", *range(every - 1)))
    result = fit(bundlesim, saved(tmp_path, rows), *LOGIT, "--common", "w")
    told = [key for key in ("notes", "warnings") if f"{COUNT // every} of 180" in str(result[key])]
    assert told == [kind]


def test_booleans_may_be_words(same):
    words = {name: [typed("b", ["false", "true"][v]) for v in DATA[name]] for name in "ab"}
    same(sheet(table(**words)), table())


def test_escapes_are_their_characters(same):
    spelt = cycle("north", "north_x000D_", "s_x005F_x000D_", "_xD83D__xDE00_")
    plain = cycle("north", "north", "s_x000D_", "\U0001f600")
    same(sheet(table(region=spelt)), table(region=plain), "--common", "region")


@pytest.mark.parametrize(
    "settings, origin", [("", (1899, 12, 30)), ('<workbookPr date1904="true"/>', (1904, 1, 1))]
)
def test_an_iso_date_is_its_days(same, settings, origin):
    spelt = ["2020-02-28", "2020-03-01T00:00:00", "2020-03-09T18:00:00.000Z", "2020-03-20T06:00"]
    times = [datetime.datetime.fromisoformat(text.rstrip("Z")) for text in spelt]
    days = [(time - datetime.datetime(*origin)) / datetime.timedelta(1) for time in times]
    book = sheet(table(day=cycle(*(typed("d", text) for text in spelt))), settings=settings)
    same(book, table(day=cycle(*days)), "--common", "day")


@pytest.mark.parametrize("flag", ["--cluster", "--common", "--person"])
def test_an_error_cell_is_refused_with_its_place(same, refusal, flag):
    names = [f"v{row % 3 if flag == '--common' else row}" for row in range(COUNT)]
    broken = table(town=[*names[:5], typed("e", "#REF!"), *names[6:]])
    message = refusal(sheet(broken), flag, "town")
    assert "row 7, column town: '#REF!' is not a value" in message
    assert "--missing 'town=#REF!'" in message
    same(sheet(broken), table(town=[*names[:5], "", *names[6:]]), flag, "town",
         "--missing", "town=#REF!")
    broken[6][-1] = "#NAME?"
    assert "line 7, column town" in refusal(broken, flag, "town")


def test_zeros_saved_for_formulas_are_not_fitted_in_silence(same, refusal):
    def formulas(values):
        return [f"<c><f>A1</f><v>{value}</v></c>" for value in values]

    unsaved = table(q_a=[*DATA["q_a"][:9], *formulas([0] * (COUNT - 9))])
    message = refusal(sheet(unsaved, settings=RECALCULATE))
    assert "row 11, column q_a: 'a formula with no saved value'" in message
    same(sheet(table(w=formulas(cycle(0))), settings=RECALCULATE), table())

    some = cycle(0, 1, 1, 0)
    for settings, flags, warned in [
        (RECALCULATE, [], True),
        (RECALCULATE, ["--valid", "w=0"], False),
        ("", [], False),
    ]:
        book = sheet(table(w=formulas(some)), settings=settings)
        result = same(book, table(w=some), "--common", "w", *flags)
        assert ("never computed" in str(result["warnings"])) == warned


def test_a_total_row_is_no_person(same):
    largest = [max(values) for values in DATA.values()]
    part = f'<table ref="A1:L{COUNT + 2}" totalsRowCount="1"/>'
    result = same(sheet([*table(), largest], table=part), table())
    assert "Left out row 182, a table's Total Row." in result["notes"]
    same([*table(), [f"{np.mean(values):.4f}" for values in DATA.values()]], table())


def test_composed_and_decomposed_text_is_one_level(same):
    def decomposed(text):
        return unicodedata.normalize("NFD", text)

    plain = table(région=cycle("Québec", "Québec", "Zürich", "Zürich"))
    mixed = table(région=cycle("Québec", decomposed("Québec"), decomposed("Zürich"), "Zürich"))
    flags = ["--common", decomposed("région"), "--base", decomposed("région=Zürich")]
    for data in (mixed, sheet(mixed)):
        assert same(data, plain, *flags)["coefficients"][1]["columns"] == ["région=Québec"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_a_stray_byte_spoils_only_its_cell(same, encoding):
    plain = table(région=cycle("Québec €", "west"), town=cycle("Geneve"))
    data = as_text(plain).encode(encoding).replace(b"Geneve", b"Gen\x8fve", 1)
    same(data, plain, "--common", "région", "--base", "région=Québec €")
