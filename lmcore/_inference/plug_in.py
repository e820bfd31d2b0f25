"""The memory parameter that a variance estimate or a test of the mean plugs in."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core.arguments import floor_power, frequency_count, has_dimensions, stationary_memory
from .._core.planners import defaults
from .._core.types import Codes, Flags, Floats
from .._core.warnings import BoundaryWarning, NonStationaryWarning, warn
from .._estimators.design import Estimates, warn_unconverged
from .._estimators.lookup import OwnEstimator
from .._estimators.result import MemoryEstimate
from .._input.batch import Batch
from .._input.conversion import real_array
from .._input.status import Status
from .analysis import D_LIMIT, Analysis, KernelSpec, Request, WhittleSpec, analyse

MemoryArgument: TypeAlias = "ArrayLike | str | MemoryEstimate | Callable[[Floats], Any] | None"


class _Usual(float):
    """A default that can be told from the same number given on purpose."""


EXPONENT_D = _Usual(0.65)


class PlugIn(NamedTuple):
    """Where d comes from."""

    d: WhittleSpec | Floats
    at_bound: Flags | np.bool_ = np.False_
    faults: Codes | None = None  # why an estimator gave NaN
    se: Floats | float = 0.0  # of an estimate; NaN where it came without one
    known: float | None = None

    @property
    def limit(self) -> float:
        """How far from zero d may lie; a known d is never clipped."""
        return D_LIMIT if self.known is None else 0.5

    @classmethod
    def by_whittle(cls, spec: WhittleSpec) -> "PlugIn":
        """Have local Whittle run in the same pass as the variance."""
        return cls(spec, se=0.5 / spec.m**0.5)

    @classmethod
    def of(cls, found: Estimates) -> "PlugIn":
        """Take what one of our estimators found."""
        return cls(found.numbers[:, 0].copy(), found.at_bound, found.status, found.numbers[:, 1])

    @classmethod
    def in_one_pass(cls, batch: Batch, d: Any, m_d: Any, exponent_d: Any) -> "PlugIn | None":
        """Give what `checked` does, if that needs no data."""
        return cls.checked(batch, d, m_d, exponent_d, 1) if d is None or is_one_number(d) else None

    @classmethod
    def checked(cls, batch: Batch, d: Any, m_d: Any, exponent_d: Any, workers: int) -> "PlugIn":
        """Build from the users' arguments; this calls a user's estimator."""
        if d is None:
            m = frequency_count(batch.n, m_d, exponent_d, 2, suffix="_d")
            return cls.by_whittle(WhittleSpec(m))
        if isinstance(d, PlugIn):
            return d
        if not is_one_number(d):
            return memory_values(batch, d, m_d, exponent_d, workers)
        known = stationary_memory(
            d,
            "Beyond that the series is non-stationary, and has no mean to test. To have an "
            f"estimate clipped to {D_LIMIT}, pass the estimator or its result as d.",
        )
        return cls(np.full(batch.count, known), known=known)

    def analyse(
        self, batch: Batch, workers: int, mac_m: int = 0, kernel: KernelSpec | None = None
    ) -> Analysis:
        """Run the `request`, and `settle` its result."""
        return self.settle(analyse(batch, self.request(mac_m, kernel), workers))

    def request(self, mac_m: int, kernel: KernelSpec | None) -> Request:
        """Ask for a variance with this d."""
        whittle, given = (self.d, None) if isinstance(self.d, WhittleSpec) else (None, self.d)
        return Request(whittle, given, mac_m, self.limit, kernel, True)

    def settle(self, result: Analysis) -> Analysis:
        """Add the estimator's faults. d is not yet clipped, but ``at_bound`` allows for it."""
        if not isinstance(self.d, WhittleSpec) and not np.isfinite(self.d).all():
            unusable = ~np.isfinite(self.d) & (result.status == Status.OK)
            faults = Status.NO_MEMORY_ESTIMATE if self.faults is None else self.faults[unusable]
            result.status[unusable] = faults
            for values in (result.d, result.variance, result.standard_error):
                values[unusable] = np.nan
        result.at_bound[...] |= (abs(result.d) > self.limit) | self.at_bound
        return result

    def clipped(self, result: Analysis) -> Floats:
        """Return the d to use."""
        return np.minimum(np.maximum(result.d, -self.limit), self.limit)

    def warn_at_bound(self, batch: Batch, result: Analysis) -> None:
        """Warn once if any d lies on a bound."""
        if not np.count_nonzero(result.at_bound):
            return
        high = np.count_nonzero(result.d > self.limit)
        if batch.shape:
            finding = f"d is on a bound for {result.at_bound.sum()} of {batch.count} series"
            subject = f"{high} of them"
        else:
            finding, subject = f"The estimate of d is {result.d[0]:.3f}", batch.name
        if high:
            warn(
                f"{finding}, so {subject} {'look' if batch.shape and high > 1 else 'looks'} "
                f"non-stationary. d was clipped to {self.limit}, and inference on the mean may "
                "not be reliable.",
                NonStationaryWarning,
            )
        elif np.count_nonzero(result.d < -self.limit):
            warn(
                f"{finding}, and was clipped to -{self.limit}. "
                f"Check whether {batch.name} is over-differenced, and so not invertible.",
                BoundaryWarning,
            )
        else:
            warn(f"{finding}, at an end of the range that its estimator searches.", BoundaryWarning)


