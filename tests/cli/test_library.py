"""The installed library: its headers, what it exports, and the programs of past releases."""

import re
import subprocess
import sys
from collections import Counter
from os.path import dirname

import pytest
from conftest import PROGRAM, ROOT

CLASS = re.compile(r"^(?:struct|class) (BUNDLESIM_API )?(\w+)[^;{]*\{$(.*?)^\};", re.M | re.S)
# At the start of a line: a function that has no body.
DECLARATION = r"^{}(?!inline|using|static_assert|__|[^\w\[])[^;{{}}=(]*?(\w+)\([^;]*\)(?: const)?;"


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", PROGRAM.parent, "--prefix", folder)
    return folder


@pytest.fixture(scope="module")
def headers(prefix):
    """The code of each, by the path that includes it."""
    folder = prefix / "include/bundlesim"
    return {
        str(path.relative_to(folder)): re.sub(r" *//.*", "", path.read_text())
        for path in folder.rglob("*.h*")
    }


def declarations(code, indent=""):
    """The names of the functions that the library must define."""
    cut_at_bodies = re.sub(r"\)( const)? \{", ") {;", code)
    return re.findall(DECLARATION.format(indent), cut_at_bodies, re.M)


def test_the_headers_include_only_each_other_and_are_in_the_reference(headers):
    reference = (ROOT / "docs/library.md").read_text()
    for name, code in headers.items():
        for included in re.findall(r'#include "(.*)"', code):
            assert included in headers or f"{dirname(name)}/{included}" in headers, name
        assert name in reference


@pytest.mark.skipif(sys.platform != "linux", reason="it reads an ELF file")
def test_the_library_exports_what_the_headers_declare_and_no_more(prefix, headers):
    declared = Counter()
    classes = set()
    for code in headers.values():
        declared.update(declarations(code))
        for marked, owner, body in CLASS.findall(code):
            classes.update([owner] if marked else [])
            declared.update(f"{owner}::{name}" for name in declarations(body, "  "))
    (library,) = prefix.glob("lib*/**/libbundlesim.so")
    symbols = run("nm", "--dynamic", "--defined-only", "--demangle", library).splitlines()
    exported = Counter()
    for symbol in {line.split(" ", 2)[2] for line in symbols}:
        if of_class := re.fullmatch(r"(?:vtable|typeinfo.*) for bundlesim::(.*)", symbol):
            assert of_class[1] in classes
        else:
            exported[re.match(r"(?:bundlesim::)?([^(\[]*)", symbol)[1]] += 1
    assert exported == declared


def test_the_clients_of_past_releases_build_and_run(prefix, tmp_path):
    run("cmake", "-S", ROOT / "tests/clients", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DCMAKE_CXX_FLAGS=-O0")
    run("cmake", "--build", tmp_path)
    for source in sorted(ROOT.glob("tests/clients/main_*.cpp")):
        folder = tmp_path / source.stem
        folder.mkdir()
        run(tmp_path / source.stem.replace("main", "client"), folder=folder)
