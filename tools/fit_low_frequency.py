"""Fit the prior of the low-frequency test, and write its header: ./dev prior.

The prior maximises the mean power over many designs, subject to limits on the size in each, as in
Elliott, Mueller and Watson (2015). Rejection is smoothed, so that a quasi-Newton method applies.
tools/size_and_power.py judges the result, on other seeds and on designs that are not used here.
It takes about four minutes and 14 GB on two cores.
"""

import itertools
import textwrap
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import low_frequency_oracle as oracle
import numpy as np
from designs import DESIGNS, Floats, shift_of
from scipy import optimize, special

LEVELS = np.array([0.01, 0.05, 0.1])
# Limits on the size at those levels, with room for the error of the simulation.
USUAL, NOISY = (0.016, 0.058, 0.11), (1, 0.11, 1)
NEAR_THE_EDGE = {0.45: (1, 0.082, 1), 0.475: (1, 0.13, 1)}
SMOOTHING, SIZE_PENALTY, FLOOR_PENALTY, ROUGHNESS, RIDGE = 0.1, 150.0, 20.0, 2e-5, 3e-6
# The share of the null samples that is kept; under any prior, the others hardly ever reject.
KEPT = 0.4
# The designs, with their values of d.
FITTED = {
    "FI(d)": (0.0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.475),
    "AR part -0.5": (0.0, 0.1, 0.2, 0.3, 0.4, 0.45),
    "AR part 0.5": (0.0, 0.2, 0.3, 0.4, 0.45),
    "AR part 0.8": (0.0, 0.2, 0.4, 0.45),
    "Plus noise": (0.0, 0.2, 0.4, 0.45),
    "Changing variance": (0.0, 0.2, 0.4),
    "Squared errors": (0.0, 0.2, 0.3, 0.4),
    "Absolute errors": (0.2, 0.4),
    "Two time scales": (0.0, 0.2),
    "DGP1, QLIKE": (0.4,),
}
LENGTHS = (20, 30, 50, 100, 250, 500, 1000, 2000, 4000)
HORIZONS = (
    (24, 8), (40, 4), (60, 3), (100, 4), (100, 12), (250, 2), (250, 12), (500, 5), (500, 12),
    (1000, 5), (1000, 22), (2000, 22), (4000, 22),
)  # fmt: skip
# The least power in percent at d = 0, 0.2 and 0.4: that of a prior set by hand, or of the
# calibrated EFB test if that is higher.
FLOORS = {
    ("FI(d)", 30, 1): (7, 21, 60),
    ("FI(d)", 100, 1): (40, 36, 48),
    ("FI(d)", 250, 1): (71, 59, 44),
    ("FI(d)", 1000, 1): (85, 71, 44),
    ("AR part 0.5", 1000, 1): (71, 58, 24),
    ("AR part 0.8", 1000, 1): (30, 29, 51),
    ("AR part -0.5", 250, 1): (73, 65, 50),
    ("Plus noise", 1000, 1): (86, 85, 91),
    ("Changing variance", 1000, 1): (81, 69, 43),
    ("Squared errors", 1000, 1): (86, 79, 68),
    ("Squared errors", 1000, 5): (81, 74, 54),
    ("Squared errors", 4000, 22): (80, 80, 69),
    ("FI(d)", 100, 4): (14, 18, 45),
    ("FI(d)", 250, 12): (14, 21, 45),
    ("FI(d)", 1000, 22): (56, 41, 42),
    ("FI(d)", 4000, 22): (91, 77, 55),
}


