"""Systems of series with long memory. All start from zeros, before any burn-in."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import integer, real
from .._core.public import public_in
from .._core.types import Floats, Seed
from .._input.conversion import real_array
from .._spectral.fracdiff import check_order
from .replications import Draws, collect, require_room, simulator

_NO_LAGS = np.empty(0)


def _fivarma(
    draws: Draws, d: Any, ar: Any, ma: Any, cov: Any, burn_in: Any, innovations: Any
) -> tuple[Floats]:
    return (_system(draws, d, ar, ma, cov, burn_in, innovations, var_first=True),)


@public_in("lmcore.simulate")
@simulator(_fivarma)
def fivarma(
    n: int,
    d: ArrayLike,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    cov: ArrayLike | None = None,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    burn_in: int = 0,
    innovations: ArrayLike | None = None,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate A(L) D(L) x = M(L) e: a vector ARMA, whose series a is then integrated d[a] times.

    Parameters
    ----------
    n : int
        The length of each series.
    d : sequence of float
        The memory of each series.
    ar, ma : array_like
        A matrix, or one for each lag: A(L) = I - ar[0] L - ... and M(L) = I + ma[0] L + ...
    cov : array_like, optional
        The covariance matrix of the normal e. By default the identity.
    size, rng, start, workers
        As in `arfima`.
    burn_in : int
        The steps that are drawn first and dropped. Before them all values are zero.
    innovations : array_like, optional
        Your own e before ``cov`` is applied, of shape (``*size``, series, burn_in + n).

    Returns
    -------
    ndarray
        Of shape ``(series, n)`` or ``(size, series, n)``.

    References
    ----------
    Lobato (1997); Sela and Hurvich (2009).

    Examples
    --------
    >>> lm.simulate.fivarma(100, [0.4, 0.1], ar=[[0.5, 0.2], [0, 0.3]], size=5, rng=1).shape
    (5, 2, 100)
    """
    return _fivarma(
        Draws.checked(n, size, rng, start, workers), d, ar, ma, cov, burn_in, innovations
    )[0]


def _varfima(
    draws: Draws, d: Any, ar: Any, ma: Any, cov: Any, burn_in: Any, innovations: Any
) -> tuple[Floats]:
    return (_system(draws, d, ar, ma, cov, burn_in, innovations, var_first=False),)


