"""Multivariate local Whittle estimation, and the test against spurious long memory that uses it."""

from dataclasses import field
from typing import Any, Generic, NamedTuple

import numpy as np

from .._core import backend
from .._core.arguments import (
    boolean,
)
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import AlongTime, Codes, Floats, NanPolicy, PerSeries, Several
from .._core.warnings import (
    BoundaryWarning,
    ConvergenceWarning,
    warn,
)
from .._diagnostics.qu import trimmed_band
from .._distributions.limits import QuLimit
from .._estimators.result import normal_interval
from .._estimators.settings import DEFAULT_BOUNDS, Bounds, checked_bounds
from .._output.axes import Code, Flag, Labelled, LabelledMatrix, Varying
from .._output.hypothesis import HypothesisTest
from .._output.result import ConfidenceInterval, Result, record
from .._routes.panels import over_panels
from .systems import Systems


class SystemFit(NamedTuple):
    """What the kernel gives, with a row for each system."""

    objective: Floats
    at_bound: Any
    converged: Any
    mlws: Floats
    parameters: Floats  # d, and then beta if the fit is joint
    covariance: Floats
    correlation: Floats
    status: Codes

    @classmethod
    def of(
        cls,
        stack: Floats,
        m: int,
        workers: int,
        bounds: Bounds = DEFAULT_BOUNDS,
        joint: bool = False,
        first: int = 1,
    ) -> "SystemFit":
        """Fit systems that are held in one array."""
        kernels, q = backend.kernels, stack.shape[1]
        rows, codes = kernels.system_whittle(
            kernels.array_source(stack), q, m, bounds, joint, first, workers
        )
        size = 2 * q - 1 if joint else q
        parameters, covariance, correlation = np.split(
            rows[:, 4:], [size, size * (size + 1)], axis=1
        )
        return cls(
            rows[:, 0], rows[:, 1] == 1, rows[:, 2] == 1, rows[:, 3], parameters,
            covariance.reshape(-1, size, size), correlation.reshape(-1, q, q), codes,
        )  # fmt: skip

    @property
    def errors(self) -> Floats:
        """The standard errors of the parameters."""
        return np.sqrt(np.diagonal(self.covariance, 0, 1, 2))


def fit_systems(systems: Systems, m: int, **options: Any) -> SystemFit:
    """Fit all the systems, with the errors and warnings."""
    size = 2 * len(systems.names)
    require_memory(size * size * (3 * systems.count + 8) + 8 * size * m, "The fit of x")
    pieces = [
        SystemFit.of(stack, m, systems.workers, **options) for _, stack in systems.sets.stacks()
    ]
    found = SystemFit(*map(np.concatenate, zip(*pieces, strict=True)))
    systems.report(found.status)
    for flags, text, category in (
        (
            found.at_bound,
            "An estimate of d lies on a bound{}. Check for a trend or over-differencing.",
            BoundaryWarning,
        ),
        (
            ~found.converged & (found.status == 0),
            "The search did not converge{}.",
            ConvergenceWarning,
        ),
    ):
        if flags.any():
            warn(
                text.format(f" in {systems.tally(flags, 'systems')}" * bool(systems.shape)),
                category,
                flags,
            )
    return found


@public_in("lmcore.multivariate")
@record
class SystemEstimate(Result[PerSeries], Generic[PerSeries, AlongTime]):
    """The result of `local_whittle`. A DataFrame gives labels; a batch has its dimensions first.

    Attributes
    ----------
    d, se : ndarray
        The estimates, and their asymptotic standard errors.
    cov : ndarray
        Their covariance matrix.
    correlation : ndarray
        That of G, the series' covariance near frequency zero. Near one, they may be cointegrated.
    objective, at_bound, converged, status, m, n
        As in `lmcore.MemoryEstimate`.

    References
    ----------
    Shimotsu (2007).

    Examples
    --------
    >>> fit = lm.multivariate.local_whittle(lm.simulate.fivarma(2000, d=[0.4, 0.1], rng=1))
    >>> fit.d.round(2).tolist(), fit.cov.shape
    ([0.44, 0.06], (2, 2))
    """

    d: Labelled[AlongTime]
    se: Labelled[AlongTime]
    cov: LabelledMatrix = field(repr=False)
    correlation: LabelledMatrix = field(repr=False)
    objective: PerSeries
    at_bound: Flag
    converged: Flag
    status: Code
    m: int
    n: int

    def confidence_interval(
        self, confidence_level: float = 0.95
    ) -> ConfidenceInterval[Labelled[AlongTime]]:
        """Give the interval for each d from the asymptotic normal distribution.

        Parameters
        ----------
        confidence_level : float
            The coverage.

        Returns
        -------
        ConfidenceInterval

        Examples
        --------
        >>> fit = lm.multivariate.local_whittle(lm.simulate.fivarma(2000, d=[0.4, 0.1], rng=1))
        >>> fit.confidence_interval().low.round(2).tolist()
        [0.36, -0.02]
        """
        return normal_interval(self.d, self.se, confidence_level)


