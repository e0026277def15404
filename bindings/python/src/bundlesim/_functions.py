"""Turns a function into a script that another process of this Python can load.

A notebook's function has no file, so its compiled code travels, with the values and functions that
it uses. The script's text tells the command whether stored fits still hold. It therefore leaves out
what differs between sessions, such as the name of a notebook's cell.
"""

from __future__ import annotations

import base64
import builtins
import dis
import importlib
import io
import marshal
import pickle
import re
import sys
import types
from collections.abc import Callable, Iterator
from typing import Any

from ._command import BundlesimError

ATTRIBUTES = ("__defaults__", "__kwdefaults__", "__dict__")


def _placeless(code: types.CodeType, name: str, first_line: int) -> types.CodeType:
    """With its lines counted from the start of the function."""
    return code.replace(
        co_filename=f"<function {name}>",
        co_firstlineno=code.co_firstlineno - first_line + 1,
        co_consts=tuple(
            _placeless(item, name, first_line) if isinstance(item, types.CodeType) else item
            for item in code.co_consts
        ),
    )


def _names_used(code: types.CodeType, operations: tuple[str, ...]) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for item in code.co_consts:
        if isinstance(item, types.CodeType):
            yield from _names_used(item, operations)


def _texts(values: Any, depth: int = 3) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, types.CodeType):
            yield from _texts(value.co_consts, depth)
        elif depth > 0 and type(value) in (tuple, list, dict):
            yield from _texts(value.values() if type(value) is dict else value, depth - 1)


def _names_in_texts(function: types.FunctionType, used: dict[str, Any]) -> Iterator[str]:
    """Formulas and pandas' queries name globals that the code itself does not."""
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    held = [function.__code__, function.__defaults__, function.__kwdefaults__, *cells]
    for text in set(_texts([*held, *used.values()])) - {function.__doc__}:
        for mark, name, sequel in re.findall(r"(@?)(?<![.\w])([^\W\d]\w*)(\(|\.\w)?", text):
            value = function.__globals__.get(name)
            is_code = callable(value) or isinstance(value, types.ModuleType)
            if "~" in text or mark or (sequel and is_code):
                yield name


def _submodules(module: types.ModuleType, attributes: list[str]) -> Iterator[types.ModuleType]:
    """`import scipy.optimize` binds the name scipy alone."""
    for attribute in attributes:
        if submodule := sys.modules.get(f"{module.__name__}.{attribute}"):
            yield submodule
            yield from _submodules(submodule, attributes)


def _importable(thing: Any) -> bool:
    found: Any = sys.modules.get(thing.__module__)
    for part in thing.__qualname__.split("."):
        found = getattr(found, part, None)
    return found is thing and thing.__module__ != "__main__"


def _bare_function(code: bytes, space: dict[str, Any], cells: Any) -> types.FunctionType:
    space.update(__builtins__=builtins, __name__="bundlesim_function")
    return types.FunctionType(marshal.loads(code), space, closure=cells)


def _fill_function(function: types.FunctionType, state: Any) -> None:
    used, attributes, _ = state
    function.__globals__.update(used)
    for name, value in zip(ATTRIBUTES, attributes):
        setattr(function, name, value)


def _bare_cell() -> Any:
    return types.CellType()


def _fill_cell(cell: Any, state: Any) -> None:
    (cell.cell_contents,) = state


class _Pickler(pickle.Pickler):
    """A function is made first and filled later, so that functions can refer to one another."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=4)
        self.spaces: dict[int, dict[str, Any]] = {}

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, types.ModuleType):
            return importlib.import_module, (thing.__name__,)
        if isinstance(thing, types.CellType):
            return _bare_cell, (), (thing.cell_contents,), None, None, _fill_cell
        if isinstance(thing, type) and thing.__module__ == "__main__":
            raise pickle.PicklingError(f"the class {thing.__name__} is not in a module")
        if not isinstance(thing, types.FunctionType) or _importable(thing):
            return NotImplemented
        code, scope = thing.__code__, thing.__globals__
        names = sorted(set(_names_used(code, ("LOAD_GLOBAL", "LOAD_NAME"))) & set(scope))
        used = {name: scope[name] for name in names}
        used |= {name: scope[name] for name in sorted({*_names_in_texts(thing, used)} & {*scope})}
        attributes = sorted(set(_names_used(code, ("LOAD_ATTR", "LOAD_METHOD"))))
        modules = [value for value in used.values() if isinstance(value, types.ModuleType)]
        imports = [inner for module in modules for inner in _submodules(module, attributes)]
        # Later versions of the format depend on reference counts.
        compiled = marshal.dumps(_placeless(code, code.co_name, code.co_firstlineno), 2)
        bare = compiled, self.spaces.setdefault(id(scope), {}), thing.__closure__
        state = used, [getattr(thing, name) for name in ATTRIBUTES], imports
        return _bare_function, bare, state, None, None, _fill_function


def script_of(function: Callable[..., Any], role: str) -> str:
    """The script defines the function under the name `role`."""
    packed = io.BytesIO()
    try:
        _Pickler(packed).dump(function)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError) as cause:
        raise BundlesimError(
            f"cannot send {getattr(function, '__name__', 'the function')} to a worker: {cause}. "
            f"Put it in a file that defines {role}, and name the file in its place."
        ) from cause
    return (
        f"# A function of a Python {sys.version_info[0]}.{sys.version_info[1]} session, packed by "
        "the package bundlesim.\nimport base64\nimport pickle\n\n"
        f'packed = """\n{base64.encodebytes(packed.getvalue()).decode()}"""\n'
        f"{role} = pickle.loads(base64.b64decode(packed))\n"
    )