class Cell(NamedTuple):
    """One design, reduced to what the p-values of any prior need."""

    key: tuple[str, int, int, float]
    limits: Floats
    floor: float
    # The likelihood by series and model, and it times the p-value: at zero, and at the shift.
    null: Floats
    shifted: Floats

    @classmethod
    def simulated(cls, name: str, n: int, h: int, d: float, limits: tuple[float, ...]) -> "Cell":
        """Draw its series."""
        rng = np.random.default_rng(zlib.crc32(repr((name, n, h, d)).encode()))
        floor = dict(zip((0, 0.2, 0.4), FLOORS.get((name, n, h), ()), strict=False)).get(d, 0) / 100
        size = 12_000 if floor else (10_000 if d > 0.3 else 4000) * (3 if h == 1 else 2) // 3
        z = DESIGNS[name](n, d, h, size, rng)
        likelihood, errors = (
            part[..., : oracle.STATIONARY.size].reshape(size, -1) for part in oracle.models(z, h)
        )
        likelihood = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
        grid = (np.arange(8192) + 0.5) / 8192
        tails, means = 2 * special.stdtr(oracle.count(n, h), -grid / (1 - grid)), z.mean(axis=1)

        def terms(shift: float, count: int) -> Floats:
            t = abs(means[:count, None] + shift) / errors[:count]
            both = likelihood[:count] * [
                np.ones_like(t),
                tails[(t / (1 + t) * grid.size).astype(int)],
            ]
            return np.where(both > 1e-14, both, 0).astype(np.float32)

        null = terms(0, size)
        likeliest = np.argsort(null[1].sum(axis=1) / null[0].sum(axis=1))[: int(KEPT * size)]
        shifted = terms(shift_of(z), size if floor else 600 if d <= 0.4 else 1)
        return cls((name, n, h, d), np.array(limits), floor, null[:, likeliest].copy(), shifted)

    def loss(self, table: Floats, power_weight: float) -> tuple[float, Floats]:
        """Give what the cell adds to the objective, and the gradient in the table."""
        _, n, h, _ = self.key
        knots = oracle.knot_weights(oracle.count(n, h))
        features = oracle.features()[: 3 if h > 1 else 1].reshape(self.null.shape[2], -1)
        prior = special.softmax(features @ (knots @ table)).astype(np.float32)
        sizes, size_gradient = _rejections(self.null, prior, LEVELS)
        excess = np.maximum(KEPT * sizes / self.limits - 1, 0) / 20
        gradient = size_gradient(SIZE_PENALTY * KEPT * excess / (10 * self.limits))
        (power,), power_gradient = _rejections(self.shifted, prior, np.array([0.05]))
        lack = max(self.floor - 0.015 - power, 0)
        gradient -= power_gradient(np.array([power_weight + 2 * FLOOR_PENALTY * lack]))
        value = SIZE_PENALTY * excess @ excess + FLOOR_PENALTY * lack**2 - power_weight * power
        return value, np.outer(knots, gradient @ features)


def _rejections(
    terms: Floats, prior: Floats, levels: Floats
) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Give the smoothed rates, and the gradient in the log prior of a weighted sum of them."""
    total, tail = (terms @ prior).astype(float) + 1e-30
    rejects = special.expit(np.log(levels[:, None] * total / tail) / SMOOTHING)

    def gradient(weights: Floats) -> Floats:
        if not weights.any():
            return np.zeros(prior.size)
        slopes = weights @ (rejects * (1 - rejects)) / np.array([total, -tail])
        slopes = np.where(abs(slopes) > 1e-12, slopes, 0).astype(np.float32).ravel()
        return slopes @ terms.reshape(slopes.size, -1) * prior / (SMOOTHING * total.size)

    return rejects.mean(axis=1), gradient


def cells(one_step: bool) -> Iterator[Cell]:
    """Simulate the designs for one of the two tables."""
    shapes = [(n, 1) for n in LENGTHS] if one_step else HORIZONS
    for name, (n, h) in itertools.product(FITTED, shapes):
        for d in FITTED[name]:
            too_short = (name == "Two time scales" and n < 250) or (
                d > 0.45 and oracle.count(n, h) < 100
            )
            if not too_short and (one_step or not name.startswith("DGP")):
                limits = NOISY if name == "Plus noise" else NEAR_THE_EDGE.get(d, USUAL)
                yield Cell.simulated(name, n, h, d, limits)


def fitted(simulated: list[Cell], iterations: int = 250) -> Floats:
    """Give the coefficients by knot and feature."""
    shape = (oracle.KNOTS.size, oracle.features().shape[-1])

    def objective(flat: Floats) -> tuple[float, Floats]:
        table = flat.reshape(shape)
        steps = np.diff(table, axis=0)
        value = ROUGHNESS * np.sum(steps**2) + RIDGE * flat @ flat
        gradient = 2 * RIDGE * table - 2 * ROUGHNESS * np.diff(steps, axis=0, prepend=0, append=0)
        for cell in simulated:
            own, slope = cell.loss(table, (cell.key[3] <= 0.4) / len(simulated))
            value, gradient = value + own, gradient + slope
        return 1000 * value, 1000 * gradient.ravel()

    options = {"maxiter": iterations, "maxcor": 50}
    found = optimize.minimize(
        objective, np.zeros(shape).ravel(), jac=True, method="L-BFGS-B", options=options
    )
    return found.x.reshape(shape)


def _table(one_step: bool) -> Floats:
    return fitted(list(cells(one_step)))


def write_header(tables: Floats) -> None:
    """Write the coefficients where the kernel and the oracle read them."""
    rows = (", ".join(f"{value:.2f}" for value in row) for row in np.concatenate(tables))
    body = "".join(
        textwrap.fill(f"{{{row}}},", 100, initial_indent="  ", subsequent_indent="   ") + "\n"
        for row in rows
    )
    knots, features = tables.shape[1:]
    oracle.PRIOR.write_text(
        "// Written by tools/fit_low_frequency.py. The rows are for each knot of q, one step\n"
        "// ahead and then further. low_frequency_models.cpp says what the columns are.\n"
        "#pragma once\n\nnamespace lmcore {\n\n// clang-format off\n"
        f"inline constexpr double kLowFrequencyPrior[2 * {knots}][{features}] = {{\n{body}}};\n"
        "// clang-format on\n\n}  // namespace lmcore\n"
    )


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        write_header(np.array(list(pool.map(_table, (True, False)))))
