"""Measure the loss-ratio test and the outlook by simulation: ./dev sizes --ratio [--wide].

It rewrites the first table of docs/loss-ratios.md. With --wide it prints many more cells instead.
The seeds are not those of the prior's fit.
"""

import sys
import warnings
import zlib

import numpy as np
from designs import Floats
from loss_designs import PAIRS
from pages import write_table

import lmcore as lm

SAMPLES, RATIOS = 5000, (1.0, 1.5, 3.0, 20.0)
ROWS = [
    ("Common volatility", 60, 1, 0.4),
    ("Common volatility", 250, 1, 0.4),
    *(("Common volatility", 1000, 1, d) for d in (0.2, 0.4)),
    ("Common volatility", 600, 12, 0.4),
    ("Biased", 60, 1, 0.4),
    *(("Biased", 1000, 1, d) for d in (0.2, 0.4, 0.45)),
    ("Biased", 600, 12, 0.4),
    ("Biased", 1000, 24, 0.4),
    ("Biased by 1", 1000, 1, 0.4),
    ("Heavy tails", 250, 1, 0.0),
    ("Independent", 250, 1, 0.0),
    *(("Own volatility", 1000, 1, d) for d in (0.2, 0.4)),
    ("Own volatility", 600, 12, 0.4),
    ("Own volatility, strong", 1000, 1, 0.4),
    ("Slow against noisy", 1000, 1, 0.4),
    ("Backtest", 500, 12, 0.4),
]


def pairs(name: str, n: int, h: int, d: float, size: int = SAMPLES) -> list[Floats]:
    """Draw them with a quarter more dates, for the outlook."""
    rng = np.random.default_rng([1, zlib.crc32(repr((name, n, h, d)).encode())])
    return PAIRS[name](n + n // 4, d, h, size, rng)


def rates(first: Floats, second: Floats, h: int, by_ratio: bool = True) -> Floats:
    """Give in percent how often a test rejects at 5%, for each true ratio."""
    tests = (
        lm.loss_ratio_test(ratio * first, second, h, workers=-1)
        if by_ratio
        else lm.mean_test(ratio * first - second, "low-frequency", horizon=h, workers=-1)
        for ratio in RATIOS
    )
    return np.array([100 * np.mean(test.pvalue < 0.05) for test in tests])


def coverage(first: Floats, second: Floats, n: int, h: int) -> float:
    """Give in percent how often the outlook's 90% interval holds the ratio that follows."""
    low, high = lm.outlook(first[:, :n], second[:, :n], h, workers=-1).interval(0.9)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = first[:, n:].mean(axis=1) / second[:, n:].mean(axis=1)
    return 100 * float(np.mean((low <= ratio) & (ratio <= high)))


def table() -> list[list[str]]:
    """Give a line for each of the rows."""
    lines = [["Losses", "n", "h", "d", "Loss-ratio test", "Test of the difference", "Outlook"]]
    for name, n, h, d in ROWS:
        first, second = pairs(name, n, h, d)
        found = (rates(first[:, :n], second[:, :n], h, by_ratio) for by_ratio in (True, False))
        cells = ["{:.1f} / {:.0f} / {:.0f} / {:.0f}".format(*own) for own in found]
        lines.append(
            [name, str(n), str(h), f"{d:g}", *cells, f"{coverage(first, second, n, h):.0f}"]
        )
    return lines


def print_wide() -> None:
    """Print the size, the power at a ratio of 3 and the coverage, for d = 0, 0.15, 0.3 and 0.4."""
    shapes = [(n, 1) for n in (60, 150, 400, 1500)]
    shapes += [(60, 3), (72, 24), (150, 6), (300, 12), (400, 2), (700, 24), (1500, 4), (2500, 12)]
    for name in (name for name in PAIRS if name != "Stale"):
        for n, h in shapes:
            cells = []
            for d in (0.0, 0.15, 0.3, 0.4):
                first, second = pairs(name, n, h, d, SAMPLES // (2 if d == 0.4 else 5))
                size, _, power, _ = rates(first[:, :n], second[:, :n], h)
                cells.append(f"{size:4.1f} {power:3.0f} {coverage(first, second, n, h):3.0f}")
            print(f"{name:<28}{n:>5}{h:>3}", *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", lm.LmcoreWarning)
    if "--wide" in sys.argv:
        print_wide()
    else:
        write_table("loss-ratios.md", table())
