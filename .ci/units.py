"""The tracked sources as units to compile, for the checks that run outside the build.

Most of a compiler's time goes to the libraries' headers, so the sources of a folder are one unit.
"""

import json
import os
import shlex
import subprocess
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
# Programs and plugins, whose entry points share names.
SEPARATE = ("examples/", "tests/fuzz/", "tests/clients/")


class Unit(NamedTuple):
    name: str
    main: Path
    flags: list[str]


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


def units_of(build: Path, folders: list[str]) -> list[Unit]:
    """Of these folders, or of all if there are none. The largest come first."""
    patterns = [f"{folder}/*.cpp" for folder in folders] or ["*.cpp"]
    names = subprocess.check_output(["git", "ls-files", *patterns], cwd=ROOT, text=True).split()
    groups = defaultdict(list)
    for name in names:
        groups[unit_of(Path(name))].append(ROOT / name)
    flags = preprocessor_flags(build)
    # A source outside this build, such as a fuzzer, gets the flags of the command.
    fallback = [*flags[ROOT / "cli/main.cpp"], f"-I{build}/include", f"-I{build}/installed"]
    # The releases' clients include the headers by their installed paths.
    (build / "installed").mkdir(exist_ok=True)
    if not (build / "installed/bundlesim").exists():
        (build / "installed/bundlesim").symlink_to(ROOT)
    units = []
    for name, sources in sorted(groups.items(), key=lambda group: -len(group[1])):
        main = sources[0]
        if len(sources) > 1:
            main = build / f"{name.replace('/', '_')}.cpp"
            main.write_text("".join(f'#include "{source}"\n' for source in sources))
        own = dict.fromkeys(flag for source in sources for flag in flags.get(source, fallback))
        units.append(Unit(name, main, ["-std=c++20", *own]))
    return units


def all_pass(units: list[Unit], command: Callable[[Unit], list[str]]) -> bool:
    """Runs each unit's command, on every core, and prints the output of those that fail."""

    def passes(unit: Unit) -> bool:
        done = subprocess.run(command(unit), capture_output=True, text=True)
        verdict = f"FAILED\n{done.stdout}{done.stderr}" if done.returncode else "clean"
        print(f"{unit.name}: {verdict}", flush=True)
        return done.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(passes, units))
    return bool(passed) and all(passed)