@public_in("lmcore.multivariate")
@over_panels()
def local_whittle(
    x: Several,
    m: int | None = None,
    *,
    exponent: float = 0.65,
    bounds: Bounds = DEFAULT_BOUNDS,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> SystemEstimate:
    """Estimate the d of several series together, which is more precise if they are correlated.

    The theory needs ``|d| < 1/2`` and no cointegration. For that, see `cointegrating_vector`.

    Parameters
    ----------
    x : array_like, DataFrame or mapping
        One system or a batch. An array has the shape (..., series, time).
    m, exponent, bounds
        As in `lmcore.local_whittle`. There must be more frequencies than series.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    SystemEstimate

    References
    ----------
    Shimotsu (2007).

    Examples
    --------
    >>> x = lm.simulate.fivarma(20_000, [0.4, 0.1], cov=[[1, 0.5], [0.5, 1]], rng=1)
    >>> lm.multivariate.local_whittle(x).d.round(1)
    array([0.4, 0.1])
    """
    systems = Systems.checked(x, axis, nan_policy, workers, fewest=1)
    m = systems.frequencies(m, exponent)
    found = fit_systems(systems, m, bounds=checked_bounds(bounds))
    arrays = {
        "d": found.parameters,
        "se": found.errors,
        "cov": found.covariance,
        "correlation": found.correlation,
    }
    named = {name: systems.named(values) for name, values in arrays.items()}
    return SystemEstimate._of(systems, **found._asdict() | named, m=m)


@public_in("lmcore.multivariate")
@record
class SystemTestResult(HypothesisTest[PerSeries]):
    """A `lmcore.HypothesisTest` on a system.

    Attributes
    ----------
    d : ndarray or float
        The estimates of d that the test used: one for each series, or their common value.
    m : int
        The number of frequencies.

    References
    ----------
    Robinson and Yajima (2002).

    Examples
    --------
    >>> result = lm.multivariate.equal_memory_test(lm.simulate.fivarma(2000, [0.4, 0.1], rng=1))
    >>> result.method, result.pvalue < 0.05
    ('robinson-yajima', True)
    """

    d: Varying
    m: int


@public_in("lmcore.multivariate")
@over_panels()
def mlws_test(
    x: Several,
    m: int | None = None,
    trim: float | None = None,
    *,
    cointegrated: bool = False,
    exponent: float = 0.7,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> SystemTestResult:
    """Test true memory in several series against level shifts or trends that imitate it.

    For one series this is `lmcore.qu_test`. To prewhiten, pass the result of `lmcore.qu_prewhiten`.

    Parameters
    ----------
    x
        As in `local_whittle`.
    m, trim, exponent
        As in `lmcore.qu_test`.
    cointegrated : bool
        Replace the first series by its cointegration error, from the joint estimate.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    SystemTestResult

    References
    ----------
    Sibbertsen, Leschinski and Busch (2018).

    Examples
    --------
    >>> x = lm.simulate.fivarma(2000, [0, 0], rng=1) + lm.simulate.step(2000, 0.5, 0, 1)
    >>> lm.multivariate.mlws_test(x).pvalue < 0.01
    True
    """
    joint = boolean("cointegrated", cointegrated)
    systems = Systems.checked(x, axis, nan_policy, workers, fewest=1 + joint)
    m, share, first = trimmed_band(systems.n, systems.frequencies(m, exponent), None, trim)
    found = fit_systems(systems, m, joint=joint, first=first)
    d = systems.named(found.parameters[:, : len(systems.names)])
    return SystemTestResult._against(
        QuLimit(share), systems, found.mlws, status=found.status, d=d, m=m, method="mlws"
    )
