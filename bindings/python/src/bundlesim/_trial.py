"""Calls a user's function both in a worker and here, to learn whether all that it uses arrived.

A study of one replication runs the functions' scripts, each wrapped so that it saves the arguments
and the outcome of its calls. The same calls are then made in this session, under the same seed.
"""

from __future__ import annotations

import contextlib
import gc
import io
import json
import pickle
import random
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._command import BundlesimError, call
from ._tables import read_frame

SEED = 1
MOST_PEOPLE = 1000
MOST_NUMBERS = 10  # In one part of an estimate. More make it some other item.
Outcome = dict[tuple[str, ...], Any]
FAILURE: tuple[str, ...] = ("",)


class Sent(NamedTuple):
    name: str
    function: Callable[..., Any]
    role: str
    text: str


@contextlib.contextmanager
def _seeded() -> Iterator[None]:
    """Seeds every generator of the process, and then puts each back as it was."""
    numpy, sequence = np.random, np.random.SeedSequence
    kinds = (numpy.BitGenerator, numpy.RandomState, sequence)
    found = [x for x in gc.get_objects() if issubclass(type(x), kinds) or type(x) is random.Random]

    def state_of(generator: Any) -> Any:
        if isinstance(generator, numpy.RandomState):
            return generator.get_state(legacy=False)
        return generator.getstate() if isinstance(generator, random.Random) else generator.state

    def put(generator: Any, state: Any) -> None:
        if isinstance(generator, sequence):
            sequence.__init__(generator, **state)
        elif isinstance(generator, numpy.BitGenerator):
            generator.state = state
        else:
            (getattr(generator, "set_state", None) or generator.setstate)(state)

    saved = [state_of(generator) for generator in found]
    entropy = getattr(numpy.bit_generator, "randbits")
    try:
        setattr(numpy.bit_generator, "randbits", random.Random(SEED).getrandbits)
        for generator, state in zip(found, saved):
            if isinstance(generator, numpy.RandomState):
                fresh = numpy.RandomState(getattr(numpy, state["bit_generator"])(SEED))
                put(generator, state_of(fresh))
            else:
                put(generator, state_of(type(generator)(SEED)))
        yield
    finally:
        setattr(numpy.bit_generator, "randbits", entropy)
        for generator, state in zip(found, saved):
            put(generator, state)


def _parts(value: Any, path: tuple[str, ...] = ()) -> Outcome:
    if isinstance(value, (Mapping, pd.Series, pd.DataFrame)) and len(path) < 2:
        members = (_parts(member, (*path, str(name))) for name, member in value.items())
        return {key: part for member in members for key, part in member.items()}
    with contextlib.suppress(TypeError, ValueError):
        if path and np.size(value) <= MOST_NUMBERS:
            return {path: value if isinstance(value, str) else np.asarray(value, float).ravel()}
    return {}


def _tried(function: Callable[..., Any], arguments: bytes) -> tuple[Any, Outcome]:
    with _seeded(), warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        try:
            value = function(*pickle.loads(arguments))
        except (Exception, SystemExit) as error:
            return None, {FAILURE: f"{type(error).__name__}: {error}"}
        return value, _parts(value)


def recording(function: Callable[..., Any], stem: str) -> Callable[..., Any]:
    """Runs in the worker. It calls the function once for each set of columns and options."""
    values: dict[str, Any] = {}

    def record(first: pd.DataFrame, second: Any) -> Any:
        key = str([list(first), second if isinstance(second, dict) else None])
        if key not in values:
            arguments = pickle.dumps((first, second))
            values[key], outcome = _tried(function, arguments)
            Path(f"{stem}-{len(values):06}.pickle").write_bytes(pickle.dumps((arguments, outcome)))
        return values[key]

    return record


def _same(a: Any, b: Any) -> bool:
    if not isinstance(a, np.ndarray) or not isinstance(b, np.ndarray):
        return type(a) is type(b) and bool(a == b)
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=1e-12, equal_nan=True)


