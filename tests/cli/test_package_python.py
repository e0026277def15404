"""The Python package: how it installs, and that it passes on what the command says."""

import json
import shutil
import signal
import subprocess
import sys
import textwrap
import warnings

import pytest
from conftest import PROGRAM, ROOT
from runs_support import stored
from scripts_support import HAS_PYTHON, PYTHON_SOURCE, REQUIRED, eventually, succeed

if not HAS_PYTHON:
    pytest.skip("pandas is not installed", allow_module_level=True)
sys.path.insert(0, str(PYTHON_SOURCE))

import bundlesim as bs  # noqa: E402
import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402

GOODS = {"goods": {"a": ["x1_1", "x1_2"], "b": ["x2_1", "x2_2"]}, "choice": ["d1", "d2"]}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BUNDLESIM", str(PROGRAM))


def test_it_installs_from_a_wheel_and_from_git(bundlesim, tmp_path):
    if not REQUIRED:
        pytest.importorskip("build.__main__")
    shutil.copytree(ROOT / "bindings/python", "source/bindings/python")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], [*author, "commit", "--message", "Source"]):
        succeed("git", *words, cwd="source")
    build = ["--wheel", "--no-isolation", "--outdir", "dist", "source/bindings/python"]
    succeed(sys.executable, "-m", "build", *build)
    use = """
        import sys, bundlesim as bs
        assert bs.__file__.startswith(sys.prefix)
        assert set(bs.reproduce("1A", replications=2).summary.n) == {250, 500, 1000}
        assert bs.estimate(bs.generate("logit", 300), "logit").nobs == 300
        print("bundlesim", bs.__version__)
    """
    (wheel,) = tmp_path.glob("dist/*.whl")
    url = f"git+file://{tmp_path}/source#subdirectory=bindings/python"
    for venv, source in [("from_wheel", wheel), ("from_git", url)]:
        succeed(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", venv)
        python = f"{venv}/bin/python"
        succeed(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", source)
        assert succeed(python, "-c", textwrap.dedent(use)) == bundlesim("--version").stdout


def test_a_fit_is_the_commands(bundlesim, tmp_path):
    text = bundlesim("generate", "logit", "--n", 300, "--seed", 5).stdout
    (tmp_path / "data.csv").write_text(text)
    data = bs.generate("logit", 300, seed=5)
    assert data.to_numpy().tolist() == [[*map(float, row.split(","))] for row in text.split()[1:]]

    words = ["estimate", "data.csv", "--estimator", "logit"]
    fit = bs.estimate(data.set_index("id"), "logit")
    assert fit.details == json.loads(bundlesim(*words, "--format", "json").stdout)
    assert fit.summary() == bundlesim(*words).stdout
    assert fit.params.to_dict() == fit.details["estimates"]
    assert np.allclose(np.diag(fit.cov_params()), fit.bse**2)
    assert np.allclose(fit.conf_int()[1], fit.params + 1.959964 * fit.bse)
    assert np.allclose(fit.conf_int(0.1)[0], fit.params - 1.644854 * fit.bse)


def test_a_categorical_is_no_number_and_a_float32_keeps_its_value():
    data = bs.generate("logit", 400).astype({"x1_1": "float32", "d1": bool})
    data["region"] = pd.Categorical(data.id % 3, categories=[7, 2, 0, 1])
    fit = bs.estimate(data, "logit", **GOODS, common="region", sign=1)
    data = data.astype({"x1_1": float}).assign(a=data.region == 0, b=data.region == 1)
    by_hand = bs.estimate(data, "logit", **GOODS, common=["a", "b"], sign=1)
    assert list(fit.params) == pytest.approx(list(by_hand.params), rel=1e-11)


def test_errors_and_warnings_keep_their_text(bundlesim, capsys):
    with pytest.raises(bs.BundlesimError) as caught:
        bs.generate("desgn1", 5)
    said = bundlesim("generate", "desgn1", "--n", 5, status=2).stderr
    assert said == f"bundlesim: {caught.value}\n"
    with pytest.warns(bs.BundlesimWarning) as told:
        fit = bs.estimate(bs.generate("design1", 60), "mrc", options={"bootstrap": 9})
    assert [str(one.message) for one in told] == fit.details["warnings"]
    assert told[0].filename == __file__
    assert "bootstrap" in capsys.readouterr().err

    design = {"name": "far", "extends": "design1", "coefficients": {"beta": 12}}
    entry = {"name": "mrc", "bootstrap": 0}
    with pytest.warns(bs.BundlesimWarning, match="box"):
        bs.run({"experiments": {"design": design, "n": 50, "estimators": entry}}, replications=2)


def test_it_says_how_to_get_the_right_command(tmp_path, monkeypatch):
    monkeypatch.setenv("BUNDLESIM", str(tmp_path / "old"))
    with pytest.raises(bs.BundlesimError, match="cannot find.*run build"):
        bs.command_path()
    (tmp_path / "old").write_text("#!/bin/sh\necho bundlesim 1.0.0\n")
    (tmp_path / "old").chmod(0o755)
    with pytest.raises(bs.BundlesimError, match="says 'bundlesim 1.0.0'"):
        bs.command_path()


def test_a_function_is_an_estimator():
    shift = np.array([0.1])

    def power(x, k):
        return 1 if k == 0 else x * power(x, k - 1)

    def mine(data, options, scale=2):
        if options["k"] == 1:
            raise ValueError("too small")
        return {"beta": scale * power(data.x1_1[0], options["k"]) + np.sum(shift)}

    entries = [{"script": mine, "k": np.arange(1, 3), "estimates": "beta"}]
    study = {"experiments": {"design": "design1", "n": 30, "estimators": entries}}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bs.BundlesimWarning)
        results = bs.run(study, replications=4, threads=1)
    rows = results.replications.query("tuning == 'k=2'")
    firsts = [bs.generate("design1", 30, replication=r).x1_1[0] for r in range(1, 5)]
    assert list(rows.estimate) == [2 * x * x + 0.1 for x in firsts]
    assert set(results.replications.failure) == {"", "<function mine>:3: ValueError: too small"}
    assert "RMSE" in set(results.summary.statistic) and "RMSE" in repr(results)
    assert results._repr_html_().startswith('<iframe srcdoc="&lt;!')


def test_an_interrupt_keeps_the_fits_and_a_new_session_resumes(bundlesim, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(PYTHON_SOURCE))
    code = """
        import os, time, bundlesim as bs
        def mine(data, options):
            open(f"{data.x1_1[0]}.fit", "w").close()
            while len(os.listdir()) > 6 and not os.path.exists("go"): time.sleep(0.01)
            return {"beta": 1}
        study = {"experiments": {"design": "design1", "n": 20, "estimators": mine}}
        print(len(bs.run(study, replications=9, threads=1).replications))
    """
    words = [sys.executable, "-c", textwrap.dedent(code)]
    default = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=default) as session:
        eventually(lambda: len([*tmp_path.iterdir()]) > 6 or session.poll() is not None)
        session.send_signal(signal.SIGINT)
        messages = session.communicate()[1]
    assert "are saved" in messages and "KeyboardInterrupt" in messages
    (results,) = tmp_path.glob("results/*.h5")
    assert 0 < stored(bundlesim, results) < 9
    (tmp_path / "go").touch()
    assert succeed(*words[:2], "\n" + words[2]) == "9\n"
    assert [*tmp_path.glob("results/*.h5")] == [results]
