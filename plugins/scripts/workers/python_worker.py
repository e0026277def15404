"""Serves one script for bundlesim. plugins/scripts/message.hpp describes the messages."""

from __future__ import annotations

import errno
import gc
import io
import linecache
import os
import random
import re
import signal
import struct
import sys
import sysconfig
import time
import traceback
import types
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

END, NUMBERS, INTEGERS, FLAG, TEXT = range(5)
MOST_WARNINGS, MOST_FILES = 10, 1000
STANDARD = sysconfig.get_path("stdlib")
HEAD = struct.Struct("3i")
requests = os.fdopen(os.dup(3), "rb")
replies = os.fdopen(os.dup(4), "wb")
os.close(3)
os.close(4)
signal.signal(signal.SIGINT, signal.SIG_DFL)
sys.dont_write_bytecode = True  # A cached module could be older than the file that was hashed.
if sys.path[0] == "":
    del sys.path[0]
sys.path.append(os.getcwd())  # A function from a session may need a module that was found there.


def field(path: str, kind: int, count: int, items: bytes) -> bytes:
    name = path.encode(errors="replace")
    return HEAD.pack(kind, len(name), count) + name + items


def text_field(path: str, text: str) -> bytes:
    items = text.encode(errors="replace")
    return field(path, TEXT, len(items), items)


def send(fields: list[bytes]) -> None:
    replies.writelines([*fields, HEAD.pack(END, 0, 0)])
    replies.flush()


try:
    import numpy as np
    import pandas as pd
except Exception as missing:
    send([text_field("error", str(missing))])
    sys.exit()


def receive() -> dict[str, Any]:
    request: dict[str, Any] = {"data": {}, "options": {}, "fits": {}}
    start = requests.read(4)
    if len(start) < 4:
        sys.exit()
    heads = io.BytesIO(requests.read(*struct.unpack("i", start)))
    while head := heads.read(HEAD.size):
        kind, size, count = HEAD.unpack(head)
        group, _, name = heads.read(size).decode().rpartition("\t")
        value: Any
        if kind == TEXT:
            value = os.fsdecode(requests.read(count))
        elif kind == NUMBERS:
            value = np.frombuffer(requests.read(8 * count), np.float64)
        else:
            value = np.frombuffer(requests.read(4 * count), np.int32).astype(np.int64)
        if group == "options" and kind != TEXT:
            value = bool(value[0]) if kind == FLAG else float(value[0])
        (request[group] if group else request)[name] = value
    return request


def fields_of(path: str, value: Any, depth: int) -> Iterator[bytes]:
    """Named members down to `depth`, then numbers; of anything else, only what it is."""
    named = isinstance(value, (Mapping, pd.DataFrame)) or (
        isinstance(value, pd.Series) and value.index.inferred_type == "string"
    )
    if named and depth > 0 and len(value.keys()) > 0:
        for name, member in value.items():
            yield from fields_of(path + "\t" + " ".join(str(name).split()), member, depth - 1)
        return
    try:
        array = np.asarray(np.nan if value is None or value is pd.NA else value)
        if array.dtype.kind not in "biufO" or any(isinstance(x, str) for x in array.flat[:1]):
            raise TypeError
        array = array.astype(np.float64)
        if isinstance(value, np.ma.MaskedArray):
            array = np.where(value.mask, np.nan, array)
        yield field(path, NUMBERS, array.size, array.tobytes())
    except (TypeError, ValueError):
        yield text_field(path, "a value of type " + type(value).__name__)


