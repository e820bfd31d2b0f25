"""The univariate processes of the papers' simulation studies."""

import math
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice, integer, probability, real, whole_if_close
from .._core.public import public_in
from .._core.types import Floats, Seed, Source
from .._distributions.null import Student
from .._input.conversion import real_array
from .._spectral.fracdiff import check_order
from .arma import Arma
from .replications import Draws, require_room, simulator

Path: TypeAlias = "ArrayLike | Callable[[Floats], ArrayLike]"

_INPUTS = {
    "iid": Arma([], []),
    "ar1": Arma([0.5], []),
    "ma9": Arma([], [k / 10 for k in range(9, 0, -1)]),
}
_MODELS = tuple("abcdefghi")
_TRENDS = ("monotonic-trend", "cyclical-trend")


@public_in("lmcore.simulate")
def step(n: int, fraction: float, before: float, after: float) -> Floats:
    """Give a path with one break, for `locally_stationary`.

    Parameters
    ----------
    n : int
        Its length.
    fraction : float
        The new value holds from t = floor(fraction n) on, where t runs from 1 to n.
    before, after : float
        The two values.

    Returns
    -------
    ndarray

    References
    ----------
    Will (2018), chapter 3.

    Examples
    --------
    >>> lm.simulate.step(4, fraction=0.5, before=1, after=3).tolist()
    [1.0, 3.0, 3.0, 3.0]
    """
    n = integer("n", n, 1)
    require_room((), n, 0)
    first = int(whole_if_close(probability("fraction", fraction) * n))
    return np.where(np.arange(1, n + 1) >= first, real("after", after), real("before", before))


def _locally_stationary(draws: Draws, d: Any, ar: Any, ma: Any, sigma: Any) -> Source:
    n = draws.n
    paths = [_path(name, value, n) for name, value in (("ar", ar), ("ma", ma), ("sigma", sigma))]
    if (paths[2] < 0).any():
        raise ValueError("sigma is a standard deviation, and must not be negative.")
    source = backend.kernels.switching_arma_source(draws.normals(), *paths)
    return _integrate(source, d)


@public_in("lmcore.simulate")
@simulator(_locally_stationary)
def locally_stationary(
    n: int,
    d: float = 0.0,
    ar: Path = 0.0,
    ma: Path = 0.0,
    sigma: Path = 1.0,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate ARFIMA(1, d, 1) with changing coefficients and variance: Will (2018), (3.12).

    ``(1 - L)^d y_t = u_t`` and ``u_t = ar_t u_(t-1) + e_t + ma_t e_(t-1)``, with e_t = sigma_t z_t
    for standard normal z, and zeros before the sample.

    Parameters
    ----------
    n : int
        The length of each series.
    d : float
        The memory parameter.
    ar, ma, sigma : float, array_like or callable
        A constant; n values, as from `step`; or a function of the array of t / n.
    size, rng, start, workers
        As in `arfima`.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Will (2018), equation (3.12).

    Examples
    --------
    >>> x = lm.simulate.locally_stationary(2000, sigma=lambda tau: 1 + 2 * (tau > 0.5), rng=1)
    >>> x.reshape(2, -1).std(axis=1).round(1).tolist()
    [1.0, 3.0]
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_locally_stationary(draws, d, ar, ma, sigma))


def _random_coefficient(
    draws: Draws, bound: Any, part: Any, drift_ar: Any, drift_d: Any, d: Any
) -> Source:
    part = choice("part", part, ("ar", "ma"))
    if max(abs(real("drift_ar", drift_ar)), abs(real("drift_d", drift_d))) > 1:
        raise ValueError("drift_ar and drift_d must lie from -1 to 1.")
    drift = _integrate(draws.normals(1), drift_d, [drift_ar])
    source = backend.kernels.random_coefficient_source(
        draws.normals(), drift, probability("bound", bound), part == "ma"
    )
    return _integrate(source, d)


@public_in("lmcore.simulate")
@simulator(_random_coefficient)
def random_coefficient(
    n: int,
    bound: float = 0.9,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    part: Literal["ar", "ma"] = "ar",
    drift_ar: float = 0.0,
    drift_d: float = 0.0,
    d: float = 0.0,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate an AR(1) or MA(1) whose coefficient wanders (Giraitis, Kapetanios and Yates 2014).

    The coefficient is ``bound a_t / max(|a_1|, ..., |a_t|)``, where a is a random walk that is
    independent of the standard normal innovations. See Will (2018), (3.15) and (4.22).

    Parameters
    ----------
    n : int
        The length of each series.
    bound : float
        Between 0 and 1.
    size, rng, start, workers
        As in `arfima`.
    part : {"ar", "ma"}
        Which coefficient it is.
    drift_ar, drift_d : float
        The steps of a are a truncated ARFIMA(1, d, 0) with these parameters, both within -1 and 1.
    d : float
        Integrate the result by this order, from zeros.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Giraitis, Kapetanios and Yates (2014); Will (2018), chapter 4.

    Examples
    --------
    >>> lm.simulate.random_coefficient(500, part="ma", size=3, rng=1).shape
    (3, 500)
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_random_coefficient(draws, bound, part, drift_ar, drift_d, d))


