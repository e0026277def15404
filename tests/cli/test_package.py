"""The Debian package. The commands of docs/install.md test `cmake --install` and the library."""

import shutil
import subprocess

import pytest
from conftest import PROGRAM


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not a Debian system")
@pytest.mark.skipif((PROGRAM.parent / ".conda").exists(), reason="the libraries are conda's")
def test_the_package_names_its_libraries_and_its_command_runs(tmp_path):
    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    run("cpack", "--config", PROGRAM.parent / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("bundlesim_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(library in depends for library in ("libhdf5", "libtbb", "libmuparser"))
    run("dpkg-deb", "--extract", package, "root")
    assert list(tmp_path.glob("root/usr/lib/**/cmake/bundlesim/bundlesim-config.cmake"))
    arguments = ["reproduce", "--tables", "1A", "--replications", "2"]
    assert "Table 1A" in run("root/usr/bin/bundlesim", *arguments)
