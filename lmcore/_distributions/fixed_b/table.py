"""Tables of two-sided tail probabilities, from exact inversion, and lookups in them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ..._core import backend
from ..._core.types import Floats
from . import windows
from .cosine_basis import RESOLVED
from .finite import FiniteSample
from .limit import Limit
from .ratio import RatioModel

# (first value, step) of atanh(2d) down the rows, and of the log of the scaled cutoff across.
_ROWS, _ROW_COUNT = (-8.0, 0.125), 129
_FIRST_COLUMN, _COLUMN_SPAN, _COLUMNS_PER_UNIT = -6.0, 24, 32
# Smaller probabilities drown in the rounding error of the inversion, and are extrapolated.
_FLOOR = 1e-11
# Nearer to 1/2 the centred noise drowns too. By then only the scale still changes with d.
_LARGEST_D = math.tanh(-_ROWS[0]) / 2


class TailTable:
    """P(|t| > c) for one kernel, b and n: at one d exactly, or across d with rows on demand.

    A row depends on nothing but its d, so results do not depend on earlier calls, and threads
    that race to fill a row write the same numbers.
    """

    def __init__(self, kernel: str, b: float, n: int | None, d: float | None) -> None:
        self._design = (kernel, b, n)
        # How many basis functions one row can afford to diagonalise, where it needs them all.
        rows, self._affordable = (_ROW_COUNT, 512) if d is None else (1, 2048)
        # As d nears -1/2 the statistic becomes bounded, and its distribution grows a sharp edge.
        density = _COLUMNS_PER_UNIT * (64 if d is not None and d < -0.495 else 1)
        self._columns = (_FIRST_COLUMN, 1 / density)
        self._cutoffs = np.exp(_FIRST_COLUMN + np.arange(_COLUMN_SPAN * density) / density)
        self._logits = np.zeros((rows, self._cutoffs.size))
        self._log_scales = np.zeros(rows)
        self._filled = [False] * rows
        self._one = backend.kernels.one_tail_probability(
            _ROWS, self._columns, self._logits, self._log_scales
        )
        # Within this range of d, all the rows that a lookup reads are filled.
        self._covered = (math.inf, -math.inf) if d is None else (-math.inf, math.inf)
        if d is not None:
            self._fill(0, d)

    def probability(self, cutoff: float, d: float) -> float:
        """Return P(|t| > cutoff)."""
        lowest, highest = self._covered
        if not lowest <= d <= highest:
            covered = min(lowest, d), max(highest, d)
            self._cover(*covered)
            self._covered = covered
        return self._one(cutoff, d)

    def probabilities(self, cutoffs: Floats, d: Floats | None, workers: int) -> Floats:
        """Return P(|t| > cutoff), for flat arrays."""
        return self._look_up(backend.kernels.tail_probabilities, cutoffs, d, workers)

    def cutoffs(self, probabilities: Floats, d: Floats | None, workers: int) -> Floats:
        """Invert `probabilities`."""
        return self._look_up(backend.kernels.tail_cutoffs, probabilities, d, workers)

    def arrays(self, reach: float) -> tuple[Any, ...]:
        """Return the table as the kernels take it, filled in for |d| up to ``reach``."""
        self._cover(-reach, reach)
        return _ROWS, self._columns, self._logits, self._log_scales

    def _look_up(
        self, look_up: Callable[..., Floats], values: Floats, d: Floats | None, workers: int
    ) -> Floats:
        if d is not None and d.size:
            self._cover(float(np.fmin.reduce(d)), float(np.fmax.reduce(d)))
        return look_up(_ROWS, self._columns, self._logits, self._log_scales, values, d, workers)

    def _cover(self, lowest: float, highest: float) -> None:
        """Fill the rows that lookups between two values of d read."""
        if math.isnan(lowest):
            return
        reach = backend.kernels.table_rows_read // 2

        def row_below(d: float, slack: float) -> int:
            row = math.floor((math.atanh(2 * d) - _ROWS[0]) / _ROWS[1] + slack)
            return min(max(row, reach - 1), _ROW_COUNT - reach - 1)

        for row in range(
            row_below(lowest, -1e-9) - reach + 1, row_below(highest, 1e-9) + reach + 1
        ):
            if not self._filled[row]:
                self._fill(row, math.tanh(_ROWS[0] + row * _ROWS[1]) / 2)

    def _fill(self, row: int, d: float) -> None:
        usable_d = min(max(d, -_LARGEST_D), _LARGEST_D)
        exact = _exact_functions(*self._design, d, self._affordable)
        ratio, log_scale = ratio_model(*self._design, exact).at(usable_d)
        if d > usable_d:
            log_scale += math.atanh(2 * d) - math.atanh(2 * usable_d)
        tails = backend.kernels.ratio_tail(*ratio, self._cutoffs, _FLOOR)
        tails = tails[tails >= _FLOOR]
        logits = np.log(tails / (1 - tails))
        steps = np.arange(1, self._cutoffs.size - tails.size + 1)
        self._logits[row] = np.append(logits, logits[-1] + steps * (logits[-1] - logits[-2]))
        self._log_scales[row] = log_scale
        self._filled[row] = True


def _exact_functions(kernel: str, b: float, n: int | None, d: float, affordable: int) -> int:
    """Choose how many basis functions to diagonalise."""
    jump = windows.has_jump(kernel, b)
    # Here the higher frequencies dominate V, and in a short sample their sum is not yet normal.
    rough = (d < -0.25 and kernel not in windows.POSITIVE) or (jump and b > 0.9)
    if rough and n is not None and n - 1 <= affordable:
        return n - 1
    if d < -0.49 and b < 0.05 and affordable >= RESOLVED:
        return 3 * RESOLVED // 4
    if jump:  # enough to resolve the lags beyond it
        return min(RESOLVED, max(256, math.ceil(16 / (1 - b))))
    return 128


@lru_cache(maxsize=4)
def ratio_model(kernel: str, b: float, n: int | None, exact: int) -> RatioModel:
    """Return the model of a design; most hold 4 MB."""
    sampling = Limit(kernel, b) if n is None else FiniteSample(kernel, b, n, max(RESOLVED, exact))
    return RatioModel(sampling, exact)


@lru_cache(maxsize=32)
def tail_table(kernel: str, b: float, n: int | None, d: float | None) -> TailTable:
    """Return the table at one d, or with ``d=None`` across all; that holds 0.8 MB."""
    return TailTable(kernel, b, n, d)
