"""Fit the priors of the low-frequency and loss-ratio tests, and write their header.

./dev prior [mean-1] [mean-h] [ratio-1] [ratio-h] fits the tables that are named, or all four: for
one step ahead, and for more. ./dev prior trade prints what some limits cost in power.

A prior maximises the mean power over many designs, subject to limits on the size in each, as in
Elliott, Mueller and Watson (2015). Rejection is smoothed, so that a quasi-Newton method applies.
./dev sizes judges the result, on other seeds and on designs that are not used here.
A table takes up to half an hour and 16 GB.
"""

import itertools
import sys
import textwrap
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

import loss_ratio_oracle
import low_frequency_oracle as oracle
import numpy as np
from designs import DESIGNS, Floats, shift_of
from loss_designs import PAIRS
from scipy import optimize, special

Key = tuple[str, int, int, float]  # the design, n, h and d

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
# Beyond one step, the overlap may be less than the horizon says. These have their own limit at 5%.
WITH_HORIZON = {
    "No overlap": {0.0: 0.058, 0.2: 0.065, 0.4: 0.085},
    "Less overlap": {0.2: 0.065, 0.4: 0.085},
    "No overlap, plus noise": {0.4: 0.14},
    "Repeated, plus noise": {0.0: 0.065, 0.2: 0.11, 0.4: 0.108},
}
# More lengths for those: a few months to a year of hours, and of days.
CALENDARS = ((1400, 24), (2400, 24), (4400, 24), (8760, 24), (2500, 7), (7000, 7))
LENGTHS = (20, 30, 50, 100, 250, 500, 1000, 2000, 4000)
HORIZONS = (
    (24, 8), (40, 4), (60, 3), (100, 4), (100, 12), (250, 2), (250, 12), (500, 5), (500, 12),
    (1000, 5), (1000, 22), (2000, 22), (4000, 22),
)  # fmt: skip
# So long that they have fewer samples, and only d = 0, 0.2 and 0.4.
LONG = ((8000, 5), (17_000, 24))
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

# For the loss-ratio test: the limit at 5% by design and d. None marks a design for power alone.
PLAIN, HIDDEN, BEYOND = 0.06, 0.106, 0.16
FITTED_PAIRS: dict[str, dict[float, float | None]] = {
    "Common volatility": {0.0: PLAIN, 0.2: PLAIN, 0.4: PLAIN},
    "Biased": {0.0: PLAIN, 0.2: PLAIN, 0.3: PLAIN, 0.4: PLAIN, 0.45: BEYOND},
    "Biased, absolute errors": {0.4: PLAIN},
    "Biased by 0.6": {0.4: 0.066},
    "Biased by 1": {0.4: 0.09},
    "Independent": {0.0: PLAIN, 0.4: PLAIN},
    "Independent, AR part 0.7": {0.0: PLAIN, 0.3: PLAIN},
    "Heavy tails": {0.0: PLAIN},
    "Own volatility": {0.2: HIDDEN, 0.3: HIDDEN, 0.4: HIDDEN},
    "Own volatility, weak": {0.4: 0.118},
    "Slow against noisy": {0.2: HIDDEN, 0.4: HIDDEN},
    "Storms": {0.0: 0.08, 0.3: 0.08},
    "Smooth": {0.0: PLAIN, 0.2: PLAIN, 0.4: PLAIN, 0.45: BEYOND},
    "Smooth, AR part 0.7": {0.0: PLAIN, 0.4: 0.09},
    "Stale": {0.1: None, 0.25: None, 0.4: None},
    "Biased, no overlap": {0.4: PLAIN},
    "Own volatility, no overlap": {0.4: HIDDEN},
    "Smooth, no overlap": {0.4: PLAIN},
}
# Beyond one step, a fit with these limits, or with the terms for each overlap, followed its own
# lengths too closely, and rejected 10% of biased pairs between them.
ONE_STEP_ONLY, OVERLAP_TERMS = ("Biased by 0.6", "Own volatility, weak"), 6
PAIR_LENGTHS = (20, 30, 60, 100, 250, 500, 1000, 2000, 4000, 16_000)
PAIR_HORIZONS = (
    (40, 4), (60, 2), (60, 4), (60, 12), (60, 24), (120, 4), (120, 12), (240, 24), (250, 2),
    (250, 6), (500, 24), (600, 12), (1000, 2), (1000, 5), (1000, 24), (4000, 22), *LONG,
)  # fmt: skip
# Power counts at so many standard deviations of the log ratio, and at a glaring ratio.
DEVIATIONS, GLARING = (2.5, 4.0), 5.0


