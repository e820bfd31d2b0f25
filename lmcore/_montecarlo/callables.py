"""Take apart the functions that describe a study."""

import inspect
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np


def unwrapped(function: Any) -> tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]:
    """Return the function inside any partials, and the arguments that they bind."""
    if type(function) is not partial:
        return function, (), {}
    inner, arguments, keywords = unwrapped(function.func)
    return inner, arguments + function.args, keywords | function.keywords


def bound_arguments(function: Any) -> dict[str, Any]:
    """Name the arguments that a partial binds."""
    inner, arguments, keywords = unwrapped(function)
    names = [
        name
        for name, parameter in parameters(inner).items()
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
    ]
    names += [f"argument {k + 1}" for k in range(len(names), len(arguments))]
    return dict(zip(names, arguments, strict=False)) | keywords


def parameters(function: Any) -> dict[str, inspect.Parameter]:
    """Return the parameters of a function; none if it does not tell."""
    try:
        return dict(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return {}


# These fail replications. Any other exception is a mistake in the study, and ends the run.
NUMERICAL_ERRORS = (ArithmeticError, np.linalg.LinAlgError)


def error_state() -> dict[str, Any]:
    """Give the caller's ``np.errstate``, which neither threads nor processes inherit."""
    return {**np.geterr(), "call": np.geterrcall()}


def batch_generator(key: int, purpose: str, batch: int) -> "np.random.Generator":
    """Give a user's function its own random numbers for one batch."""
    seed = np.random.SeedSequence(key, spawn_key=(zlib.crc32(purpose.encode()), batch))
    return np.random.Generator(np.random.PCG64DXSM(seed))
