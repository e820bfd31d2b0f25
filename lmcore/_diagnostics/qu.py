"""Qu's test against spurious long memory."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import (
    choice,
    frequency_count,
    probability,
    real,
    whole_if_close,
)
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import Floats, NanPolicy, PerSeries
from .._estimators.arfima import CSS_SCRATCH
from .._estimators.settings import DEFAULT_BOUNDS
from .._input.batch import Batch, as_batch
from .._input.one_series import Plan, one_series
from .._input.panel_result import over_panels
from .._input.status import Status, propagates, report, status_field
from .._output.result import Result, assembled
from .prewhitening import MIN_LENGTH, PREWHITENINGS, Prewhitening
from .simulated_limits import qu_limit


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QuTestResult(Result):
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

    statistic: PerSeries
    pvalue: PerSeries
    d: PerSeries
    status: PerSeries
    m: int
    trim: float
    prewhiten: str | None
    n: int

    def critical_value(self, level: float = 0.05) -> float:
        """Give the value beyond which the statistic rejects.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> round(lm.qu_test(x).critical_value(0.05), 2)
        1.24
        """
        return qu_limit(self.trim).isf(probability("level", level))


def trimmed_band(n: int, m: Any, exponent: Any, trim: Any) -> tuple[int, float, int]:
    """Give the number of frequencies, the share trimmed, and the first one of the supremum."""
    count = frequency_count(n, m, exponent, minimum=3)
    share = (0.05 if n < 500 else 0.02) if trim is None else real("trim", trim)
    if not 0 <= share < 1:
        raise ValueError(f"trim is a share of the frequencies, and must lie in [0, 1); got {trim}.")
    return count, share, max(1, int(whole_if_close(share * count)))


def _plan_one(batch: Batch, options: dict[str, Any]) -> Plan | None:
    if options["prewhiten"] is not None or options["options"]:
        return None
    m, share, first = trimmed_band(batch.n, options["m"], options["exponent"], options["trim"])
    kernel, limit = backend.kernels.one_qu_test(m, first, DEFAULT_BOUNDS), qu_limit(share)
    settled = {"status": Status.OK, "m": m, "trim": share, "prewhiten": None, "n": batch.n}

    def run(values: Floats, _: Any) -> QuTestResult | None:
        if (found := kernel(values)) is None:
            return None
        own = {"statistic": found[0], "pvalue": limit.one_tail(found[0]), "d": found[1]}
        return assembled(QuTestResult, own | settled)

    return run


@public_in("lmcore")
@one_series(_plan_one, MIN_LENGTH)
@over_panels()
def qu_test(
    x: ArrayLike,
    m: int | None = None,
    trim: float | None = None,
    prewhiten: str | None = None,
    *,
    exponent: float = 0.7,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    **options: Any,
) -> QuTestResult:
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
    batch, settings = as_batch(x, "x", axis, MIN_LENGTH), Prewhitening.checked(options)
    propagate, workers, kernels = propagates(nan_policy), worker_count(workers), backend.kernels
    m, share, first = trimmed_band(batch.n, m, exponent, trim)
    source = batch.source()
    if prewhiten is not None:
        prewhiten = choice("prewhiten", prewhiten, PREWHITENINGS)
        require_memory(CSS_SCRATCH * batch.n * min(workers, batch.count), "The prewhitening")
        source = kernels.task_source(source, settings.task(batch, prewhiten, m))
    rows, codes = kernels.qu_test(source, m, first, DEFAULT_BOUNDS, not batch.shape, workers)
    report(batch, codes, propagate)
    statistic, d = rows.T.copy()
    return QuTestResult(
        statistic=batch.per_series(statistic),
        pvalue=batch.per_series(qu_limit(share).sf(statistic)),
        d=batch.per_series(d),
        status=status_field(batch, codes),
        m=m,
        trim=share,
        prewhiten=prewhiten,
        n=batch.n,
    )
