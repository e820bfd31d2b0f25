"""The cross-periodogram and coherence."""

from typing import Annotated, Any

import numpy as np

from .._core.arguments import (
    at_most,
    floor_power,
    frequency_count,
    integer,
)
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Columns, Floats, NanPolicy, PerSeries, Several
from .._input.status import Status
from .._output.axes import Axis, Code
from .._output.result import Result, record
from .._routes.panels import over_panels
from .systems import Systems, correlation_of
from .transforms import Complexes, fourier, frequencies

_BY_PAIR = Axis("series", 3, tabled=False)


@public_in("lmcore.multivariate")
@record
class CrossSpectrum(Result[PerSeries]):
    """The result of `cross_periodogram`. A batch has its own dimensions first.

    Attributes
    ----------
    frequencies : ndarray
        2 pi j / n for j = 1..m.
    ordinates : ndarray
        Complex, by series, series and frequency.
    names : tuple
        Those of the series.
    status : Status
        Why a system has NaN.
    n : int
        The length of the series.

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(1000, beta=0.8, d=0.4, d_error=0.0, rng=1)
    >>> lm.multivariate.cross_periodogram(x, m=10).ordinates.shape
    (2, 2, 10)
    """

    frequencies: Floats
    ordinates: Annotated[Complexes, _BY_PAIR]
    names: tuple[Any, ...]
    status: Code
    n: int


@public_in("lmcore.multivariate")
@over_panels()
def cross_periodogram(
    x: Several,
    m: int | None = None,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> CrossSpectrum:
    """Compute ``w_a conj(w_b)``, where ``w = sum_t x_t exp(i t w_j) / sqrt(2 pi n)`` for t = 1..n.

    Parameters
    ----------
    x : array_like, DataFrame or mapping
        One system or a batch. An array has the shape (..., series, time).
    m : int, optional
        The frequencies are j = 1..m. The default and the limit is ``n // 2``.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    CrossSpectrum

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(2000, 0.8, d=0.4, d_error=0.0, rng=1)
    >>> lm.multivariate.cross_periodogram(x, 10).ordinates.shape
    (2, 2, 10)
    """
    systems = Systems.checked(x, axis, nan_policy, workers, fewest=1)
    n, q = systems.n, len(systems.names)
    m = frequency_count(n, n // 2 if m is None else m, None, 1)
    require_memory(4 * systems.count * q * q * m, "The cross-periodogram of x")
    pieces, codes = [], []
    for _, stack in systems.sets.stacks():
        finite = np.asarray(np.isfinite(stack).all(axis=(1, 2)))
        # A constant series has no transform from the kernel, and its ordinates are zero.
        w = np.where(
            finite[:, None, None], np.nan_to_num(fourier(stack, m, systems.workers)), np.nan
        )
        pieces.append(w[:, :, None] * w[:, None].conj())
        codes.append(np.where(finite, Status.OK, Status.NOT_FINITE).astype(np.uint8))
    systems.report(status := np.concatenate(codes))
    found = {"frequencies": frequencies(n, m), "ordinates": np.concatenate(pieces)}
    return CrossSpectrum._of(systems, **found, names=systems.names, status=status)


@public_in("lmcore.multivariate")
@record
class Coherence(Result[PerSeries]):
    """The result of `coherence`. A batch has its own dimensions first.

    Attributes
    ----------
    frequencies : ndarray
        The middles of the windows.
    coherence, phase : ndarray
        By series, series and frequency: the squared coherency, and the angle of the cross-spectrum.
    span : int
        The number of ordinates in a window.
    names, status, n
        As in `CrossSpectrum`.

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(1000, beta=0.8, d=0.4, d_error=0.0, rng=1)
    >>> round(float(lm.multivariate.coherence(x).coherence[0, 1, 0]), 1)  # at the lowest frequency
    0.9
    """

    frequencies: Floats
    coherence: Annotated[Floats, _BY_PAIR]
    phase: Annotated[Floats, _BY_PAIR]
    span: int
    names: tuple[Any, ...]
    status: Code
    n: int


@public_in("lmcore.multivariate")
@over_panels()
def coherence(
    x: Several,
    m: int | None = None,
    span: int | None = None,
    *,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Coherence:
    """Estimate how closely series move together at each frequency. Cointegration gives 1 at zero.

    Parameters
    ----------
    x, m
        As in `cross_periodogram`.
    span : int, optional
        The cross-periodogram is averaged over so many neighbours. By default the root of n.
        Unrelated series have a coherence of about ``1 / span``.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    Coherence

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(2000, 0.8, d=0.4, d_error=0.0, rng=1)
    >>> found = lm.multivariate.coherence(x).coherence[0, 1]
    >>> bool(found[0] > 0.8 > found[-1])
    True
    """
    systems = Systems.checked(x, axis, nan_policy, workers)
    n, q = systems.n, len(systems.names)
    m = frequency_count(n, n // 2 if m is None else m, None, 2)
    width = min(floor_power(n, 0.5), m) if span is None else integer("span", span, 2)
    at_most("span", width, m, n)
    require_memory(8 * systems.count * q * q * m, "The coherence of x")

    def formula(z: Floats, _: Floats) -> Columns:
        w = fourier(z, m, systems.workers)
        # From the top down, so that the large ordinates near zero drown no others.
        tails = np.cumsum((w[:, :, None] * w[:, None].conj())[..., ::-1], axis=-1)[..., ::-1]
        sums = tails[..., : m - width + 1].copy()
        sums[..., :-1] -= tails[..., width:]
        coherency = np.moveaxis(correlation_of(np.moveaxis(sums, -1, 1)), 1, -1)
        return {"coherence": abs(coherency) ** 2, "phase": np.angle(coherency)}

    found, codes = systems.run(formula)
    found["frequencies"] = frequencies(n, m - width + 1) + np.pi * (width - 1) / n
    return Coherence._of(systems, **found, span=width, names=systems.names, status=codes)
