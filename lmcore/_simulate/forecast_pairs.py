"""Outcomes and pairs of forecasts with memory: DGP1 to 5 of Kruse, Leschinski and Will (2017)."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from .._core import backend
from .._core.arguments import boolean, choice, integer, one_or_several, real, triple
from .._core.choices import KernelLoss
from .._core.public import public_in
from .._core.types import Floats, Seed, Source
from .._spectral.fracdiff import check_order
from .fractional import degrees_of_freedom, fractional_noise
from .replications import Draws, Pairs, require_room, simulator

# The means, and the loadings on the common factor, of the outcome and the two forecasts.
_DGPS = {
    1: ((0.0, 1.0, -1.0), (0.0, 0.0, 0.0)),
    2: ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0)),
    3: ((0.0, 1.0, -1.0), (1.5, 1.0, 2.0)),
    4: ((0.0, 1.0, -1.0), (1.0, 1.0, 1.0)),
    5: ((0.0, 0.0, 0.0), (1.0, 1.0, 1.0)),
}
_LONGEST_BURN_IN = 10**9


@public_in("lmcore.simulate")
class ForecastPair(NamedTuple):
    """Outcomes and two forecasts of them: the leading arguments of `lmcore.dm_test`.

    References
    ----------
    Kruse, Leschinski and Will (2017), section 5.1.

    Examples
    --------
    >>> actual, forecast1, forecast2 = lm.simulate.forecast_pair(500, dgp=1, size=3, rng=1)
    >>> actual.shape
    (3, 500)
    """

    actual: Floats
    forecast1: Floats
    forecast2: Floats


def _forecast_pair(
    draws: Draws,
    dgp: Any,
    d1: Any,
    d2: Any,
    d_y: Any,
    d_x: Any,
    volatility: Any,
    kind: Any,
    innovations: Any,
    df: Any,
    burn_in: Any,
    loadings: Any,
) -> ForecastPair:
    n = integer("n", draws.n, 2)
    require_room(draws.shape, 3 * n, n)
    noises = _Noises(dgp, d1, d2, d_y, d_x, kind, innovations, df, burn_in, loadings)
    source = backend.kernels.forecast_pair_source(
        noises.pairs(draws, boolean("volatility", volatility))
    )
    three = draws.collect(source)
    return ForecastPair(three[..., :n], three[..., n : 2 * n], three[..., 2 * n :])


@public_in("lmcore.simulate")
@simulator(_forecast_pair)
def forecast_pair(
    n: int,
    dgp: int,
    d1: float = 0.0,
    d2: float = 0.0,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    d_y: float | None = None,
    d_x: float = 0.45,
    volatility: bool = False,
    kind: Literal["stationary", "truncated"] = "truncated",
    innovations: Literal["normal", "t", "multivariate-t"] = "normal",
    df: float | None = None,
    burn_in: int = 0,
    loadings: Sequence[float] | None = None,
    start: int = 0,
    workers: int = 1,
) -> ForecastPair:
    """Simulate DGP1 to DGP5 of Kruse, Leschinski and Will (2017), section 5.1.

    Each of the three series is its own fractional noise plus a loading times a common one, divided
    by its sample standard deviation, plus a mean.

    Parameters
    ----------
    n : int
        The length of each series.
    dgp : int
        The forecasts have the means 1 and -1 in 1, 3 and 4, and are unbiased in 2 and 5. The
        loadings of the outcome and the forecasts are 0 in 1 and 2; 1.5, 1 and 2 in 3; and 1 in 4
        and 5.
    d1, d2 : float
        The memory of each forecast's own noise.
    size, rng, start, workers
        As in `arfima`.
    d_y : float, optional
        That of the outcome's own noise: by default 0.25 in 1 and 2, and otherwise 0.2.
    d_x : float
        That of the common noise.
    volatility : bool
        Return exp(a / 2) for each series a, as QLIKE needs.
    kind, innovations, df
        As in `arfima`, for each noise. With ``innovations="multivariate-t"`` all the noises share
        one random scale at each date. The paper's tables fit that, with ``df=5``.
    burn_in : int
        The steps of each noise that are drawn first and dropped. The paper's tables fit 1000.
    loadings : (float, float, float), optional
        In place of those of ``dgp``. For DGP3 the paper's Table 2 fits (3, 1, 2).

    Returns
    -------
    ForecastPair

    References
    ----------
    Kruse, Leschinski and Will (2017), section 5.1.

    Examples
    --------
    >>> pair = lm.simulate.forecast_pair(500, dgp=4, d1=0.2, d2=0.2, rng=1)
    >>> round(lm.dm_test(*pair).pvalue, 2)
    0.73
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return _forecast_pair(
        draws, dgp, d1, d2, d_y, d_x, volatility, kind, innovations, df, burn_in, loadings
    )


