"""How two forecasts will compare over the dates to come."""

from dataclasses import field
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import at_most, integer, probability
from .._core.public import public_in
from .._core.types import Columns, Floats, PerSeries
from .._inference.mean_plan import MIN_LENGTH
from .._input.batch import Batch
from .._output.axes import Code, State
from .._output.result import ConfidenceInterval, Result, record
from .._routes.procedure import Plan, procedure
from .pairs import USUAL_NAMES, PairPlan
from .wording import outlook_text

# The future may be so many times as long as the sample.
_FURTHEST = 100


@public_in("lmcore")
@record
class Outlook(Result[PerSeries]):
    """The result of `outlook`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    probability : float
        That loss2 has the lower mean over the next ``ahead`` dates.
    ratio : float
        The median prediction of ``mean(loss1) / mean(loss2)`` over those dates. It is NaN if a
        loss is negative anywhere.
    difference : float
        For those losses alone, the median prediction of ``mean(loss1) - mean(loss2)``.
    status : Status
        Why a pair has NaN.
    ahead, horizon
        As used.
    names : (str, str)
        What the two losses are called.
    n : int
        Their length.

    References
    ----------
    Müller and Watson (2016).

    Examples
    --------
    >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
    >>> result = lm.outlook((1.2 * a) ** 2, b**2)
    >>> result.ahead, round(result.probability, 2)
    (125, 0.91)
    """

    probability: PerSeries
    ratio: PerSeries
    difference: PerSeries
    status: Code
    ahead: int
    horizon: int
    n: int
    names: tuple[str, str] = USUAL_NAMES
    _series: State[Floats] = field(repr=False)

    def interval(self, confidence_level: float = 0.9) -> ConfidenceInterval[PerSeries]:
        """Give a prediction interval for the ratio; where there is no ratio, for the difference.

        Parameters
        ----------
        confidence_level : float
            The chance that it holds what will happen.

        Returns
        -------
        ConfidenceInterval

        Examples
        --------
        >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
        >>> [round(end, 1) for end in lm.outlook((1.2 * a) ** 2, b**2).interval(0.9)]
        [0.9, 2.3]
        """
        tail = (1 - probability("confidence_level", confidence_level)) / 2
        return ConfidenceInterval(self._quantile(tail), self._quantile(1 - tail))

    def _quantile(self, chance: float) -> Any:
        found = backend.kernels.outlook_quantiles(self._series, self.ahead / self.n, chance)
        with np.errstate(over="ignore"):
            found = np.where(np.isnan(np.ravel(self.ratio)), found, np.exp(found))
        shape = np.shape(self.probability)
        return 0 * self.probability + (found.reshape(shape) if shape else found.item())

    def _main(self) -> Columns:
        return {"probability": self.probability}

    def _note(self) -> str:
        return "" if np.ndim(self.ratio) or np.isnan(self.probability) else outlook_text(self)


class OutlookPlan(PairPlan[Outlook]):
    """The prediction with checked settings, for pairs of one length."""

    inner = ("series",)

    def __init__(self, n: int, horizon: Any, ahead: Any) -> None:
        """Check the options."""
        at_most("horizon", horizon := integer("horizon", horizon, 1), n - 1, n)
        ahead = n // 4 if ahead is None else integer("ahead", ahead, 1)
        at_most("ahead", ahead, _FURTHEST * n, n)
        kernel = backend.kernels.outlook_kernel(horizon, ahead)
        super().__init__(Outlook, kernel, horizon=horizon, ahead=ahead)

    def finish(self, found: Columns, workers: int) -> None:
        """Keep the block means, from which any quantile follows."""
        found["_series"] = np.atleast_2d(found.pop("series"))


@public_in("lmcore")
@procedure(MIN_LENGTH)
def outlook(
    loss1: Batch, loss2: Batch, horizon: int = 1, ahead: int | None = None
) -> Plan[Outlook]:
    """Predict which of two forecasts will have the lower mean loss over the next dates.

    A test asks about the long run, which a sample with long memory may never settle. This asks
    about a period of given length, and has an answer even if the losses are not stationary.

    Parameters
    ----------
    loss1, loss2 : array_like
        The loss of each forecast at each date, as `losses` gives them. If either is negative
        anywhere, their difference takes the place of their ratio.
    horizon : int
        As in `dm_test`.
    ahead : int, optional
        The number of dates to come. By default a quarter of the sample.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Outlook

    References
    ----------
    Müller and Watson (2016).

    Examples
    --------
    >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
    >>> result = lm.outlook((1.2 * a) ** 2, b**2, ahead=250)
    >>> round(result.probability, 2), round(result.ratio, 1)
    (0.95, 1.4)
    """
    return OutlookPlan(loss1.n, horizon, ahead)