class Cell(NamedTuple):
    """One design, reduced to what the p-values of any prior need."""

    key: Key
    limits: Floats
    floor: float
    # The likelihood by series and model, and it times the p-value: at zero, and at the shift.
    null: Floats
    shifted: Floats

    @classmethod
    def of_mean(cls, key: Key, limits: tuple[float, ...]) -> "Cell":
        """Draw the series of a design."""
        name, n, h, d = key
        floor = dict(zip((0, 0.2, 0.4), FLOORS.get((name, n, h), ()), strict=False)).get(d, 0) / 100
        size = 12_000 if floor else (10_000 if d > 0.3 else 4000) * (3 if h == 1 else 2) // 3
        z = DESIGNS[name](n, d, h, size // (2 if n > 4000 else 1), _generator(key))
        means = z.mean(axis=1)
        shifted = (means + shift_of(z))[: size if floor else 600 if d <= 0.4 else 1]
        return cls(key, np.array(limits), floor, *_terms(z, h, means, shifted))

    @classmethod
    def of_ratio(cls, key: Key, limit: float | None) -> "Cell":
        """Draw the pairs of a design."""
        name, n, h, d = key
        size, rng = 600 if limit is None else 8000 if d >= 0.3 else 4000, _generator(key)
        pieces = [
            loss_ratio_oracle.influence(*PAIRS[name](n, d, h, 200, rng))
            for _ in range(size // (400 if n > 4000 and limit else 200))
        ]
        g, u = map(np.concatenate, zip(*pieces, strict=True))
        shifts = [
            *(np.sqrt(np.mean(g**2)) * np.array(DEVIATIONS) if limit else ()),
            np.log(GLARING),
        ]
        shifted = g[:600] + np.resize(np.outer(shifts, [1, -1] if limit else [1]), 600)
        distances = map(loss_ratio_oracle.stretched, (g, shifted))
        limits = (0.02, PLAIN, 0.12) if limit == PLAIN else (1, limit or 1, 1)
        return cls(key, np.array(limits), 0.0, *_terms(u, h, *distances))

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


def _generator(key: Key) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(key).encode()))


def _terms(z: Floats, h: int, null: Floats, shifted: Floats) -> tuple[Floats, Floats]:
    """Give a cell's arrays, from the distances that its first series have from the hypothesis."""
    size, n = z.shape
    likelihood, errors = (
        part[..., : oracle.STATIONARY.size].reshape(size, -1) for part in oracle.models(z, h)
    )
    likelihood = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
    grid = (np.arange(8192) + 0.5) / 8192
    tails = 2 * special.stdtr(oracle.count(n, h), -grid / (1 - grid))

    def terms(distances: Floats) -> Floats:
        t = abs(distances[:, None]) / errors[: distances.size]
        pvalues = tails[(t / (1 + t) * grid.size).astype(int)]
        both = likelihood[: distances.size] * [np.ones_like(t), pvalues]
        return np.where(both > 1e-14, both, 0).astype(np.float32)

    at_null = terms(null)
    likeliest = np.argsort(at_null[1].sum(axis=1) / at_null[0].sum(axis=1))[: int(KEPT * size)]
    return at_null[:, likeliest].copy(), terms(shifted)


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


def mean_cells(further: bool) -> Iterator[Cell]:
    """Simulate the designs of the low-frequency test."""
    shapes = (*HORIZONS, *LONG) if further else [(n, 1) for n in LENGTHS]
    for (n, h), name in itertools.product(shapes, FITTED):
        for d in FITTED[name]:
            too_short = (name == "Two time scales" and n < 250) or (
                d > 0.45 and oracle.count(n, h) < 100
            )
            too_long = (n, h) in LONG and d not in (0.0, 0.2, 0.4)
            if not (too_short or too_long or (further and name.startswith("DGP"))):
                limits = NOISY if name == "Plus noise" else NEAR_THE_EDGE.get(d, USUAL)
                yield Cell.of_mean((name, n, h, d), limits)
    for (n, h), name in itertools.product((*shapes, *CALENDARS), WITH_HORIZON if further else ()):
        for d, limit in WITH_HORIZON[name].items():
            yield Cell.of_mean((name, n, h, d), (1, limit, 1))


