"""The short-memory part of an ARFIMA process."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._input.conversion import real_array

_LONGEST_BURN_IN = 10_000_000


class Arma(NamedTuple):
    """The polynomials 1 - ar[0] L - ... and 1 + ma[0] L + ..."""

    ar: list[float]
    ma: list[float]

    @classmethod
    def checked(cls, ar: Any, ma: Any) -> "Arma":
        """Build from the users' arguments."""
        return cls(_coefficients("ar", ar), _coefficients("ma", ma))

    def burn_in(self) -> int:
        """Count the steps after which the starting values are lost in rounding error."""
        if not self.ar:
            return len(self.ma)
        radius = _largest_inverse_root(*self.ar)
        # The extra e-folds cover the polynomial factor that repeated roots add to the decay.
        e_folds = 37 + 4 * (len(self.ar) - 1)
        if radius >= math.exp(-e_folds / _LONGEST_BURN_IN):
            raise ValueError(
                f"ar={self.ar} is not stationary, or too nearly so: its largest inverse root has "
                f"modulus {radius:.8g}. The polynomial is 1 - ar[0] L - ...; for a unit or "
                "explosive root, simulate with kind='truncated'."
            )
        return len(self.ma) + len(self.ar) + math.ceil(-e_folds / math.log(max(radius, 1e-300)))


@lru_cache(maxsize=256)
def _largest_inverse_root(*ar: float) -> float:
    return float(np.abs(np.roots([1.0, *(-value for value in ar)])).max())


def _coefficients(name: str, value: Any) -> list[float]:
    if value is None or (isinstance(value, tuple) and not value):
        return []
    coefficients = np.atleast_1d(real_array(value, name))
    if coefficients.ndim != 1 or not np.isfinite(coefficients).all():
        raise ValueError(f"{name} must be a sequence of finite numbers; got {value!r}.")
    return [float(number) for number in np.trim_zeros(coefficients, "b")]
