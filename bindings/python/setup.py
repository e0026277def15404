"""Puts the command into the wheel where it can be had. Otherwise the package is thin.

BUNDLESIM_CARRY names an installed command to carry, and BUNDLESIM_PLATFORM the tag that it meets.
Without them, the command is built if this folder is in a checkout and CMake finds the libraries,
unless BUNDLESIM already names a command.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel

CHECKOUT = (Path(__file__).resolve().parent / "../..").resolve()


def build_command(folder: Path) -> None:
    if os.environ.get("BUNDLESIM") or not (CHECKOUT / "cmake/layer.cmake").exists():
        return
    with tempfile.TemporaryDirectory() as build:
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        options = ["-DCMAKE_UNITY_BUILD=ON", "-DBUNDLESIM_TESTS=OFF"]
        try:
            subprocess.check_call(["cmake", "-S", str(CHECKOUT), "-B", build, *options])
            subprocess.check_call(["cmake", "--build", build, "-j", jobs, "--target", "bundlesim"])
        except (OSError, subprocess.CalledProcessError) as cause:
            print(f"Installing the package without the command: {cause}", file=sys.stderr)
            return
        (folder / "bin").mkdir(parents=True)
        shutil.copy(Path(build, "bundlesim"), folder / "bin")


class WheelWithCommand(bdist_wheel):  # type: ignore[misc]
    def run(self) -> None:
        folder = Path(self.get_finalized_command("build").build_lib, "bundlesim/command")
        shutil.rmtree(folder, ignore_errors=True)
        if "BUNDLESIM_CARRY" in os.environ:
            shutil.copytree(os.environ["BUNDLESIM_CARRY"], folder)
        else:
            build_command(folder)
        if folder.exists():
            self.root_is_pure = False
            self.distribution.has_ext_modules = lambda: True
            self.distribution.scripts = ["launcher/bundlesim"]
        super().run()

    def get_tag(self) -> tuple[str, str, str]:
        """The command is a program of its own, so any Python 3 will do."""
        return "py3", "none", os.environ.get("BUNDLESIM_PLATFORM") or super().get_tag()[2]


setup(cmdclass={"bdist_wheel": WheelWithCommand})