def ratio_cells(further: bool) -> Iterator[Cell]:
    """Simulate those of the loss-ratio test."""
    shapes = PAIR_HORIZONS if further else [(n, 1) for n in PAIR_LENGTHS]
    for (n, h), name in itertools.product(shapes, FITTED_PAIRS):
        for d, limit in FITTED_PAIRS[name].items():
            if not (name in ONE_STEP_ONLY if further else name.endswith("no overlap")):
                yield Cell.of_ratio((name, n, h, d), limit)


def fitted(simulated: list[Cell], iterations: int = 250, unused: int = 0) -> Floats:
    """Give the coefficients by knot and feature. The last ``unused`` features stay at zero."""
    shape = (oracle.KNOTS.size, oracle.features().shape[-1])

    def objective(flat: Floats) -> tuple[float, Floats]:
        table = flat.reshape(shape)
        steps = np.diff(table, axis=0)
        value = ROUGHNESS * np.sum(steps**2) + RIDGE * flat @ flat
        gradient = 2 * RIDGE * table - 2 * ROUGHNESS * np.diff(steps, axis=0, prepend=0, append=0)
        for cell in simulated:
            own, slope = cell.loss(table, (cell.key[3] <= 0.4) / len(simulated))
            value, gradient = value + own, gradient + slope
        gradient[:, shape[1] - unused :] = 0
        return 1000 * value, 1000 * gradient.ravel()

    options = {"maxiter": iterations, "maxcor": 50}
    found = optimize.minimize(
        objective, np.zeros(shape).ravel(), jac=True, method="L-BFGS-B", options=options
    )
    return found.x.reshape(shape)


def write_header(place: int, table: Floats) -> None:
    """Replace one table where the kernel and the oracle read them."""
    tables = oracle.coefficients()
    tables[place] = table
    rows = (", ".join(f"{value:.2f}" for value in row) for row in np.concatenate(tables))
    body = "".join(
        textwrap.fill(f"{{{row}}},", 100, initial_indent="  ", subsequent_indent="   ") + "\n"
        for row in rows
    )
    count, knots, features = tables.shape
    oracle.PRIOR.write_text(
        "// Written by tools/fit_low_frequency.py. Each table has a row for each knot of q.\n"
        "// low_frequency_models.cpp says what the tables and the columns are.\n"
        "#pragma once\n\nnamespace lmcore {\n\n// clang-format off\n"
        f"inline constexpr double kLowFrequencyPrior[{count} * {knots}][{features}] = {{\n"
        f"{body}}};\n"
        "// clang-format on\n\n}  // namespace lmcore\n"
    )


def print_trade(n: int = 1000) -> None:
    """Fit the ratio's prior for one length, without some limits, and judge it on fresh pairs."""
    cells = [
        Cell.of_ratio((name, n, 1, d), limit)
        for name, limits in FITTED_PAIRS.items()
        for d, limit in limits.items()
        if not name.endswith("no overlap")
    ]
    rng, judged = np.random.default_rng(1), {}
    for name, d, ratio in (
        ("Own volatility", 0.4, 1),
        ("Biased by 1", 0.4, 1),
        ("Biased", 0.2, 1.5),
        ("Stale", 0.25, 5),
    ):
        g, u = loss_ratio_oracle.influence(*PAIRS[name](n, d, 1, 4000, rng))
        distances = loss_ratio_oracle.stretched(g + np.log(ratio))
        judged[f"{name}, d = {d}, ratio {ratio}"] = _terms(u, 1, distances, distances)[1]
    for without in ((), ("Own volatility",), ("Biased by",)):
        table = fitted([cell for cell in cells if not cell.key[0].startswith(without)], 120)
        terms = oracle.knot_weights(oracle.count(n, 1)) @ table
        prior = special.softmax(oracle.features()[0] @ terms).ravel()
        rates = {name: np.mean(x[1] @ prior < 0.05 * x[0] @ prior) for name, x in judged.items()}
        print(f"Without {without}:", *(f"{name}: {x:.1%}" for name, x in rates.items()), sep="\n  ")


def main(names: list[str]) -> None:
    """Fit and write the tables."""
    known = ["mean-1", "mean-h", "ratio-1", "ratio-h"]
    for place in [known.index(name) for name in names or known]:
        prior, further = oracle.TABLES[place]
        if prior == "mean":
            write_header(place, fitted(list(mean_cells(further))))
        else:
            write_header(place, fitted(list(ratio_cells(further)), unused=OVERLAP_TERMS))


if __name__ == "__main__":
    if sys.argv[1:] == ["trade"]:
        print_trade()
    else:
        main(sys.argv[1:])
