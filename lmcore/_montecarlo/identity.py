"""Describe a study in plain data, and name how two descriptions differ."""

import dis
import hashlib
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from .callables import bound_arguments, parameters, unwrapped

# Bytecode changes with Python, so it is compared only between equal versions.
# "code" includes the docstring, and serves for format 1, which has no "body".
_CODE, _BODY = (
    f"{kind} in Python {sys.version_info[0]}.{sys.version_info[1]}" for kind in ("code", "body")
)
# Arguments of lmcore's functions that do not change a result.
_IMMATERIAL = ("workers", "progress")
_STORED_AS_DEFAULT = ("exponent_d", 0.65)  # stored studies leave this out
_LONGEST_LIST = 64


def described(value: Any, depth: int = 0) -> Any:
    """Return what JSON can hold of an argument or a function."""
    if isinstance(value, np.generic | np.ndarray) and value.size <= _LONGEST_LIST:
        value = value.tolist()
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else repr(value)
    if isinstance(value, np.ndarray):
        content = repr(value.tolist()).encode() if value.dtype.hasobject else value.tobytes()
        return f"array {value.shape} {_digest(content)}"
    if depth > 8:
        return type(value).__name__
    if isinstance(value, list | tuple | range):
        return [described(item, depth + 1) for item in value]
    if isinstance(value, Mapping):
        return {str(key): described(item, depth + 1) for key, item in value.items()}
    if callable(value) or hasattr(value, "__dataclass_fields__"):
        return _function(value, depth + 1)
    if hasattr(value, "__array__"):
        return described(np.asarray(value), depth + 1)
    return type(value).__name__


def _function(given: Any, depth: int) -> dict[str, Any]:
    function = unwrapped(given)[0]
    # What numba compiled is described by its source.
    function = getattr(function, "py_func", None) or getattr(function, "_pyfunc", function)
    arguments, is_instance = bound_arguments(given), not hasattr(function, "__name__")
    name = (type(function) if is_instance else function).__name__
    description: dict[str, Any] = {"function": name}
    if is_instance:
        state = getattr(function, "__dict__", {})
        frozen = getattr(getattr(function, "__dataclass_params__", None), "frozen", False)
        arguments |= state if frozen else _constants(state)
    home = getattr(function, "__module__", None) or ""
    if home.partition(".")[0] == "lmcore":
        # Defaults are left out, so that a release can add parameters.
        known = parameters(type(function) if is_instance else function)
        arguments = {
            key: value
            for key, value in arguments.items()
            if key not in _IMMATERIAL
            and (key, described(value, depth)) != _STORED_AS_DEFAULT
            and not (key in known and described(known[key].default) == described(value, depth))
        }
    elif isinstance(function, FunctionType):
        description[_CODE] = _digest(repr(list(_instructions(function.__code__))).encode())
        description[_BODY] = _body(function)
        description["constants"] = described(_constants(_outer_values(function)), depth)
        description["helpers"] = {name: {_BODY: _body(own)} for name, own in _helpers(function)}
    return description | {"arguments": described(arguments, depth)}


def _instructions(code: CodeType) -> Iterator[Any]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
        else:
            yield sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant


def _operations(code: CodeType) -> Iterator[tuple[str, Any]]:
    """Yield the instructions with their arguments, which leaves out docstrings and positions."""
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _operations(step.argval)
        elif step.opcode in dis.hasjrel:
            yield step.opname, None  # a docstring can move the targets
        elif step.opname not in ("NOP", "EXTENDED_ARG"):
            is_set = isinstance(step.argval, frozenset)
            yield step.opname, sorted(map(repr, step.argval)) if is_set else step.argval


def _body(function: FunctionType) -> str:
    return _digest(repr(list(_operations(function.__code__))).encode())


