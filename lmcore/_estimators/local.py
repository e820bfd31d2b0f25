"""Estimators of d from the lowest ordinates of the periodogram."""

from functools import partial
from typing import Any, Literal

from .._core import backend
from .._core.arguments import boolean, choice, default_frequencies, floor_power, integer
from .._core.public import public_in
from .._core.types import Columns, Counts, Exponents
from .._input.batch import Batch
from .._routes.procedure import Plan, procedure
from .design import MIN_LENGTH, Design, named_columns, whole_numbers
from .result import MemoryEstimate
from .settings import DEFAULT_BOUNDS, Bandwidths, Bounds, checked_bounds, degree, numbered

# The fewest frequencies that leave two ordinates.
_FEWEST = {"none": 2, "cosine": 6, "triangular": 4, "kolmogorov": 6, "hc": 2}
_TAPER_ALIASES = {None: "none", "bartlett": "triangular", "hurvich-chen": "hc"}


@public_in("lmcore")
@procedure(MIN_LENGTH)
def local_whittle(
    x: Batch,
    m: Counts | None = None,
    exponent: Exponents = 0.65,
    bounds: Bounds = DEFAULT_BOUNDS,
    taper: Literal["none", "cosine", "triangular", "bartlett", "kolmogorov", "hc", "hurvich-chen"]
    | None = None,
) -> Plan[MemoryEstimate]:
    """Estimate d by the local Whittle method (Kuensch 1987; Robinson 1995).

    It minimises ``log mean(w_j^(2d) I_j) - 2 d mean(log w_j)`` over the first m Fourier
    frequencies. Without a taper the estimate is consistent for -1/2 < d <= 1, and normal for
    d < 3/4.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    m : int or sequence of int, optional
        The number of frequencies, at most ``n // 2``. A sequence gives an estimate for each, from
        one periodogram.
    exponent : float or sequence of float
        Without ``m``, use floor(n ** exponent) frequencies.
    bounds : (float, float)
        The interval searched, within -10 and 10.
    taper : {None, "hc", "cosine", "triangular", "kolmogorov"}
        A taper extends the range of d, at the price of variance. "hc" is that of Hurvich and Chen
        (2000) on the first differences, for -1/2 < d < 3/2. The others follow Velasco (1999), who
        keeps every third frequency, or every second for "triangular".
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate

    Warns
    -----
    BoundaryWarning
        If an estimate lies on a bound.

    References
    ----------
    Kuensch (1987); Robinson (1995); for the tapers, Velasco (1999) and Hurvich and Chen (2000).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> fit = lm.local_whittle(x)
    >>> round(fit.d, 2), round(fit.se, 3), fit.m
    (0.31, 0.042, 139)
    """
    name = _taper_name(taper)
    most = (x.n - 1) // 2 - 1 if name == "hc" else -1
    bandwidths = Bandwidths.checked(x.n, m, exponent, _FEWEST[name], most)
    ends = checked_bounds(bounds)
    design: Design[MemoryEstimate] = Design(
        "local_whittle",
        partial(backend.kernels.local_whittle_method, x.n, bandwidths.counts, ends, name),
        bandwidths,
        {"d": ends},
    )
    design.in_one_pass = name == "none"
    return design


@public_in("lmcore")
@procedure(MIN_LENGTH)
def gph(
    x: Batch,
    m: Counts | None = None,
    *,
    exponent: Exponents = 0.65,
) -> Plan[MemoryEstimate]:
    """Estimate d by log-periodogram regression (Geweke and Porter-Hudak 1983).

    d is the least-squares slope of ``log I_j`` on ``-2 log(2 sin(w_j / 2))``, and has no bounds.
    The standard error takes the errors' variance to be pi^2 / 6.

    Parameters
    ----------
    x, m, exponent
        As in `local_whittle`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        Its ``objective`` is the mean squared residual.

    References
    ----------
    Geweke and Porter-Hudak (1983).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> round(lm.gph(x).d, 2)
    0.3
    """
    bandwidths = Bandwidths.checked(x.n, m, exponent, 2)
    method = partial(backend.kernels.gph_method, x.n, bandwidths.counts)
    return Design("gph", method, bandwidths, {})


