"""Checks of scalar arguments."""

import math
import numbers
import operator
import os
from collections.abc import Callable, Collection
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from . import backend

_Checked = TypeVar("_Checked")
_Name = TypeVar("_Name", bound=str)

_WHOLE_WORDS = ("PCG64", "PCG64DXSM", "SFC64", "Philox")


class DataError(ValueError):
    """A value is unusable. In a panel this ends the call, while too few values fail one entity."""


def integer(name: str, value: Any, minimum: int | None = None) -> int:
    """Return a whole number of at least ``minimum``."""
    if type(value) is not int:
        if isinstance(value, (bool, np.bool_)) or not hasattr(value, "__index__") or np.ndim(value):
            raise TypeError(f"{name} must be an integer; got {value!r}.")
        value = operator.index(value)
    if minimum is not None and value < minimum:
        raise ValueError(f"{name} must be at least {minimum}; got {value}.")
    return int(value)


def real(name: str, value: Any) -> float:
    """Return a finite number."""
    if type(value) not in (float, int):
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be a real number; got {value!r}.")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite; got {value}.")
    return float(value)


def has_dimensions(value: Any) -> bool:
    """Tell an array or a sequence from a scalar."""
    return type(value) not in (float, int) and np.ndim(value) > 0


def is_immutable(value: Any) -> bool:
    """Tell numbers, text, None and tuples of them, which may serve as the key of a cache."""
    if type(value) is tuple:
        return all(map(is_immutable, value))
    return value is None or isinstance(value, (str, int, float, np.number, np.bool_))


def remembered(check: Callable[..., _Checked]) -> Callable[..., _Checked]:
    """Keep what a check gives for immutable arguments, and for lists of them."""

    @lru_cache(256, typed=True)
    def kept(*arguments: Any) -> _Checked:
        if not is_immutable(arguments):
            raise TypeError
        return check(*arguments)

    @wraps(check)
    def call(*arguments: Any) -> _Checked:
        try:
            return kept(*[tuple(x) if type(x) is list else x for x in arguments])
        except (TypeError, ValueError):
            pass
        return check(*arguments)  # which words any error for the arguments as they were given

    return call


def boolean(name: str, value: Any) -> bool:
    """Return True or False."""
    if type(value) is not bool and (np.ndim(value) or value not in (False, True)):
        raise TypeError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def probability(name: str, value: Any) -> float:
    """Return a number strictly between 0 and 1."""
    number = real(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1; got {value}.")
    return number


def stationary_memory(value: Any, remedy: str = "") -> float:
    """Return a memory parameter with |d| < 1/2."""
    d = real("d", value)
    if abs(d) >= 0.5:
        raise ValueError(f"d must lie strictly between -0.5 and 0.5; got {d}. {remedy}".strip())
    return d


def choice(name: str, value: _Name, options: Collection[str]) -> _Name:
    """Return one of ``options``, whatever its letter case and with _ for -."""
    if type(value) is str and value in options:
        return value
    if isinstance(value, str) and (key := value.lower().replace("_", "-")) in options:
        return cast(_Name, key)
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}.")


def one_or_several(value: Any) -> tuple[Any, ...]:
    """Return the items of a collection, or else the value alone."""
    return tuple(value) if np.iterable(value) and not isinstance(value, str) else (value,)


def at_most(name: str, value: float, limit: float, n: int) -> None:
    """Refuse an argument that is too large for the series."""
    if value > limit:
        raise ValueError(
            f"{name} is {value}, but the limit for {n} observations is {limit}. "
            "Lower it, or use a longer series."
        )


def whole_if_close(value: float) -> float:
    """Undo rounding error around a whole number: 1024 ** 0.6 is 64 and 0.29 * 100 is 29."""
    nearest = round(value)
    return float(nearest) if abs(value - nearest) <= 1e-14 * nearest else value


def floor_power(n: int, exponent: float) -> int:
    """Return the integer part of n ** exponent."""
    return int(whole_if_close(n**exponent))


def default_frequencies(n: int, exponent: float) -> int:
    """Return `floor_power`, but no more than the n // 2 frequencies that there are."""
    return min(floor_power(n, exponent), n // 2)


def frequency_count(n: int, m: Any, exponent: Any, minimum: int, suffix: str = "") -> int:
    """Return ``m``, or the count that ``exponent`` gives; ``suffix`` ends both their names."""
    name = f"m{suffix}"
    if m is None:
        exponent = probability(f"exponent{suffix}", exponent)
        m, name = floor_power(n, exponent), f"{name}, from exponent{suffix}={exponent},"
    count = integer(name, m, minimum)
    at_most(name, count, n // 2, n)
    return count


def random_key(rng: Any) -> int:
    """Draw the key of the counter-based generator from a seed or a NumPy generator."""
    if rng is None:
        return int.from_bytes(os.urandom(8))
    if type(rng) is int and 0 <= rng < 2**64:
        return backend.kernels.key_of_seed(rng)
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a non-negative integer, a numpy.random.Generator or None; got {rng!r}."
        ) from None
    if type(generator.bit_generator).__name__ in _WHOLE_WORDS:  # the same draw, but quicker
        return int(generator.bit_generator.random_raw())
    return int(generator.integers(2**64, dtype=np.uint64))


def size_shape(size: Any) -> tuple[int, ...]:
    """Turn ``size=`` into a shape."""
    if size is None:
        return ()
    return tuple(
        integer("size", k, 0) for k in (size if isinstance(size, tuple | list) else [size])
    )


def triple(name: str, values: Any, error: type[Exception] = TypeError) -> tuple[float, ...]:
    """Return a finite number for the outcome and each forecast; another count raises ``error``."""
    try:
        first, second, third = values
    except (TypeError, ValueError):
        raise error(f"{name} must hold three numbers: outcome, forecast1, forecast2.") from None
    return real(name, first), real(name, second), real(name, third)
