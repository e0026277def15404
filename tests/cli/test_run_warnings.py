"""What `check` knows reaches the run and its results."""

import h5py
import pytest
from runs_support import compile_library, made

OUT = "results/s.h5"


def warnings(text):
    return [line for line in text.splitlines() if line.startswith("Warning: ")]


def stored_warnings(path):
    with h5py.File(path) as file:
        return list(zip(file["warnings/cell"][:], file["warnings/text"].asstr()[:]))


def with_beta(beta):
    return {"design": {"name": "mine", "extends": "design1", "coefficients": {"beta": beta}}}


def test_each_warning_is_said_once_and_stored_with_its_cells(bundlesim, study, tmp_path):
    entries = [{"name": "mrc", "bootstrap": 0, "upper": [0.5, 10]}]
    study(entries, [50, 60], {"constants": {"eta_scale": [0, 1]}}, replications=2)
    said = warnings(bundlesim("check", "s.json", "--no-pilot").stdout)
    assert [line.split(":")[1] for line in said] == [" design1 eta_scale=0", " design1", " design1"]
    assert warnings(bundlesim("run", "s.json", "--shard", "1/2").stderr) == said
    assert warnings(bundlesim("merge", "results/s.shard-1-of-2.h5", "--out", OUT).stderr) == said
    assert warnings(bundlesim("run", "s.json").stderr) == said
    assert warnings(bundlesim("status", OUT).stdout) == said

    found = stored_warnings(tmp_path / OUT)
    assert [cell for cell, text in found if "no interaction" in text] == [0, 1, 2, 3]
    assert [cell for cell, text in found if "true gamma is 1, outside" in text] == [0, 2, 4, 6]


@pytest.mark.parametrize(
    "beta, options, warning",
    [
        (2, {"upper": 1.5}, "is 2, outside the search box of mrc, which ends at 1.5"),
        (-2, {"lower": -2}, "is -2, at the edge of the search box of mrc, which starts at -2"),
        (2, {"bootstrap_upper": 1.5}, "outside the bootstrap's search box"),
        (2, {"bootstrap_upper": 1.5, "bootstrap": 0}, None),
        (2, {"lower": 0, "upper": 1e6}, None),
    ],
)
def test_a_true_value_must_be_well_inside_the_box(bundlesim, study, beta, options, warning):
    name = study([{"name": "mrc", **options}], 50, with_beta(beta))
    said = warnings(bundlesim("check", name, "--no-pilot").stdout)
    assert [warning in line for line in said] == ([True] if warning else [])


def test_an_old_file_erases_no_warning_in_a_merge(bundlesim, study, tmp_path):
    bundlesim("run", study(["noise"], 10, {"constants": {"eta_scale": 0}}))
    bundlesim("merge", OUT, "--out", "old.h5")
    with h5py.File(tmp_path / "old.h5", "r+") as file:
        file.attrs["format_version"] = 1
        del file["warnings"], file["quantities/variable"]
    bundlesim("merge", OUT, "old.h5", "--out", "both.h5")
    assert made(bundlesim("run", "s.json", "--out", "old.h5")) == 0
    expected = stored_warnings(tmp_path / OUT)
    assert len(expected) == 1
    assert stored_warnings(tmp_path / "both.h5") == stored_warnings(tmp_path / "old.h5") == expected


def run_with_generate(bundlesim, study, folder, code):
    plugin = str(compile_library("faulty_plugin", folder, f"-DGENERATE={code}"))
    done = bundlesim("run", study(["peek"], 10, {"design": "probits"}, plugins=[plugin]))
    assert made(done) == 20
    return done.stderr


def test_a_design_that_fails_only_in_the_large_trial_still_runs(bundlesim, study, tmp_path):
    # Of the large samples, only the one that is drawn at loading succeeds.
    code = """static double first; if (first == 0) first = sample->x[0][0]; \
        if (sample->people > 10 && sample->x[0][0] != first) return "no luck" """
    said = run_with_generate(bundlesim, study, tmp_path, code)
    assert "probits: the design could not be checked" in said and "no luck" in said


def test_a_trial_keeps_to_the_memory_budget(bundlesim, study):
    variables = {f"z{i}": {"distribution": "normal", "per": "good"} for i in range(100)}
    utility = {"good": "index + epsilon + " + " + ".join(variables)}
    design = {"name": "many", "extends": "design1", "variables": variables, "utility": utility}
    done = bundlesim("run", study(["noise"], 10, {"design": design}), "--memory", "32M")
    assert made(done) == 20 and "and the memory budget is 32 MiB" in done.stderr


def test_a_plugin_is_checked_without_a_larger_sample_than_before(bundlesim, study, tmp_path):
    code = "if (sample->people > 2000) __builtin_trap()"
    assert "could not be checked" not in run_with_generate(bundlesim, study, tmp_path, code)


def test_cells_know_their_variables_and_true_constants(bundlesim, study, tmp_path):
    design = {"name": "mine", "extends": "design1", "coefficients": {"alphab": 0.5}}
    entries = [{"name": "logit", "constants": True}]
    bundlesim("run", study(entries, 200, {"design": design}, replications=1))
    with h5py.File(tmp_path / OUT) as file:
        names, variables = (file["quantities"][name].asstr()[:] for name in ("name", "variable"))
        truth = dict(zip(names, file["quantities/truth"][:]))
    assert list(variables[:4]) == ["x2", "w2", "s", "s"] and not any(variables[4:])
    assert truth["alphab"] == 0.5
