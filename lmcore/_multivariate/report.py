"""Whether forecasts share the long memory of their outcome, and what follows for comparing them."""

import math
import textwrap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._comparison.dm_test import loss_differential
from .._comparison.names import by_forecast
from .._comparison.transmission import loss_differential_memory
from .._core.arguments import at_most, floor_power, frequency_count, integer, probability
from .._core.public import public_in
from .._core.types import Floats
from .._core.warnings import muted
from .._distributions.null import Student
from .._estimators.exact import two_step_local_whittle
from .._inference.mean_test import mean_test
from .._input.alignment import Joint, is_one_series
from .._input.sets import keyed_series
from .._output.result import record
from .._output.table import Table, Tabular, tidy
from .cointegration import cointegrating_vector
from .equal_memory import equal_memory_test, equal_pvalue
from .no_cointegration import no_cointegration_test

_FEWEST_FREQUENCIES, _STATIONARY = 8, 0.49


@public_in("lmcore.multivariate")
@record
class CommonMemory(Tabular):
    """The result of `common_memory`. It prints as a table and a verdict.

    Attributes
    ----------
    d, se : dict, float
        By series, with the outcome as "actual": the two-step exact Whittle estimate of d; and the
        standard error of each.
    equal_pvalue : float
        For the hypothesis that all these are equal.
    forecasts : dict of dict
        By forecast, against the outcome: "equal_pvalue"; "no_cointegration_pvalue"; "cointegrated",
        if only the second rejects; "slope" of the outcome on it, "slope_se", "slope_pvalue" for a
        slope of one, and "error_d", all NaN without cointegration; "bias" and "bias_pvalue".
    predicted, observed : dict
        By rival of the first forecast: the memory of their differential of squared errors, from
        `lmcore.loss_differential_memory` and as estimated. The first is NaN if no proposition
        applies.
    level, horizon, m, n
        As used.

    References
    ----------
    Kruse, Leschinski and Will (2017), section 3.

    Examples
    --------
    >>> factor = lm.simulate.arfima(5000, d=0.45, rng=1)
    >>> actual, a, b = factor + lm.simulate.arfima(5000, d=0.0, size=3, rng=2) / 2
    >>> report = lm.multivariate.common_memory(actual, {"a": a, "b": b})
    >>> {name: round(d, 2) for name, d in report.d.items()}
    {'actual': 0.45, 'a': 0.45, 'b': 0.46}
    """

    d: dict[str, float]
    se: float
    equal_pvalue: float
    forecasts: dict[str, dict[str, Any]]
    predicted: dict[str, float]
    observed: dict[str, float]
    level: float
    horizon: int
    m: int
    n: int

    @property
    def verdict(self) -> str:
        """The findings in words."""
        equal = "differ in" if self.equal_pvalue < self.level else "may share one"
        lines = [f"The series {equal} d (p = {self.equal_pvalue:.3f})."]
        for name, found in self.forecasts.items():
            if found["cointegrated"]:
                one = "differs from 1" if found["slope_pvalue"] < self.level else "may be 1"
                lines.append(
                    f"{name} is cointegrated with the outcome, and the slope, "
                    f"{found['slope']:.2f}, {one}."
                )
            elif found["equal_pvalue"] < self.level:
                lines.append(
                    f"The d of {name} differs from that of the outcome. That rules out "
                    "cointegration, unless noise lowers one of the estimates; try a smaller m."
                )
            else:
                lines.append(f"There is no evidence that {name} is cointegrated with the outcome.")
        for name, predicted in self.predicted.items():
            theory = (
                "no proposition applies"
                if math.isnan(predicted)
                else f"theory predicts {predicted:.2f}"
            )
            lines.append(
                f"The differential of {next(iter(self.forecasts))} and {name} has d = "
                f"{self.observed[name]:.2f}; {theory}."
            )
        if self.predicted and max(self.d.values()) > _STATIONARY:
            lines.append(
                f"The theory is for stationary series, so it takes each d as at most {_STATIONARY}."
            )
        return "\n".join(textwrap.fill(line, 100) for line in lines)

    def table(self) -> Table:
        """Give a row for the outcome and for each forecast.

        Returns
        -------
        Table

        Examples
        --------
        >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
        >>> lm.multivariate.common_memory(actual, [actual + a, actual + b]).table().columns[:3]
        ('series', 'd', 'equal_pvalue')
        """
        shown = (
            "equal_pvalue",
            "no_cointegration_pvalue",
            "slope",
            "slope_se",
            "error_d",
            "bias_pvalue",
        )
        records = [
            {"series": name, "d": d} | {key: self.forecasts.get(name, {}).get(key) for key in shown}
            for name, d in self.d.items()
        ]
        title = f"Common memory: n = {self.n}, m = {self.m}; standard error of d {self.se:.3f}"
        return tidy(records, title, self.verdict)

    def __repr__(self) -> str:
        return repr(self.table())


