"""ARFIMA processes and fractional Gaussian noise."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import (
    choice,
    integer,
    probability,
    real,
    remembered,
    size_shape,
    stationary_memory,
)
from .._core.machine import require_memory, worker_count
from .._core.public import public_in
from .._core.types import Floats, Seed, Source
from .._input.batch import ArrayBatch, as_batch
from .._spectral.fracdiff import check_order
from .arma import Arma
from .replications import Draws, collect, require_room, simulator

_NO_ARMA = Arma([], [])
_TRUNCATED_REMEDY = "For other values of d, simulate with kind='truncated'."


class _Model(NamedTuple):
    """The checked options of `arfima`."""

    d: float
    stationary: bool
    df: float | None
    arma: Arma
    sigma: float
    fast: bool

    def source(self, draws: Draws) -> Source:
        """Return its draws."""
        d, stationary, df, arma, sigma, fast = self
        return fractional_noise(draws, d, stationary, df, 0, arma, sigma, fast)


@remembered
def _model(
    d: Any, ar: Any, ma: Any, kind: Any, sigma: Any, innovations: Any, df: Any, sampler: Any
) -> _Model:
    sigma = _checked_sigma(sigma)
    stationary = choice("kind", kind, ("stationary", "truncated")) == "stationary"
    memory = stationary_memory(d, _TRUNCATED_REMEDY) if stationary else real("d", d)
    check_order(memory)
    arma, df = Arma.checked(ar, ma), degrees_of_freedom(innovations, df)
    fast = choice("sampler", sampler, ("exact", "fast")) == "fast"
    return _Model(memory, stationary, df, arma, sigma, fast)


def _arfima(
    draws: Draws,
    d: Any,
    ar: Any,
    ma: Any,
    kind: Any,
    sigma: Any,
    innovations: Any,
    df: Any,
    sampler: Any,
) -> Source:
    return _model(d, ar, ma, kind, sigma, innovations, df, sampler).source(draws)


@public_in("lmcore.simulate")
@simulator(_arfima)
def arfima(
    n: int,
    d: float,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    size: int | tuple[int, ...] | None = None,
    kind: Literal["stationary", "truncated"] = "stationary",
    rng: Seed = None,
    *,
    sigma: float = 1.0,
    innovations: Literal["normal", "t"] | ArrayLike = "normal",
    df: float | None = None,
    sampler: Literal["exact", "fast"] = "exact",
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate (1 - ar[0] L - ...) (1 - L)^d x_t = (1 + ma[0] L + ...) sigma e_t.

    Parameters
    ----------
    n : int
        The length of each series.
    d : float
        The memory parameter.
    ar, ma : sequence of float
        The short-memory coefficients.
    size : int or tuple of int, optional
        The number of series. By default one, without a batch dimension.
    kind : {"stationary", "truncated"}
        "stationary" has exactly the autocovariances of the stationary process, and needs
        ``|d| < 1/2``. "truncated" has zeros before the sample, and allows any d and any AR part.
    rng : int or numpy.random.Generator, optional
        The seed. A generator is advanced by one draw.
    sigma : float
        The factor on the innovations, and so the standard deviation of the built-in ones.
    innovations : {"normal", "t"} or array_like
        "t" is Student's t scaled to unit variance. An array holds your own e_t, with time last,
        and sets the size. What it holds beyond n observations is used first, as a burn-in;
        a stationary process with an ARMA part needs one.
    df : float, optional
        The degrees of freedom of "t", above 2.
    sampler : {"exact", "fast"}
        "fast" is for large studies. It gives other draws from the same seed, whose autocovariances
        are right to about 1e-5 of the variance.
    start : int
        The number of the first replication. With a fixed seed, it continues an earlier call.
    workers : int
        Threads; -1 uses all processors.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Hosking (1981); Davies and Harte (1987); Salmon, Moraes, Dror and Shaw (2011).

    Examples
    --------
    >>> lm.simulate.arfima(4, d=0.3, rng=1).round(2).tolist()
    [0.52, 1.8, 0.26, -0.29]
    >>> lm.simulate.arfima(500, d=0.3, ar=[0.5], size=100, rng=1).shape
    (100, 500)
    """
    if isinstance(innovations, str):
        draws = Draws.checked(n, size, rng, start, workers)
        return draws.collect(_arfima(draws, d, ar, ma, kind, sigma, innovations, df, sampler))
    n, workers = integer("n", n, 1), worker_count(workers)
    d, stationary, _, arma, sigma, fast = _model(d, ar, ma, kind, sigma, innovations, df, sampler)
    own = _own_innovations(innovations, n, arma.burn_in() if stationary else 0, size)
    require_room(own.shape, n, own.n - n)
    source = backend.kernels.filtered_source(
        own.source(), d, *arma, sigma, stationary, own.n - n, fast
    )
    return collect(source, own.shape, workers)


