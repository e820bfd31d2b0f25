"""The plan of an estimator of d."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.machine import require_memory
from .._core.types import AnalysisOptions, Columns, Floats, Method
from .._core.warnings import BoundaryWarning, ConvergenceWarning, NearTieWarning, warn
from .._input.batch import SCRATCH, Batch
from .._input.status import report
from .._output.axes import through
from .._routes.kernel_plan import KernelPlan, ShortWay
from .result import MemoryEstimate
from .settings import Bandwidths, Bounds

_Fit = TypeVar("_Fit", bound=MemoryEstimate, covariant=True)

MIN_LENGTH = 4


class Design(KernelPlan[_Fit]):
    """Its kernel gives a row for each series and bandwidth, the bandwidth running fastest."""

    # Set for plain local Whittle, which can share a pass and a periodogram with other statistics.
    in_one_pass = False

    def __init__(
        self,
        name: str,
        method: partial[Method],  # makes the settings as the kernels hold them
        bandwidths: Bandwidths,
        # The parameters of the objective with their ranges, d first; empty without a single one.
        box: dict[str, Bounds],
        # Gives the fields beyond the shared ones. By default the details are the parameters.
        own_fields: Callable[[Columns], Columns] | None = None,
        kind: Any = MemoryEstimate,
        bound_note: str = "Widen bounds, or check for a trend, a cycle or over-differencing.",
        scratch: int = SCRATCH,  # doubles for each observation of one series
        details: int = 0,  # doubles for each series, if they are many
    ) -> None:
        """Take checked settings, for series of one length."""
        kernel = backend.kernels.estimator_kernel(method())
        super().__init__(kind, kernel, m=bandwidths.counts[0], method=name)
        self.name, self.method, self.bandwidths, self.box = name, method, bandwidths, box
        self.scratch, self._details, self._names = scratch, details, list(box)[1:]
        self._own_fields, self._bound_note = own_fields, bound_note
        self.inner = ("details",) if self._names else ()

    def columns(self, batch: Batch) -> Columns:
        """Estimate, without errors or warnings about the data."""
        rows = batch.count * len(self.bandwidths.counts)
        require_memory(
            rows * (4 + len(self.box) + self._details)
            + self.scratch * batch.n * min(batch.workers, batch.count),
            f"{self.name} on {batch.name}",
        )
        return super().columns(batch)

    def finish(self, found: Columns, workers: int) -> None:
        """Name the details."""
        if self._own_fields:
            found |= self._own_fields(found)
        else:
            found["parameters"] = (
                named_columns(self._names, found.pop("details")) if self._names else {}
            )

    def result(self, batch: Batch, found: Columns) -> _Fit:
        """With several bandwidths, these take the place of time."""
        counts, several = self.bandwidths
        if not several:
            return super().result(batch, found)
        self.finish(found, 1)
        found.pop("details", None)
        rows = through(lambda x: x.reshape(-1, len(counts)) if np.ndim(x) else x, found)
        return self.kind._of(batch, counts, "m", **self.settled | rows | {"m": np.array(counts)})

    def shared_pass(self, variance: Any = None, **more: Any) -> AnalysisOptions:
        """Ask for an estimate that is `in_one_pass`, in the company of other statistics."""
        whittle = backend.kernels.Whittle(self.bandwidths.counts[0], *self.box["d"])
        return backend.kernels.AnalysisOptions(variance, whittle=whittle, **more)

    def from_shared_pass(self, found: Columns) -> Columns:
        """Complete the columns of that pass."""
        error = backend.kernels.whittle_standard_error(self.bandwidths.counts[0], 0, -1, 0.0)
        own = {"se": error + 0 * found["d"], "converged": found["status"] == 0}
        return found | own

    def report(self, batch: Batch, found: Columns) -> None:
        """Warn of bounds, of searches that stopped short, and of near ties."""
        codes, rivals = found["status"], found["rival_d"]
        if self.bandwidths.several:
            codes = codes.reshape(-1, len(self.bandwidths.counts)).max(axis=1)
        report(batch, codes)
        if np.count_nonzero(stuck := found["at_bound"]):
            finding = f"The estimate lies on a bound{_share(batch, stuck)}."
            warn(f"{finding} {self._bound_note}", BoundaryWarning, stuck)
        self.warn_unconverged(batch, found)
        if np.count_nonzero(tied := rivals == rivals):
            one = f", with d = {rivals[0]:.3f} against {found['d'][0]:.3f},"
            warn(
                f"Another optimum of {self.name}{one * (not batch.shape and tied.size == 1)} fits "
                f"nearly as well{_share(batch, tied)}. The standard error does not allow for that; "
                "see rival_d.",
                NearTieWarning,
                tied,
            )

    def warn_unconverged(self, batch: Batch, found: Columns) -> None:
        """Warn once if any search stopped short."""
        if np.count_nonzero(found["converged"]) == found["converged"].size:
            return
        if (short := ~found["converged"] & (found["status"] == 0)).any():
            warn(
                f"{self.name} did not converge{_share(batch, short)}, and gives the best point "
                "that it reached. The model may have more parameters than the data determine.",
                ConvergenceWarning,
                short,
            )

    def alone(self, n: int) -> ShortWay | None:
        """Fields of an estimator's own take the general way."""
        return None if self.bandwidths.several or self._own_fields else super().alone(n)


def named_columns(names: Iterable[str], rows: Floats) -> dict[str, Any]:
    """Return the leading columns by name; of one row, as floats."""
    # zip's keyword would cost a tenth of a short call.
    return dict(zip(names, rows.tolist() if rows.ndim == 1 else rows.T.copy()))  # noqa: B905


def whole_numbers(column: Floats) -> NDArray[np.int64]:
    """Return a column of counts, with -1 for the series that failed."""
    whole: NDArray[np.int64] = np.fmax(column, -1).astype(np.int64)
    return whole


def _share(batch: Batch, flags: Any) -> str:
    several = flags.size > 1 or batch.entities is not None
    return f" in {batch.tally(flags, 'fits')}" if several else ""
