"""./run on machines that are not as it would like, with stand-ins for the system's tools."""

import shutil
import subprocess

import pytest
from conftest import ROOT

BASICS = "bash cat dirname env mkdir nproc readlink rm tail touch true".split()
# Reports every package as installed, but for libhwy-dev.
DPKG_QUERY = 'for p in "$@"; do [[ $p == libhwy-dev ]] || printf " %s=installed " "$p"; done'
CMAKE = """[[ $1 == --build ]] || exit 0
printf '#!/usr/bin/env bash\\nprintf "<%%s>" "$@"; cat; exit 2' > "$2/bundlesim"
/bin/chmod +x "$2/bundlesim"; echo '[1/1] Linking'"""
DEBIAN = {"dpkg-query": DPKG_QUERY, "apt-get": 'echo "$*" >> apt.log', "cmake": CMAKE}


@pytest.fixture
def run_script(tmp_path):
    """Runs a copy of the script where the only programs are BASICS and the given stand-ins."""
    for folder in ("bin", "a checkout/cmake"):
        (tmp_path / folder).mkdir(parents=True)
    for name in ("run", "cmake/packages.sh"):
        shutil.copy(ROOT / name, tmp_path / "a checkout" / name)
    for name in BASICS:
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))

    def run(tools, user=1000, **environment):
        for name, body in {"id": f"echo {user}", **tools}.items():
            (tmp_path / "bin" / name).write_text(f"#!/usr/bin/env bash\n{body}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        return subprocess.run(
            [tmp_path / "a checkout/run", "estimate", "my data.csv"],
            cwd=tmp_path,
            env={"PATH": str(tmp_path / "bin"), **environment},
            input="piped",
            capture_output=True,
            text=True,
        )

    return run


def test_root_installs_what_is_missing_and_leaves_the_streams_to_the_command(run_script, tmp_path):
    done = run_script(DEBIAN, user=0)
    assert "installing with apt-get: libhwy-dev\n" in done.stderr
    assert (tmp_path / "apt.log").read_text().endswith("--no-install-recommends libhwy-dev\n")
    assert (done.stdout, done.returncode) == ("<estimate><my data.csv>piped", 2)


def test_another_user_installs_through_sudo(run_script, tmp_path):
    done = run_script({**DEBIAN, "sudo": 'echo "$*" >> sudo.log; exec "$@"'})
    assert "installing with sudo apt-get: libhwy-dev\n" in done.stderr
    assert (tmp_path / "sudo.log").read_text().endswith("libhwy-dev\n")


@pytest.mark.parametrize("sudo", [{}, {"sudo": "exit 1"}], ids=["no sudo", "sudo refuses"])
def test_a_user_who_cannot_install_hears_what_to_ask_for(run_script, tmp_path, sudo):
    done = run_script({**DEBIAN, **sudo})
    assert "As root: apt-get install libhwy-dev\n" in done.stderr
    assert "conda env create -f environment.yml" in done.stderr
    assert done.stdout.startswith("<estimate>") and not (tmp_path / "apt.log").exists()


def test_only_a_conda_environment_with_the_libraries_is_used(run_script, tmp_path):
    tools = {**DEBIAN, "cmake": 'echo "$*" >> cmake.log\n' + CMAKE}
    prefix = tmp_path / "env"
    run_script(tools, user=0, CONDA_PREFIX=str(prefix))
    assert f"-DCMAKE_IGNORE_PREFIX_PATH={prefix}" in (tmp_path / "cmake.log").read_text()
    (tmp_path / "apt.log").unlink()
    (prefix / "include/hwy").mkdir(parents=True)
    assert run_script(tools, user=0, CONDA_PREFIX=str(prefix)).stdout.startswith("<estimate>")
    assert f"-DCMAKE_PREFIX_PATH={prefix}" in (tmp_path / "cmake.log").read_text()
    assert not (tmp_path / "apt.log").exists()


def test_installing_can_be_turned_off(run_script, tmp_path):
    done = run_script(DEBIAN, user=0, BUNDLESIM_NO_INSTALL="1")
    assert done.stdout.startswith("<estimate>") and not (tmp_path / "apt.log").exists()


def test_another_system_hears_which_packages_it_needs(run_script):
    done = run_script({})
    assert (done.stdout, done.returncode) == ("", 1)
    assert all(name in done.stderr for name in ("cmake", "libhdf5-dev", "docs/install.md", "conda"))
