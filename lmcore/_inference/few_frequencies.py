"""Keep EFB's smallest p-values from trusting a d that rests on a few frequencies."""

from typing import Any

import numpy as np

from .._core.arguments import floor_power
from .._distributions.fixed_b.distribution import FixedB
from .._distributions.null import Student, pvalues
from .._output.result import assembled
from .plug_in import USUAL_EXPONENT

# The papers' shortest samples have 12 frequencies, and their p-values stand. Where a horizon cuts
# the usual number, the test is no longer theirs; with 50, the far tail is no longer absurd.
_FEWEST_PUBLISHED, _ENOUGH = 12, 50
# Larger p-values are left as published, so the tests at 0.1% and above decide as in the papers.
_FAR_TAIL = 1e-3
_MEMORIES = np.array([[0.0], [0.25], [0.49]])


def whittle_error(m: int) -> float:
    """Give local Whittle's standard error, which for few frequencies exceeds the asymptotic one."""
    return float((1 + 4 / m) / (2 * m**0.5))


def too_few(m: int, n: int, horizon: int) -> bool:
    """Tell whether local Whittle's m frequencies call for the floor."""
    is_cut = horizon > 1 and n // (2 * horizon) < floor_power(n, USUAL_EXPONENT)
    return m < (_ENOUGH if is_cut else _FEWEST_PUBLISHED)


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
