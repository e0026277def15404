"""Monte Carlo studies, and the samples that they fit."""

from __future__ import annotations

import hashlib
import json
import os
import re
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import FilePath, Output, call, plain
from ._functions import script_of
from ._results import Results, read_frame


def _results_of(output: Output, **selection: Any) -> Results:
    place = r"^(?:Results: (.*)|Shard \d+ of \d+ is in (.*)\. Join .*)$"
    *_, (whole, shard) = re.findall(place, "\n".join(output.messages), re.MULTILINE)
    return Results(whole or shard, **selection)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def _save(path: Path, text: str) -> None:
    """In one step, since another shard may be reading it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def _with_scripts(value: Any, folder: Path) -> Any:
    """Saves each function as a script, and puts the script's path in its place."""
    if callable(value):
        value = {"script": value}
    if isinstance(value, list):
        return [_with_scripts(item, folder) for item in value]
    if not isinstance(value, dict):
        return value
    if callable(function := value.get("script")):
        name = value.get("name") or re.sub(r"\W", "", getattr(function, "__name__", "function"))
        text = script_of(function)
        path = folder / "functions" / f"{name}-{_digest(text)}.py"
        _save(path, text)
        value = {**value, "name": name, "script": str(path), "interpreter": sys.executable}
    return {key: _with_scripts(item, folder) for key, item in value.items()}


def reproduce(tables: Any = None, *, quiet: bool = False, **flags: Any) -> Results:
    """Computes the paper's tables, or some such as ["1A", "3B"]. See `bundlesim reproduce --help`.

    >>> reproduce("1A", replications=100).summary  # doctest: +SKIP
    """
    return _results_of(call(["reproduce"], {"tables": tables, **flags}, quiet), tables=tables)


def run(study: Mapping[str, Any] | FilePath, *, quiet: bool = False, **flags: Any) -> Results:
    """Runs a study, or goes on with it: a dict, a file, or the name of a shipped study.

    In a dict, a function `fit(data, options)` can stand for an estimator, or be the "script" of an
    entry. Without `out`, the results go to a file in results/ that is named for the study's
    content, so the same call resumes and a changed study starts afresh.
    """
    if not isinstance(study, Mapping):
        return _results_of(call(["run", os.path.expanduser(study)], flags, quiet))
    folder = Path(flags["out"]).parent if flags.get("out") else Path("results")
    written = _with_scripts(plain(study), folder)
    content = {**written, "replications": None, "seed": flags.get("seed", written.get("seed"))}
    stem = "study-" + _digest(json.dumps(plain(content), sort_keys=True))
    _save(folder / f"{stem}.json", json.dumps(written, indent=2, ensure_ascii=False) + "\n")
    shard = ".shard-" + str(flags["shard"]).replace("/", "-of-") if flags.get("shard") else ""
    flags["out"] = flags.get("out") or folder / f"{stem}{shard}.h5"
    # On standard input, its paths are relative to the working folder.
    return _results_of(call(["run", "-"], flags, quiet, stdin=folder / f"{stem}.json"))


def generate(
    design: Mapping[str, Any] | FilePath,
    n: int,
    *,
    constants: Mapping[str, float] | None = None,
    **flags: Any,
) -> pd.DataFrame:
    """A sample of `n` people from a design: a name, a JSON file, a script or a dict.

    >>> generate("design1", 500, replication=7, constants={"eta_scale": 0.5})  # doctest: +SKIP
    """
    flags = {"n": n, "set": constants, **flags}
    if not isinstance(design, Mapping):
        return read_frame(call(["generate", os.path.expanduser(design)], flags).text)
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(plain(design), file)
        file.flush()
        return read_frame(call(["generate", "-"], flags, stdin=file.name).text)