def mac_frequencies(n: int, m: Any, exponent: Any, horizon: int = 1) -> int:
    """Check the MAC bandwidth."""
    if m is None and exponent is None:
        return mac_limited(n, 0.8, horizon)
    return frequency_count(n, m, exponent, minimum=1)


def mac_limited(n: int, exponent: float, horizon: int) -> int:
    """Keep n ** exponent below the frequency at which overlapping errors lose their power."""
    return min(floor_power(n, exponent), max(n // (2 * horizon), 1))


def memory_frequencies(n: int, d: Any, m_d: Any, exponent_d: Any, horizon: int) -> Any:
    """Give the ``m_d`` to use. Beyond n / 2h frequencies, overlapping errors look like d = 1."""
    most = max(n // (2 * horizon), 2)
    if horizon == 1 or m_d is not None or exponent_d is not EXPONENT_D:
        return m_d
    if most >= floor_power(n, exponent_d):
        return None
    if own := OwnEstimator.recognised("d", d):
        try:
            own.design(Batch("the series", (), n, None), m=most)
        except ValueError:  # it has more parameters than that
            return None
    return most


def is_one_number(d: Any) -> bool:
    """Tell a known d from the other forms of ``d=``."""
    other = d is None or isinstance(d, (str, MemoryEstimate)) or callable(d)
    return not (other or has_dimensions(d))


def memory_values(batch: Batch, d: Any, m_d: Any, exponent_d: Any, workers: int) -> PlugIn:
    """Find one d for each series."""
    if own := OwnEstimator.recognised("d", d):
        if exponent_d is EXPONENT_D:
            exponent_d = defaults(own.function).get("exponent")
        try:
            design = own.design(batch, m=m_d, exponent=exponent_d, residuals=False)
        except (TypeError, ValueError) as error:
            error.add_note("In the estimator of d, whose m and exponent are m_d and exponent_d.")
            raise
        found = design.run(batch, workers)
        warn_unconverged(design, found)
        return PlugIn.of(found)
    if isinstance(d, MemoryEstimate):
        return PlugIn(batch.parameter("d", d.d), np.ravel(d.at_bound), None, np.ravel(d.se))
    if callable(d):
        pieces = [_estimate(batch, d, rows) for rows in batch.chunks()]
        estimates, flags, errors = map(np.concatenate, zip(*pieces, strict=True))
        return PlugIn(estimates, flags, None, errors)
    return PlugIn(batch.parameter("d", d), se=np.nan)


def _estimate(
    batch: Batch, estimator: Callable[[Floats], Any], rows: Floats
) -> tuple[Floats, Flags, Floats]:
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
    return d, at_bound, se
