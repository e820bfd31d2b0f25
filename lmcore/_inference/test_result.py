"""Results of the tests of the mean."""

from dataclasses import dataclass, field

import numpy as np

from .._core.arguments import probability
from .._core.public import public_in
from .._core.types import PerSeries
from .._distributions.null import Null, cutoff
from .._output.result import ConfidenceInterval, Result


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeanTestResult(Result):
    """The result of `mean_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        ``(mean - null_mean) / standard_error``.
    pvalue : float
        For the chosen alternative.
    d : float
        The memory parameter used: clipped if estimated, and 0 for the short-memory methods.
    mean : float
        The sample mean.
    standard_error : float
        What the statistic divides by. Under fixed-b and EFB it is not a consistent estimate of
        the standard deviation of the mean; the critical values allow for that.
    bandwidth : float
        The kernel's B, or the number of frequencies of MAC.
    at_bound : bool
        Whether d was clipped, or lay on a bound of its estimator.
    status : Status
        Why a series has NaN.
    method, alternative, null_mean
        As passed.
    kernel : str or None
        The kernel; None for MAC.
    n : int
        The length of the series.
    """

    statistic: PerSeries
    pvalue: PerSeries
    d: PerSeries
    mean: PerSeries
    standard_error: PerSeries
    bandwidth: PerSeries
    at_bound: PerSeries
    status: PerSeries
    method: str
    alternative: str
    null_mean: float
    kernel: str | None
    n: int
    _null: Null = field(repr=False)

    def critical_value(self, level: float = 0.05) -> PerSeries:
        """Give the value beyond which the statistic rejects.

        Parameters
        ----------
        level : float
            The significance level.

        Returns
        -------
        float or ndarray
            For "two-sided", the bound on the absolute value; for "less", a negative number.
        """
        size = self._cutoff(probability("level", level))
        return -size if self.alternative == "less" else size

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Give the values of the mean that this test does not reject.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval
            With one infinite end for a one-sided alternative.
        """
        level = 1 - probability("confidence_level", confidence_level)
        margin = self._cutoff(level) * self.standard_error
        unbounded = self.standard_error * np.inf
        return ConfidenceInterval(
            self.mean - (unbounded if self.alternative == "less" else margin),
            self.mean + (unbounded if self.alternative == "greater" else margin),
        )

    def _cutoff(self, level: float) -> PerSeries:
        size = np.asarray(cutoff(self._null, level, self.alternative))
        # The sum takes on the shape, labels and NaN of the batch.
        shaped = size.item() if size.size == 1 else size.reshape(np.shape(self.standard_error))
        return 0 * self.standard_error + shaped


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ForecastTestResult(MeanTestResult):
    """The result of `dm_test`: a `MeanTestResult` for the loss differential.

    Attributes
    ----------
    loss : str
        The name of the loss function.
    horizon : int
        As passed.
    names : (str, str)
        What the two forecasts are called.
    """

    loss: str
    horizon: int
    names: tuple[str, str]

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{lower_loss_text(self)}."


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
