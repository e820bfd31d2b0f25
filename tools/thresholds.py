"""Measure what the thresholds of the warnings and hints do: ./dev fit thresholds.

It searches for nothing, and prints false alarms and hits in percent. It takes four minutes.
"""

import warnings
import zlib
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from designs import DESIGNS, Floats, Generator, average

import lmcore as lm

MEMORIES = [("FI(d)", 0.2), ("FI(d)", 0.4)]
# Most cells have so many samples; cheap ones and rare events have a multiple.
SAMPLES = 500
PEAK_WORDS, ARMA_WORDS = "seasonal peak", "short-run dynamics can account"


def seeded(*key: object) -> Generator:
    """Give each cell its own draws."""
    return np.random.default_rng(zlib.crc32(repr(key).encode()))


def show(name: str, values: Iterable[object], form: str = ".1f") -> None:
    """Print a row."""
    texts = (value if isinstance(value, str) else format(value, form) for value in values)
    print(f"{name:<40}", *(f"{text:>10}" for text in texts), flush=True)


def percent(decide: Callable[[Floats], object], samples: Floats) -> float:
    """Give how often the decision is true."""
    return 100 * float(np.mean([bool(decide(sample)) for sample in samples]))


def warns(test: Callable[[Floats], object], x: Floats) -> bool:
    """Tell whether the test warns of long memory."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        test(x)
    return any(own.category is lm.LongMemoryWarning for own in caught)


def verdict_has(words: str, y: Floats) -> bool:
    """Tell whether the verdict of the memory report has these words."""
    return words in lm.memory_report(y).verdict


def whittle_errors() -> None:
    """Compare 1 + 4/m with the spread of local Whittle in white noise."""
    counts = np.array([4, 8, 15, 27, 63, 144])
    z = average(1000, 0, 1, 100 * SAMPLES, seeded("errors"))
    scaled = np.array([2 * m**0.5 * lm.local_whittle(z, m).d for m in counts.tolist()])
    print()
    show("Local Whittle over 1/(2 sqrt m); m =", counts, "d")
    show("1 + 4/m", 1 + 4 / counts, ".2f")
    show("standard deviation", scaled.std(axis=1), ".2f")
    show("99% quantile over 2.33", np.quantile(scaled, 0.99, axis=1) / 2.33, ".2f")
    show("above 2.33", 100 * np.mean(scaled > 2.33, axis=1))
    show("above 2.33 (1 + 4/m)", 100 * np.mean(2.33 * (1 + 4 / counts) < scaled.T, axis=0))


def long_memory_warning() -> None:
    """Try single series, batches and sets of models."""
    processes = [("FI(d)", 0), ("AR part 0.5", 0), ("AR part 0.8", 0), *MEMORIES]
    print()
    show("LongMemoryWarning", ["d = 0", "AR 0.5", "AR 0.8", "d = 0.2", "d = 0.4"])
    single = partial(lm.mean_test, method="ewc")
    of_set = partial(lm.spa_test, method="bootstrap", draws=100, rng=1)
    cases = [
        *(("series", single, 1, n, h) for n, h in ((100, 1), (500, 1), (2000, 1), (2000, 22))),
        *(("series", single, k, 500, 1) for k in (4, 20)),
        *(("models", of_set, k, 500, 1) for k in (3, 5, 20)),
    ]
    for what, test, k, n, h in cases:
        draws = (
            DESIGNS[name](n, d, h, 2 * SAMPLES * k, seeded(what, k, n, h, name, d)).reshape(
                -1, k, n
            )
            for name, d in processes
        )
        decide = partial(warns, partial(test, horizon=h))
        show(f"{k} {what}, n = {n}, h = {h}", (percent(decide, x) for x in draws))


def overlap_hint() -> None:
    """Give `compare` a differential, and no horizon."""

    def hinted(z: Floats) -> object:
        return lm.compare(0 * z, [z, 0 * z], loss=lambda _, forecast: forecast).overlapping

    horizons = (1, 2, 5, 22)
    print()
    show("Hint of a missing horizon; the true h =", horizons, "d")
    for n in (100, 1000):
        for name, d in [("FI(d)", 0), *MEMORIES, ("AR part 0.5", 0), ("Squared errors", 0.2)]:
            draws = (
                DESIGNS[name](n, d, h, SAMPLES, seeded("hint", n, name, d, h)) for h in horizons
            )
            show(f"{name}, d = {d}, n = {n}", (percent(hinted, z) for z in draws))


def peak_tail(x: Floats) -> Floats:
    """Give the chance that one of 25 independent exponentials exceeds x > 1 times their median.

    The median is then the 13th smallest of the other 24, which is a sum of independent exponentials
    with the means 1/24 to 1/12. The chance is its Laplace transform at x.
    """
    return 1 / np.prod(1 + np.divide.outer(x, np.arange(12, 25)), axis=-1)


def seasonal_peaks() -> None:
    """Compare the tail (1 + x/19)^-13 with the exact one, and look for a cycle of 12."""
    lengths = np.array([100, 500, 2000])
    thresholds = 19 * ((lengths // 2 / 0.002) ** (1 / 13) - 1)
    print()
    show("Seasonal peaks; n =", lengths, "d")
    show("threshold", thresholds)
    show(
        "false peaks by the exact tail; aim 0.2",
        100 * (lengths // 2) * peak_tail(thresholds),
        ".2f",
    )
    for d, amplitude, times in ((0, 0, 4), (0.4, 0, 4), (0.4, 0.5, 1)):
        draws = (
            average(n, d, 1, times * SAMPLES, seeded("peaks", n, d, amplitude))
            + amplitude * np.cos(np.pi / 6 * np.arange(n))
            for n in lengths.tolist()
        )
        found = (percent(partial(verdict_has, PEAK_WORDS), z) for z in draws)
        show(f"d = {d}, amplitude {amplitude}", found, ".2f")


def arma_choice(y: Floats) -> tuple[bool, bool]:
    """Tell whether BIC prefers an ARMA model, and whether n (1 - sum of its AR part) exceeds 15."""
    short = lm.fit_arfima(y, "bic", "bic", d=0.0, max_p=2, max_q=1, residuals=False)
    long = lm.fit_arfima(y, "bic", "bic", max_p=1, max_q=1, bounds=(0.0, 1.5), residuals=False)
    return short.bic < long.bic, y.size * (1 - np.sum(short.ar)) > 15


def arma_explanation() -> None:
    """Count the ARMA explanations, without and with the bound on the root."""
    processes = {
        "random walk": lambda n, rng: average(n, 0, 1, SAMPLES, rng).cumsum(axis=1),
        "FI(0.8)": lambda n, rng: average(n, -0.2, 1, SAMPLES, rng).cumsum(axis=1),
        "FI(0.4)": lambda n, rng: average(n, 0.4, 1, SAMPLES, rng),
        **{
            f"AR {ar}": lambda n, rng, ar=ar: average(n, 0, 1, SAMPLES, rng, ar=[ar])
            for ar in (0.5, 0.9, 0.98)
        },
    }
    print()
    show("ARMA explanation", ["BIC alone", "15/n alone", "both", "verdict"])
    for n in (250, 1000):
        for name, draw in processes.items():
            z = draw(n, seeded("arma", n, name))
            by_bic, forgets = np.array([arma_choice(y) for y in z]).T
            own = 100 * np.mean([by_bic, forgets, by_bic & forgets], axis=1)
            show(f"{name}, n = {n}", [*own, percent(partial(verdict_has, ARMA_WORDS), z)])


def main() -> None:
    """Print each table."""
    warnings.simplefilter("ignore", lm.LmcoreWarning)
    whittle_errors()
    long_memory_warning()
    overlap_hint()
    seasonal_peaks()
    arma_explanation()


if __name__ == "__main__":
    main()
