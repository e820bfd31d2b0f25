"""Keep EFB's smallest p-values from trusting a d that rests on a few frequencies."""

from typing import Any

import numpy as np

from .._distributions.fixed_b.distribution import FixedB
from .._distributions.null import Student, pvalues
from .._output.result import assembled

# From here on the published p-value stands. At n = 250, the default has 36 frequencies.
ENOUGH_FREQUENCIES = 32
# Larger p-values are left as published, so the tests at 0.1% and above decide as in the papers.
_FAR_TAIL = 1e-3
_MEMORIES = np.array([[0.0], [0.25], [0.49]])


def whittle_error(m: int) -> float:
    """Give local Whittle's standard error, which for few frequencies exceeds the asymptotic one."""
    return float((1 + 4 / m) / (2 * m**0.5))


def floored(pvalue: Any, statistic: Any, d: Any, m: int, null: FixedB, alternative: str) -> Any:
    """Raise a p-value to the chance that a larger d gives this low estimate and statistic."""
    if not np.any(small := pvalue < _FAR_TAIL):
        return pvalue
    found, chosen = np.array(pvalue, ndmin=1), np.ravel(small)
    larger = assembled(FixedB, {**vars(null), "d": _MEMORIES})
    as_low = Student().sf((_MEMORIES - np.ravel(d)[chosen]) / whittle_error(m))
    chances = as_low * pvalues(larger, np.ravel(statistic)[chosen], alternative)
    found[chosen] = np.clip(chances.max(axis=0), found[chosen], _FAR_TAIL)
    return found if np.ndim(pvalue) else found.item()