class Script:
    def __init__(self) -> None:
        self.module = types.ModuleType("bundlesim_script")
        self.path = ""
        self.reseeders: list[Callable[[list[int]], object]] = []
        # NumPy takes from here the seed of every generator that is made without one.
        self.entropy = random.Random()
        setattr(np.random.bit_generator, "randbits", self.entropy.getrandbits)

    def seed(self, words: list[int]) -> None:
        self.entropy.seed(str([0, *words]))
        random.seed(str([1, *words]))
        np.random.seed(words)
        for reseed in self.reseeders:
            reseed(words)

    def adopt(self, generator: Any) -> None:
        """A generator that lasts from call to call would tie a fit to those that came before."""
        if isinstance(generator, np.random.BitGenerator):
            key, kind = int(generator.random_raw()), type(generator)
            self.reseeders.append(lambda w: setattr(generator, "state", kind([key, *w]).state))
        elif isinstance(generator, np.random.SeedSequence):
            # It numbers the generators that it spawns, and SciPy spawns from any that it is given.
            kept: dict[str, Any] = dict(generator.state)
            del kept["n_children_spawned"]
            reset = np.random.SeedSequence.__init__
            self.reseeders.append(lambda w: reset(generator, **kept, n_children_spawned=w[0]))
        elif isinstance(generator, np.random.RandomState):
            # Forgets the second of a pair of normal draws.
            self.reseeders.append(
                lambda w: generator.set_state({**generator.get_state(False), "has_gauss": 0})
            )
        else:
            key = generator.getrandbits(64)
            self.reseeders.append(lambda w: generator.seed(str([key, *w])))

    def load(self, path: str, text: str) -> Iterator[bytes]:
        self.path = self.module.__file__ = path
        sys.argv = [path]
        sys.path.insert(0, os.path.dirname(path))
        sys.modules[self.module.__name__] = self.module
        source = os.fsencode(text).decode()
        linecache.cache[path] = (len(source), None, source.splitlines(True), path)
        modules, generators = set(sys.modules), all_generators()
        exec(compile(source, path, "exec", dont_inherit=True), vars(self.module))
        for key, generator in all_generators().items():
            if key not in generators:
                self.adopt(generator)

        yield text_field("value\tfiles", "\n".join(own_files(set(sys.modules) - modules)))
        for name in ("fit", "generate", "choose", "truth", "constants", "discrete", "extra"):
            value = getattr(self.module, name, None)
            if callable(value):
                yield text_field("value\t" + name, "a function")
            elif name in ("discrete", "extra") and isinstance(value, (str, list, tuple, set)):
                names = [value] if isinstance(value, str) else list(map(str, value))
                ordered = sorted(names) if isinstance(value, set) else names
                yield text_field("value\t" + name, "\n".join(ordered))
            elif name in ("choose", "extra") or (isinstance(value, Mapping) and not value):
                continue
            elif value is not None:
                yield from fields_of("value\t" + name, value, 1)

    def answer(self, request: dict[str, Any]) -> Iterator[bytes]:
        self.seed(request["seed"].tolist())
        call, options = request["call"], request["options"]
        if call == "load":
            return self.load(request["path"], request["text"])
        if call == "choose":
            return self.choose(request["fits"], pd.DataFrame(request["data"], copy=True))
        for name, value in options.items():
            whole = type(value) is float and value.is_integer() and abs(value) < 2**53
            if whole and (call == "fit" or isinstance(self.module.constants[name], int)):
                options[name] = int(value)
        if call == "fit":
            value = self.module.fit(pd.DataFrame(request["data"], copy=True), options)
        elif call == "generate":
            value = self.module.generate(int(request["n"][0]), options)
        else:
            value = self.module.truth(options)
        if value is None:
            return iter([text_field("value", "None")])
        return fields_of("value", value, 2 if call == "fit" else 1)

    def choose(self, columns: dict[str, Any], data: pd.DataFrame) -> Iterator[bytes]:
        """Words travel as the lines of a text, and come back as they are."""
        fits = {k: v.split("\n") if isinstance(v, str) else v for k, v in columns.items()}
        point = self.module.choose(pd.DataFrame(fits, copy=True), data)
        if isinstance(point, pd.DataFrame) and len(point) == 1:
            point = point.iloc[0]
        if not isinstance(point, (Mapping, pd.Series, pd.DataFrame)):
            yield from fields_of("value", point, 0)
            return
        for name, value in point.items():
            path = "value\t" + " ".join(str(name).split())
            word = isinstance(value, str)
            yield from [text_field(path, value)] if word else fields_of(path, value, 0)

    def describe(self, error: BaseException) -> str:
        """With the innermost line of the script, or of a function that the package sent."""
        place, message = os.path.basename(self.path), without_addresses(error)
        for frame, line in traceback.walk_tb(error.__traceback__):
            file = frame.f_code.co_filename
            if file == self.path or file.startswith("<function "):
                place = f"{os.path.basename(file)}:{line}"
        if isinstance(error, SyntaxError) and error.filename == self.path:
            place, message = f"{os.path.basename(self.path)}:{error.lineno}", error.msg
        return f"{place}: {type(error).__name__}{': ' if message else ''}{message}"


