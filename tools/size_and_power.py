"""Measure the size and power of the tests of the mean: ./dev sizes [--wide].

It rewrites the table in docs/choosing-a-test.md. With --wide it prints the low-frequency test on
many more designs instead. The seeds are not those of the prior's fit.
"""

import itertools
import sys
import warnings
import zlib

import numpy as np
from designs import DESIGNS, shift_of
from pages import write_table

import lmcore as lm

SAMPLES, MEMORIES = 10_000, (0.0, 0.2, 0.4)
METHODS = {
    "Low-frequency": "low-frequency",
    "Calibrated EFB": "efb-calibrated",
    "EFB": "efb",
    "MAC": "mac",
    "Fixed-b": "fixed-b",
    "HAC": "hac",
    "HLN": "hln",
    "DM": "dm",
}
ROWS = [
    *(("FI(d)", n, 1) for n in (30, 100, 250, 1000)),
    ("AR part 0.5", 1000, 1),
    ("AR part 0.8", 1000, 1),
    ("AR part -0.5", 250, 1),
    ("Plus noise", 1000, 1),
    ("Changing variance", 1000, 1),
    *(("Squared errors", n, h) for n, h in ((1000, 1), (1000, 5), (4000, 22))),
    *(("FI(d)", n, h) for n, h in ((100, 4), (250, 12), (1000, 22), (4000, 22))),
    ("No overlap", 250, 12),
    ("Repeated, plus noise", 8760, 24),
    ("Backtest", 500, 12),
]


def pvalues(
    name: str, n: int, h: int, d: float, methods: list[str], size: int = SAMPLES
) -> np.ndarray:
    """Give them by method, under the null and under the shift, and by series."""
    rng = np.random.default_rng([1, zlib.crc32(repr((name, n, h, d)).encode())])
    z = DESIGNS[name](n, d, h, size, rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.LmcoreWarning)
        return np.array(
            [
                [
                    lm.mean_test(z, method, horizon=h, null_mean=mean, workers=-1).pvalue
                    for mean in (0, -shift_of(z))
                ]
                for method in methods
            ]
        )


def table() -> list[list[str]]:
    """Give size/power in percent at the 5% level."""
    lines = [["Process", "n", "h", "d", *METHODS]]
    for (name, n, h), d in itertools.product(ROWS, MEMORIES):
        rates = 100 * np.mean(pvalues(name, n, h, d, list(METHODS.values())) <= 0.05, axis=-1)
        head = ["", "", ""] if d else [name, str(n), str(h)]
        lines.append([*head, f"{d:g}", *(f"{size:.1f}/{power:.0f}" for size, power in rates)])
    return lines


def print_wide() -> None:
    """Print the sizes at 1, 5 and 10% and the power, for d = 0, 0.15, 0.3, 0.4 and 0.45."""
    for name in DESIGNS:
        shapes = [(n, 1) for n in (20, 70, 250, 2000)]
        if not name.startswith("DGP"):
            shapes += [(60, 3), (400, 12), (2000, 22)]
        for n, h in shapes:
            cells = []
            for d in (0.0, 0.15, 0.3, 0.4, 0.45):
                null, shifted = pvalues(name, n, h, d, ["low-frequency"], SAMPLES // 2)[0]
                sizes = (f"{100 * np.mean(null <= level):4.1f}" for level in (0.01, 0.05, 0.1))
                cells.append(f"{' '.join(sizes)} /{100 * np.mean(shifted <= 0.05):3.0f}")
            print(f"{name:<20}{n:>5}{h:>3}", *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--wide"]:
        print_wide()
    else:
        write_table("choosing-a-test.md", table())
