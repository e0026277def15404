"""Runs clang-tidy on every tracked source: tidy.py BUILD [FOLDER...].

Most of its time goes to the libraries' headers, so the sources of a folder are read as one unit.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Programs and plugins, whose entry points share names.
SEPARATE = ("examples/", "tests/fuzz/", "tests/clients/")
# From version 22 it skips the libraries' headers, and is several times as fast.
CLANG_TIDY = shutil.which("clang-tidy-22") or "clang-tidy"


def unit_of(source: Path) -> str:
    # Highway includes a *_simd.cpp file again for each target.
    if str(source).startswith(SEPARATE) or source.stem.endswith("_simd"):
        return str(source)
    return "/".join(source.parent.parts[: 2 if source.parts[0] == "tests" else 1])


def preprocessor_flags(build: Path) -> dict[Path, list[str]]:
    """The definitions and include folders of each source that the build compiles."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"])] = [w for w in words if w.startswith(("-D", "-I", "-isystem"))]
    return flags


def tidy(build: Path, unit: str, sources: list[Path], flags: dict[Path, list[str]]) -> bool:
    main = sources[0]
    if len(sources) > 1:
        main = build / f"{unit.replace('/', '_')}.cpp"
        main.write_text("".join(f'#include "{source}"\n' for source in sources))
    # A source outside this build, such as a fuzzer, gets the flags of the command.
    fallback = flags[ROOT / "cli/main.cpp"]
    own = dict.fromkeys(flag for source in sources for flag in flags.get(source, fallback))
    options = ["--quiet", f"--config-file={ROOT}/.clang-tidy", f"--header-filter=^{ROOT}/"]
    # GCC 12's own stable_sort calls a deprecated function.
    compiler = ["-std=c++20", "-Wno-deprecated-declarations", *own]
    done = subprocess.run(
        [CLANG_TIDY, *options, str(main), "--", *compiler],
        capture_output=True,
        text=True,
    )
    print(f"{unit}: " + (f"FAILED\n{done.stdout}{done.stderr}" if done.returncode else "clean"))
    sys.stdout.flush()
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    patterns = [f"{folder}/*.cpp" for folder in sys.argv[2:]] or ["*.cpp"]
    names = subprocess.check_output(["git", "ls-files", *patterns], cwd=ROOT, text=True).split()
    units = defaultdict(list)
    for name in names:
        units[unit_of(Path(name))].append(ROOT / name)
    flags = preprocessor_flags(build)
    largest_first = sorted(units, key=lambda unit: -len(units[unit]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda unit: tidy(build, unit, units[unit], flags), largest_first))
    return 0 if clean and all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
