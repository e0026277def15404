"""What each release stored opens, reports the same figures, and extends."""

import csv
import shutil

import h5py
import pytest
from conftest import ROOT
from runs_support import made, rows
from scripts_support import needs_python, needs_r

pytestmark = pytest.mark.parametrize(
    "version, name, cells",
    [
        (1, "estimators", 7),
        (2, "estimators", 13),
        pytest.param(2, "scripts", 2, marks=[needs_python, needs_r]),
    ],
)
KEY = ["design", "estimator", "n", "tuning", "parameter", "statistic"]
FIGURES = ["value", "mcse", "replications", "failed"]


@pytest.fixture
def release(tmp_path, version):
    shutil.copytree(ROOT / f"tests/data/format{version}", tmp_path, dirs_exist_ok=True)
    return tmp_path


def figures(lines):
    return {
        tuple(line[k] for k in KEY): [float(line[k] or "nan") for k in FIGURES] for line in lines
    }


def test_it_reports_the_same_figures(bundlesim, release, name, cells):
    then = figures(csv.DictReader((release / f"{name}.csv").read_text().splitlines()))
    assert len({key[:4] for key in then}) == cells
    bundlesim("merge", f"{name}.h5", "--out", "raised.h5")
    for path in f"{name}.h5", "raised.h5":
        now = figures(rows(bundlesim, path))
        for key, expected in then.items():
            assert now[key] == pytest.approx(expected, rel=1e-12, nan_ok=True), key


def test_it_extends_and_keeps_every_stored_fit(bundlesim, release, version, name, cells):
    path = release / f"{name}.h5"
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == version
        before = file["estimates"][:]
    assert made(bundlesim("run", f"{name}.json", "--replications", 5, "--out", path)) == cells
    with h5py.File(path) as file:
        after = file["estimates"][:]
    kept = after[after["replication"] <= 4]
    assert all(kept[field].tobytes() == before[field].tobytes() for field in before.dtype.names)
    assert not kept["warnings"].any() and not kept["instruction_set"].any()
    assert (after["seconds"] >= 0).tolist() == (after["replication"] == 5).tolist()
