"""Runs the estimators' tests on 64-bit Arm Linux, under qemu-user: arm.py BUILD [CATCH OPTION...].

Debian's libraries for Arm are unpacked into BUILD, so the system's own packages stay as they are.
"""

import os
import subprocess
import sys
from pathlib import Path

from units import Unit, all_pass, units_of

FOLDERS = ["numerics", "model", "estimators", "tests/estimators", "tests/support"]
PACKAGES = ["libfmt-dev", "libfmt9", "libhwy-dev", "libhwy1", "librapidcheck-dev", "libtbb-dev",
            "libtbb12"]
LIBRARIES = ["-lfmt", "-lhwy_contrib", "-lhwy", "-lrapidcheck", "-ltbb", "-pthread"]
COMPILER = "aarch64-linux-gnu-g++"
BUILD = Path(sys.argv[1]).resolve()
ARM = BUILD / "arm"


def unpack_libraries() -> Path:
    (ARM / "lists/partial").mkdir(parents=True, exist_ok=True)
    (ARM / "status").touch()
    settings = ["APT::Architecture=arm64", "APT::Architectures=arm64", f"Dir::Cache={ARM}",
                f"Dir::State::Lists={ARM}/lists", f"Dir::State::status={ARM}/status"]
    apt = ["apt-get", "-qq", *(f"-o{setting}" for setting in settings)]
    # One stale source fails the update, while the others may still serve the packages.
    subprocess.call([*apt, "update"])
    subprocess.check_call([*apt, "download", *PACKAGES], cwd=ARM)
    for package in ARM.glob("*.deb"):
        subprocess.check_call(["dpkg-deb", "--extract", package, ARM / "root"])
    return ARM / "root/usr/lib/aarch64-linux-gnu"


def object_of(unit: Unit) -> str:
    return str(ARM / f"{unit.name.replace('/', '_')}.o")


def compile_for_arm(unit: Unit) -> list[str]:
    level = "-O0" if unit.name == "tests/support" else "-O2"
    return [COMPILER, *unit.flags, level, "-DNDEBUG", "-ffp-contract=off", "-fno-math-errno", "-c",
            str(unit.main), "-o", object_of(unit)]


def main() -> int:
    libraries = unpack_libraries()
    units = units_of(BUILD, FOLDERS)
    if not all_pass(units, compile_for_arm):
        return 1
    program = ARM / "test_estimators"
    subprocess.check_call([COMPILER, *map(object_of, units), f"-L{libraries}",
                           f"-L{ARM}/root/usr/lib", *LIBRARIES, "-o", program])
    emulator = ["qemu-aarch64", "-cpu", "neoverse-n1", "-L", "/usr/aarch64-linux-gnu", "-E",
                f"LD_LIBRARY_PATH={libraries}"]
    return subprocess.call([*emulator, program, *sys.argv[2:]],
                           env={**os.environ, "RC_PARAMS": "seed=1"})


if __name__ == "__main__":
    sys.exit(main())