def _fgn(draws: Draws, d: Any, sigma: Any) -> Source:
    d, sigma = stationary_memory(d, "The Hurst exponent is d + 0.5."), _checked_sigma(sigma)
    kernels = backend.kernels
    source = kernels.gaussian_source(*draws.replications, draws.n, True, d)
    return kernels.filtered_source(source, 0.0, [], [], sigma, False, 0)


@public_in("lmcore.simulate")
@simulator(_fgn)
def fgn(
    n: int,
    d: float,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    sigma: float = 1.0,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate fractional Gaussian noise exactly.

    Parameters
    ----------
    n : int
        The length of each series.
    d : float
        The memory parameter, ``|d| < 1/2``. The Hurst exponent is d + 1/2.
    size, rng, start, workers
        As in `arfima`.
    sigma : float
        The standard deviation of the noise.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Mandelbrot and Van Ness (1968); Davies and Harte (1987).

    Examples
    --------
    >>> round(lm.hurst(lm.simulate.fgn(5000, d=0.2, rng=1)).hurst, 2)
    0.7
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_fgn(draws, d, sigma))


def _fbm(draws: Draws, hurst: Any, sigma: Any) -> Source:
    hurst, kernels = probability("hurst", hurst), backend.kernels
    noise = kernels.gaussian_source(*draws.replications, draws.n, True, hurst - 0.5)
    scale = _checked_sigma(sigma) * draws.n**-hurst
    return kernels.filtered_source(noise, 1.0, [], [], scale, False, 0)


@public_in("lmcore.simulate")
@simulator(_fbm)
def fbm(
    n: int,
    hurst: float,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    sigma: float = 1.0,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate fractional Brownian motion exactly, at the times 1 / n, 2 / n, ..., 1.

    Parameters
    ----------
    n : int
        The number of times.
    hurst : float
        The Hurst exponent, between 0 and 1.
    size, rng, start, workers
        As in `arfima`.
    sigma : float
        The standard deviation at time 1.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Mandelbrot and Van Ness (1968); Davies and Harte (1987).

    Examples
    --------
    >>> path = lm.simulate.fbm(5000, 0.7, rng=1)
    >>> round(lm.hurst(np.diff(path)).hurst, 1)
    0.7
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_fbm(draws, hurst, sigma))


@public_in("lmcore.simulate")
def arfima_autocovariance(
    max_lag: int, d: float, ar: ArrayLike = (), ma: ArrayLike = (), *, sigma: float = 1.0
) -> Floats:
    """Give the autocovariances of a stationary ARFIMA process.

    Parameters
    ----------
    max_lag : int
        The last lag.
    d, ar, ma, sigma
        As in `arfima`, with ``|d| < 1/2``.

    Returns
    -------
    ndarray
        Lags 0..max_lag.

    References
    ----------
    Hosking (1981); Sowell (1992).

    Examples
    --------
    >>> lm.simulate.arfima_autocovariance(3, d=0.3).round(3).tolist()
    [1.316, 0.564, 0.431, 0.368]
    """
    lags, sigma = integer("max_lag", max_lag, 0) + 1, _checked_sigma(sigma)
    d, arma = stationary_memory(d), Arma.checked(ar, ma)
    burn_in = arma.burn_in()
    require_memory(4 * (lags + 2 * burn_in), f"max_lag={max_lag}")
    kernels = backend.kernels
    noise = kernels.noise_autocovariances(False, d, lags + burn_in)
    # Those of the fractional noise, passed through the ARMA filter forwards and then backwards.
    values: Floats = np.concatenate([noise[burn_in:0:-1], noise])
    for _ in range(2):
        source = kernels.array_source(values)
        source = kernels.filtered_source(source, 0.0, *arma, sigma, False, burn_in)
        values = collect(source, (), 1)[::-1]
    return values.copy()


