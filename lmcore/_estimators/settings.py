"""Checks of the arguments that the estimators share."""

import math
from typing import Any, NamedTuple

from .._core import backend
from .._core.arguments import at_most, choice, frequency_count, has_dimensions, integer, real

WIDEST_BOUND = backend.kernels.widest_bound
HIGHEST_DEGREE = backend.kernels.highest_degree
MAX_ITERATIONS = backend.kernels.most_iterations
DEFAULT_BOUNDS = (-1.0, 2.2)

Bounds = tuple[float, float]
UNBOUNDED = (-math.inf, math.inf)


def checked_bounds(bounds: Any) -> Bounds:
    """Check ``bounds=``."""
    try:
        lower, upper = bounds
    except (TypeError, ValueError):
        raise TypeError(f"bounds must be a pair (lower, upper); got {bounds!r}.") from None
    lower, upper = real("bounds[0]", lower), real("bounds[1]", upper)
    if not -WIDEST_BOUND <= lower < upper <= WIDEST_BOUND:
        raise ValueError(
            f"bounds must increase and lie within -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}; "
            f"got {bounds!r}."
        )
    return lower, upper


def iteration_limit(max_iterations: Any) -> int:
    """Check ``max_iterations=``."""
    return min(integer("max_iterations", max_iterations, 1), 1 << 30)


def degree(name: str, value: Any) -> int:
    """Check the order of a polynomial."""
    order = integer(name, value, 0)
    if order > HIGHEST_DEGREE:
        raise ValueError(f"{name} is {order}, but the limit is {HIGHEST_DEGREE}.")
    return order


def numbered(stem: str, count: int) -> dict[str, Bounds]:
    """Name the coefficients of a polynomial, which are free."""
    return {f"{stem}{k}": UNBOUNDED for k in range(1, count + 1)}


class Bandwidths(NamedTuple):
    """Counts of frequencies; ``several`` says that the user gave a sequence."""

    counts: list[int]
    several: bool = False

    @classmethod
    def checked(cls, n: int, m: Any, exponent: Any, fewest: int, most: int = -1) -> "Bandwidths":
        """Build from the users' arguments; ``most`` is a limit below n // 2."""
        given = exponent if m is None else m
        several = has_dimensions(given)
        counts = [
            frequency_count(n, None if m is None else value, value, fewest)
            for value in (given if several else (given,))
        ]
        if not counts:
            raise ValueError(f"{'exponent' if m is None else 'm'} is empty; give at least one.")
        if most >= 0:
            at_most("m", max(counts), most, n)
        return cls(counts, several)


class OrderRange(NamedTuple):
    """The orders to try, and what each coefficient adds to n times the objective."""

    lowest: int
    highest: int
    penalty: float

    @classmethod
    def checked(cls, name: str, order: Any, highest: Any, n: int, limit: int) -> "OrderRange":
        """Build from an order or a criterion, and its ``max_`` argument."""
        if not isinstance(order, str):
            fixed = integer(name, order, 0)
            at_most(name, fixed, limit, n)
            return cls(fixed, fixed, 0.0)
        penalty = 2.0 if choice(name, order, ("aic", "bic")) == "aic" else math.log(n)
        at_most(f"max_{name}", integer(f"max_{name}", highest, 0), limit, n)
        return cls(0, int(highest), penalty)
