"""The null distribution of the EFB statistic when d is estimated; lmcore's own procedure.

docs/choosing-a-test.md gives the construction, and how its constants were fitted.
"""

from typing import NamedTuple

import numpy as np

from ..._core.public import public_in
from ..._core.types import Floats
from .distribution import FixedB, null_of_test

# For each component: its weight, how many standard errors it lies above the estimate, and how
# early it bends away from 1/2.
_COMPONENTS = ((0.786, 0.42, 0.377), (0.128, 1.86, 0.0014), (0.086, 4.39, 0.0445))
# Beyond this, as where LPWN cannot identify d, a standard error says little.
_LARGEST_ERROR = 0.15
_LOWEST_D, _HIGHEST_D = -0.49, 0.4999


@public_in("lmcore.stored")
class CalibratedNull(NamedTuple):
    """A mixture of fixed-b distributions at values of d around and above each estimate."""

    parts: tuple[FixedB, ...]

    @classmethod
    def of(cls, kernel: str, b: float, d: Floats, se: Floats | float, n: int) -> "CalibratedNull":
        """Build from estimates that are not clipped, and their standard errors."""
        error, parts = np.minimum(se, _LARGEST_ERROR), []
        for _, shift, bend in _COMPONENTS:
            room = 0.5 - np.clip(d, -10, 10) - shift * error
            memory = 0.5 - (room + np.sqrt(room**2 + 4 * bend * error)) / 2
            parts.append(null_of_test(kernel, b, np.clip(memory, _LOWEST_D, _HIGHEST_D), n))
        return cls(tuple(parts))

    def sf(self, x: Floats, *, workers: int = 1) -> Floats:
        """Give P(t > x)."""
        tails = (part.sf(x, workers=workers) for part in self.parts)
        return np.asarray(sum(w * tail for (w, *_), tail in zip(_COMPONENTS, tails, strict=True)))

    def isf(self, q: float) -> Floats:
        """Invert `sf`, by bisection between the components' quantiles."""
        quantiles = [part.isf(q) for part in self.parts]
        low, high = np.min(quantiles, axis=0), np.max(quantiles, axis=0)
        for _ in range(50):
            middle = (low + high) / 2
            beyond = self.sf(middle) > q
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        return np.asarray((low + high) / 2)