def all_generators() -> dict[int, Any]:
    kinds = (np.random.BitGenerator, np.random.RandomState, np.random.SeedSequence)
    everything = gc.get_objects()
    return {id(x): x for x in everything if issubclass(type(x), kinds) or type(x) is random.Random}


def is_installed(file: str) -> bool:
    return any(folder + os.sep in file for folder in (STANDARD, "site-packages", "dist-packages"))


def file_of(module: str) -> str:
    file = getattr(sys.modules.get(module), "__dict__", {}).get("__file__")
    return os.path.abspath(file) if isinstance(file, str) and os.path.isfile(file) else ""


def own_files(modules: set[str]) -> Iterator[str]:
    """The files of those modules that are not installed libraries."""
    files = (file_of(name) for name in modules if name.split(".")[0] != "bundlesim")
    return (file for file in files if file and not is_installed(file))


class Watcher:
    """Notes what a call does besides returning: its warnings, time, packages and files."""

    def __init__(self) -> None:
        self.modules = set(sys.modules)
        self.warned: dict[str, None] = {}
        self.opened: set[str] = set()
        self.read: list[str] = []
        self.start = 0.0
        warnings.showwarning = self.note_warning
        sys.addaudithook(self.note_event)

    def note_warning(self, message: object, category: type[Warning], *_: Any, **__: Any) -> None:
        if len(self.warned) < MOST_WARNINGS:
            self.warned[f"{category.__name__}: {without_addresses(message)}"] = None

    def note_event(self, event: str, details: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(details[0], int) or len(self.opened) >= MOST_FILES:
            return
        file = os.path.abspath(os.fsdecode(details[0]))
        if file not in self.opened and not is_installed(file):
            self.opened.add(file)
            # Modules are noted once they are loaded, whether from their source or from a cache.
            reads = details[2] & (os.O_WRONLY | os.O_RDWR) == 0 and not file.endswith(".py")
            if reads and os.path.isfile(file):
                self.read.append(file)

    def begin(self) -> None:
        # Python shows a warning only once from each line, until its filters change.
        with warnings.catch_warnings():
            self.start = time.process_time()

    def fields(self) -> Iterator[bytes]:
        yield field("seconds", NUMBERS, 1, struct.pack("d", time.process_time() - self.start))
        yield from (text_field("warning", text) for text in self.warned)
        if len(sys.modules) != len(self.modules):
            new, self.modules = set(sys.modules) - self.modules, set(sys.modules)
            self.read += own_files(new)
            for name in filter(str.isidentifier, new):
                version = getattr(sys.modules[name], "__dict__", {}).get("__version__")
                library = name == "bundlesim" or re.search("(site|dist)-packages", file_of(name))
                if version and library and name[0] != "_":
                    yield text_field("package", f"{name} {version}")
        yield from (text_field("file", file) for file in self.read)
        self.warned, self.read = {}, []


def without_addresses(message: object) -> str:
    """They would differ between workers."""
    return re.sub(" at 0x[0-9a-f]+", "", str(message))


def serve() -> None:
    versions = f"{sys.version.split()[0]}, NumPy {np.__version__}, pandas {pd.__version__}"
    send([text_field("value", versions)])
    script, watcher = Script(), Watcher()
    while True:
        request = receive()
        watcher.begin()
        try:
            fields = list(script.answer(request))
        except BaseException as error:
            fields = [text_field("error", script.describe(error))]
            if isinstance(error, MemoryError) or getattr(error, "errno", 0) == errno.ENOMEM:
                fields.append(text_field("out of memory", ""))
        send([*fields, *watcher.fields()])


serve()
