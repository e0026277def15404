"""Finds the command and runs it."""

from __future__ import annotations

import functools
import json
import os
import re
import select
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, Union

VERSION = "1.2.0"
HOW_TO_INSTALL = (
    "In bundlesim's source folder, ./run build makes build/bundlesim. Put that on the path, or "
    "set the environment variable BUNDLESIM to it. docs/install.md says more."
)
PREFIX = "bundlesim: "
FilePath = Union[str, "os.PathLike[str]"]


class BundlesimError(Exception):
    """An error of the command, with its text."""


class BundlesimWarning(UserWarning):
    """A warning of the command, with its text."""


class Text(str):
    """Text that a console or a notebook shows as it is."""

    def __repr__(self) -> str:
        return str(self)


class Output(NamedTuple):
    text: str
    messages: list[str]


def command_path() -> str:
    """The command that the package runs: that of $BUNDLESIM, its own, or the one on the path."""
    carried = os.path.join(os.path.dirname(__file__), "command", "bin", "bundlesim")
    usual = carried if os.path.exists(carried) else "bundlesim"
    name = os.path.expanduser(os.environ.get("BUNDLESIM") or usual)
    path = shutil.which(name)
    if path is None:
        raise BundlesimError(f"cannot find the command {name}. {HOW_TO_INSTALL}")
    return _with_right_version(os.path.abspath(path))


@functools.lru_cache(maxsize=None)
def _with_right_version(path: str) -> str:
    done = subprocess.run(
        [path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    major, minor, _ = VERSION.split(".")
    found = re.match(r"bundlesim (\d+)\.(\d+)", done.stdout)
    if found and found[1] == major and int(found[2]) >= int(minor):
        return path
    said = (done.stdout + done.stderr).strip().partition("\n")[0]
    raise BundlesimError(
        f"this package needs bundlesim {major}.{minor} or a later {major}.x, "
        f"but {path} --version says '{said}'. {HOW_TO_INSTALL}"
    )


def plain(value: Any) -> Any:
    """Paths, arrays, ranges and NumPy's numbers as JSON has them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return [plain(item) for item in value]
    return value


def _word(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_word, value))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value) if isinstance(value, bool) else str(value)


def flag_words(flags: Mapping[str, Any]) -> Iterator[str]:
    """A list repeats its flag, and so does a dict, as NAME=VALUE."""
    for name, value in plain(flags).items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, dict):
            value = [f"{_word(key)}={_word(item)}" for key, item in value.items()]
        if value is True:
            yield flag
        elif value is not None and value is not False:
            for item in value if isinstance(value, list) else [value]:
                yield from [f"{flag}={_word(item)}"] if _word(item) else [flag, ""]


def warn(texts: Iterable[str]) -> None:
    """At the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(text, BundlesimWarning, stacklevel=level)


class _Messages:
    """Shows standard error as it comes. What may prove to be an error's text waits a moment."""

    def __init__(self, descriptor: int, quiet: bool, folder: str) -> None:
        self.descriptor, self.quiet, self.folder = descriptor, quiet, folder
        self.lines: list[str] = []
        self.shown = 0
        self.rest = b""

    def follow(self) -> None:
        while True:
            if not select.select([self.descriptor], [], [], 0.2)[0]:
                self.show(len(self.lines))
                continue
            chunk = os.read(self.descriptor, 1 << 16)
            if not chunk:
                return
            *whole, self.rest = (self.rest + chunk).split(b"\n")
            self.lines += [os.fsdecode(line).replace(self.folder, "") for line in whole]
            start = self.error_start()
            self.show(start if start >= self.shown else len(self.lines))

    def error_start(self) -> int:
        starts = [at for at, line in enumerate(self.lines) if line.startswith(PREFIX)]
        return starts[-1] if starts else len(self.lines)

    def show(self, end: int) -> None:
        for line in [] if self.quiet else self.lines[self.shown:end]:
            print(line, file=sys.stderr, flush=True)
        self.shown = max(self.shown, end)


def _environment() -> dict[str, str]:
    """Scripts run in this Python, and can import the user's modules that it can."""
    installed = re.compile(r"(site|dist)-packages|/lib(64)?/python\d")
    folders = [os.path.abspath(folder) for folder in sys.path if not installed.search(folder)]
    path = os.pathsep.join(filter(None, [*folders, os.environ.get("PYTHONPATH")]))
    return {"BUNDLESIM_PYTHON": sys.executable, **os.environ, "PYTHONPATH": path}


def call(
    words: list[str],
    flags: Mapping[str, Any],
    quiet: bool = False,
    stdin: FilePath = os.devnull,
    folder: str = "",
) -> Output:
    """Runs the command to its end. Messages name the files of `folder` without it."""
    line = [command_path(), *words, *flag_words(flags)]
    with open(stdin, "rb") as source, tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            line, stdin=source, stdout=output, stderr=subprocess.PIPE, env=_environment()
        ) as process:
            assert process.stderr is not None
            messages = _Messages(process.stderr.fileno(), quiet, folder and folder + os.sep)
            try:
                messages.follow()
            except BaseException:
                process.terminate()  # The command saves its fits, and says so.
                messages.follow()
                messages.show(len(messages.lines))
                raise
        if process.returncode != 0:
            start = messages.error_start()
            messages.show(start)
            text = "\n".join(messages.lines[start:] or messages.lines[-1:]).removeprefix(PREFIX)
            if process.returncode < 0:
                text = f"bundlesim was ended by signal {-process.returncode}. {text}"
            raise BundlesimError(text)
        messages.show(len(messages.lines))
        output.seek(0)
        return Output(output.read().decode(errors="replace"), messages.lines)
