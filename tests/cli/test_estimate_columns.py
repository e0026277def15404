"""Indicators, terms, long files and weights give the estimates of a wide file made by hand."""

import json
import math
import random

import pytest
from estimating import QUICK, changed, fit, reference_rows, saved

LOGIT = ["--estimator", "logit", "--sign", 1]
GOODS = ["--good", "d1=x1_1,x1_2", "--good", "d2=x2_1,x2_2"]
ROWS = reference_rows()
PANEL = reference_rows("panel_t3")
REGIONS = ["west", "east", "North"]


def records(rows):
    return [dict(zip(rows[0], map(float, row))) for row in rows[1:]]


def extended(rows, columns):
    """With more columns, each a function of a row's numbers by name."""
    more = [[make(record) for make in columns.values()] for record in records(rows)]
    return [rows[0] + list(columns)] + [row + own for row, own in zip(rows[1:], more)]


def region(r):
    return int(r["id"]) % 3


WIDE = extended(
    ROWS,
    {
        "region": lambda r: REGIONS[region(r)],
        "code": lambda r: 10 - 4 * region(r),
        "west": lambda r: int(region(r) == 0),
        "east": lambda r: int(region(r) == 1),
        "north": lambda r: int(region(r) == 2),
        "brand1": lambda r: "xy"[int(r["x1_2"])],
        "brand2": lambda r: "xy"[int(r["x2_2"])],
        "net income": lambda r: math.exp(r["s_1"]),
        "exp": lambda r: r["s_1"],
        "square": lambda r: r["s_1"] ** 2,
        "least": lambda r: min(r["s_1"], r["w_1"]),
        "s_north": lambda r: r["s_1"] * (region(r) == 2),
        "s_west": lambda r: r["s_1"] * (region(r) == 0),
        "product1": lambda r: r["x1_1"] * r["x1_2"],
        "product2": lambda r: r["x2_1"] * r["x2_2"],
        "zero": lambda r: 0,
        "w_1*w_2": lambda r: r["s_1"],
        "weight": lambda r: r["id"] % 4,
        "town": lambda r: f"town {r['id'] % 40}",
    },
)


@pytest.fixture
def run(bundlesim, tmp_path):
    return lambda rows, *flags: fit(bundlesim, saved(tmp_path, rows), *flags)


def figures(result):
    return [c[key] for c in result["coefficients"] for key in ("estimate", "standard_error")]


def goods(second):
    return [word for j in (1, 2) for word in ("--good", f"d{j}=x{j}_1,{second.format(j)}")]


BY_HAND = [
    (["--common", "region"], ["--common", "north,west"]),
    (["--common", "region", "--base", "region=north"], ["--common", "east,west"]),
    (["--common", "code", "--categorical", "code,town"], ["--common", "east,west"]),
    (["--common", "code", "--base", "code=10"], ["--common", "north,east"]),
    (["--common", "log(`net income`), exp^2"], ["--common", "s_1,square"]),
    (["--common", "min(s_1,w_1),I(S_1^2)"], ["--common", "least,square"]),
    (["--common", "s_1*region"], ["--common", "s_north,s_west"]),
    (["--common", "w_1*w_2"], ["--common", "s_1"]),
    (goods("brand{}"), goods("x{}_2")),
    (goods("x{0}_1*x{0}_2"), goods("product{}")),
    (GOODS[:3] + ["d2=x2_1,0"], GOODS[:3] + ["d2=x2_1,zero"]),
]


@pytest.mark.parametrize("given, by_hand", BY_HAND, ids=[" ".join(given) for given, _ in BY_HAND])
def test_indicators_and_terms_are_the_columns_made_by_hand(run, given, by_hand):
    expected = figures(run(WIDE, *LOGIT, *by_hand))
    assert figures(run(WIDE, *LOGIT, *given)) == pytest.approx(expected, rel=1e-7)


def test_indicators_name_their_levels_and_are_matched_exactly(run, tmp_path):
    mapping = {"common": ["region", "min(s_1,w_1)"], "base": {"region": "west"}}
    (tmp_path / "map.json").write_text(json.dumps(mapping))
    result = run(WIDE, *QUICK, "--map", "map.json")
    assert result["estimates"] == run(WIDE, *QUICK, "--common", "east,north,least")["estimates"]
    assert result["data"]["discrete"][2:] == ["region=east", "region=North"]
    assert "region is categorical, and its base level is 'west'." in result["notes"]


def test_a_level_that_only_dropped_rows_have_gets_no_indicator(run):
    lost = ["999", "", *WIDE[1][2:]]
    lost[WIDE[0].index("region")] = "abroad"
    flags = [*LOGIT, "--common", "region"]
    assert figures(run(WIDE + [lost], *flags)) == figures(run(WIDE, *flags))


def test_whole_weights_are_repeated_rows(run):
    flags = [*LOGIT, *GOODS, "--common", "s_1"]
    k = WIDE[0].index("weight")
    repeated = [WIDE[0]] + [row for row in WIDE[1:] for _ in range(int(row[k]))]
    weighted = run(WIDE, *flags, "--weight", "weight")
    assert weighted["estimates"] == pytest.approx(run(repeated, *flags)["estimates"], rel=1e-6)
    assert "Rows left out for a weight of 0: 37." in weighted["notes"]


def test_the_order_of_the_rows_changes_no_clustered_interval(run):
    flags = ["--cluster", "town", "--weight", "weight", *LOGIT]
    shuffled = [WIDE[0], *random.Random(1).sample(WIDE[1:], 150)]
    assert figures(run(shuffled, *flags)) == figures(run(WIDE, *flags))
    assert "only 3 clusters" in run(WIDE, *LOGIT, "--cluster", "region")["warnings"][0]