def _outer_values(function: FunctionType) -> dict[str, Any]:
    """Collect a function's defaults, and the outer variables that it reads and does not set."""
    operations = list(_operations(function.__code__))
    read = [name for kind, name in operations if kind == "LOAD_GLOBAL"]
    values = {name: function.__globals__[name] for name in read if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet bound
            values[name] = cell.cell_contents
    for kind, name in operations:
        if kind in ("STORE_GLOBAL", "STORE_DEREF"):
            values.pop(name, None)
    return values | {name: parameter.default for name, parameter in parameters(function).items()}


def _helpers(function: FunctionType) -> Iterator[tuple[str, FunctionType]]:
    """Yield the functions of the same script that it may call, at any depth."""
    waiting, seen = [function], {function}
    while waiting:
        for name, value in _outer_values(waiting.pop()).items():
            value = value.py_func if type(value).__name__ == "CPUDispatcher" else value
            own = isinstance(value, FunctionType) and value.__globals__ is function.__globals__
            if own and value not in seen:
                seen.add(value)
                waiting.append(value)
                yield name, value


def _constants(values: Mapping[str, Any]) -> dict[str, Any]:
    """Keep plain numbers and text. Lists and objects are as often logs and caches as settings."""
    return {name: value for name, value in values.items() if isinstance(value, int | float | str)}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def label(value: Any) -> Any:
    """Return a value of the grid as tables show it, and as JSON can hold it."""
    description = described(value)
    if isinstance(description, dict):
        text = repr(_as_in_format_1(description))
        if "function" in description and callable(value):
            return f"{description['function']} {_digest(text.encode())[:6]}"
        return text
    if isinstance(description, list):
        return tuple(map(label, np.asarray(value).tolist() if hasattr(value, "shape") else value))
    return description


def _as_in_format_1(description: Any) -> Any:
    """Leave out the keys that would change a label; programs select designs by it."""
    if isinstance(description, list):
        return list(map(_as_in_format_1, description))
    if not isinstance(description, dict):
        return description
    later = (_BODY, "helpers") if _BODY in description else ()
    return {key: _as_in_format_1(item) for key, item in description.items() if key not in later}


def labels(designs: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Label the values of a grid; objects that differ and would share a label get a number."""
    states: dict[tuple[str, str], list[str]] = {}

    def distinct(name: str, value: Any) -> Any:
        shown = label(value)
        known, state = states.setdefault((name, repr(shown)), []), repr(_state(value))
        known += [state] * (state not in known)
        return f"{shown} #{known.index(state) + 1}" if known.index(state) else shown

    found: dict[tuple[str, int], Any] = {}
    for design in designs:
        for name, value in design.items():
            if (name, id(value)) not in found:
                found[name, id(value)] = distinct(name, value)
    return [{name: found[name, id(value)] for name, value in own.items()} for own in designs]


def _state(value: Any, depth: int = 0) -> Any:
    """Look further than `described`, into objects and closures, to tell values of one run apart."""
    if isinstance(value, np.generic | np.ndarray | int | float | str | None) or depth > 6:
        return described(value, 9) if depth > 6 or np.ndim(value) == 0 else _array_state(value)
    inner = partial(_state, depth=depth + 1)
    if isinstance(value, list | tuple | range):
        return list(map(inner, value))
    if isinstance(value, Mapping):
        return {str(key): inner(item) for key, item in value.items()}
    if isinstance(value, partial):
        return inner(unwrapped(value))
    if isinstance(value, MethodType):
        return value.__name__, inner(value.__self__)
    if isinstance(value, FunctionType):
        outer = _outer_values(value)
        closed = {name: outer[name] for name in outer.keys() - value.__globals__.keys()}
        return value.__qualname__, _body(value), inner(sorted(closed.items()))
    if isinstance(value, type | ModuleType):
        return value.__name__
    if isinstance(value, np.random.RandomState | np.random.Generator):
        return type(value).__name__
    if hasattr(value, "__array__"):
        return _array_state(np.asarray(value))
    try:
        return type(value).__name__, inner(value.__reduce_ex__(4)[1:3])
    except Exception:  # it cannot be pickled
        return repr(value)


def _array_state(array: Any) -> Any:
    return array.tolist() if array.size <= _LONGEST_LIST else described(array)


def differences(stored: Any, ours: Any, place: str = "") -> Iterator[str]:
    """Word each difference between two descriptions."""
    if isinstance(stored, dict) and isinstance(ours, dict):
        has_bodies = all(any(key.startswith("body in ") for key in side) for side in (stored, ours))
        for key in {**stored, **ours}:
            there, here = stored.get(key, ...), ours.get(key, ...)
            inner = place if key in ("arguments", "constants") else f"{place} {key}".strip()
            if key.startswith(("code in Python ", "body in Python ")):
                counts = key.startswith("body") or not has_bodies
                if counts and ... not in (there, here) and there != here:
                    yield f"the code of {place} has changed"
            elif key in ("constants", "helpers") and "function" in stored:
                # Which names a function reads is a matter of its code, and of Python's version.
                for name in there if ... not in (there, here) else ():
                    yield from differences(
                        there[name], here.get(name, there[name]), f"{inner} {name}"
                    )
            else:
                yield from differences(there, here, inner)
    elif isinstance(stored, list) and isinstance(ours, list) and len(stored) == len(ours):
        for position, pair in enumerate(zip(stored, ours, strict=True)):
            yield from differences(*pair, f"{place}[{position}]")
    elif stored != ours:
        there, here = ("not given" if side is ... else f"{side!r:.80}" for side in (stored, ours))
        yield f"{place} is {there} there and {here} here"


def outline(description: Any) -> Any:
    """Keep of a description only what must be equal in the same study, in a fixed order."""
    if isinstance(description, list):
        return list(map(outline, description))
    if isinstance(description, dict):
        keys = ("function", "arguments") if "function" in description else sorted(description)
        return [(key, outline(description.get(key))) for key in keys]
    return (
        float(description)
        if isinstance(description, int) and abs(description) < 2**53
        else description
    )
