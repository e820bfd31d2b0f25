"""Describe a study in plain data, and name how two descriptions differ."""

import hashlib
import inspect
import math
import sys
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from .callables import bound_arguments, parameters, unwrapped

# Bytecode changes with Python, so it is compared only between equal versions.
_CODE = "code in Python {}.{}".format(*sys.version_info)
# Arguments of lmcore's functions that do not change a result.
_IMMATERIAL = ("workers", "progress")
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
            and not (key in known and described(known[key].default) == described(value, depth))
        }
    elif isinstance(function, FunctionType):
        description[_CODE] = _digest(repr(list(_instructions(function.__code__))).encode())
        description["constants"] = described(_constants(_outer_values(function)), depth)
    return description | {"arguments": described(arguments, depth)}


def _instructions(code: CodeType) -> Iterator[Any]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
        else:
            yield sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant


def _outer_values(function: FunctionType) -> dict[str, Any]:
    """Collect the defaults of a function, and the variables that it reads from outside."""
    try:
        outer = inspect.getclosurevars(function)
    except ValueError:  # a variable that is not yet bound
        return {}
    defaults = {name: parameter.default for name, parameter in parameters(function).items()}
    return {**outer.globals, **outer.nonlocals, **defaults}


def _constants(values: Mapping[str, Any]) -> dict[str, Any]:
    """Keep plain numbers and text. Lists and objects are as often logs and caches as settings."""
    return {name: value for name, value in values.items() if isinstance(value, int | float | str)}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def label(value: Any) -> Any:
    """Return a value of the grid as tables show it, and as JSON can hold it."""
    description = described(value)
    if isinstance(description, dict):
        if "function" in description and callable(value):
            return f"{description['function']} {_digest(repr(description).encode())[:6]}"
        return str(description)
    if isinstance(description, list):
        return tuple(map(label, np.asarray(value).tolist() if hasattr(value, "shape") else value))
    return description


def differences(stored: Any, ours: Any, place: str = "") -> Iterator[str]:
    """Word each difference between two descriptions."""
    if isinstance(stored, dict) and isinstance(ours, dict):
        for key in {**stored, **ours}:
            inner = place if key in ("arguments", "constants") else f"{place} {key}".strip()
            if not key.startswith("code in Python "):
                yield from differences(stored.get(key, ...), ours.get(key, ...), inner)
            elif key in stored and key in ours and stored[key] != ours[key]:
                yield f"the code of {place} has changed"
    elif isinstance(stored, list) and isinstance(ours, list) and len(stored) == len(ours):
        for position, pair in enumerate(zip(stored, ours, strict=True)):
            yield from differences(*pair, f"{place}[{position}]")
    elif stored != ours:
        there, here = ("not given" if side is ... else f"{side!r:.80}" for side in (stored, ours))
        yield f"{place} is {there} there and {here} here"
