"""The test of equal accuracy on the ratio of two mean losses."""

import math
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import at_most, choice, integer, probability
from .._core.choices import Alternative
from .._core.public import public_in
from .._core.types import Columns, PerSeries
from .._core.warnings import NonStationaryWarning, warn
from .._distributions.low_frequency import LowFrequencyNull
from .._distributions.null import ALTERNATIVES, sided
from .._inference.mean_plan import MIN_LENGTH
from .._input.batch import Batch
from .._input.status import Status
from .._output.axes import Flag
from .._output.hypothesis import HypothesisTest
from .._output.result import ConfidenceInterval, record
from .._routes.procedure import Plan, procedure
from .pairs import USUAL_NAMES, PairPlan
from .wording import gain_text


@public_in("lmcore")
@record
class LossRatioResult(HypothesisTest[PerSeries]):
    """The result of `loss_ratio_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        The log of the ratio over its standard error; beyond a ratio of 4 the log is stretched. It
        is infinite if one loss is an exact multiple of the other.
    pvalue : float
        For the chosen alternative.
    ratio : float
        ``mean(loss1) / mean(loss2)``.
    standard_error : float
        Of the log of the ratio.
    d : float
        The median of the distribution of d, for the ratio as it moves through time.
    at_bound : bool
        Whether that is at least 1/2.
    status : Status
        Why a pair has NaN.
    alternative, horizon
        As passed.
    names : (str, str)
        What the two losses are called.
    n : int
        Their length.

    References
    ----------
    Müller and Watson (2016), for the cosine transforms. The test is lmcore's own.

    Examples
    --------
    >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
    >>> result = lm.loss_ratio_test((2 * a) ** 2, b**2)
    >>> round(result.ratio, 1), result.pvalue < 0.05
    (3.9, True)
    """

    ratio: PerSeries
    standard_error: PerSeries
    d: PerSeries
    at_bound: Flag
    alternative: str
    horizon: int
    names: tuple[str, str] = USUAL_NAMES
    method: str = "loss-ratio"

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval[PerSeries]:
        """Give the ratios of the expected losses that this test does not reject.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval
            From zero or to infinity for a one-sided alternative.

        Examples
        --------
        >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
        >>> low, high = lm.loss_ratio_test((2 * a) ** 2, b**2).confidence_interval(0.95)
        >>> 1 < low < 4 < high
        True
        """
        level = 1 - probability("confidence_level", confidence_level)
        ratio, error, pvalue = map(np.ravel, (self.ratio, self.standard_error, self.pvalue))
        tail = level / 2 if self.alternative == "two-sided" else level
        margin, knee = np.ravel(self._null.isf(tail)) * error, backend.kernels.stretch_from
        with np.errstate(over="ignore", invalid="ignore"):
            factor = np.exp(margin / np.sqrt(np.maximum(abs(margin) / knee, 1)))
            low, high = ratio / factor, ratio * factor
        if (exact := error == 0).any():
            # Against a perfect forecast, the test can tell only the side.
            point = np.where((ratio > 0) & (ratio < math.inf), ratio, 1.0)
            low = np.where(exact, np.where((pvalue < level) & (ratio > 0), point, 0), low)
            bounded = (pvalue < level) & (ratio < math.inf)
            high = np.where(exact, np.where(bounded, point, math.inf), high)
        known = np.where(np.isnan(ratio), np.nan, 1)
        return ConfidenceInterval(
            self._spread(0 * known if self.alternative == "less" else low),
            self._spread(math.inf * known if self.alternative == "greater" else high),
        )

    def _spread(self, values: Any) -> Any:
        shape = np.shape(self.pvalue)  # the statistic may be infinite
        return 0 * self.pvalue + (np.reshape(values, shape) if shape else np.ravel(values).item())

    def _main(self) -> Columns:
        return {"statistic": self.statistic, "pvalue": self.pvalue}

    def _note(self) -> str:
        if np.ndim(self.ratio) or np.isnan(self.ratio):
            return ""
        return f"{gain_text(self.names, self.ratio)}."


class LossRatioTest(PairPlan[LossRatioResult]):
    """The test with checked settings, for pairs of one length."""

    inner = ("shares",)

    def __init__(self, n: int, horizon: Any, alternative: Any) -> None:
        """Check the options."""
        at_most("horizon", horizon := integer("horizon", horizon, 1), n - 1, n)
        self._alternative, self._form = (
            choice("alternative", alternative, ALTERNATIVES),
            (n, horizon),
        )
        kernel = backend.kernels.loss_ratio_kernel(horizon)
        super().__init__(LossRatioResult, kernel, horizon=horizon, alternative=self._alternative)

    def finish(self, found: Columns, workers: int) -> bool:
        """Add the null distribution, and turn the p-value to the alternative."""
        shares = np.atleast_2d(found.pop("shares"))
        found["_null"] = LowFrequencyNull(*self._form, shares, "ratio")
        found["pvalue"] = sided(found["pvalue"], found["statistic"], self._alternative)
        found["at_bound"] = found["d"] >= 0.5
        return found["at_bound"] is False

    def report(self, batch: Any, found: Columns) -> None:
        """Also refuse negative losses, and warn of a ratio that wanders."""
        if not batch.shape and found["status"][0] == Status.NEGATIVE_LOSS:
            min(batch.inputs, key=lambda part: part.values.min()).require(
                lambda rows: rows == rows.min(),
                "A ratio needs losses that are never negative",
                "compare_losses takes any losses, and then tests their difference.",
            )
        super().report(batch, found)
        if (stuck := found["at_bound"]).any():
            among = f" in {batch.tally(stuck, 'pairs')}" if batch.shape else ""
            warn(
                f"The ratio of the losses looks non-stationary{among}, so it may have no long-run "
                "value; outlook does not need one. If these are forecasts several steps ahead, "
                "check horizon.",
                NonStationaryWarning,
                stuck,
            )


@public_in("lmcore")
@procedure(MIN_LENGTH)
def loss_ratio_test(
    loss1: Batch, loss2: Batch, horizon: int = 1, *, alternative: Alternative = "two-sided"
) -> Plan[LossRatioResult]:
    """Test whether two forecasts have the same expected loss, by the ratio of their mean losses.

    The hypothesis is that of `dm_test`. But the spread of a loss differential grows with its mean,
    which hides large differences, and that of a ratio does not. The test allows for long memory.

    Parameters
    ----------
    loss1, loss2 : array_like
        The loss of each forecast at each date, as `losses` gives them. They must count from zero,
        as squared and absolute errors do. Each is one series or a batch; batches broadcast.
    horizon : int
        As in `dm_test`.
    alternative : {"two-sided", "greater", "less"}
        "greater" means a ratio above 1, so that the second forecast is more accurate.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    LossRatioResult

    Warns
    -----
    NonStationaryWarning
        If the ratio wanders as if it had no long-run value.

    References
    ----------
    Müller and Watson (2016), for the cosine transforms. The test is lmcore's own.

    Examples
    --------
    >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
    >>> result = lm.loss_ratio_test((2 * a) ** 2, b**2)
    >>> [round(x, 1) for x in (result.ratio, *result.confidence_interval(0.95))]
    [3.9, 2.6, 5.9]
    """
    return LossRatioTest(loss1.n, horizon, alternative)
