"""Pairs of losses with equal means, on which the loss-ratio test is fitted and judged.

Each function takes n, d, the horizon h, a number of pairs and a NumPy generator. Below, u, a, b and
s are independent FI(d), and e and f white noise. All have variance 1, and all but s are averages of
h values.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from designs import Floats, Generator, average, backtest_forecasts, standardized, without_overlap

import lmcore as lm

Pair = list[Floats]
PairDesign = Callable[[int, float, int, int, Generator], Pair]


def common_volatility(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give exp(1.5 s) (e + f_i / 2)^2, where s has an AR part of 0.5."""
    scale = np.exp(1.5 * standardized(n, d, 1, size, rng, 0.5))
    e, *own = (standardized(n, 0.0, h, size, rng) for _ in range(3))
    return [scale * (e + f / 2) ** 2 for f in own]


def own_volatility(
    n: int, d: float, h: int, size: int, rng: Generator, strength: float = 1.0
) -> Pair:
    """Give exp(s_i) e_i^2, in which the noise hides the memory."""
    scales = (np.exp(strength * standardized(n, d, 1, size, rng)) for _ in range(2))
    return [scale * standardized(n, 0.0, h, size, rng) ** 2 for scale in scales]


def biased(
    n: int, d: float, h: int, size: int, rng: Generator, bias: float = 0.3, power: int = 2
) -> Pair:
    """Give (u + a / 2 + bias)^2 and (u + b / 2 - bias)^2."""
    u, a, b = (standardized(n, d, h, size, rng) for _ in range(3))
    return [abs(u + a / 2 + bias) ** power, abs(u + b / 2 - bias) ** power]


def independent(n: int, d: float, h: int, size: int, rng: Generator, ar: float = 0.0) -> Pair:
    """Give a^2 and b^2."""
    return [standardized(n, d, h, size, rng, ar) ** 2 for _ in range(2)]


def heavy_tails(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give the squares of two series with t(3) shocks."""
    return [average(n, d, h, size, rng, innovations="t", df=3) ** 2 for _ in range(2)]


def slow_and_noisy(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give (e + s)^2 and (e + f)^2, where s has an AR part of 0.8."""
    e, f = (standardized(n, 0.0, h, size, rng) for _ in range(2))
    return [(e + standardized(n, d, 1, size, rng, 0.8)) ** 2, (e + f) ** 2]


def storms(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Multiply a^2 and b^2 by a strong volatility that they share, and a brief one of their own."""
    shared = 2 * standardized(n, 0.3, 1, size, rng, 0.8)
    losses = independent(n, d, h, size, rng)
    return [np.exp(shared + standardized(n, 0.0, 1, size, rng, 0.8)) * x for x in losses]


def smooth(n: int, d: float, h: int, size: int, rng: Generator, ar: float = 0.0) -> Pair:
    """Give exp(a / 3) and exp(b / 3), which are like losses that are averaged over a panel."""
    return [np.exp(standardized(n, d, h, size, rng, ar) / 3) for _ in range(2)]


def stale(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give the squared errors of the mean and of no change, for a very persistent series.

    Each is divided by its own mean, so this design serves only to measure power.
    """
    y = lm.simulate.arfima(n + h, d, [0.8], size=size, rng=rng, innovations="t", df=5)
    losses = y[:, h:] ** 2, (y[:, h:] - y[:, :-h]) ** 2
    return [x / x.mean(axis=1, keepdims=True) for x in losses]


def qlike(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give QLIKE for outcomes exp(u) e^2, and forecasts exp(u + a / 2) and exp(u + b / 2)."""
    squares = standardized(n, 0.0, h, size, rng) ** 2
    ratios = (squares * np.exp(-standardized(n, d, h, size, rng) / 2) for _ in range(2))
    return [x - np.log(x) - 1 for x in ratios]


def misses(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give 1 where the squared errors of `biased` exceed 2, and otherwise 0."""
    return [(x > 2).astype(float) for x in biased(n, d, h, size, rng)]


def backtest(n: int, d: float, h: int, size: int, rng: Generator) -> Pair:
    """Give the squared errors of rolling FI and AR(1) forecasts, each over its mean in all."""
    actual, *forecasts = backtest_forecasts(n, d, h, size, rng)
    return [x / x.mean() for x in ((actual - forecast) ** 2 for forecast in forecasts)]


PAIRS: dict[str, PairDesign] = {
    "Common volatility": common_volatility,
    "Biased": biased,
    "Biased, absolute errors": partial(biased, power=1),
    "Biased by 0.6": partial(biased, bias=0.6),
    "Biased by 1": partial(biased, bias=1.0),
    "Independent": independent,
    "Independent, AR part 0.7": partial(independent, ar=0.7),
    "Heavy tails": heavy_tails,
    "Own volatility": own_volatility,
    "Own volatility, weak": partial(own_volatility, strength=0.6),
    "Own volatility, strong": partial(own_volatility, strength=1.5),
    "Slow against noisy": slow_and_noisy,
    "Storms": storms,
    "Smooth": smooth,
    "Smooth, AR part 0.7": partial(smooth, ar=0.7),
    "Stale": stale,
    "QLIKE": qlike,
    "Misses": misses,
    "Backtest": backtest,
}
PAIRS |= {
    f"{name}, no overlap": without_overlap(PAIRS[name])
    for name in ("Biased", "Own volatility", "Smooth")
}
