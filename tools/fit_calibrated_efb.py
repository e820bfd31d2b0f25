"""Search for the constants of the calibrated EFB test: ./dev fit calibrated.

They minimise the mean squared error of the log size, over three levels and a grid of stationary
FI(d). Rejection is smoothed, so that Gauss-Newton steps apply. What is found is judged beside the
library's constants on fresh seeds, and printed; nothing is written. It takes three minutes.

The original search was not kept. This one follows the manual's account of it, and comes close to
the library's constants without finding them exactly. Its three starts end at nearly one point:

               weights              shifts            bends                 objective, fresh seeds
    library    0.786 0.128 0.086    0.42 1.86 4.39    0.377 0.0014 0.045    0.0074
    found      0.792 0.105 0.103    0.36 1.94 4.26    0.365 0.0005 0.057    0.0063

The gap in the objective has a standard error of 0.0002. The sizes differ by up to 0.4 points.
"""

import itertools
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from designs import Floats
from fitting import gain, rejects, with_error
from scipy import optimize, special

import lmcore as lm

PAGE = Path(__file__).parents[1] / "docs" / "choosing-a-test.md"
LEVELS = np.array([0.01, 0.05, 0.1])
LENGTHS, MEMORIES = (250, 500, 1000, 2000, 6000), (0.0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.45)
# A block has so many series for each n and d. The search and the judging have their own seeds.
BLOCK, FIT_SEEDS, FRESH_SEEDS = 10_000, range(2), range(2, 8)
SMOOTHING, MOST_STEPS = 0.05, 40
# The shifts and the bend to start from, at equal weights. Equal shifts would never part.
STARTS = (((-1, 0, 1), 0.1), ((0, 1, 2), 0.01), ((0, 2, 4), 1.0))


def shipped() -> Floats:
    """Give the library's weight, shift and bend, by component. A test holds the manual to them."""
    table = PAGE.read_text("utf-8").partition("| Weight | Shift | Bend |")[2].partition("\n\n")[0]
    return np.array(re.findall(r"-?\d[\d.]*", table), float).reshape(-1, 3)


class Cell(NamedTuple):
    """Series of one length, reduced to what the p-values of any constants need."""

    statistic: Floats
    d: Floats
    error: Floats

    @classmethod
    def of(cls, z: Floats) -> "Cell":
        """Run EFB and local Whittle, with their defaults."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lm.LmcoreWarning)
            test, memory = lm.mean_test(z, "efb"), lm.local_whittle(z)
        return cls(abs(test.statistic), memory.d, np.minimum(memory.se, 0.15))

    def pvalues(self, components: Floats) -> Floats:
        """Give the two-sided p-values, as docs/choosing-a-test.md defines them."""
        weights, shifts, bends = components.T
        room = 0.5 - self.d - shifts[:, None] * self.error
        d = 0.5 - (room + np.sqrt(room**2 + 4 * bends[:, None] * self.error)) / 2
        null = lm.fixed_b("bartlett", 0.6, np.clip(d, -0.49, 0.4999))
        return 2 * weights @ null.sf(self.statistic)


def block(seed: int) -> list[Cell]:
    """Simulate each n and d."""
    grid = enumerate(itertools.product(LENGTHS, MEMORIES))
    return [
        Cell.of(lm.simulate.arfima(n, d, size=BLOCK, rng=np.random.default_rng([seed, place])))
        for place, (n, d) in grid
    ]


def sizes(cells: list[Cell], components: Floats, smoothing: float = 0.0) -> Floats:
    """Give the rejection rates by cell and level."""
    found = (rejects(cell.pvalues(components), LEVELS[:, None], smoothing) for cell in cells)
    return np.array([own.mean(axis=1) for own in found])


def objective(rates: Floats) -> float:
    """Give the mean squared error of the log size."""
    return float(np.mean(np.log(rates / LEVELS) ** 2))


def fitted(blocks: list[list[Cell]], shifts: tuple[float, ...], bend: float) -> Floats:
    """Search from one start. The weights add up to one, which leaves eight free numbers."""

    def components(free: Floats) -> Floats:
        return np.column_stack([special.softmax([0, *free[:2]]), free[2:5], np.exp(free[5:])])

    def errors(free: Floats) -> Floats:
        rates = np.mean([sizes(cells, components(free), SMOOTHING) for cells in blocks], axis=0)
        return np.log(rates / LEVELS).ravel()

    start = [0, 0, *shifts, *np.log([bend] * 3)]
    found = optimize.least_squares(errors, start, bounds=(-12, 12), ftol=1e-4, max_nfev=MOST_STEPS)
    print(f"After {found.nfev} evaluations: {found.message}", flush=True)
    return components(found.x)[np.argsort(found.x[2:5])]


def main() -> None:
    """Search from each start, and print the results beside the library's constants."""
    blocks = [block(seed) for seed in FIT_SEEDS]
    candidates = {"shipped": shipped()}
    for shifts, bend in STARTS:
        candidates[f"from the shifts {shifts} and the bend {bend}"] = fitted(blocks, shifts, bend)
    fresh = np.array(
        [[sizes(cells, own) for own in candidates.values()] for cells in map(block, FRESH_SEEDS)]
    )
    for place, (name, components) in enumerate(candidates.items()):
        in_search = objective(np.mean([sizes(cells, components) for cells in blocks], axis=0))
        gap = gain(objective, fresh, place)
        print(f"\n{name}\n  weight   shift    bend")
        for row in components:
            print("{:8.3f}{:8.2f}{:8.4f}".format(*row))
        print(f"objective on the search's seeds {in_search:.4f}")
        print(f"on fresh seeds {with_error(objective, fresh[:, place])}; less shipped {gap}")
        print("size in percent at 1, 5 and 10%\n n \\ d", *(f"{d:>14}" for d in MEMORIES))
        table = 100 * fresh[:, place].mean(axis=0).reshape(len(LENGTHS), len(MEMORIES), -1)
        for n, row in zip(LENGTHS, table, strict=True):
            print(f"{n:6}", *("{:5.1f}{:4.1f}{:5.1f}".format(*own) for own in row))


if __name__ == "__main__":
    main()