@public_in("lmcore.simulate")
@simulator(_varfima)
def varfima(
    n: int,
    d: ArrayLike,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    cov: ArrayLike | None = None,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    burn_in: int = 0,
    innovations: ArrayLike | None = None,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate D(L) A(L) x = M(L) e: integrated noise through a VAR, which mixes the memories.

    Parameters
    ----------
    n, d, ar, ma, cov, size, rng, burn_in, innovations, start, workers
        As in `fivarma`.

    Returns
    -------
    ndarray
        Of shape ``(series, n)`` or ``(size, series, n)``.

    References
    ----------
    Lobato (1997); Sela and Hurvich (2009).

    Examples
    --------
    >>> lm.simulate.varfima(100, [0.4, 0.1], ar=[[0.5, 0.2], [0, 0.3]], size=5, rng=1).shape
    (5, 2, 100)
    """
    return _varfima(
        Draws.checked(n, size, rng, start, workers), d, ar, ma, cov, burn_in, innovations
    )[0]


def _cointegrated(
    draws: Draws, beta: Any, d: Any, d_error: Any, correlation: Any, burn_in: Any
) -> tuple[Floats]:
    slopes, rho = _numbers("beta", beta), real("correlation", correlation)
    q = slopes.size + 1
    if not -1 / (q - 1) < rho < 1:
        raise ValueError(f"correlation must lie between {-1 / (q - 1):g} and 1; got {rho}.")
    check_order(real("d_error", d_error), "d_error")
    x = _system(
        draws,
        [d_error, *[real("d", d)] * (q - 1)],
        (),
        (),
        rho + (1 - rho) * np.eye(q),
        burn_in,
        None,
        True,
    )
    with np.errstate(over="ignore", invalid="ignore"):
        x[..., 0, :] += np.einsum("a,...at->...t", slopes, x[..., 1:, :])
    return (_finite(x),)


@public_in("lmcore.simulate")
@simulator(_cointegrated)
def cointegrated(
    n: int,
    beta: ArrayLike = 1.0,
    d: float = 0.4,
    d_error: float = 0.0,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    correlation: float = 0.0,
    burn_in: int = 0,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate fractional noises, and before them a series that is beta times those plus an error.

    Parameters
    ----------
    n : int
        The length of each series.
    beta : float or sequence of float
        A coefficient for each regressor.
    d, d_error : float
        The memory of the regressors, and of the error. If they are equal, there is no
        cointegration.
    size, rng, start, workers
        As in `arfima`.
    correlation : float
        Between any two of the shocks of the error and the regressors.
    burn_in : int
        As in `fivarma`.

    Returns
    -------
    ndarray
        Of shape ``(series, n)`` or ``(size, series, n)``.

    References
    ----------
    Robinson and Marinucci (2001).

    Examples
    --------
    >>> lm.simulate.cointegrated(100, [1, -0.5], d=0.9, d_error=0.3, rng=1).shape
    (3, 100)
    """
    return _cointegrated(
        Draws.checked(n, size, rng, start, workers), beta, d, d_error, correlation, burn_in
    )[0]


def _system(
    draws: Draws,
    d: Any,
    ar: Any,
    ma: Any,
    cov: Any,
    burn_in: Any,
    innovations: Any,
    var_first: bool,
) -> Floats:
    orders, skipped, kernels = _numbers("d", d), integer("burn_in", burn_in, 0), backend.kernels
    check_order(orders)
    q, length, count = orders.size, draws.n + skipped, draws.replications.total
    ar, ma = _matrices("ar", ar, q), _matrices("ma", ma, q)
    require_room((3 * count, q), length, length)
    if innovations is None:
        x = np.stack(
            [collect(draws.normals(a, skipped), (count,), draws.workers) for a in range(q)], axis=1
        )
    else:
        x = real_array(innovations, "innovations").astype(np.float64)
        if x.shape != (*draws.shape, q, length) or not np.isfinite(x).all():
            raise ValueError(
                f"innovations must be finite, and of shape {(*draws.shape, q, length)}."
            )
        x = x.reshape(count, q, length)
    if cov is not None:
        x = np.einsum("ab,sbt->sat", _root(cov, q), x)
    x = kernels.varma_filter(x, ar if var_first else _NO_LAGS, ma, draws.workers)
    for a, order in enumerate(orders.tolist()):
        source = kernels.filtered_source(
            kernels.array_source(x[:, a]), order, [], [], 1.0, False, 0
        )
        x[:, a] = kernels.collect(source, draws.workers)
    x = kernels.varma_filter(x, _NO_LAGS if var_first else ar, _NO_LAGS, draws.workers)
    return _finite(x[..., skipped:].reshape(*draws.shape, q, draws.n))


def _finite(x: Floats) -> Floats:
    if not np.isfinite(x[..., -1]).all():
        raise OverflowError(
            "The process outgrows double precision. Lower d, d_error, ar, ma, beta, cov or n."
        )
    return x


def _numbers(name: str, value: Any) -> Floats:
    values = np.atleast_1d(real_array(value, name)).astype(np.float64)
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise ValueError(f"{name} must hold finite numbers, one for each series; got {value!r}.")
    return values


def _matrices(name: str, value: Any, q: int) -> Floats:
    values = real_array(value, name).astype(np.float64)
    if values.size and (
        values.ndim > 3 or values.shape[-2:] != (q, q) or not np.isfinite(values).all()
    ):
        raise ValueError(f"{name} must hold finite {q} by {q} matrices; got shape {values.shape}.")
    return values


def _root(cov: Any, q: int) -> Floats:
    matrix = _matrices("cov", cov, q)
    if matrix.ndim == 2 and np.allclose(matrix, matrix.T, rtol=1e-8, atol=0):
        with suppress(np.linalg.LinAlgError):
            return np.asarray(np.linalg.cholesky(matrix))
    raise ValueError("cov must be one symmetric, positive definite matrix.")
