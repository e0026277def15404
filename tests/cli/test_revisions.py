"""Results of earlier releases, and fits of an estimator's other revisions."""

import json
import re
import shlex
import shutil

import h5py
import pytest
from conftest import ROOT
from runs_support import made, report, running, stored, undisturbed
from scripts_support import eventually

OUT = "results/s.h5"
RELEASE_1 = ROOT / "tests/data/format1"


def table(path):
    with h5py.File(path) as file:
        return file["estimates"][:]


def as_revision(path, revision):
    """Makes the fits those of another revision, which gave other numbers."""
    with h5py.File(path, "r+") as file:
        fits = file["estimates"][:]
        fits["revision"] = revision
        fits["value"] += 1
        file["estimates"][:] = fits


@pytest.fixture
def old(tmp_path):
    """What release 1.0.0 stored of mrc, ms, lad and logit."""
    return shutil.copy(RELEASE_1 / "estimators.h5", tmp_path / "old.h5")


def test_a_file_of_release_1_extends_and_replays(bundlesim, old, tmp_path):
    before = table(old)
    words = [RELEASE_1 / "estimators.json", "--replications", 5, "--threads", 1]
    assert made(bundlesim("run", *words, "--out", old)) == 7
    after = table(old)
    kept = after[after["replication"] <= 4]
    assert all(kept[name].tobytes() == before[name].tobytes() for name in before.dtype.names)
    assert set(kept["revision"]) == {1}
    with h5py.File(old) as file:
        assert file.attrs["format_version"] == 3
        labels = file["cells/label"].asstr()[:]

    # An estimator that kept its revision gives the old fits. LAD's search magnifies rounding.
    bundlesim("run", *words, "--out", "new.h5")
    new = table(tmp_path / "new.h5")
    same = (new["revision"] == after["revision"]) & (labels[new["cell"]] != "lad")
    assert same.sum() > 7
    assert new["value"][same] == pytest.approx(after["value"][same], rel=1e-6, nan_ok=True)

    revised = (new["revision"] != after["revision"]) & (new["quantity"] == 0)
    assert made(bundlesim("run", *words, "--out", old, "--recompute-old")) == revised.sum()
    assert bundlesim("replay", old, "--replication", 5).stdout.count("identical") == 7


def without_option(path, name):
    with h5py.File(path, "r+") as file:
        options = json.loads(file["cells/options"][0])
        del options[name]
        file["cells/options"][0] = json.dumps(options)


def test_an_option_that_a_cell_lacks_is_at_its_default(bundlesim, study, tmp_path):
    bundlesim("run", study(["logit"], 200, replications=3))
    without_option(tmp_path / OUT, "level")
    assert "identical" in bundlesim("replay", OUT, "--replication", 1).stdout
    other = study([{"name": "logit", "level": 0.9}], 200, name="other.json", replications=3)
    change = "the option level of logit on design1 is 0.95 in"
    assert change in bundlesim("run", other, "--out", OUT, status=2).stderr
    assert made(bundlesim("run", "s.json", "--replications", 4)) == 1


def test_a_shipped_study_whose_settings_changed_keeps_the_old_cells(bundlesim, tmp_path):
    study = json.loads(bundlesim("list", "studies", "exact").stdout)
    first = study["experiments"][0]
    study["experiments"] = [{**first, "n": 250, "estimators": [{"name": "mrc", "c1": 1.23}]}]
    (tmp_path / "earlier.json").write_text(json.dumps(study))
    flags = ["--replications", 1, "--out", OUT]
    bundlesim("run", "earlier.json", *flags)
    done = bundlesim("reproduce", "--protocol", "exact", "--tables", "1A", *flags)
    assert "The shipped study has changed: the option c1" in done.stderr
    assert made(done) == 3 and stored(bundlesim, OUT) == 4


def test_mixed_revisions_are_told_of_and_mended_as_advised(bundlesim, study, tmp_path):
    expected = undisturbed(bundlesim, study(["logit"], 200), "--replications", 6)
    bundlesim("run", "s.json", "--replications", 4)
    as_revision(tmp_path / OUT, 0)
    said = bundlesim("status", OUT).stdout
    assert "logit has changed. The file has 4 fits of revision 0, and this bundlesim" in said
    assert "mix" not in said

    done = bundlesim("replay", OUT, "--replication", 2, status=1)
    assert "revision 0 of logit made the stored fit" in done.stdout
    assert "because another revision" in done.stderr

    done = bundlesim("run", "s.json", "--replications", 6)
    assert made(done) == 2 and "add --recompute-old" in done.stderr
    for said in done.stderr, bundlesim("status", OUT).stdout:
        assert re.search(r"4 fits of revision 0 and 2 fits of revision \d.*1 cell mixes", said)
    done = bundlesim(*shlex.split(re.search("older fits again: bundlesim (.*)", said)[1]))
    assert made(done) == 4 and "Warning" not in done.stderr + bundlesim("status", OUT).stdout
    assert report(bundlesim, OUT) == expected


def test_recomputing_survives_a_kill_and_leaves_no_old_fit_behind(bundlesim, study, tmp_path):
    expected = undisturbed(bundlesim, study(["noise"], 10, replications=60))
    bundlesim("run", "s.json")
    as_revision(tmp_path / OUT, 0)
    words = ["run", "s.json", "--recompute-old", "--replications", 10, "--threads", 1]
    with running(tmp_path, *words, "--save-every", 0.001, NOISE_HANG_AFTER=40):
        eventually(lambda: "has 20 fits of revision 0 and" in bundlesim("status", OUT).stdout)
    assert "60 of 60 fits" in bundlesim("status", OUT).stdout
    assert made(bundlesim(*words)) == 20
    assert report(bundlesim, OUT) == expected


def test_a_stopping_rule_looks_at_the_recomputed_fits(bundlesim, study, tmp_path):
    name = study(["noise"], 10, replications=900, target_mcse=0.1, min_replications=20, batch=20)
    bundlesim("run", name)
    as_revision(tmp_path / OUT, 0)
    bundlesim("run", name, "--recompute-old")
    assert report(bundlesim, OUT) == undisturbed(bundlesim, name)


def test_merge_keeps_the_later_revision_in_any_order(bundlesim, study, tmp_path):
    study(["logit"], 200, replications=6)
    bundlesim("run", "s.json", "--out", "old.h5")
    as_revision(tmp_path / "old.h5", 0)
    bundlesim("run", "s.json", "--shard", "2/2", "--out", "even.h5")
    for out, inputs in ("a.h5", ["old.h5", "even.h5"]), ("b.h5", ["even.h5", "old.h5"]):
        assert "1 cell mixes revisions" in bundlesim("merge", *inputs, "--out", out).stderr
        fits = table(tmp_path / out)
        assert ((fits["revision"] == 0) == (fits["replication"] % 2 == 1)).all()
    done = bundlesim("run", "s.json", "--shard", "3/3", "--out", "a.h5", "--recompute-old")
    assert made(done) == 1


def test_fits_of_a_later_revision_are_never_replaced(bundlesim, study, tmp_path):
    bundlesim("run", study(["logit"], 200, replications=2))
    as_revision(tmp_path / OUT, 99)
    done = bundlesim("run", "s.json", "--recompute-old")
    assert made(done) == 0 and "so use a newer one" in done.stderr
    assert set(table(tmp_path / OUT)["revision"]) == {99}
