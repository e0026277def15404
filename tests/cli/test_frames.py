"""A data frame gives the fit of the file that it was read from."""

import importlib.util
import json
import os
import sys
import warnings

import pytest
from conftest import PROGRAM
from estimating import market
from scripts_support import (
    HAS_PYTHON, PYTHON_SOURCE, need_r_packages, needs_r, r_libraries, succeed,
)

if not HAS_PYTHON:
    pytest.skip("pandas is not installed", allow_module_level=True)
sys.path.insert(0, str(PYTHON_SOURCE))

import bundlesim as bs  # noqa: E402
import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402

MODEL = {"goods": {"a": ["p_a", "q_a"], "b": ["p_b", "q_b"]}, "sign": -1, "threads": 1}
SEEDS = range(4)
WORDS = ["north", "South", "Québec", "a, b", 'the "west"', "zero"]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BUNDLESIM", str(PROGRAM))


def logit(data, **flags):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bs.BundlesimWarning)
        return bs.estimate(data, "logit", **MODEL, **flags, quiet=True)


def outcome(details):
    terms = details["coefficients"] + details["constants"]
    return details["data"]["rows"], [(term["estimate"], term["standard_error"]) for term in terms]


def random_stata_file(seed):
    """Writes it, and returns the flags that fit it."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(market(400, seed=seed))

    def draw(*values):
        return rng.choice(values, len(data))

    def with_gaps(values, gap):
        return pd.Series(values).mask(rng.random(len(data)) < 0.02, gap)

    codes = sorted(rng.choice(30, 3, replace=False).tolist())
    yes, no = rng.permutation([1, 2]).tolist()
    labels = {
        "a": {yes: "Yes", no: "No"},
        "sex": dict(enumerate(rng.permutation(["male", "female"]).tolist())),
        "zone": {**dict(zip(codes, rng.permutation(WORDS).tolist())), 99: "Refused"},
    }
    data = data.assign(
        a=np.where(data.a, yes, no),
        p_a=data.p_a.astype(rng.choice(["float32", "float64"])),
        inc=with_gaps(with_gaps(data.inc, 99.9), np.nan).astype("float32"),
        sex=draw(0, 1).astype("int8"),
        zone=with_gaps(draw(*codes), 99).astype(rng.choice(["int8", "int32", "float32"])),
        area=with_gaps(draw("EU", "NA", "AS"), ""),
        count=with_gaps(draw("1", "2.5", "4"), "NA"),
        day=pd.Timestamp("1959-12-20") + pd.to_timedelta(rng.integers(40, size=len(data)), "D"),
        town=10**12 + rng.integers(40, size=len(data)) * 1.0,
    )
    data.to_stata(f"{seed}.dta", write_index=False, version=118, value_labels=labels,
                  convert_dates={"day": "td"})
    common = rng.permutation(["inc", "sex", "zone", "area", "count", "day"]).tolist()
    return {"common": common, "missing": {"inc": 99.9}, "cluster": "town"}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stata_file_gives_one_fit_by_its_path_and_through_pandas(seed):
    flags = random_stata_file(seed)
    by_path = logit(f"{seed}.dta", **flags)
    assert outcome(logit(pd.read_stata(f"{seed}.dta"), **flags).details) == outcome(by_path.details)
    data = pd.read_stata(f"{seed}.dta")
    kept = (data.inc < 99) & (data.zone != "Refused") & (data.area != "") & (data["count"] != "NA")
    assert by_path.nobs == kept.sum()


def in_r(code):
    start = """
        library(bundlesim)
        logit <- function(data, flags) {
          model <- list(goods = list(a = c("p_a", "q_a"), b = c("p_b", "q_b")), sign = -1)
          words <- c(list(data, "logit", threads = 1, quiet = TRUE), model, flags)
          suppressWarnings(do.call(estimate, words))
        }
        keep <- function(fit, name) jsonlite::write_json(
          fit$details[c("data", "coefficients", "constants")], name, auto_unbox = TRUE, digits = NA
        )
    """
    with open("session.R", "w") as script:
        script.write(start + code)
    succeed("Rscript", "session.R", env={**os.environ, "R_LIBS": r_libraries()})


def kept(name):
    with open(name) as file:
        return outcome(json.load(file))


@needs_r
def test_stata_and_spss_files_give_one_fit_by_their_paths_and_through_haven():
    need_r_packages("haven")
    flags = [random_stata_file(seed) for seed in SEEDS]
    with open("flags.json", "w") as file:
        json.dump(flags, file)
    in_r("""
        all <- jsonlite::read_json("flags.json")
        for (k in seq_along(all)) {
          file <- function(ending) paste0(k - 1, ending)
          data <- haven::read_dta(file(".dta"))
          # A top code, two codes with one label, and missing values that are tagged or declared.
          data$w <- haven::labelled(pmin(round(data$w, 1), 1), c("1 or more" = 1))
          data$kind <- haven::labelled(data$id %% 3 + 1, c(Main = 1, Other = 2, Other = 3))
          data$z_a[1:5] <- haven::tagged_na("a")
          haven::write_dta(data, file("x.dta"))
          data$z_a[1:5] <- 7:11
          data$z_a <- haven::labelled_spss(data$z_a, na_values = 7, na_range = c(8, Inf))
          haven::write_sav(data, file(".sav"))

          flags <- all[[k]]
          keep(logit(haven::read_dta(file(".dta")), flags), file(".json"))
          flags$common <- c(flags$common, "w", "kind", "z_a")
          keep(logit(file("x.dta"), flags), file("x.path"))
          keep(logit(haven::read_dta(file("x.dta")), flags), file("x.frame"))
          keep(logit(file(".sav"), flags), file(".path"))
          keep(logit(haven::read_sav(file(".sav"), user_na = TRUE), flags), file(".frame"))
          saveRDS(haven::read_sav(file(".sav"), user_na = TRUE), file(".rds"))
          saveRDS(flags, file(".flags"))
        }
    """)
    in_r("""
        keep(logit("0.rds", readRDS("0.flags")), "0.saved")
        stopifnot(!isNamespaceLoaded("haven"))
    """)
    assert kept("0.saved") == kept("0.path")
    for seed in SEEDS:
        rows, figures = outcome(logit(f"{seed}.dta", **flags[seed]).details)
        assert kept(f"{seed}.json")[0] == rows
        assert np.allclose(kept(f"{seed}.json")[1], figures, rtol=1e-13, atol=0)
        assert kept(f"{seed}x.frame") == kept(f"{seed}x.path")
        assert kept(f"{seed}.frame") == kept(f"{seed}.path")
        assert kept(f"{seed}.path")[0] == kept(f"{seed}x.path")[0]
    if not importlib.util.find_spec("pyreadstat"):
        return
    for seed in SEEDS:
        own = {**flags[seed], "common": ["inc", "sex", "zone", "area", "count", "w", "z_a"]}
        through, by_path = (logit(d, **own) for d in (pd.read_spss(f"{seed}.sav"), f"{seed}.sav"))
        assert outcome(through.details) == outcome(by_path.details)


def test_the_codes_that_read_spss_keeps_apart_order_the_levels():
    data = pd.DataFrame(market(300))
    labels = {1.0: "west", 2.0: "north", 3.0: "east"}
    data["zone"] = (data.id % 3 + 1.0).map(labels).astype("category")
    data.attrs["variable_value_labels"] = {"zone": labels}
    assert "base level is 'west'" in logit(data, common="zone").summary()
    data["zone"] = data.zone.cat.reorder_categories(["north", "west", "east"])
    assert "base level is 'north'" in logit(data, common="zone").summary()


def test_a_level_is_its_code():
    data = pd.DataFrame(market(300)).assign(kind=lambda d: d.id % 4 + 1)
    labels = {"kind": {1: "Main", 2: "Other", 3: "Rare", 4: "Other"}}
    data.to_stata("kinds.dta", write_index=False, value_labels=labels)
    fit, other = (logit("kinds.dta", common="kind", base=base) for base in (None, "kind=4"))
    names = ["kind=Other (2)", "kind=Rare", "kind=Other (4)"]
    assert list(fit.coefficients.regressor[1:4]) == names
    assert outcome(fit.details) == outcome(logit(data, common="kind", categorical="kind").details)
    assert list(other.coefficients.regressor[1:4]) == ["kind=Main", *names[:2]]


def test_levels_keep_their_order_and_the_text_na_is_one_of_them():
    data = pd.DataFrame(market(300))
    areas = np.array(["EU", "NA", "AS", None])[np.minimum(data.id % 31 // 10, 3)]
    data["area"] = pd.Categorical(areas, ["unused", "EU", "NA", "AS"])
    fit = logit(data, common="area")
    assert fit.nobs == data.area.count()
    assert list(fit.coefficients.regressor[1:3]) == ["area=NA", "area=AS"]
    assert "area has 'NA' (100 rows), which is stored as text" in fit.details["warnings"][0]
    assert logit(data, common="area", valid="area=NA").details["warnings"] == []
    assert logit(data, common="area", missing="area=NA").nobs == fit.nobs - 100


def test_other_types_keep_their_values():
    data = pd.DataFrame(market(150, 2))
    flags = {"person": "id", "period": "t", "common": ["inc", "w"]}
    data["w"] = data.t * 3 + data.id % 5
    expected = outcome(logit(data, **flags).details)
    days = pd.Timestamp("1960-01-01") + pd.to_timedelta(data.w, "D")
    for change in [
        {"id": data.id + 2**62},
        {"id": data.id.astype("uint64") + np.uint64(2**63)},
        {"id": pd.Categorical(data.id + 2**62), "a": data.a.astype("boolean")},
        {"w": days, "t": pd.Categorical(data.t / 2)},
        {"w": days.dt.date, "inc": data.inc.astype("Float64")},
        {"w": days.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")},
        {"w": pd.to_timedelta(data.w, "D"), "z_a": "\udcff\0", "z_b": [[]] * 300},
        {"w": data.w.astype("Int16"), "inc": data.inc.astype(object), "z_a": None},
    ]:
        assert outcome(logit(data.assign(**change), **flags).details) == expected, list(change)


def test_a_fit_has_the_names_of_statsmodels():
    data = pd.DataFrame(market(300))
    fit = logit(data, common=["inc", "w"], by_regressor=True)
    assert list(fit.params.index) == ["goods: q_a, q_b", "a: inc", "a: w", "b: inc", "b: w"]
    assert list(fit.constants.index) == ["a: (constant)", "b: (constant)", "a+b: (constant)"]
    assert fit.params["b: w"] == logit(data, common=["inc", "w"]).params["rho2_2"]
    assert list(fit.conf_int(0.1).index) == list(fit.cov_params().index) == list(fit.pvalues.index)
    assert list(fit.tvalues) == list(fit.params / fit.bse)
    assert list(fit.pvalues < 0.05) == list(abs(fit.tvalues) > 1.959964)

    # With constants alone beside noise, the likelihood is just above that of the shares.
    counts = data.groupby(["a", "b"]).size()
    noise = bs.estimate(data, "logit", good=["a", "b"], common="w", quiet=True)
    assert 0 < noise.llf - (counts * np.log(counts / 300)).sum() < 5
    assert noise.details["likelihood"]["parameters"] == 5
    assert fit.details["likelihood"]["parameters"] == 9
