"""Runs clang-tidy on every tracked source: tidy.py BUILD [FOLDER...]."""

import shutil
import sys
from pathlib import Path

from units import ROOT, Unit, all_pass, units_of

# From version 22 it skips the libraries' headers, and is several times as fast.
CLANG_TIDY = shutil.which("clang-tidy-22") or "clang-tidy"


def tidy(unit: Unit) -> list[str]:
    options = ["--quiet", f"--config-file={ROOT}/.clang-tidy", f"--header-filter=^{ROOT}/"]
    # GCC 12's own stable_sort calls a deprecated function.
    return [CLANG_TIDY, *options, str(unit.main), "--", *unit.flags, "-Wno-deprecated-declarations"]


if __name__ == "__main__":
    sys.exit(not all_pass(units_of(Path(sys.argv[1]).resolve(), sys.argv[2:]), tidy))