@public_in("lmcore.simulate")
def fgn_autocovariance(max_lag: int, d: float, *, sigma: float = 1.0) -> Floats:
    """Give the autocovariances of fractional Gaussian noise.

    Parameters
    ----------
    max_lag : int
        The last lag.
    d, sigma
        As in `fgn`.

    Returns
    -------
    ndarray
        Lags 0..max_lag.

    References
    ----------
    Mandelbrot and Van Ness (1968).

    Examples
    --------
    >>> lm.simulate.fgn_autocovariance(3, d=0.2).round(3).tolist()
    [1.0, 0.32, 0.189, 0.146]
    """
    lags, sigma = integer("max_lag", max_lag, 0) + 1, _checked_sigma(sigma)
    require_memory(lags, f"max_lag={max_lag}")
    values: Floats = backend.kernels.noise_autocovariances(True, stationary_memory(d), lags)
    values *= sigma**2
    return values


def _checked_sigma(sigma: float) -> float:
    if not 0 < real("sigma", sigma) <= 1e150:
        raise ValueError(f"sigma must be positive, and at most 1e150; got {sigma}.")
    return float(sigma)


def degrees_of_freedom(innovations: Any, df: Any) -> float | None:
    """Check ``innovations=`` and ``df=``; None stands for anything but Student's t."""
    named = isinstance(innovations, str) and choice("innovations", innovations, ("normal", "t"))
    if (named == "t") != (df is not None):
        raise ValueError("innovations='t' and df, its degrees of freedom, go together; give both.")
    if df is not None and real("df", df) <= 2:
        raise ValueError(
            f"df must exceed 2 for the variance to exist; got {df}. "
            "For heavier tails, pass your own draws as innovations."
        )
    return None if df is None else float(df)


def fractional_noise(
    draws: Draws,
    d: float,
    stationary: bool,
    df: float | None = None,
    stream: int = 0,
    arma: Arma = _NO_ARMA,
    sigma: float = 1.0,
    fast: bool = False,
    skipped: int = 0,
) -> Source:
    """Return ARFIMA draws with normal or t innovations, after ``skipped`` further steps."""
    burn_in, kernels = skipped + (arma.burn_in() if stationary else 0), backend.kernels
    if burn_in:
        draws.require_room(burn_in)
    if fast and df is None:
        source = kernels.fast_normal_source(*draws.stream(stream), draws.n + burn_in)
    elif stationary and df is None:
        source = kernels.gaussian_source(*draws.stream(stream), draws.n + burn_in, False, d)
        if not burn_in and sigma == 1:
            return source
        d = 0.0
    else:
        source = draws.innovations(df, stream, burn_in)
    return kernels.filtered_source(source, d, *arma, sigma, stationary, burn_in, fast)


def _own_innovations(innovations: Any, n: int, burn_in: int, size: Any) -> ArrayBatch:
    own = as_batch(innovations, "innovations", -1 if n == 1 else None, min_length=n)
    if own.n < n + burn_in:
        raise ValueError(
            f"innovations has {own.n} observations, and needs {n + burn_in}: the ARMA part takes "
            f"{burn_in} to become stationary. Pass more, or use kind='truncated'."
        )
    if size is not None and size_shape(size) != own.shape:
        raise ValueError(f"size is {size}, but innovations has {own.shape} series. Leave it out.")
    own.require_finite("Replace it.")
    return own
