"""What every estimator of the memory parameter returns."""

import math
from dataclasses import field
from typing import Any, cast

import numpy as np

from .._core.arguments import probability
from .._core.public import public_in
from .._core.types import PerSeries
from .._distributions.null import Student
from .._output.axes import SHARED, Axis, Code, Flag, Varying, field_axes
from .._output.result import ConfidenceInterval, Result, record

_BY_BANDWIDTH = Axis("time", columns="m")


@public_in("lmcore")
@record
class MemoryEstimate(Result[PerSeries]):
    """An estimate of the memory parameter.

    A batch has arrays in the fields that differ between series. With several bandwidths these
    fields have one more axis, in the place of time.

    Attributes
    ----------
    d : float
        The estimate.
    se : float
        Its asymptotic standard error; infinite where d is not identified.
    m : int
        The number of frequencies.
    n : int
        The length of the series.
    objective : float
        The objective function at the estimate; see `objective`.
    at_bound : bool
        Whether ``d`` lies on a bound of the search.
    converged : bool
        Whether the search ended at a minimum.
    status : Status
        Why a series has NaN.
    method : str
        The name of the estimator.
    order : int or None
        The order of the polynomial or of the AR part, for estimators with one such order. An order
        that is chosen for each series is -1 where the series failed.
    parameters : dict
        The other parameters of the objective, by name and in its order.
    rival_d : float
        For `hou_perron` and `fit_arfima`: the d of another optimum that fits nearly as well, or
        NaN.

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> fit = lm.local_whittle(lm.simulate.arfima(2000, d=0.3, size=3, rng=4))
    >>> fit.d.round(2).tolist(), fit.m
    ([0.31, 0.35, 0.34], 139)
    """

    d: PerSeries
    se: PerSeries
    m: Varying
    n: int
    objective: PerSeries
    at_bound: Flag
    converged: Flag
    status: Code
    method: str
    order: Varying = None
    parameters: dict[str, PerSeries]
    rival_d: PerSeries = field(default=cast(Any, math.nan), repr=False)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval[PerSeries]:
        """Give the interval for d from the asymptotic normal distribution.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> [round(end, 2) for end in lm.local_whittle(x).confidence_interval(0.95)]
        [0.23, 0.4]
        """
        return normal_interval(self.d, self.se, confidence_level)

    def _axis_of(self, name: str, declared: Axis | None = None) -> Axis:
        axis = declared or field_axes(type(self))[name]
        # Only the adaptive estimator has an m of its own for each series.
        if type(self.m) is np.ndarray and axis.kind == "series" and "adaptive" not in self.method:
            return SHARED if name == "m" else _BY_BANDWIDTH
        return axis


def normal_interval(d: Any, se: Any, confidence_level: float) -> ConfidenceInterval:
    """Return d less and plus a normal quantile times ``se``."""
    tail = (1 - probability("confidence_level", confidence_level)) / 2
    margin = float(Student().isf(tail)) * se
    return ConfidenceInterval(d - margin, d + margin)
