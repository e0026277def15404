"""The R package. `R CMD check` runs its own tests, in bindings/r/tests."""

import os
import signal
import subprocess

import pytest
from conftest import PROGRAM, ROOT
from runs_support import stored
from scripts_support import eventually, need_r_packages, needs_r, succeed

pytestmark = needs_r


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """The log of R CMD check, and an environment with the package that it installed."""
    need_r_packages("testthat")
    folder = tmp_path_factory.mktemp("check")
    environment = {**os.environ, "BUNDLESIM": str(PROGRAM)}
    succeed("R", "CMD", "build", ROOT / "bindings/r", cwd=folder)
    # With no repository to ask, the check stays off the network.
    (folder / "src/contrib").mkdir(parents=True)
    (folder / "src/contrib/PACKAGES").touch()
    (folder / "profile").write_text(f"options(repos = c(CRAN = 'file://{folder}'))\n")
    settings = {**environment, "R_PROFILE_USER": str(folder / "profile")}
    (tarball,) = folder.glob("*.tar.gz")
    log = succeed("R", "CMD", "check", "--no-manual", tarball, cwd=folder, env=settings)
    libraries = f"{folder}/bundlesim.Rcheck:{os.environ.get('R_LIBS', '')}"
    return log, {**environment, "R_LIBS": libraries}


def test_r_cmd_check_has_no_error_or_warning(bundlesim, checked):
    log, _ = checked
    assert "Status:" in log and "WARNING" not in log and "ERROR" not in log, log
    version = bundlesim("--version").stdout.split()[1]
    assert f"Version: {version}\n" in (ROOT / "bindings/r/DESCRIPTION").read_text()


def test_an_interrupt_keeps_the_fits_and_a_new_session_resumes(bundlesim, checked, tmp_path):
    (tmp_path / "session.R").write_text("""
        mine <- function(data, options) {
          file.create(paste0(data$x1_1[1], ".fit"))
          while (length(dir()) > 7 && !file.exists("go")) Sys.sleep(0.01)
          c(beta = 1)
        }
        study <- list(experiments = list(design = "design1", n = 20, estimators = mine))
        cat(nrow(bundlesim::run(study, replications = 9, threads = 1)$replications))
    """)
    words, settings = ["Rscript", "session.R"], {"cwd": tmp_path, "env": checked[1]}
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, **settings) as session:
        eventually(lambda: len([*tmp_path.iterdir()]) > 7 or session.poll() is not None)
        session.send_signal(signal.SIGINT)
        assert "are saved" in session.communicate()[1]
    (results,) = tmp_path.glob("results/*.h5")
    assert 0 < stored(bundlesim, results) < 9
    (tmp_path / "go").touch()
    assert succeed(*words, **settings) == "9"
    assert [*tmp_path.glob("results/*.h5")] == [results]
