"""Makes the portable archive, wheel and R package: make.py BUILD_FOLDER OUT_FOLDER.

`./run package` runs this in the environment of environment.yml beside it.
"""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from carry import carry_libraries, carry_licences, glibc_needed

ROOT = Path(__file__).resolve().parents[1]
PREFIX = Path(os.environ["CONDA_PREFIX"])
FONT = PREFIX / "fonts/DejaVuSans.ttf"
LEFT_OUT = shutil.ignore_patterns("build", "*.egg-info", "__pycache__")


def call(*words: object, **environment: str) -> None:
    settings = {**os.environ, **environment}
    subprocess.run([*map(str, words)], check=True, stdout=sys.stderr, env=settings)


def build_command(build: Path, folder: Path) -> None:
    """Installs the command into the folder, with the manual and the headers for plugins."""
    # Without conda's flags, so that it is compiled as in a checkout.
    call("cmake", "-S", ROOT, "-B", build, "-G", "Ninja", "--log-level=WARNING",
         f"-DCMAKE_PREFIX_PATH={PREFIX}", "-DCMAKE_UNITY_BUILD=ON", "-DBUNDLESIM_TESTS=OFF",
         "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON", "-DCMAKE_INSTALL_LIBDIR=lib",
         "-DIconv_IS_BUILT_IN=OFF",  # conda-forge's iconv.h is not that of glibc.
         CFLAGS="", CXXFLAGS="", CPPFLAGS="")
    call("cmake", "--build", build)
    call("cmake", "--install", build, "--prefix", folder, "--strip", CMAKE_INSTALL_MESSAGE="NEVER")
    shutil.rmtree(folder / "lib")
    for path in (folder / "include/bundlesim").iterdir():
        if path.name != "plugins":
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def archive(folder: Path, path: Path) -> Path:
    def unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = ""
        return member

    with tarfile.open(path, "w:gz", compresslevel=6) as file:
        file.add(folder, folder.name, filter=unowned)
    return path


def make_wheel(command: Path, scratch: Path, out: Path) -> Path:
    source = shutil.copytree(ROOT / "bindings/python", scratch / "python", ignore=LEFT_OUT)
    tag = "manylinux_{}_{}_{}".format(*glibc_needed(command), platform.machine())
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--quiet", source,
         BUNDLESIM_CARRY=str(command), BUNDLESIM_PLATFORM=tag)
    (wheel,) = source.glob("dist/*.whl")
    return Path(shutil.copy(wheel, out))


def main() -> None:
    build, out = map(Path, sys.argv[1:])
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        command = scratch / "command"
        build_command(build, command)
        fonts = command / "share/bundlesim/fonts"
        fonts.mkdir()
        for path in FONT, ROOT / "packaging/fonts.conf":
            shutil.copy(path, fonts)
        carried = carry_libraries(PREFIX, command) | {FONT.resolve()}
        carry_licences(PREFIX, carried, command / "share/licences")
        said = subprocess.check_output([command / "bin/bundlesim", "--version"], text=True)
        version = said.split()[1]
        command = command.rename(scratch / f"bundlesim-{version}-linux-{platform.machine()}")
        print(archive(command, out / f"{command.name}.tar.gz"))
        print(make_wheel(command, scratch, out))
        r_package = shutil.copytree(ROOT / "bindings/r", scratch / "bundlesim")
        shutil.copytree(command, r_package / "inst/command")
        print(archive(r_package, out / f"bundlesim_{version}.tar.gz"))


if __name__ == "__main__":
    main()
