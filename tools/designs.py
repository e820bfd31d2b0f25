"""Series with mean zero on which the tests of the mean are fitted and judged.

Each function takes n, d, the horizon h, a number of series and a NumPy generator.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

import lmcore as lm

Floats = NDArray[np.float64]
Generator = np.random.Generator
Design = Callable[[int, float, int, int, Generator], Floats]
_Drawn = TypeVar("_Drawn")

# Power is measured at a mean of so many standard deviations of the sample mean.
SHIFT = 4.0


def average(n: int, d: float, h: int, size: int, rng: Generator, **options: Any) -> Floats:
    """Give a moving average of h values of ARFIMA."""
    x = lm.simulate.arfima(n + h - 1, d, size=size, rng=rng, **options)
    sums = np.cumsum(np.pad(x, ((0, 0), (1, 0))), axis=1)
    return (sums[:, h:] - sums[:, :-h]) / h


def standardized(n: int, d: float, h: int, size: int, rng: Generator, ar: float = 0.0) -> Floats:
    """Give that average with a variance of 1."""
    lags, parts = abs(np.subtract.outer(np.arange(h), np.arange(h))), [ar] if ar else []
    deviation = np.sqrt(lm.simulate.arfima_autocovariance(h, d, parts)[lags].mean())
    return average(n, d, h, size, rng, ar=parts) / deviation


def without_overlap(design: Callable[..., _Drawn], share: float = 0.0) -> Callable[..., _Drawn]:
    """Make the errors overlap by only a share of the horizon that the test is told."""
    return lambda n, d, h, size, rng: design(n, d, max(round(share * h), 1), size, rng)


def repeated(n: int, d: float, h: int, size: int, rng: Generator) -> Floats:
    """Repeat each noisy value h times and add more noise, like the hours of a day ahead."""
    days = noisy(-(-n // h), d, 1, size, rng)
    return np.repeat(days, h, axis=1)[:, :n] + rng.standard_normal((size, n))


def noisy(n: int, d: float, h: int, size: int, rng: Generator, sd: float = 1.5) -> Floats:
    """Add noise, averaged alike."""
    return average(n, d, h, size, rng) + sd * average(n, 0.0, h, size, rng)


def changing_variance(n: int, d: float, h: int, size: int, rng: Generator) -> Floats:
    """Multiply by exp(s / 2), for an AR(1) s of 0.95 with variance 1."""
    s = lm.simulate.arfima(n, 0.0, [0.95], size=size, rng=rng, sigma=(1 - 0.95**2) ** 0.5)
    return average(n, d, h, size, rng) * np.exp(s / 2)


def biased(n: int, d: float, h: int, size: int, rng: Generator, loss: str = "mse") -> Floats:
    """Give the differential of errors u + a/2 + 0.3 and u + b/2 - 0.3, each an average."""
    u, a, b = (standardized(n, d, h, size, rng) for _ in range(3))
    return lm.loss_differential(u, -a / 2 - 0.3, -b / 2 + 0.3, loss)


def two_scales(n: int, d: float, h: int, size: int, rng: Generator) -> Floats:
    """Add a slow AR(1), which forgets within a fiftieth of the sample, to a quicker series."""
    slow = lm.simulate.arfima(n, 0.0, [np.exp(-50 / n)], size=size, rng=rng)
    quick = average(n, d, h, size, rng)
    return quick / quick.std() + slow / slow.std()


def klw(n: int, d: float, h: int, size: int, rng: Generator, dgp: int, **options: Any) -> Floats:
    """Give a differential of Kruse, Leschinski and Will (2017), less its mean over all series."""
    z = lm.simulate.loss_differential(n, dgp, d, d, size, rng, **options)
    return z - z.mean()


def backtest_forecasts(n: int, d: float, h: int, size: int, rng: Generator) -> list[Floats]:
    """Give outcomes, and their rolling forecasts by FI and AR(1)."""
    window = 120
    y = lm.simulate.arfima(n + window + h - 1, d, [0.3], size=size, rng=rng)
    models = {"FI": lm.forecast.FI(p=0), "AR": lm.forecast.AR(1)}
    found = lm.forecast.backtest(y, models, window, h, progress=False, workers=-1)
    return [part[..., 0] for part in (found.actual, *found.forecasts.values())]


def backtest(n: int, d: float, h: int, size: int, rng: Generator, loss: str = "mse") -> Floats:
    """Give the differential of those forecasts, less its mean over all series."""
    series = backtest_forecasts(n, d, h, size, rng)
    z = lm.loss_differential(*(np.exp(np.array(series) / 2) if loss == "qlike" else series), loss)
    return z - z.mean()


DESIGNS: dict[str, Design] = {
    "FI(d)": average,
    **{f"AR part {ar}": partial(average, ar=[ar]) for ar in (-0.5, 0.3, 0.5, 0.8, 0.9)},
    **{f"MA part {ma}": partial(average, ma=[ma]) for ma in (-0.3, 0.6)},
    "t(5) shocks": partial(average, innovations="t", df=5),
    "Plus noise": noisy,
    "Plus a little noise": partial(noisy, sd=0.7),
    "No overlap": without_overlap(average),
    "Less overlap": without_overlap(average, 0.3),
    "No overlap, plus noise": without_overlap(noisy),
    "Repeated, plus noise": repeated,
    "Changing variance": changing_variance,
    "Squared errors": biased,
    "Absolute errors": partial(biased, loss="mae"),
    "Two time scales": two_scales,
    **{f"DGP{k}": partial(klw, dgp=k, innovations="t", df=5) for k in range(1, 6)},
    **{f"DGP{k}, QLIKE": partial(klw, dgp=k, loss="qlike") for k in range(1, 6)},
    "Backtest": backtest,
    **{f"Backtest, {loss.upper()}": partial(backtest, loss=loss) for loss in ("mae", "qlike")},
}


def shift_of(z: Floats) -> float:
    """Give the mean at which power is measured."""
    return SHIFT * float(np.sqrt(np.mean(z.mean(axis=1) ** 2)))
