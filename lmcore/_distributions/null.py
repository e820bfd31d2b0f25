"""Simple null distributions, and how the alternatives use them. Every null has sf and isf."""

import math
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._core.public import public_in
from .._core.types import Floats

ALTERNATIVES = ("two-sided", "greater", "less")


class Null(Protocol):
    """The distribution of a statistic under the null hypothesis."""

    def sf(self, x: Any, *, workers: int = 1) -> Any:
        """Give P(t > x)."""

    def isf(self, q: float) -> Any:
        """Invert `sf`."""


@public_in("lmcore.stored")
class Student(NamedTuple):
    """Student's t, or with ``df=None`` the standard normal."""

    df: int | None = None

    def sf(self, x: Any, *, workers: int = 1) -> Any:
        """Give P(t > x); a float for a float."""
        if type(x) is float and self.df is None:
            return math.erfc(x * 0.7071067811865476) / 2
        special = _special()
        tail = special.ndtr(-x) if self.df is None else special.stdtr(self.df, -x)
        return float(tail) if type(x) is float else tail

    def isf(self, q: float) -> Any:
        """Invert `sf`."""
        special = _special()
        return -(special.ndtri(q) if self.df is None else special.stdtrit(self.df, q))


@public_in("lmcore.stored")
class ChiSquare(NamedTuple):
    """The chi-squared distribution."""

    df: int

    def sf(self, x: Floats) -> Any:
        """Give the upper tail."""
        return np.exp(-x / 2) if self.df == 2 else _special().chdtrc(self.df, x)

    def isf(self, q: float) -> Any:
        """Invert `sf`."""
        return _special().chdtri(self.df, q)


@public_in("lmcore.stored")
class NormalTails(NamedTuple):
    """Bonferroni's bound for the largest of several normals; two give an absolute value."""

    tails: int
    scale: float = 1.0

    def sf(self, x: Floats) -> Any:
        """Give the upper tail."""
        return np.minimum(self.tails * Student().sf(x / self.scale), 1)

    def isf(self, q: float) -> Any:
        """Invert `sf`."""
        return self.scale * Student().isf(q / self.tails)


@cache
def _special() -> Any:
    """Import SciPy on first use, as that takes long."""
    return import_module("scipy.special")


def pvalues(null: Null, statistic: Any, alternative: str, workers: int = 1) -> Any:
    """Return the p-values of flat statistics or of one, for a null that is symmetric about zero."""
    if alternative == "two-sided":
        return 2 * null.sf(abs(statistic), workers=workers)
    return null.sf(statistic if alternative == "greater" else -statistic, workers=workers)


def sided(two_sided: Any, statistic: Any, alternative: str) -> Any:
    """Turn two-sided p-values into those for the alternative."""
    if alternative == "two-sided":
        return two_sided
    return abs(((statistic < 0) == (alternative == "greater")) - two_sided / 2)
