"""Estimators of the mean under long memory."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._core import backend
from .._core.arguments import DataError, choice, real
from .._core.public import public_in
from .._core.warnings import BoundaryWarning, warn
from .._estimators.design import MIN_LENGTH
from .._estimators.lookup import OwnEstimator
from .._estimators.settings import WIDEST_BOUND
from .._input.batch import Batch, require_length
from .._input.status import report
from .._input.tasks import run_kernel
from .._output.axes import Numbers
from .._routes.kernel_plan import ShortWay
from .._routes.procedure import Plan, procedure
from .plug_in import Memory, MemoryArgument, is_one_number


@dataclass
class _Mean:
    """The plan; d is a number, or is found for each series."""

    method: str
    d: float | Memory

    def __call__(self, batch: Batch) -> Any:
        memory = self.d.estimates(batch) if isinstance(self.d, Memory) else {"d": self.d}
        if np.count_nonzero(np.abs(memory["d"]) > WIDEST_BOUND):
            raise DataError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")
        found = run_kernel(batch, backend.kernels.mean_kernel(self.method, memory["d"]))
        faults = memory.get("status")
        report(
            batch, found["status"] if faults is None else np.where(faults, faults, found["status"])
        )
        if np.count_nonzero(stuck := memory.get("at_bound", False)):
            share = f" for {batch.tally(stuck)}" if batch.shape else ""
            warn(
                f"The estimate of d lies on a bound of its estimator{share}.",
                BoundaryWarning,
                stuck,
            )
        return batch.per_series(found["mean"])

    def alone(self, n: int) -> ShortWay | None:
        if isinstance(self.d, Memory) or abs(self.d) > WIDEST_BOUND:
            return None
        kernel = backend.kernels.mean_kernel(self.method, self.d).alone({"mean": None})
        return lambda values, _: (found := kernel(values)) and found["mean"]


@public_in("lmcore")
@procedure(min_length=1)
def estimate_mean(
    x: Batch,
    d: MemoryArgument = None,
    method: Literal["arithmetic", "shimotsu", "robinson"] = "robinson",
    *,
    m_d: int | None = None,
    exponent_d: float | None = None,
) -> Plan[Numbers]:
    """Estimate the mean of a series with long memory; see Hassler and Pohle (2022), section 4.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    d, m_d, exponent_d
        As in `mean_test`, but d may lie anywhere from -10 to 10 and is never clipped.
    method : {"robinson", "shimotsu", "arithmetic"}
        "robinson" regresses the series on a constant, both differenced d times (Robinson 1994).
        "shimotsu" moves from the arithmetic mean to the first observation as d goes from 1/2 to
        3/4 (Shimotsu 2010). "arithmetic" needs no d.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    float, ndarray or Series
        One value for each series.

    Warns
    -----
    BoundaryWarning
        If an estimate of d lies on a bound.

    References
    ----------
    Robinson (1994); Shimotsu (2010); Hassler and Pohle (2022), section 4.

    Examples
    --------
    >>> x = 5 + lm.simulate.arfima(2000, d=0.4, kind="truncated", rng=1)
    >>> round(lm.estimate_mean(x, d=0.4), 2)
    5.06
    """
    method = choice("method", method, backend.kernels.mean_methods)
    if method == "arithmetic":
        OwnEstimator.recognised("d", d)  # it is not used, but a wrong name is refused
        d = 0.0
    if is_one_number(d):
        return _Mean(method, real("d", d))
    require_length(x.name, x.n, MIN_LENGTH)
    return _Mean(method, Memory.checked(x, d, m_d, exponent_d))
