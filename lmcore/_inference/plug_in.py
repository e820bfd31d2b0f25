"""The memory parameter that a variance estimate or a test of the mean plugs in."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._core import backend
from .._core.arguments import floor_power, frequency_count, has_dimensions, stationary_memory
from .._core.choices import EstimatorName
from .._core.planners import defaults
from .._core.types import AnalysisOptions, Columns, Floats, Reals
from .._core.warnings import BoundaryWarning, NonStationaryWarning, warn
from .._estimators.design import Design
from .._estimators.lookup import OwnEstimator
from .._estimators.result import MemoryEstimate
from .._input.batch import Batch
from .._input.conversion import real_array
from .._input.status import Status
from .._input.tasks import stacked
from .._output.panel_result import PanelResult
from .._output.result import Result
from .._routes.kernel_plan import KernelPlan, ShortWay

_Result = TypeVar("_Result", bound=Result, covariant=True)
MemoryArgument: TypeAlias = (
    Reals | EstimatorName | MemoryEstimate | PanelResult | Callable[[Floats], Any] | None
)

# Tests of the mean clip an estimated d to this.
D_LIMIT = 0.49
# That of local Whittle.
USUAL_EXPONENT = 0.65


class Memory(NamedTuple):
    """Where d comes from: a number, one of our estimators, or what else the user gave."""

    known: float | None = None
    design: Design[MemoryEstimate] | None = None
    given: Any = None

    @classmethod
    def checked(
        cls, layout: Batch, d: Any, m_d: Any, exponent_d: Any, horizon: int = 1
    ) -> "Memory":
        """Build from the users' arguments. No other place reads them."""
        if is_one_number(d):
            remedy = (
                "Beyond that the series is non-stationary, and has no mean to test. To have an "
                f"estimate clipped to {D_LIMIT}, pass the estimator or its result as d."
            )
            return cls(stationary_memory(d, remedy))
        if not (own := OwnEstimator.recognised("d", "local-whittle" if d is None else d)):
            return cls(given=d)
        exponent = defaults(own.function).get("exponent") if exponent_d is None else exponent_d
        if d is None:
            frequency_count(layout.n, m_d, exponent, 2, suffix="_d")  # for the words of its errors
        # Beyond n / 2h frequencies, overlapping errors look like d = 1.
        most = max(layout.n // (2 * horizon), 2)
        if (
            horizon > 1
            and m_d is exponent_d is None
            and most < floor_power(layout.n, USUAL_EXPONENT)
        ):
            with suppress(ValueError):  # it has more parameters than that
                return cls(design=own.design(layout, m=most, exponent=exponent, residuals=False))
        try:
            return cls(design=own.design(layout, m=m_d, exponent=exponent, residuals=False))
        except (TypeError, ValueError) as error:
            error.add_note("In the estimator of d, whose m and exponent are m_d and exponent_d.")
            raise

    @property
    def in_one_pass(self) -> bool:
        """Whether d needs no pass over the data of its own."""
        return self.design.in_one_pass if self.design else self.given is None

    @property
    def limit(self) -> float:
        """How far from zero d may lie; a known d is never clipped."""
        return D_LIMIT if self.known is None else 0.5

    def options(self, variance: Any = None, **more: Any) -> AnalysisOptions:
        """Ask the kernel for a variance with this d."""
        if self.known is not None:
            more["known_d"] = self.known
        elif self.design and self.in_one_pass:
            return self.design.shared_pass(variance, d_limit=self.limit, **more)
        return backend.kernels.AnalysisOptions(variance, d_limit=self.limit, **more)

    def estimates(self, batch: Batch) -> Columns:
        """Find d, at_bound and se, which is NaN if it is not known; and perhaps a status."""
        given = self.given
        if self.design:
            found = self.design.columns(batch)
            self.design.warn_unconverged(batch, found)
            return found
        if isinstance(given, MemoryEstimate):
            own = {"at_bound": np.ravel(given.at_bound), "se": np.ravel(given.se)}
            return own | {"d": batch.parameter("d", given.d)}
        if callable(given):
            return stacked([_estimate(batch, given, rows) for rows in batch.chunks()])
        return {"d": batch.parameter("d", given), "at_bound": False, "se": np.nan}


class WithMemory(KernelPlan[_Result]):
    """The plan of a variance that takes a d."""

    def __init__(
        self, kind: type[_Result], memory: Memory, options: AnalysisOptions, /, **settled: Any
    ) -> None:
        """Take the `Memory.options` that ask for the variance."""
        super().__init__(kind, options.kernel(), **settled)
        self.memory, self.options = memory, options

    def columns(self, batch: Batch, estimates: Columns | None = None) -> Columns:
        """Run the kernel, after any estimator; ``estimates`` take the place of that."""
        if estimates is None and self.memory.in_one_pass:
            return super().columns(batch)
        estimates, pieces, done = estimates or self.memory.estimates(batch), [], 0
        for source in batch.sources():
            kernel = self.options.with_d(estimates["d"][done : done + source.count]).kernel()
            pieces.append(kernel(source, not batch.shape, batch.workers))
            done += source.count
        return with_estimates(stacked(pieces), estimates)

    def report(self, batch: Batch, found: Columns) -> None:
        """Also warn once if any d lies on a bound."""
        super().report(batch, found)
        self.warn_at_bound(batch, found)

    def warn_at_bound(self, batch: Batch, found: Columns) -> None:
        """Say which bound, and what that means."""
        if not np.count_nonzero(stuck := found["at_bound"]):
            return
        d, limit = found["unclipped_d"], self.memory.limit
        high, low, subject = d > limit, d < -limit, f"{batch.name} looks"
        finding = f"d is on a bound for {batch.tally(stuck)}"
        if not batch.shape:
            finding = f"The estimate of d is {d[0]:.3f}"
        elif batch.entities is not None:
            subject = "their series look"
        else:
            subject = f"{high.sum()} of them look{'s' * int(high.sum() == 1)}"
        if high.any():
            warn(
                f"{finding}, so {subject} non-stationary. d was clipped to {limit}, and inference "
                "on the mean may not be reliable.",
                NonStationaryWarning,
                high,
            )
        if low.any() and (batch.entities is not None or not high.any()):
            warn(
                f"{finding}, and was clipped to -{limit}. "
                f"Check whether {batch.name} is over-differenced, and so not invertible.",
                BoundaryWarning,
                low,
            )
        elif not high.any():
            where = "at an end of the range that its estimator searches"
            warn(f"{finding}, {where}.", BoundaryWarning, stuck)

    def alone(self, n: int) -> ShortWay | None:
        """Another estimator takes the general way."""
        return super().alone(n) if self.memory.in_one_pass else None


def with_estimates(found: Columns, estimates: Columns) -> Columns:
    """Add to the kernel's columns what is known of the d that it was given."""
    found["at_bound"] |= estimates["at_bound"]
    found["se"] = estimates["se"]
    if "status" in estimates and np.count_nonzero(estimates["status"]):
        lacking = found["status"] == Status.NO_MEMORY_ESTIMATE
        found["status"][lacking] = estimates["status"][lacking]
    return found


def mac_frequencies(n: int, m: Any, exponent: Any, horizon: int = 1) -> int:
    """Check the MAC bandwidth."""
    if m is None and exponent is None:
        return mac_limited(n, 0.8, horizon)
    return frequency_count(n, m, exponent, minimum=1)


def mac_limited(n: int, exponent: float, horizon: int) -> int:
    """Keep n ** exponent below the frequency at which overlapping errors lose their power."""
    return min(floor_power(n, exponent), max(n // (2 * horizon), 1))


def is_one_number(d: Any) -> bool:
    """Tell a known d from the other forms of ``d=``."""
    other = d is None or isinstance(d, (str, MemoryEstimate)) or callable(d)
    return not (other or has_dimensions(d))


def _estimate(batch: Batch, estimator: Callable[[Floats], Any], rows: Floats) -> Columns:
    """Call a user's estimator on the series that it can use; the analysis reports the others."""
    (d, se), at_bound = np.full((2, len(rows)), np.nan), np.zeros(len(rows), dtype=bool)
    usable = np.isfinite(rows).all(axis=1) & (rows != rows[:, :1]).any(axis=1)
    if usable.any():
        series = rows[usable] if batch.shape else rows[0]
        result = estimator(series)
        estimates = real_array(getattr(result, "d", result), "The result of the estimator d")
        if estimates.shape != series.shape[:-1]:
            raise ValueError(
                f"The estimator d returned shape {estimates.shape} for input of shape "
                f"{series.shape}. It must give one value for each series, with time last."
            )
        d[usable], at_bound[usable] = estimates, getattr(result, "at_bound", False)
        if isinstance(result, MemoryEstimate):
            se[usable] = result.se
    return {"d": d, "at_bound": at_bound, "se": se}
