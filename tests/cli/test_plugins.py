"""The C interface of plugins, and the checks on what they declare and return."""

import subprocess

import pytest
from conftest import ROOT
from designs_support import columns, figures, write_json


@pytest.fixture
def build(tmp_path):
    def compile_plugin(**macros):
        flags = [f"-D{name}={value}" for name, value in macros.items()]
        source = ROOT / "tests/cli/faulty_plugin.c"
        command = ["cc", "-std=c99", "-pedantic", "-shared", "-fPIC", f"-I{ROOT}", *flags, source]
        subprocess.run([*command, "-o", tmp_path / "mine.so"], check=True)
        return tmp_path / "mine.so"

    return compile_plugin


def study(tmp_path, design="probits", **options):
    experiment = {"design": design, "n": 20, "estimators": [{"name": "peek", **options}]}
    value = {"seed": 7, "replications": 3, "plugins": ["mine.so"], "experiments": [experiment]}
    return write_json(tmp_path / "study.json", value)


@pytest.mark.parametrize("design", ["probits", "design2"])
def test_a_study_fits_the_samples_that_generate_prints(bundlesim, build, tmp_path, design):
    build()
    rows = figures(bundlesim, study(tmp_path, design, shift=[0, 2], flag=True, word="c"))
    generate = ["generate", design, "--plugin", "mine.so", "--n", 20, "--seed", 7, "--replication"]
    mean = sum(columns(bundlesim(*generate, r))["x1_1"][0] for r in (1, 2, 3)) / 3
    biases = [float(row["value"]) for row in rows if row["statistic"] == "MBIAS"]
    assert biases == pytest.approx([mean + 210 - 1, mean + 212 - 1])


def test_a_plugin_loads_only_when_named(bundlesim, build, tmp_path):
    build()
    assert "probits" not in bundlesim("list").stdout
    listed = bundlesim("list", "--plugin", "mine.so", "--plugin", "./mine.so").stdout
    assert "Two probits (slope = 1)" in listed and "one of a, b, c" in listed
    before = figures(bundlesim, study(tmp_path))
    build(DECLARE="__builtin_trap()")
    assert before[0]["value"] in bundlesim("report", "study.h5", "--format", "csv").stdout
    bundlesim("status", "study.h5")


def test_a_changed_design_is_not_mixed_with_old_results(bundlesim, build, tmp_path):
    build()
    figures(bundlesim, study(tmp_path))
    build(GENERATE="sample->x[0][0] += 1")
    done = bundlesim("run", "study.json", "--out", "study.h5", "--replications", 6, status=2)
    assert "probits" in done.stderr


def test_a_rebuilt_estimator_is_not_mixed_with_old_results(bundlesim, build, tmp_path):
    build()
    figures(bundlesim, study(tmp_path, "design1"))
    build()
    bundlesim("run", "study.json", "--out", "study.h5")
    build(FIT="estimates[0].value += 1")
    assert "peek" in bundlesim("run", "study.json", "--out", "study.h5", status=2).stderr


def test_an_estimator_can_refuse_a_design(bundlesim, build, tmp_path):
    build()
    done = bundlesim("check", study(tmp_path, "design3"), status=2)
    assert "it wants a cross-section" in done.stderr


@pytest.mark.parametrize(
    "macro, code, cause",
    [
        ("VERSION", 3, "built for version 3"),
        ("bundlesim_plugin_entry", "other", "does not define bundlesim_plugin_entry"),
        ("DECLARE", "return NULL", "returned NULL"),
        ("DECLARE", 'design.name = "design1"', "already taken"),
        ("DECLARE", "estimator.name = NULL", "is not a name"),
        ("DECLARE", "design.generate = NULL", "must not be NULL"),
        ("DECLARE", "design.layout.goods = 9", "goods must be from 2 to 4"),
        ("DECLARE", "design.layout.indices = NULL", "list of indices"),
        ("DECLARE", "indices[1].columns = 3", "equally many columns"),
        ("DECLARE", "options[0].fallback = 10", "the default of 'shift'"),
        ("DECLARE", 'options[1].name = "label"', "already taken"),
        ("DECLARE", "options[2].words = NULL", "position of a word"),
        ("TRUTH", "values[0] = NAN", "no finite true value of beta"),
        ("GENERATE", "sample->x[1][3] = INFINITY", "x2_1 in row 3"),
        ("GENERATE", "sample->choice[5] = 4", "choice in row 5"),
        ("GENERATE", 'return "out of luck"', "out of luck"),
    ],
)
def test_a_faulty_plugin_is_refused(bundlesim, build, macro, code, cause):
    build(**{macro: code})
    done = bundlesim("check", "probits", "--plugin", "mine.so", status=2)
    assert "mine.so: " in done.stderr and cause in done.stderr


@pytest.mark.parametrize(
    "code, reason",
    [
        ('return "singular"', "singular"),
        ('return ""', "gave no reason"),
        ("estimates[0].value = NAN", "no finite estimate for beta"),
        ("estimates[0].lower = 0", "half an interval"),
        ("estimates[0].lower = 1; estimates[0].upper = 0", "a reversed interval"),
        ("estimates[0].standard_error = -1", "impossible standard error"),
    ],
)
def test_a_bad_fit_is_a_recorded_failure(bundlesim, build, tmp_path, code, reason):
    build(FIT=code)
    assert reason in bundlesim("check", study(tmp_path)).stdout
    assert reason in bundlesim("run", "study.json", "--out", "study.h5").stdout


def test_a_file_that_is_no_library(bundlesim, build, tmp_path):
    (tmp_path / "cut.so").write_bytes(build().read_bytes()[:5000])
    (tmp_path / "text.so").write_text("int main() {}\n" * 10)
    causes = {"cut.so": "cut short", "text.so": "not a shared library", "libm.so.6": "no such file"}
    for name, cause in causes.items():
        assert cause in bundlesim("list", "--plugin", name, status=2).stderr
