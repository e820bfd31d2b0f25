"""Null distributions of the tests of the mean, and how the alternatives use them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._core.public import public_in
from .._core.types import Floats

ALTERNATIVES = ("two-sided", "greater", "less")


class Null(Protocol):
    """A distribution that is symmetric about zero."""

    def sf(self, x: Floats, *, workers: int = 1) -> Any:
        """Give P(t > x)."""

    def isf(self, q: float) -> Any:
        """Invert `sf`."""


@public_in("lmcore.stored")
class Student(NamedTuple):
    """Student's t, or with ``df=None`` the standard normal. SciPy is imported on first use."""

    df: int | None = None

    def sf(self, x: Floats, *, workers: int = 1) -> Any:
        """Give P(t > x)."""
        from scipy import special

        return special.ndtr(-x) if self.df is None else special.stdtr(self.df, -x)

    def isf(self, q: float) -> Any:
        """Invert `sf`."""
        from scipy import special

        return -(special.ndtri(q) if self.df is None else special.stdtrit(self.df, q))

    def two_sided_tail(self) -> Callable[[float, float], float]:
        """Give P(|t| > c) as a function of one c, and of a d that does not matter."""
        if self.df is None:
            return lambda cutoff, _: math.erfc(cutoff * 0.7071067811865476)
        from scipy.special import stdtr

        return lambda cutoff, _: 2 * float(stdtr(self.df, -cutoff))


def pvalues(null: Null, statistic: Floats, alternative: str, workers: int) -> Floats:
    """Return the p-values of flat statistics."""
    if alternative == "two-sided":
        return np.asarray(2 * null.sf(abs(statistic), workers=workers))
    return np.asarray(
        null.sf(statistic if alternative == "greater" else -statistic, workers=workers)
    )


def sided(two_sided: Floats, statistic: Floats, alternative: str) -> Floats:
    """Turn two-sided p-values into those for the alternative."""
    if alternative == "two-sided":
        return two_sided
    return np.where((statistic < 0) == (alternative == "greater"), 1 - two_sided / 2, two_sided / 2)


def one_pvalue(two_sided: float, statistic: float, alternative: str) -> float:
    """Do for one statistic what `sided` does."""
    if alternative == "two-sided":
        return two_sided
    return 1 - two_sided / 2 if (statistic < 0) == (alternative == "greater") else two_sided / 2


def cutoff(null: Null, level: float, alternative: str) -> Any:
    """Return how far from zero, in the direction of the alternative, a statistic rejects."""
    return null.isf(level / 2 if alternative == "two-sided" else level)