def long_form(rows, alternatives=False):
    """With a row for each good, or also for none and for the bundle, of which one is chosen."""
    table = ["id t good bought p q w_1 w_2 s_1".split()]
    for r in records(rows):
        own = {f"d{j}": [r[c] for c in f"d{j} x{j}_1 x{j}_2 w_1 w_2".split()] for j in (1, 2)}
        if alternatives:
            own = {good: [0, *cells[1:3], 0, 0] for good, cells in own.items()}
            own |= {"none": [0] * 5, "both": [0, "", "", r["w_1"], r["w_2"]]}
            own[["none", "d1", "d2", "both"][int(r["d1"] + 2 * r["d2"])]][0] = 1
        table += [[r["id"], r.get("t", 1), good, *cells, r["s_1"]] for good, cells in own.items()]
    return table


LONG = "--good d1=p,q --good d2=p,q --bundle both=w_1,w_2 --common s_1 --choice bought".split()
LONG += ["--person", "id", *QUICK]


@pytest.mark.parametrize("alternatives", [False, True], ids=["goods", "alternatives"])
@pytest.mark.parametrize("wide, flags", [(ROWS, []), (PANEL, ["--period", "t"])], ids=["1", "3"])
def test_a_long_file_is_the_wide_one(run, wide, flags, alternatives):
    header, *rows = long_form(wide, alternatives)
    random.Random(1).shuffle(rows)
    result, clean = run([header, *rows], *LONG, "--long", "good", *flags), run(wide, *QUICK)
    assert (result["estimates"], result["criterion"]) == (clean["estimates"], clean["criterion"])


def test_a_long_file_may_code_its_goods_and_lack_rows(run, tmp_path):
    rows = changed(long_form(ROWS), good={"d1": "1", "d2": "2"}.get)
    rows += [[999, *rows[1][1:]], [*rows[1][:2], "3", *rows[1][3:]]]
    (tmp_path / "map.json").write_text('{"long": "good", "categories": {"1": "d1", "2": "d2"}}')
    result = run(rows, *LONG, "--map", "map.json")
    assert result["estimates"] == run(ROWS, *QUICK)["estimates"]
    assert result["data"]["rows_missing"] == 1
    assert "none of the goods: 3 (1 row)" in result["warnings"][0]


def test_periods_may_be_the_order_in_the_file_or_dotted(run):
    clean = run(PANEL, *QUICK)["estimates"]
    by_period = [PANEL[0], *sorted(PANEL[1:], key=lambda row: row[1])]
    assert run(changed(by_period, t=lambda _: ""), *QUICK, "--repeated")["estimates"] == clean
    header, *rows = long_form(PANEL)
    by_good = [header, *sorted(rows, key=lambda row: row[2])]
    assert run(by_good, *LONG, "--long", "good", "--repeated")["estimates"] == clean
    dotted = changed(PANEL, t={"1": "2019.1", "2": "2019.2", "3": "2019.10"}.get)
    assert run(dotted, *QUICK)["estimates"] == clean


GOOD_ROWS = long_form(ROWS)
ALTERNATIVES = long_form(ROWS, alternatives=True)
LONG_PANEL = long_form(PANEL)
BY_GOOD = [*LONG, "--long", "good"]
REFUSED = {
    "names; read it with --long good": (GOOD_ROWS, LONG),
    "line 4: person '1.0' already has d1 on line 2": (LONG_PANEL, BY_GOOD),
    "a row for d1 in only 2": (LONG_PANEL[:1] + LONG_PANEL[2:], BY_GOOD + ["--repeated"]),
    "only a column of --good may differ": (GOOD_ROWS, [*BY_GOOD, "--common", "p"]),
    "'duo' is not none": (changed(ALTERNATIVES, good=lambda g: g.replace("both", "duo")), BY_GOOD),
    "this row for none is chosen, and so": (changed(ALTERNATIVES, bought=lambda _: "1"), BY_GOOD),
    "line 2: log(west) is undefined where west is 0, and in 100": (WIDE, ["--common", "log(west)"]),
    "unknown column 's_2'": (WIDE, ["--common", "s_2^2"]),
    "the term exp**2: bad formula \"exp**2\": for a power": (WIDE, ["--common", "exp**2"]),
    "log(region) needs a number": (WIDE, ["--common", "log(region)"]),
    "must be a number": (WIDE, ["--good", "d1=brand1", "--good", "d2=brand2"]),
    "only one is categorical": (WIDE, GOODS[:3] + ["d2=x2_1,brand2"]),
    "did you mean 'east'": (WIDE, ["--common", "region", "--base", "region=eest"]),
    "more of them than the limit of 33": (WIDE, ["--common", "town"]),
    "column s_1: 'tbd' is not a finite number": (ROWS + [["999", *ROWS[1][1:-1], "tbd"]], []),
    "%' is not a finite number": (changed(ROWS, x1_2=lambda cell: cell + "%"), []),
    "is no sampling weight": (WIDE, ["--weight", "s_1"]),
    "a person stays in one cluster": (PANEL, ["--cluster", "t"]),
    "a person has one weight": (PANEL, ["--weight", "t"]),
    "takes the place of --period": (PANEL, ["--period", "t", "--repeated"]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusal_names_the_cause(bundlesim, tmp_path, message):
    rows, flags = REFUSED[message]
    assert message in bundlesim("estimate", saved(tmp_path, rows), *flags, status=2).stderr
