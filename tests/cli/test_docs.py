"""Runs the sh, python and r blocks of README.md and docs/*.md, in order, in a folder for each page.

Comments just above a block change that:
    <!-- file: NAME -->            save the block as NAME and do not run it
    <!-- skip: REASON -->          do not run it
    <!-- replace: OLD => NEW -->   edit it first
`run` and `reproduce` make four replications, whatever the page says. $HOME is the page's folder,
and $BUILD the real build folder. The R and Python packages are those of the checkout.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap

import pytest
from conftest import PROGRAM, ROOT
from scripts_support import HAS_PYTHON, HAS_R, PYTHON_SOURCE, REQUIRED, r_libraries

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"((?:^ *<!--.*-->\n+)*)^( *)```(\w*)\n((?s:.*?))^\2```$", re.MULTILINE)
INTERPRETERS = {
    "sh": ["bash", "-euo", "pipefail", "-c"],
    "python": [sys.executable, "-c"],
    "r": ["Rscript", "-e", "source(exprs = str2expression(Sys.getenv('BLOCK')), print.eval = T)"],
}
MPI_ON_LOOPBACK = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}
STAND_IN = f"""#!/usr/bin/env bash
case $1 in
  test | sanitize | bench | fuzz | build | package) exit 0 ;;
  help) set -- "${{@:2}}" --help ;;
  run | reproduce)
    words=()
    while (($#)); do
      case $1 in --replications) shift ;; --replications=*) ;; *) words+=("$1") ;; esac
      shift
    done
    set -- "${{words[@]}}" --replications 4 ;;
esac
exec '{PROGRAM}' "$@"
"""


def lay_out(folder):
    """What the commands expect of a checkout, with the built program behind ./run."""
    for name in ("examples", "studies", "schemas", "cluster", "plugins", "model", "tests/data"):
        if (ROOT / name).exists():
            shutil.copytree(ROOT / name, folder / name)
    (folder / "build").mkdir()
    (folder / "build/examples").symlink_to(PROGRAM.parent / "examples")
    for name in ("run", "build/bundlesim"):
        (folder / name).write_text(STAND_IN)
        (folder / name).chmod(0o755)
    (folder / "build/python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (folder / "build/python3").chmod(0o755)
    (folder / "docs/figures").mkdir(parents=True)


def run_page(text, folder):
    """Returns the number of blocks that ran."""
    environment = {
        **os.environ,
        **MPI_ON_LOOPBACK,
        "PATH": f"{folder}/build:{os.environ['PATH']}",
        "HOME": str(folder),
        "BUILD": str(PROGRAM.parent),
        "BUNDLESIM": f"{folder}/build/bundlesim",
        "PYTHONPATH": str(PYTHON_SOURCE),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    if ("```r\n" in text and not HAS_R) or ("import bundlesim" in text and not HAS_PYTHON):
        pytest.skip("the page needs R, or pandas")
    if re.search(r"^mpirun ", text, re.MULTILINE) and not (REQUIRED or shutil.which("mpirun")):
        pytest.skip("the page needs MPI")
    if "library(bundlesim)" in text:
        environment["R_LIBS"] = r_libraries()
    ran = 0
    for comments, _, language, code in BLOCK.findall(text):
        code = textwrap.dedent(code)
        for old, new in re.findall(r"<!-- replace: (.*) => (.*?) ?-->", comments):
            assert old in code, f"nothing to replace: {old}"
            code = code.replace(old, new)
        if saved := re.search(r"<!-- file: (\S+) -->", comments):
            (folder / saved[1]).parent.mkdir(parents=True, exist_ok=True)
            (folder / saved[1]).write_text(code)
        elif language in INTERPRETERS and "<!-- skip: " not in comments:
            done = subprocess.run(
                INTERPRETERS[language] + ([] if language == "r" else [code]),
                cwd=folder,
                env={**environment, "BLOCK": code},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
            if "there is no package called" in done.stderr and not REQUIRED:
                pytest.skip(done.stderr)
            assert done.returncode == 0, f"{code}\n{done.stderr}"
            ran += 1
    return ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_commands_work(page, tmp_path):
    lay_out(tmp_path)
    if run_page(page.read_text(), tmp_path) == 0:
        pytest.skip("the page has no commands to run")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    prose = BLOCK.sub("", page.read_text())
    for target in re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose):
        assert (page.parent / target).exists(), target


def test_a_wrong_command_is_noticed(tmp_path):
    lay_out(tmp_path)
    page = "```sh\n./run estimate --no-such-flag\ntrue\n```\n"
    with pytest.raises(AssertionError, match="no-such-flag"):
        run_page(page, tmp_path)
    assert run_page("<!-- replace: --no-such-flag => --help -->\n" + page, tmp_path) == 1
    assert run_page("<!-- skip: wrong -->\n" + page, tmp_path) == 0
    with pytest.raises(AssertionError, match="wrong in R"):
        run_page("```r\nstop(paste('wrong', 'in R'))\n1\n```\n", tmp_path)