def _heteroskedastic(draws: Draws, model: Any, burn_in: Any) -> Source:
    letter = choice("model", model, _MODELS)
    kernels, burn_in = backend.kernels, integer("burn_in", burn_in, 0)
    draws.require_room(burn_in)
    shocks = draws.innovations(5.0 if letter in "bd" else None, 0, burn_in)
    source = kernels.volatility_source(
        letter.replace("i", "a").upper(), shocks, draws.normals(1, burn_in), burn_in
    )
    if letter == "i":
        n = draws.n
        source = kernels.switching_arma_source(
            source, np.zeros(n), np.zeros(n), step(n, 0.75, 1, 4)
        )
    return source


@public_in("lmcore.simulate")
@simulator(_heteroskedastic)
def heteroskedastic(
    n: int,
    model: Literal["A", "B", "C", "D", "E", "F", "G", "H", "I"],
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    burn_in: int = 500,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate uncorrelated noise with changing volatility: Models A to I of Will (2018).

    For ARFIMA series with this noise, pass it to `arfima` as ``innovations``.

    Parameters
    ----------
    n : int
        The length of each series.
    model : str
        "A" and "B" are ARCH(1), and "C" and "D" GARCH(1, 1), the second of each with t(5) shocks.
        "E" is EGARCH, "F" AGARCH, "G" GJR-GARCH and "H" stochastic volatility. "I" is A, four times
        as large in the last quarter. The manual has their equations.
    size, rng, start, workers
        As in `arfima`.
    burn_in : int
        The number of steps before the sample.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Will (2018), chapter 3.

    Examples
    --------
    >>> x = lm.simulate.heteroskedastic(2000, "C", rng=1)
    >>> lm.arch_test(x).pvalue < 0.05
    True
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_heteroskedastic(draws, model, burn_in))


def _spurious(draws: Draws, kind: Any) -> Source:
    n, kernels = draws.n, backend.kernels
    kind = choice("kind", kind, (*kernels.spurious_kinds, *_TRENDS))
    if kind in _TRENDS:
        t = np.arange(1.0, n + 1)
        if kind == "monotonic-trend":
            return kernels.trend_source(draws.normals(), 3 * t**-0.1, 1.0)
        return kernels.trend_source(draws.normals(), np.sin(4 * np.pi * t / n), math.sqrt(3))
    chance = {"random-walk-shifts": min(6.1 / n, 1), "stationary-shifts": 0.003}.get(kind, 0.001)
    burn_in = 100 * (kind == "markov-garch")
    inputs = [draws.normals(stream, burn_in) for stream in range(3)]
    return kernels.spurious_source(kind, inputs, float(Student().isf(chance)), burn_in)


@public_in("lmcore.simulate")
@simulator(_spurious)
def spurious(
    n: int,
    kind: Literal[
        "random-walk-shifts",
        "stationary-shifts",
        "markov-mean",
        "markov-garch",
        "monotonic-trend",
        "cyclical-trend",
    ],
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate one of the six short-memory processes with which Qu (2011) imitates long memory.

    Parameters
    ----------
    n : int
        The length of each series.
    kind : str
        - "random-walk-shifts": a level that gains N(0, 1) with probability 6.1 / n, plus N(0, 5).
        - "stationary-shifts": a level drawn anew from N(0, 1) with probability 0.003, plus N(0, 1).
        - "markov-mean": a level of 1 or -1 that switches with probability 0.001, plus N(0, 1).
        - "markov-garch": the log squares of a GARCH(1, 1) whose constant switches likewise.
        - "monotonic-trend": 3 t^-0.1 plus N(0, 1).
        - "cyclical-trend": sin(4 pi t / n) plus N(0, 3).
    size, rng, start, workers
        As in `arfima`.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Qu (2011).

    Examples
    --------
    >>> x = lm.simulate.spurious(3000, "markov-mean", rng=2)
    >>> round(lm.local_whittle(x).d, 1)  # although its true d is 0
    0.4
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_spurious(draws, kind))


def _integrated(draws: Draws, d: Any, short_memory: Any) -> Source:
    arma = _INPUTS[choice("short_memory", short_memory, _INPUTS)]
    burn_in = arma.burn_in()
    source = backend.kernels.filtered_source(
        draws.normals(0, burn_in), 0.0, *arma, 1.0, False, burn_in
    )
    return _integrate(source, d)


@public_in("lmcore.simulate")
@simulator(_integrated)
def integrated(
    n: int,
    d: float,
    short_memory: Literal["iid", "ar1", "ma9"] = "iid",
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate the processes of Hassler and Pohle (2022): a stationary input, integrated from zero.

    Parameters
    ----------
    n : int
        The length of each series.
    d : float
        The order of integration.
    short_memory : {"iid", "ar1", "ma9"}
        The input: standard normal noise; an AR(1) with coefficient 0.5; or an MA(9) with
        coefficients 0.9, 0.8, ..., 0.1.
    size, rng, start, workers
        As in `arfima`.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Hassler and Pohle (2022).

    Examples
    --------
    >>> round(lm.exact_local_whittle(lm.simulate.integrated(2000, d=0.7, rng=1)).d, 1)
    0.7
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(_integrated(draws, d, short_memory))


def _path(name: str, value: Any, n: int) -> Floats:
    values = real_array(value(np.arange(1, n + 1) / n) if callable(value) else value, name)
    if values.shape not in ((), (1,), (n,)) or not np.isfinite(values).all():
        raise ValueError(
            f"{name} must be finite, with one value or n = {n}; got shape {values.shape}."
        )
    return np.broadcast_to(values, n).astype(np.float64)


def _integrate(source: Source, d: Any, ar: Any = ()) -> Source:
    check_order(real("d", d))
    return backend.kernels.filtered_source(source, d, ar, [], 1.0, False, 0)