@public_in("lmcore")
@procedure(MIN_LENGTH)
def trimmed_gph(
    x: Batch,
    m: Counts | None = None,
    first: int | None = None,
    adaptive: bool = False,
    *,
    exponent: Exponents | None = None,
) -> Plan[MemoryEstimate]:
    """Estimate d by `gph` without the lowest frequencies, which level shifts and trends inflate.

    Parameters
    ----------
    x, m, exponent
        As in `local_whittle`. By default m is floor(n ** 0.8), and at most n / 2.
    first : int, optional
        The lowest frequency used. By default 1 + floor(n ** 0.55), and at most half the least m.
    adaptive : bool
        Go on from there with the trimming n ** ((1 - 2d) / (2 - 2d) + 0.05), for the last estimate
        within 0 and 1/2, until d moves by less than 0.01 or for ten steps.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With the parameter "first", and the mean squared residual as ``objective``.

    References
    ----------
    McCloskey and Perron (2013).

    Examples
    --------
    >>> x = lm.simulate.arfima(20_000, 0.0, rng=1) + lm.simulate.step(20_000, 0.5, 0, 0.5)
    >>> abs(lm.trimmed_gph(x).d) < 0.05 < lm.gph(x).d
    True
    """
    if m is None and exponent is None:
        m = default_frequencies(x.n, 0.8)
    bandwidths = Bandwidths.checked(x.n, m, exponent, 2)
    fewest = min(bandwidths.counts)
    usual = min(1 + floor_power(x.n, 0.55), fewest // 2)
    if (start := usual if first is None else integer("first", first, 1)) >= fewest:
        raise ValueError(f"first is {start}, but the limit is {fewest - 1}, one below m.")
    settings = (x.n, bandwidths.counts, start, boolean("adaptive", adaptive))

    def own_fields(found: Columns) -> Columns:
        return {"parameters": {"first": whole_numbers(found["details"][:, 0])}}

    return Design(
        "trimmed_gph",
        partial(backend.kernels.trimmed_gph_method, *settings),
        bandwidths,
        {},
        own_fields,
    )


@public_in("lmcore")
@procedure(MIN_LENGTH)
def local_polynomial_whittle(
    x: Batch,
    m: Counts | None = None,
    order: int = 1,
    *,
    exponent: Exponents = 0.65,
    bounds: Bounds = DEFAULT_BOUNDS,
) -> Plan[MemoryEstimate]:
    """Estimate d by the local polynomial Whittle method (Andrews and Sun 2004).

    The spectrum near zero is ``w^(-2d) exp(a_1 w^2 + ... + a_r w^(2r))``, up to a constant. The
    polynomial takes up short memory, and so removes bias. The theory covers ``|d| < 1/2``.

    Parameters
    ----------
    x, m, exponent, bounds
        As in `local_whittle`.
    order : int
        The number r of coefficients; 0 is local Whittle.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    MemoryEstimate
        With the coefficients as the parameters "short1", "short2", ...

    References
    ----------
    Andrews and Sun (2004).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, ar=[0.6], rng=1)
    >>> round(lm.local_whittle(x, 400).d, 2), round(lm.local_polynomial_whittle(x, 400).d, 2)
    (0.53, 0.37)
    """
    count, ends = degree("order", order), checked_bounds(bounds)
    bandwidths, names = (
        Bandwidths.checked(x.n, m, exponent, count + 2),
        numbered("short", count),
    )

    def own_fields(found: Columns) -> Columns:
        return {"order": count, "parameters": named_columns(names, found["details"])}

    return Design(
        "local_polynomial_whittle",
        partial(backend.kernels.polynomial_whittle_method, x.n, bandwidths.counts, ends, count),
        bandwidths,
        {"d": ends, **names},
        own_fields,
        scratch=24 + count,
    )


def _taper_name(taper: Any) -> str:
    if taper is None or isinstance(taper, str):
        taper = _TAPER_ALIASES.get(taper and taper.lower().replace("_", "-"), taper)
    return str(choice("taper", taper, backend.kernels.tapers))