def _loss_differential(
    draws: Draws,
    dgp: Any,
    d1: Any,
    d2: Any,
    loss: Any,
    centre: Any,
    c: Any,
    d_z: Any,
    sd: Any,
    d_y: Any,
    d_x: Any,
    kind: Any,
    innovations: Any,
    df: Any,
    burn_in: Any,
    loadings: Any,
) -> Source:
    n, loss = integer("n", draws.n, 2), choice("loss", loss, backend.kernels.losses)
    noises = _Noises(dgp, d1, d2, d_y, d_x, kind, innovations, df, burn_in, loadings)
    if abs(real("d_z", d_z)) > 1:
        raise ValueError(f"d_z must lie from -1 to 1; got {d_z}.")
    centre, deviations = real("centre", centre), real("c", c) * n ** (d_z - 0.5)
    if sd is not None:
        centre, deviations = centre - deviations * real("sd", sd), 0.0
    pairs = noises.pairs(draws, loss == "qlike")
    return backend.kernels.shifted_differential_source(pairs, loss, centre, deviations)


@public_in("lmcore.simulate")
@simulator(_loss_differential)
def loss_differential(
    n: int,
    dgp: int,
    d1: float = 0.0,
    d2: float = 0.0,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    loss: KernelLoss = "mse",
    centre: float = 0.0,
    c: float = 0.0,
    d_z: float = 0.0,
    sd: float | None = None,
    d_y: float | None = None,
    d_x: float = 0.45,
    kind: Literal["stationary", "truncated"] = "truncated",
    innovations: Literal["normal", "t", "multivariate-t"] = "normal",
    df: float | None = None,
    burn_in: int = 0,
    loadings: Sequence[float] | None = None,
    start: int = 0,
    workers: int = 1,
) -> Floats:
    """Simulate the loss differential z of `forecast_pair`, under the null or a local alternative.

    The result is ``z - centre + c sd(z) / n^(1/2 - d_z)``: equation (12) of Kruse, Leschinski and
    Will (2017), who take ``centre`` and ``d_z`` as the averages of a first simulation.

    Parameters
    ----------
    n, dgp, d1, d2, size, rng, d_y, d_x, kind, innovations, df, burn_in, loadings, start, workers
        As in `forecast_pair`.
    loss : {"mse", "mae", "qlike"}
        "qlike" takes the series with ``volatility=True``.
    centre : float
        The mean of z. It is zero under "mse" if ``d1 == d2``, except in DGP3.
    c : float
        The distance from the null hypothesis.
    d_z : float
        The memory of z.
    sd : float, optional
        A number in place of the sample standard deviation sd(z). The printed power is that for 1.

    Returns
    -------
    ndarray
        Of shape ``(n,)`` or ``(size, n)``.

    References
    ----------
    Kruse, Leschinski and Will (2017), section 5.1.

    Examples
    --------
    >>> z = lm.simulate.loss_differential(500, dgp=1, d1=0.2, d2=0.2, size=200, rng=1)
    >>> z.shape, round(abs(float(z.mean())), 1)
    ((200, 500), 0.1)
    """
    draws = Draws.checked(n, size, rng, start, workers)
    return draws.collect(
        _loss_differential(
            draws,
            dgp,
            d1,
            d2,
            loss,
            centre,
            c,
            d_z,
            sd,
            d_y,
            d_x,
            kind,
            innovations,
            df,
            burn_in,
            loadings,
        )
    )


def _loss_pair(
    draws: Draws,
    dgp: Any,
    d1: Any,
    d2: Any,
    loss: Any,
    factor: Any,
    d_y: Any,
    d_x: Any,
    kind: Any,
    innovations: Any,
    df: Any,
    burn_in: Any,
    loadings: Any,
) -> Pairs:
    integer("n", draws.n, 2)
    if real("factor", factor) <= 0:
        raise ValueError(f"factor must be positive; got {factor}.")
    noises = _Noises(dgp, d1, d2, d_y, d_x, kind, innovations, df, burn_in, loadings)
    pairs = noises.pairs(draws, (loss := choice("loss", loss, backend.kernels.losses)) == "qlike")
    return Pairs(backend.kernels.loss_pair_source(pairs, loss, float(factor)))


