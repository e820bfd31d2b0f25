"""Measure the size and power of the procedures for many forecasts: ./dev sizes --many [--wide].

It rewrites the table in docs/many-forecasts.md. With --wide it prints many more cells instead.
"""

import itertools
import sys
import warnings
import zlib
from collections.abc import Callable
from functools import partial

import numpy as np
from designs import Floats, Generator, average, noisy, standardized
from loss_designs import heavy_tails, own_volatility
from pages import write_table

import lmcore as lm

SAMPLES = 2000
# One model is worse, or better, by so many standard deviations of its mean less the first one's;
# for losses that are never negative, of the log of their ratio.
GAP = 5.0
# From the model's place between 0 and 1, n, h, the number of samples and a generator.
Model = Callable[[float, int, int, int, Generator], Floats]


def memory(first: float, last: float | None = None, draw: Callable[..., Floats] = average) -> Model:
    """Give losses whose d runs evenly from the first model to the last."""
    step = 0 if last is None else last - first
    return lambda place, n, h, size, rng: draw(n, first + place * step, h, size, rng)


MODELS: dict[str, Model] = {
    **{f"d = {d:g}": memory(d) for d in (0.0, 0.2, 0.4, 0.45)},
    "d from 0 to 0.4": memory(0.0, 0.4),
    "d from 0.45 to 0": memory(0.45, 0.0),
    "d = 0.45 for the first, 0.2 for the rest": lambda place, n, *rest: average(
        n, 0.2 if place else 0.45, *rest
    ),
    "d = 0.4, plus noise": memory(0.4, draw=noisy),
    "d = 0.45, plus noise": memory(0.45, draw=noisy),
    "d = 0.2, AR part 0.5": memory(0.2, draw=partial(average, ar=[0.5])),
}
DESIGNS = [*MODELS, "Squared errors"]
# More losses that are never negative. They are compared by ratios, as the squared errors are.
POSITIVE = ("Common volatility, d = 0.4", "Own volatility, d = 0.4", "Heavy tails")
CELLS = [(5, 500, 1), (20, 500, 1), (5, 2000, 1), (20, 2000, 1), (10, 2000, 22)]


def losses(name: str, k: int, n: int, h: int, size: int = SAMPLES, seed: int = 1) -> Floats:
    """Give equally good models, by sample, model and time."""
    rng = np.random.default_rng([seed, zlib.crc32(repr((name, k, n, h)).encode())])
    if name in MODELS:
        return np.stack([MODELS[name](i / (k - 1), n, h, size, rng) for i in range(k)], axis=1)
    if name == POSITIVE[0]:
        scale = np.exp(1.5 * standardized(n, 0.4, 1, size, rng, 0.5))
        e, *own = (standardized(n, 0.0, h, size, rng) for _ in range(k + 1))
        return np.stack([scale * (e + f / 2) ** 2 for f in own], axis=1)
    if name in POSITIVE:
        draw, d = (own_volatility, 0.4) if name == POSITIVE[1] else (heavy_tails, 0.0)
        return np.stack([draw(n, d, h, size, rng)[0] for _ in range(k)], axis=1)
    common = average(n, 0.3, h, size, rng)
    errors = (common + average(n, 0.3, h, size, rng) + (-1) ** i for i in range(k))
    return np.stack([error**2 for error in errors], axis=1)


def rates(x: Floats, h: int, method: str = "low-frequency") -> Floats:
    """Give in percent the size and power of the set at 10%, and then of the SPA test at 5%."""
    means, by_ratio = x.mean(axis=2), x.min() >= 0
    means = np.log(means) if by_ratio else means
    gap = GAP * np.sqrt(np.mean((means[:, -1] - means[:, 0]) ** 2))
    shift, last = gap * np.eye(x.shape[1])[-1, :, None], f"model{x.shape[1]}"
    worse, better = (x * np.exp(own) if by_ratio else x + own for own in (shift, -shift))
    options = {"horizon": h, "method": method, "workers": -1, "rng": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.LmcoreWarning)
        events = [
            lm.model_confidence_set(x, **options).pvalue < 0.1,
            lm.model_confidence_set(worse, **options).excluded[last],
            lm.spa_test(x, **options).pvalue < 0.05,
            lm.spa_test(better, **options).pvalue < 0.05,
        ]
    return 100 * np.mean(events, axis=1)


def cell(name: str, k: int, n: int, h: int, method: str = "low-frequency") -> str:
    """Word the `rates`."""
    return "{:.1f}/{:.0f}; {:.1f}/{:.0f}".format(*rates(losses(name, k, n, h), h, method))


def main() -> None:
    """Print or write the rates."""
    if "--wide" not in sys.argv:
        head = ["Losses", *(f"{k}, {n}, {h}" for k, n, h in CELLS), "Bootstrap: 5, 500, 1"]
        rows = [
            [name, *(cell(name, *own) for own in CELLS), cell(name, *CELLS[0], "bootstrap")]
            for name in (*DESIGNS, *POSITIVE)
        ]
        write_table("many-forecasts.md", [head, *rows])
        return
    for name, h in itertools.product((*DESIGNS, *POSITIVE), (1, 5, 22)):
        for n in (250, 1000):
            cells = (f"{cell(name, k, n, h):>20}" for k in (2, 3, 5, 10, 20))
            print(f"{name[:24]:<24}{n:>5}{h:>3}", *cells, flush=True)


if __name__ == "__main__":
    main()
