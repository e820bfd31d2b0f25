"""The periodogram and the sample autocovariances."""

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from .._core import backend
from .._core.arguments import at_most, frequency_count, integer
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import AlongTime, Columns, Floats, Kernel, PerSeries
from .._input.batch import ArrayBatch, Batch
from .._input.status import Status, report_rows
from .._input.tasks import run_kernel
from .._output.axes import Code, Path
from .._output.result import Result, assembled, record
from .._routes.kernel_plan import ShortWay
from .._routes.procedure import Plan, procedure


@public_in("lmcore")
@record
class Periodogram(Result[PerSeries], Generic[PerSeries, AlongTime]):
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
    status: Code

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"ordinates": self.ordinates}
        state.pop("_unlabelled", None)
        return state

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # A Series takes ten times as long as a short transform, so it waits until it is read.
            if name != "ordinates" or "_unlabelled" not in vars(self):
                raise AttributeError(f"'Periodogram' object has no attribute {name!r}")
            pandas, (values, frequencies, label) = sys.modules["pandas"], self._unlabelled
            index = pandas.Index(frequencies.copy(), name="frequency", copy=False)
            return vars(self).setdefault(name, pandas.Series(values, index, name=label, copy=False))


@dataclass
class _Transform:
    """The plan of a periodogram."""

    frequencies: Floats
    kernel: Kernel

    def __call__(self, batch: Batch) -> Periodogram:
        require_memory(batch.count * self.frequencies.size, "The periodogram of x")
        found: Columns = run_kernel(batch, self.kernel) | {"frequencies": self.frequencies.copy()}
        report_rows(batch, found["ordinates"], found["status"])
        return Periodogram._of(batch, self.frequencies.copy(), "frequency", **found)

    def alone(self, n: int) -> ShortWay:
        kernel = self.kernel.alone({"ordinates": None, "status": Status.OK})
        frequencies = self.frequencies

        def run(values: Floats, given: tuple[Any, ...]) -> Periodogram | None:
            if (found := kernel(values)) is None:
                return None
            found["frequencies"] = frequencies.copy()
            if given[0] is not values:
                found["_unlabelled"] = found.pop("ordinates"), frequencies, given[0].name
            return assembled(Periodogram, found)

        return run


@public_in("lmcore")
@procedure(min_length=2)
def periodogram(
    x: Batch,
    m: int | None = None,
    *,
    exponent: float | None = None,
) -> Plan[Periodogram]:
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
    m = frequency_count(x.n, x.n // 2 if m is None and exponent is None else m, exponent, minimum=1)
    return _Transform(
        np.arange(1.0, m + 1) * (2 * np.pi / x.n), backend.kernels.periodogram_kernel(m)
    )


@public_in("lmcore")
@procedure(min_length=1)
def autocovariance(
    x: Batch,
    max_lag: int | None = None,
) -> Plan[Path]:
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
    last = x.n - 1 if max_lag is None else integer("max_lag", max_lag, 0)
    at_most("max_lag", last, x.n - 1, x.n)

    def run(batch: ArrayBatch) -> Any:
        require_memory(batch.count * (last + 1), "The autocovariances of x")
        rows, codes = backend.kernels.autocovariance(batch.source(), last, batch.workers)
        report_rows(batch, rows, codes)
        return batch.along_time(rows, range(last + 1), "lag")

    return run