@public_in("lmcore.simulate")
@simulator(_loss_pair)
def loss_pair(
    n: int,
    dgp: int,
    d1: float = 0.0,
    d2: float = 0.0,
    size: int | tuple[int, ...] | None = None,
    rng: Seed = None,
    *,
    loss: KernelLoss = "mse",
    factor: float = 1.0,
    d_y: float | None = None,
    d_x: float = 0.45,
    kind: Literal["stationary", "truncated"] = "truncated",
    innovations: Literal["normal", "t", "multivariate-t"] = "normal",
    df: float | None = None,
    burn_in: int = 0,
    loadings: Sequence[float] | None = None,
    start: int = 0,
    workers: int = 1,
) -> tuple[Floats, Floats]:
    """Simulate the losses of the two forecasts of `forecast_pair`.

    They are the data of `lmcore.loss_ratio_test` and `lmcore.outlook`.

    Parameters
    ----------
    loss : {"mse", "mae", "qlike"}
        "qlike" takes the series with ``volatility=True``, and counts from a perfect forecast.
    factor : float
        Multiplies the first loss, and so the true ratio.
    n, dgp, d1, d2, size, rng, d_y, d_x, kind, innovations, df, burn_in, loadings, start, workers
        As in `forecast_pair`.

    Returns
    -------
    (ndarray, ndarray)
        Each of shape ``(*size, n)``.

    References
    ----------
    Kruse, Leschinski and Will (2017), section 5.

    Examples
    --------
    >>> loss1, loss2 = lm.simulate.loss_pair(1000, dgp=2, factor=2, rng=1)
    >>> round(lm.loss_ratio_test(loss1, loss2).ratio)
    2
    """
    draws = Draws.checked(n, size, rng, start, workers)
    require_room(draws.shape, 2 * draws.n, draws.n)
    drawn = _loss_pair(
        draws, dgp, d1, d2, loss, factor, d_y, d_x, kind, innovations, df, burn_in, loadings
    )
    return drawn.halves(draws.collect(drawn.source))


class _Noises(NamedTuple):
    """The arguments that the two simulators share, unchecked."""

    dgp: Any
    d1: Any
    d2: Any
    d_y: Any
    d_x: Any
    kind: Any
    innovations: Any
    df: Any
    burn_in: Any
    loadings: Any

    def pairs(self, draws: Draws, volatility: bool) -> tuple[Any, ...]:
        if integer("dgp", self.dgp) not in _DGPS:
            raise ValueError(f"dgp must be 1, 2, 3, 4 or 5; got {self.dgp}.")
        stationary = choice("kind", self.kind, ("stationary", "truncated")) == "stationary"
        shocks = choice("innovations", self.innovations, ("normal", "t", "multivariate-t"))
        df = degrees_of_freedom(shocks.removeprefix("multivariate-"), self.df)
        means, usual = _DGPS[self.dgp]
        loadings = usual if self.loadings is None else _checked_loadings(self.loadings)
        skipped, kernels = integer("burn_in", self.burn_in, 0), backend.kernels
        if skipped > _LONGEST_BURN_IN:
            raise ValueError(f"burn_in must be at most {_LONGEST_BURN_IN:,}; got {skipped}.")
        draws.require_room(4 * skipped)

        def noise(stream: int, name: str, d: Any) -> Any:
            check_order(real(name, d), name)
            if stationary and abs(d) >= 0.5:
                raise ValueError(f"{name} is {d}, which is not stationary. Use kind='truncated'.")
            if df is None or shocks == "t":
                return fractional_noise(draws, float(d), stationary, df, stream, skipped=skipped)
            source = kernels.shared_student_source(
                *draws.stream(stream), draws.n + skipped, df, draws.stream(4).key
            )
            return kernels.filtered_source(source, float(d), [], [], 1.0, stationary, skipped)

        d_y = (0.2 if any(usual) else 0.25) if self.d_y is None else self.d_y
        own = [noise(0, "d_y", d_y), noise(1, "d1", self.d1), noise(2, "d2", self.d2)]
        common = noise(3, "d_x", self.d_x) if any(loadings) else None
        return own, loadings, means, common, volatility


def _checked_loadings(given: Any) -> tuple[float, ...]:
    loadings = triple("loadings", [real("loadings", x) for x in one_or_several(given)], ValueError)
    if max(map(abs, loadings)) > 1e100:
        raise ValueError(f"loadings must be three numbers, each within 1e100; got {given!r}.")
    return loadings
