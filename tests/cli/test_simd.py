import json
import re

import h5py

LAD = {"name": "lad", "epochs": 60}
STUDY = {"replications": 2, "experiments": {"design": "design3", "n": 300, "estimators": LAD}}


def sets_here(bundlesim):
    refusal = bundlesim("reproduce", "--simd", "mmx", status=2).stderr
    return re.search(r"--simd: .*'mmx'.* has (.*)", refusal).group(1).split(", ")


def test_a_run_is_held_to_the_set_that_it_records(bundlesim, tmp_path):
    (tmp_path / "study.json").write_text(json.dumps(STUDY))
    sets = sets_here(bundlesim)
    criteria = set()
    for name in sets[0], sets[-1]:
        out = f"{name}.h5"
        bundlesim("run", "study.json", "--out", out, "--simd", name.lower().replace("-", ""))
        report = bundlesim("report", out, "--format", "json").stdout
        assert [other for other in sets if f'"{other}"' in report] == [name]
        assert f"--simd {name}" in report
        assert "identical" in bundlesim("replay", out, "--replication", 1, "--simd", name).stdout
        with h5py.File(tmp_path / out) as file:
            criteria.add(file["estimates"]["criterion"][0])
    # A network's training rounds differently on each set, so the kernels did change.
    assert len(criteria) == min(len(sets), 2)
