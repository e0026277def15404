"""Compiles the source against macOS's headers, without linking: darwin.py BUILD [FOLDER...].

It runs in the environment of packaging/environment.yml with zig, whose libraries' headers stand in
for a Mac's. /usr/include would hide the use of a header that only Linux has.
"""

import os
import sys
from pathlib import Path

from units import Unit, all_pass, units_of

FOLDERS = "numerics model readers designs estimators plugins store sim reports applied cli".split()
BUILD = Path(sys.argv[1]).resolve()
INCLUDE = Path(os.environ["CONDA_PREFIX"], "include")


def compile_for_darwin(unit: Unit) -> list[str]:
    flags = [f for f in unit.flags if not f.startswith(("-isystem", "-I/usr", "-DBUNDLESIM_MPI"))]
    for folder in INCLUDE, INCLUDE / "eigen3", INCLUDE / "cairo", INCLUDE / "freetype2":
        flags.append(f"-isystem{folder}")
    # HDF5's configuration for Linux includes <features.h>.
    (BUILD / "stubs").mkdir(exist_ok=True)
    (BUILD / "stubs/features.h").touch()
    out = BUILD / f"{unit.name.replace('/', '_')}.darwin.o"
    return ["zig", "c++", "-target", "aarch64-macos", "-O0", "-g0", "-fno-sanitize=all", *flags,
            f"-isystem{BUILD}/stubs", "-c", str(unit.main), "-o", str(out)]


if __name__ == "__main__":
    sys.exit(not all_pass(units_of(BUILD, sys.argv[2:] or FOLDERS), compile_for_darwin))