def _difference(here: Outcome, there: Outcome, key: tuple[str, ...]) -> str:
    if key == FAILURE:
        places = ("in a worker", "here") if key in there else ("here", "in a worker")
        return "fails {} but not {}".format(*places) + f", with {({**here, **there})[key]}"
    a, b = (np.squeeze(outcome.get(key, "nothing")) for outcome in (here, there))
    return f"gives {a} for {' '.join(key)} here, but {b} in a worker"


def _compare(sent: Sent, record: Path, stored: set[str]) -> None:
    arguments, there = pickle.loads(record.read_bytes())
    here = _tried(sent.function, arguments)[1]
    if FAILURE in here or FAILURE in there:
        keys = [] if FAILURE in here and FAILURE in there else [FAILURE]
    else:
        keys = [key for key in {**here, **there} if sent.role != "fit" or key[0] in stored]
        keys = [key for key in keys if not _same(here.get(key), there.get(key))]
    # What does not even repeat here is no fault of the sending, and the command warns of it.
    again = _tried(sent.function, arguments)[1] if keys else {}
    for key in keys:
        if _same(here.get(key), again.get(key)):
            raise BundlesimError(
                f"{sent.name} {_difference(here, there, key)}, on the same sample and seed. "
                "Something that it uses did not reach the worker, such as a setting or a change "
                f"to a module. Put it in a file that defines {sent.role} and sets up all it needs."
            )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _with_wrappers(value: Any, wrapped: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _with_wrappers(item, wrapped) for key, item in value.items()}
    return wrapped.get(value, value) if isinstance(value, str) else value


def _small_experiment(experiment: dict[str, Any], wrapped: Mapping[str, str]) -> dict[str, Any]:
    """The entries with functions, at the first constants and the least n."""
    pairs = ((entry, _with_wrappers(entry, wrapped)) for entry in _listed(experiment["estimators"]))
    entries = [changed for entry, changed in pairs if changed != entry]
    given = experiment.get("constants", {})
    constants = {name: _listed(values)[0] for name, values in given.items()}
    n = min(*_listed(experiment["n"]), MOST_PEOPLE)
    return {**experiment, "constants": constants, "n": n, "estimators": entries}


def try_functions(study: dict[str, Any], sent: Mapping[str, Sent], flags: dict[str, Any]) -> None:
    """`sent` is by the paths that the study has. Raises BundlesimError if a function differs."""
    with tempfile.TemporaryDirectory() as folder:
        wrapped = {path: f"{folder}/{number}.py" for number, path in enumerate(sent)}
        for path, (_, _, role, text) in sent.items():
            wrapping = f"{role} = {__name__}.recording({role}, {wrapped[path]!r})\n"
            Path(wrapped[path]).write_text(f"{text}import {__name__}\n{wrapping}", encoding="utf-8")
        stored = {"criterion"}
        out, file = f"{folder}/trial.h5", Path(folder, "trial.json")
        # What is wrong with the study is for the real run to say.
        with contextlib.suppress(BundlesimError, AttributeError, LookupError, TypeError):
            small = [_small_experiment(each, wrapped) for each in _listed(study["experiments"])]
            for number, experiment in enumerate(small):
                for place, entry in enumerate(experiment["estimators"]):
                    entry["label"] = f"{number} {place}"
            trial = {key: study[key] for key in ("folder", "plugins") if key in study}
            trial["experiments"] = [experiment for experiment in small if experiment["estimators"]]
            file.write_text(json.dumps(trial))
            settings = {"replications": 1, "threads": 1, "out": out, "plugin": flags.get("plugin")}
            call(["run", "-"], settings, quiet=True, stdin=file)
            fits = call(["report", out], {"format": "replications"}, quiet=True).text
            stored |= set(read_frame(fits).parameter)
        for path, one in sent.items():
            for record in sorted(Path(folder).glob(f"{Path(wrapped[path]).name}-*.pickle")):
                _compare(one, record, stored)
