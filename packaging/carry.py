"""Makes an installed command stand alone, with its conda libraries and their licences."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

# Packages that are compiled into the command, and so leave no library to find.
COMPILED_IN = {"cli11", "eigen", "fast_float", "libboost-headers", "nlohmann_json"}
# Packages whose licence comes with another.
LICENCE_IN = {"libfreetype6": "freetype"}
# What every Linux with glibc has.
SYSTEM = re.compile(r"(ld-linux.*|lib(c|dl|m|mvec|pthread|resolv|rt|util))\.so\.\d+")


def patchelf(*words: object) -> list[str]:
    return subprocess.check_output(["patchelf", *map(str, words)], text=True).split()


def carry_libraries(prefix: Path, folder: Path) -> set[Path]:
    """Copies what folder/bin/bundlesim needs into folder/lib, and returns the originals."""
    (folder / "lib").mkdir()
    originals = set()
    pending = [folder / "bin/bundlesim"]
    while pending:
        path = pending.pop()
        # An RPATH, unlike a RUNPATH, comes before LD_LIBRARY_PATH, which R always sets.
        patchelf("--force-rpath", "--set-rpath", "$ORIGIN/../lib", path)
        for name in patchelf("--print-needed", path):
            if SYSTEM.fullmatch(name) or (folder / "lib" / name).exists():
                continue
            original = (prefix / "lib" / name).resolve(strict=True)
            originals.add(original)
            subprocess.check_call(
                [os.environ["STRIP"], "--strip-unneeded", original, "-o", folder / "lib" / name]
            )
            pending.append(folder / "lib" / name)
    return originals


def carry_licences(prefix: Path, files: set[Path], folder: Path) -> None:
    """A folder of licence texts for each package that is carried, and an index of them."""
    names = {str(file.relative_to(prefix.resolve())) for file in files}
    index = ["package\tversion\tlicence"]
    records = (json.loads(path.read_text()) for path in sorted(prefix.glob("conda-meta/*.json")))
    packages = {record["name"]: record for record in records}
    for package in packages.values():
        if package["name"] not in COMPILED_IN and names.isdisjoint(package["files"]):
            continue
        names -= set(package["files"])
        unpacked = Path(
            packages[LICENCE_IN.get(package["name"], package["name"])]["extracted_package_dir"]
        )
        texts = [*unpacked.glob("info/licenses/**/*"), *unpacked.glob("share/licenses/**/*")]
        if not texts:
            raise SystemExit(f"{unpacked} has no licence text for {package['name']}")
        for text in filter(Path.is_file, texts):
            copy = folder / package["name"] / Path(*text.relative_to(unpacked).parts[2:])
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, copy)
        index.append(f"{package['name']}\t{package['version']}\t{package['license']}")
    if names:
        raise SystemExit(f"no package owns {', '.join(sorted(names))}")
    (folder / "index.tsv").write_text("\n".join(index) + "\n")


def glibc_needed(folder: Path) -> tuple[int, int]:
    """The newest version of glibc that the command or one of its libraries asks for."""
    files = [folder / "bin/bundlesim", *(folder / "lib").iterdir()]
    text = subprocess.check_output([os.environ["READELF"], "--version-info", *files], text=True)
    return max((int(a), int(b)) for a, b in re.findall(r"Name: GLIBC_(\d+)\.(\d+)", text))
