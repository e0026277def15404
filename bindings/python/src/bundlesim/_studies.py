"""Monte Carlo studies, and the samples that they fit."""

from __future__ import annotations

import contextlib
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

from ._command import BundlesimError, FilePath, Output, Text, call, plain, warn
from ._functions import script_of
from ._results import Results
from ._tables import read_frame
from ._trial import Sent, try_functions

STUDY_FLAGS = ("replications", "seed", "target_mcse", "min_replications", "batch")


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


def _with_scripts(value: Any, folder: Path, sent: dict[str, Sent], role: str = "fit") -> Any:
    """Saves each function as a script, puts its path in its place, and adds it to `sent`."""
    if callable(value):
        value = {"script": value}
    if isinstance(value, list):
        return [_with_scripts(item, folder, sent) for item in value]
    if not isinstance(value, dict):
        return value
    if callable(function := value.get("script")):
        name = value.get("name") or re.sub(r"\W", "", getattr(function, "__name__", "function"))
        text = script_of(function, role)
        path = folder / "functions" / f"{name}-{_digest(text)}.py"
        _save(path, text)
        sent[str(path)] = Sent(name, function, role, text)
        value = {**value, "name": name, "script": str(path), "interpreter": sys.executable}
    return {
        key: _with_scripts(item, folder, sent, "choose" if key == "rule" else "fit")
        for key, item in value.items()
    }


def _tried_study(
    study: Mapping[str, Any], folder: Path, flags: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Sent]]:
    sent: dict[str, Sent] = {}
    written = _with_scripts(plain(study), folder.absolute() if "folder" in study else folder, sent)
    if sent:
        try_functions(written, sent, flags)
    return written, sent


def _stem_of(content: Any, sent: Mapping[str, Sent], folder: Path) -> str:
    """Studies that differ only in the code of their functions share all but the last part."""
    text = json.dumps(plain(content), sort_keys=True)
    whole = _digest(text)
    if not sent or any(folder.glob(f"study-{whole}*.h5")):  # As release 1.1 named them.
        return f"study-{whole}"
    for path in sent:
        text = text.replace(json.dumps(path), "")
    return f"study-{_digest(text)}-{whole}"


def _start_from_relative(out: Path) -> bool:
    """Copies the fits of the latest study that differs only in the code of its functions."""
    family, _, code = out.stem.rpartition("-")
    relatives = list(out.parent.glob(f"{family}-{'?' * len(code)}.h5"))
    if out.exists() or family == "study" or not relatives:
        return False
    with contextlib.suppress(BundlesimError):
        call(["merge", str(max(relatives, key=os.path.getmtime))], {"out": out}, quiet=True)
    return out.exists()


def reproduce(
    tables: Any = None, *, statistics: Any = None, quiet: bool = False, **flags: Any
) -> Results:
    """Computes the paper's tables, or some such as ["1A", "3B"]. See `bundlesim reproduce --help`.

    >>> reproduce("1A", replications=100).summary  # doctest: +SKIP
    """
    output = call(["reproduce"], {"tables": tables, **flags}, quiet)
    return _results_of(output, tables=tables, statistics=statistics)


def run(
    study: Mapping[str, Any] | FilePath,
    *,
    statistics: Any = None,
    quiet: bool = False,
    **flags: Any,
) -> Results:
    """Runs a study, or goes on with it: a dict, a file, or the name of a shipped study.

    In a dict, a function `fit(data, options)` can stand for an estimator, or be the "script" of an
    entry. Without `out`, the results go to a file in results/ that is named for the study's
    content, so the same call resumes, and an edited function has only its own fits made again.
    `statistics` are those that the results show, such as ["RMSE", "SD"] or "all".
    """
    if not isinstance(study, Mapping):
        output = call(["run", os.path.expanduser(study)], flags, quiet)
        return _results_of(output, statistics=statistics)
    folder = Path(flags["out"]).parent if flags.get("out") else Path("results")
    written, sent = _tried_study(study, folder, flags)
    content = {**written, "replications": None, "seed": flags.get("seed", written.get("seed"))}
    stem = _stem_of(content, sent, folder)
    written |= plain({key: flags[key] for key in STUDY_FLAGS if flags.get(key) is not None})
    start = os.path.realpath(written.get("folder", "."))
    written["folder"] = os.path.relpath(start, os.path.realpath(folder))
    _save(file := folder / f"{stem}.json", json.dumps(written, indent=2, ensure_ascii=False) + "\n")

    borrowed = False
    if not flags.get("out"):
        shard = ".shard-" + str(flags["shard"]).replace("/", "-of-") if flags.get("shard") else ""
        flags = {"recompute_changed": True, **flags, "out": folder / f"{stem}{shard}.h5"}
        borrowed = not shard and flags["recompute_changed"] and _start_from_relative(flags["out"])
    try:
        output = call(["run", str(file)], flags, quiet)
    except BundlesimError as error:
        if not borrowed or "Nothing was changed" not in str(error):
            raise
        flags["out"].unlink()  # More than the functions has changed, such as a design's file.
        output = call(["run", str(file)], flags, quiet)
    return _results_of(output, statistics=statistics)


def check(
    subject: Mapping[str, Any] | FilePath,
    *,
    constants: Mapping[str, float] | None = None,
    **flags: Any,
) -> Text:
    """What a study or a design implies, with a study's time and memory. It takes what `run` and
    `generate` do, warns of what it finds, and stores nothing.
    """
    with tempfile.TemporaryDirectory() as folder:
        source = os.devnull
        if isinstance(subject, Mapping):
            written = _tried_study(subject, Path(folder), flags)[0]
            _save(Path(source := f"{folder}/subject.json"), json.dumps(written))
            subject = "-"
        words = ["check", os.path.expanduser(subject)]
        text = call(words, {"set": constants, **flags}, stdin=source).text
    warn(re.findall(r"^Warning: (.*)", text, re.MULTILINE))
    return Text(text)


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
