"""Results of the tests of the mean."""

from typing import Any, cast

import numpy as np

from .._core.arguments import probability
from .._core.public import public_in
from .._core.types import PerSeries
from .._distributions.low_frequency import LowFrequencyNull
from .._output.axes import Flag
from .._output.hypothesis import HypothesisTest
from .._output.result import ConfidenceInterval, record


@public_in("lmcore")
@record
class MeanTestResult(HypothesisTest[PerSeries]):
    """The result of `mean_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        ``(mean - null_mean) / standard_error``.
    pvalue : float
        For the chosen alternative.
    d : float
        The memory parameter used: clipped if estimated, and 0 for the short-memory methods. For
        "low-frequency" it is the median of the distribution of d, and is not clipped.
    mean : float
        The sample mean.
    standard_error : float
        What the statistic divides by. Under fixed-b and EFB it is not a consistent estimate of
        the standard deviation of the mean; the critical values allow for that.
    bandwidth : float
        The kernel's B, or the number of frequencies of MAC, or of cosine transforms.
    at_bound : bool
        Whether d was clipped, or lay on a bound of its estimator; for "low-frequency", d >= 1/2.
    status : Status
        Why a series has NaN.
    method, alternative, null_mean
        As passed.
    kernel : str or None
        The kernel; None for MAC and "low-frequency".
    n : int
        The length of the series.

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> result = lm.mean_test(x + 2)
    >>> round(result.mean, 2), round(result.d, 2), result.pvalue < 0.05
    (1.82, 0.31, True)
    """

    d: PerSeries
    mean: PerSeries
    standard_error: PerSeries
    bandwidth: PerSeries
    at_bound: Flag
    alternative: str
    null_mean: float
    kernel: str | None

    @property
    def se(self) -> PerSeries:
        """The same as ``standard_error``."""
        return self.standard_error

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval[PerSeries]:
        """Give the values of the mean that this test does not reject.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval
            With one infinite end for a one-sided alternative.

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> [round(end, 2) for end in lm.mean_test(x + 2).confidence_interval(0.95)]
        [1.14, 2.5]
        """
        level = 1 - probability("confidence_level", confidence_level)
        margin = self._cutoff(level) * self.standard_error
        unbounded = self.standard_error * np.inf
        return ConfidenceInterval(
            self.mean - (unbounded if self.alternative == "less" else margin),
            self.mean + (unbounded if self.alternative == "greater" else margin),
        )

    def d_interval(self, confidence_level: float = 0.9) -> ConfidenceInterval[PerSeries]:
        """Give the range of d that the data support, for the method "low-frequency".

        It holds that share of the distribution of d, under a prior that is even from -0.25 to 1.17.
        It allows for short-run dynamics and noise, so it is wide.

        Parameters
        ----------
        confidence_level : float
            The share.

        Returns
        -------
        ConfidenceInterval

        Examples
        --------
        >>> z = lm.simulate.arfima(2000, 0.2, rng=1)
        >>> low, high = lm.mean_test(z, "low-frequency").d_interval()
        >>> low < 0.2 < high < 0.5
        True
        """
        null, tail = self._mixture(), (1 - probability("confidence_level", confidence_level)) / 2
        return ConfidenceInterval(
            *(self._spread(null.memory_quantile(p)) for p in (tail, 1 - tail))
        )

    def largest_d(self, level: float = 0.05) -> PerSeries:
        """Give the largest d at which the method "low-frequency" would reject, if d were known.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float or ndarray
            From -0.2 to 0.495, or NaN if it rejects at none of these.

        Examples
        --------
        >>> z = lm.simulate.arfima(2000, 0.2, rng=1) + 1
        >>> 0.3 < lm.mean_test(z, "low-frequency").largest_d() < 0.5
        True
        """
        null, level = self._mixture(), probability("level", level)
        statistic = np.ravel(self.statistic)
        if self.alternative != "two-sided":
            towards = statistic if self.alternative == "greater" else -statistic
            statistic, level = np.where(towards > 0, statistic, np.nan), 2 * level
        return cast(PerSeries, self._spread(null.largest_memory(statistic, level)))

    def _note(self) -> str:
        if self.method != "low-frequency" or np.ndim(self.pvalue) or np.isnan(self.pvalue):
            return ""
        return memory_text(self, 0.05)

    def _mixture(self) -> LowFrequencyNull:
        if not isinstance(self._null, LowFrequencyNull):
            raise ValueError(f"This needs method='low-frequency'; the test was {self.method!r}.")
        return self._null

    def _spread(self, values: Any) -> Any:
        return super()._spread(np.ravel(values))


def memory_text(result: MeanTestResult, level: float) -> str:
    """Say, for one series, how the low-frequency test depends on d."""
    (low, high), largest = result.d_interval(), result.largest_d(level)
    which = "no d" if np.isnan(largest) else f"d up to {min(largest, 0.49):.2f}"
    return (
        f"The data support d from {low:.2f} to {high:.2f}, and with d known the test would reject "
        f"at {100 * level:g}% for {which}."
    )


@public_in("lmcore")
@record
class ForecastTestResult(MeanTestResult[PerSeries]):
    """The result of `dm_test`: a `MeanTestResult` for the loss differential.

    Attributes
    ----------
    loss : str
        The name of the loss function.
    horizon : int
        As passed.
    names : (str, str)
        What the two forecasts are called.

    References
    ----------
    Diebold and Mariano (1995); Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> result = lm.dm_test(actual, actual + 2 * a, actual + b, loss="mae")
    >>> result.loss, round(result.mean, 2)
    ('mae', 0.75)
    """

    loss: str
    horizon: int
    names: tuple[str, str]

    def _note(self) -> str:
        return f"{super()._note()}\n{lower_loss_text(self)}.".lstrip()


def lower_loss_text(result: ForecastTestResult) -> str:
    """Say which forecast has the lower mean loss."""
    first, second = result.names
    if np.ndim(result.mean):
        return (
            f"{first} has the lower mean loss in {np.sum(np.asarray(result.mean) < 0):,} and "
            f"{second} in {np.sum(np.asarray(result.mean) > 0):,} of {result.mean.size:,} series"
        )
    if np.isnan(result.mean):
        return "The mean losses are undefined"
    if result.mean == 0:
        return f"{first} and {second} have the same mean loss"
    return f"{second if result.mean > 0 else first} has the lower mean loss"