@public_in("lmcore.multivariate")
def common_memory(
    actual: ArrayLike,
    forecasts: Any,
    *,
    horizon: int = 1,
    m: int | None = None,
    level: float = 0.05,
    axis: int | None = None,
) -> CommonMemory:
    """Report whether forecasts share the outcome's memory, and how much reaches their losses.

    If both forecasts are cointegrated with the outcome at a slope of one, the common memory cancels
    in their loss differential. A bias, or another slope, passes it on. The prediction rests on
    several tests and estimates, and is a guide only.

    Parameters
    ----------
    actual : array_like
        One series of outcomes.
    forecasts : mapping, DataFrame, sequence or array_like
        One forecast or several, as in `lmcore.compare`.
    horizon : int
        As in `lmcore.dm_test`.
    m : int, optional
        The number of frequencies of all the steps. By default n ** 0.65, and at most n / 2h.
    level : float
        The significance level of the tests.
    axis : int, optional
        As in `lmcore.compare`.

    Returns
    -------
    CommonMemory

    References
    ----------
    Kruse, Leschinski and Will (2017), section 3.

    Examples
    --------
    >>> actual, forecast = lm.simulate.cointegrated(4000, 1.0, d=0.45, d_error=0.0, rng=1)
    >>> lm.multivariate.common_memory(actual, forecast).forecasts["forecast1"]["cointegrated"]
    True
    """
    series = _series(actual, forecasts, axis)
    (y, *_), level, horizon = (
        series.values(),
        probability("level", level),
        integer("horizon", horizon, 1),
    )
    n = y.size
    if m is None:
        at_most("horizon", horizon, n // (2 * _FEWEST_FREQUENCIES), n)
        m = min(floor_power(n, 0.65), n // (2 * horizon))
    at_most("m", m := frequency_count(n, m, None, _FEWEST_FREQUENCIES), n // 2 - 2, n)
    first, *rivals = names = list(series)[1:]
    with muted():
        d = {name: two_step_local_whittle(x, m).d for name, x in series.items()}
        found = {name: _against_outcome(name, y, series[name], m, horizon, level) for name in names}
        # One forecast may be an average of others.
        equal = equal_pvalue(np.array(list(series.values())), m)
        predicted, observed = {}, {}
        for name in rivals:
            gap = mean_test(series[first] - series[name], "low-frequency", horizon=horizon)
            own = [d[key] for key in ("actual", first, name)]
            predicted[name] = _predicted(
                own, [found[first], found[name]], gap.pvalue < level, level
            )
            observed[name] = two_step_local_whittle(
                loss_differential(y, series[first], series[name]), m
            ).d
    return CommonMemory(
        d=d, se=0.5 / math.sqrt(m), equal_pvalue=equal, forecasts=found, predicted=predicted,
        observed=observed, level=level, horizon=horizon, m=m, n=n,
    )  # fmt: skip


def _series(actual: Any, forecasts: Any, axis: int | None) -> dict[str, Floats]:
    if is_one_series(forecasts) and len(forecasts):
        forecasts = [forecasts]
    keyed = keyed_series(by_forecast(actual, forecasts, axis), "forecasts", "forecast", fewest=1)
    if "actual" in (names := [str(key) for key, _ in keyed]):
        raise ValueError("One of the forecasts is called 'actual'. Rename it, or leave it out.")
    data = [("actual", actual), *zip(names, (values for _, values in keyed), strict=True)]
    layout = Joint.of("forecasts", data, axis, 5 * _FEWEST_FREQUENCIES)
    if layout.shape:
        raise ValueError("The report is for one series of actual, and of each of the forecasts.")
    for part in layout.inputs:
        part.require_finite("Fill or remove it.")
    return {part.name: part.rows(0, 1)[0] for part in layout.inputs}


def _against_outcome(
    name: str, y: Floats, forecast: Floats, m: int, horizon: int, level: float
) -> dict[str, Any]:
    pair = {"actual": y, name: forecast}
    equal, apart = (
        equal_memory_test(pair, m=m, m_d=m).pvalue,
        no_cointegration_test(pair, m=m).pvalue,
    )
    bias = mean_test(forecast - y, "low-frequency", horizon=horizon)
    slope = error = d = math.nan
    if cointegrated := apart < level <= equal:
        vector = cointegrating_vector(pair, m=m)
        slope, error, d = (float(values[0]) for values in (vector.beta, vector.se, vector.d))
    return {
        "equal_pvalue": equal,
        "no_cointegration_pvalue": apart,
        "cointegrated": cointegrated,
        "slope": slope,
        "slope_se": error,
        "slope_pvalue": float(2 * Student().sf(np.abs(np.array(slope - 1) / error))),
        "error_d": d,
        "bias": bias.mean,
        "bias_pvalue": bias.pvalue,
    }


def _predicted(
    d: list[float], pair: list[dict[str, Any]], means_differ: bool, level: float
) -> float:
    """Take as zero, or as one, whatever the tests cannot tell from that."""
    own = [min(max(value, 0.0), _STATIONARY) for value in d]
    means = [0.0, *(found["bias"] * (found["bias_pvalue"] < level) for found in pair)]
    if all(means[1:]) and not means_differ:
        means[2] = means[1]
    members = {k: found for k, found in enumerate(pair, 1) if found["cointegrated"]}
    if not members:
        return loss_differential_memory(own, means)
    factor, loadings = max(float(np.mean([own[k] for k in (0, *members)])), 0.02), [1.0, 0.0, 0.0]
    for k, found in members.items():
        loadings[k] = 1 / found["slope"] if found["slope_pvalue"] < level else 1.0
        own[k] = min(max(found["error_d"], 0.0), factor - 0.01)
    # An error holds the own parts of the outcome and the forecast, and so bounds the memory of
    # both.
    own[0] = min(own[k] for k in members)
    try:
        return loss_differential_memory(own, means, loadings, factor)
    except ValueError:
        return math.nan
