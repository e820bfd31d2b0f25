"""The periodogram and the sample autocovariances."""

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import at_most, frequency_count, integer
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import AlongTime, Floats, NanPolicy, PerSeries
from .._input.batch import Batch, as_batch
from .._input.one_series import Plan, one_series
from .._input.panel_result import over_panels
from .._input.status import Status, propagates, report_rows, status_field
from .._output.result import Result, assembled

# A plan holds its frequencies.
_LONGEST_PLANNED = 1 << 16


@public_in("lmcore")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Periodogram(Result):
    """The result of `periodogram`.

    Attributes
    ----------
    frequencies : ndarray
        2 pi j / n for j = 1..m.
    ordinates : ndarray, Series or DataFrame
        The periodogram, with frequency in the place of time.
    status : Status or ndarray
        Why a series has NaN.

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> lm.periodogram([1, 3, 2, 5]).frequencies.round(2).tolist()
    [1.57, 3.14]
    """

    frequencies: Floats
    ordinates: AlongTime
    status: PerSeries

    def __getstate__(self) -> dict[str, Any]:
        return {"frequencies": self.frequencies, "ordinates": self.ordinates, "status": self.status}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # A Series takes ten times as long as a short transform, so it waits until it is read.
            if name != "ordinates" or "_unlabelled" not in vars(self):
                raise AttributeError(f"'Periodogram' object has no attribute {name!r}")
            pandas, (values, frequencies, label) = sys.modules["pandas"], self._unlabelled
            index = pandas.Index(frequencies.copy(), name="frequency", copy=False)
            return vars(self).setdefault(name, pandas.Series(values, index, name=label, copy=False))


def _frequencies(n: int, m: Any, exponent: Any) -> Floats:
    count = frequency_count(n, n // 2 if m is None and exponent is None else m, exponent, minimum=1)
    return np.arange(1.0, count + 1) * (2 * np.pi / n)


def _plan_one(batch: Batch, options: dict[str, Any]) -> Plan | None:
    if batch.n > _LONGEST_PLANNED:
        return None
    frequencies = _frequencies(batch.n, options["m"], options["exponent"])
    kernel, m, ok = backend.kernels.one_periodogram, frequencies.size, Status.OK

    def run(values: Floats, given: tuple[Any, ...]) -> Periodogram | None:
        if (ordinates := kernel(values, m)) is None:
            return None
        fields: dict[str, Any] = {"frequencies": frequencies.copy(), "status": ok}
        if given[0] is values:
            fields["ordinates"] = ordinates
        else:
            fields["_unlabelled"] = ordinates, frequencies, given[0].name
        return assembled(Periodogram, fields)

    return run


@public_in("lmcore")
@one_series(_plan_one, min_length=2)
@over_panels()
def periodogram(
    x: ArrayLike,
    m: int | None = None,
    *,
    exponent: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Periodogram:
    """Compute the periodogram ``|sum_t x_t exp(i t w_j)|^2 / (2 pi n)`` at w_j = 2 pi j / n.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    m : int, optional
        The frequencies are j = 1..m. The default and the limit is ``n // 2``.
    exponent : float, optional
        Without ``m``, use floor(n ** exponent) frequencies.
    axis : int, optional
        The time axis. By default the last of an array, and the rows of a DataFrame.
    nan_policy : {"raise", "propagate"}
        Whether a NaN or infinity is an error, or gives NaN for its series alone.
    workers : int
        Threads; -1 uses all processors.

    Returns
    -------
    Periodogram

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> wave = np.cos(2 * np.pi * np.arange(8) / 4)
    >>> lm.periodogram(wave).ordinates.round(3).tolist()
    [0.0, 0.318, 0.0, 0.0]
    """
    batch = as_batch(x, "x", axis, min_length=2)
    propagate = propagates(nan_policy)
    frequencies = _frequencies(batch.n, m, exponent)
    m = frequencies.size
    require_memory(batch.count * m, "The periodogram of x")
    rows, codes = backend.kernels.periodogram(
        batch.source(), m, not batch.shape, worker_count(workers)
    )
    report_rows(batch, rows, codes, propagate)
    return Periodogram(
        frequencies=frequencies,
        ordinates=batch.along_time(rows, frequencies, "frequency"),
        status=status_field(batch, codes),
    )


@public_in("lmcore")
@over_panels()
def autocovariance(
    x: ArrayLike,
    max_lag: int | None = None,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> AlongTime:
    """Compute the sample autocovariances, about the sample mean and with the divisor n.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    max_lag : int, optional
        The last lag. The default and the limit is ``n - 1``.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    ndarray, Series or DataFrame
        Lags 0..max_lag, in the place of time.

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> lm.autocovariance([1, 2, 3, 4], max_lag=2).round(4).tolist()
    [1.25, 0.3125, -0.375]
    """
    batch = as_batch(x, "x", axis, min_length=1)
    propagate = propagates(nan_policy)
    max_lag = batch.n - 1 if max_lag is None else integer("max_lag", max_lag, 0)
    at_most("max_lag", max_lag, batch.n - 1, batch.n)
    require_memory(batch.count * (max_lag + 1), "The autocovariances of x")
    rows, codes = backend.kernels.autocovariance(batch.source(), max_lag, worker_count(workers))
    report_rows(batch, rows, codes, propagate)
    return batch.along_time(rows, range(max_lag + 1), "lag")
