"""Qu's test against spurious long memory."""

from typing import Any

from .._core import backend
from .._core.arguments import (
    choice,
    frequency_count,
    real,
    whole_if_close,
)
from .._core.choices import PrewhiteningName
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Columns, Kernel, PerSeries, Task
from .._distributions.limits import QuLimit, qu_limit
from .._estimators.arfima import CSS_SCRATCH
from .._estimators.settings import DEFAULT_BOUNDS
from .._input.batch import Batch
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.kernel_plan import KernelPlan, ShortWay
from .._routes.procedure import Plan, procedure
from .prewhitening import MIN_LENGTH, PREWHITENINGS, Prewhitening


@public_in("lmcore")
@record
class QuTestResult(HypothesisTest[PerSeries]):
    """The result of `qu_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        W. Large values speak against true long or short memory.
    pvalue : float
        From the simulated limit.
    d : float
        The local Whittle estimate for the series tested, and so after any prewhitening.
    status : Status
        Why a series has NaN.
    m, trim, prewhiten
        As used.
    n : int
        The length of the series.

    References
    ----------
    Qu (2011).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> result = lm.qu_test(x)
    >>> round(result.statistic, 2), round(result.d, 2), result.m
    (0.59, 0.32, 204)
    """

    d: PerSeries
    m: int
    trim: float
    prewhiten: str | None
    method: str = "qu"

    def _distribution(self) -> QuLimit:
        return QuLimit(self.trim)


def trimmed_band(n: int, m: Any, exponent: Any, trim: Any) -> tuple[int, float, int]:
    """Give the number of frequencies, the share trimmed, and the first one of the supremum."""
    count = frequency_count(n, m, exponent, minimum=3)
    share = (0.05 if n < 500 else 0.02) if trim is None else real("trim", trim)
    if not 0 <= share < 1:
        raise ValueError(f"trim is a share of the frequencies, and must lie in [0, 1); got {trim}.")
    return count, share, max(1, int(whole_if_close(share * count)))


class _QuTest(KernelPlan[QuTestResult]):
    def __init__(self, kernel: Kernel, prewhitening: Task | None, **settled: Any) -> None:
        super().__init__(QuTestResult, kernel, **settled)
        self._prewhitening, self._limit = prewhitening, qu_limit(settled["trim"])

    def columns(self, batch: Batch) -> Columns:
        if self._prewhitening is None:
            return super().columns(batch)
        require_memory(CSS_SCRATCH * batch.n * min(batch.workers, batch.count), "The prewhitening")
        source = backend.kernels.task_source(batch.layout().source(), self._prewhitening)
        return self.kernel(source, not batch.shape, batch.workers)

    def finish(self, found: Columns, workers: int) -> None:
        found["pvalue"] = self._limit.sf(found["statistic"])

    def alone(self, n: int) -> ShortWay | None:
        return None if self._prewhitening else super().alone(n)


@public_in("lmcore")
@procedure(MIN_LENGTH)
def qu_test(
    x: Batch,
    m: int | None = None,
    trim: float | None = None,
    prewhiten: PrewhiteningName | None = None,
    *,
    exponent: float = 0.7,
    **options: Any,
) -> Plan[QuTestResult]:
    """Test true memory against level shifts or smooth trends that imitate it (Qu 2011).

    Under the null hypothesis the spectrum near zero follows one power law, with ``|d| < 1/2``. The
    first call for a trimming simulates the limit of the statistic, from a fixed seed.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    m : int, optional
        The number of frequencies.
    trim : float, optional
        The supremum starts at frequency max(1, floor(trim m)). By default 0.05 for fewer than 500
        observations, and otherwise 0.02.
    prewhiten : {None, "qu", "kruse", "extended", "random-coefficient"}
        What to test in place of the series; see `qu_prewhiten`.
    exponent : float
        Without ``m``, use floor(n ** exponent) frequencies.
    axis, nan_policy, workers
        As in `periodogram`.
    **options
        Those of `qu_prewhiten`.

    Returns
    -------
    QuTestResult

    References
    ----------
    Qu (2011); Kruse (2015); Will (2018), chapter 4.

    Examples
    --------
    >>> true = lm.simulate.arfima(3000, d=0.3, rng=4)
    >>> imitation = lm.simulate.spurious(3000, "markov-mean", rng=2)
    >>> lm.qu_test(true).pvalue < 0.05, lm.qu_test(imitation).pvalue < 0.05
    (False, True)
    """
    settings, task = Prewhitening.checked(options), None
    m, share, first = trimmed_band(x.n, m, exponent, trim)
    if prewhiten is not None:
        prewhiten = choice("prewhiten", prewhiten, PREWHITENINGS)
        task = settings.task(x, prewhiten, m)
    kernel = backend.kernels.qu_kernel(m, first, DEFAULT_BOUNDS)
    return _QuTest(kernel, task, m=m, trim=share, prewhiten=prewhiten)
