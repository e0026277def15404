"""A built-in estimator's numbers change only with its `revision()`.

tests/data/pinned/NAME.REVISION.csv holds the fits of study.json beside it. After raising a
revision, or adding an estimator or an option to that study, run this file as a program, with
BUNDLESIM naming the command. It adds the missing fits, and never changes one that is there.
"""

import csv
import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import h5py
import pytest
from conftest import PROGRAM, ROOT

PINNED = ROOT / "tests/data/pinned"
FIGURES = ["value", "lower", "upper", "standard_error", "criterion"]
# The kernels of these two work in single precision, which instruction sets round differently.
TOLERANCES = defaultdict(lambda: 1e-7, lad=5e-5, pairwise=5e-5)


def present_fits(folder, *flags):
    """By the name of the file that pins them, and then by their key."""
    out = Path(folder) / "fits.h5"
    words = [PROGRAM, "run", PINNED / "study.json", "--out", out, *flags]
    subprocess.run(words, check=True, capture_output=True)
    fits = defaultdict(dict)
    with h5py.File(out) as file:
        cells = {key: file["cells"][key].asstr()[:] for key in ("estimator", "design", "label")}
        axes = [json.loads(text).values() for text in file["cells/axes"]]
        owners, names = list(file["quantities/cell"]), file["quantities/name"].asstr()[:]
        for row in file["estimates"][:]:
            c = row["cell"]
            key = [cells["design"][c], cells["label"][c], *axes[c], row["replication"],
                   names[owners.index(c) + row["quantity"]]]
            assert row["status"] == 0, f"{key} failed, and so pins nothing"
            name = f"{cells['estimator'][c]}.{row['revision']}.csv"
            fits[name][" ".join(map(str, key))] = [float(row[figure]) for figure in FIGURES]
    return fits


def pinned_fits(name):
    if not (PINNED / name).exists():
        return {}
    lines = list(csv.reader((PINNED / name).read_text().splitlines()))[1:]
    return {key: [float(figure) for figure in figures] for key, *figures in lines}


def test_every_estimator_gives_the_fits_of_its_revision(bundlesim, tmp_path):
    fits = present_fits(tmp_path)
    listed = bundlesim("list", "estimators").stdout.split("\n\n")[0].splitlines()[1:]
    assert {name.split(".")[0] for name in fits} == {line.split()[0] for line in listed}
    for name, present in fits.items():
        pinned = pinned_fits(name)
        assert present.keys() == pinned.keys(), f"{name}: {__doc__}"
        tolerance = TOLERANCES[name.split(".")[0]]
        for key, figures in pinned.items():
            expected = pytest.approx(figures, rel=tolerance, abs=tolerance, nan_ok=True)
            assert present[key] == expected, f"{name}: {key} has changed; raise the revision"


def pin_missing_fits():
    with tempfile.TemporaryDirectory() as folder:
        fits = present_fits(folder)
    for path in PINNED.glob("*.csv"):
        if path.name not in fits:
            path.unlink()
    for name, present in fits.items():
        kept = {**present, **pinned_fits(name)}
        with open(PINNED / name, "w") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["fit", *FIGURES])
            writer.writerows([key, *(f"{x:.10g}" for x in kept[key])] for key in kept)


if __name__ == "__main__":
    pin_missing_fits()
