"""Search for the starting prior of the procedures for many forecasts: ./dev fit many.

The weights maximise the mean power of the set and of SPA on the designs of many_forecasts.py, less
a penalty on sizes beyond their limits. The ranges of d, and the end at 0.47, are taken as given.
Rejection is smoothed, so that Gauss-Newton steps apply. What is found is judged beside the
library's weights on fresh seeds, and printed; nothing is written. It takes ten minutes and over
3 GB.

This does not reproduce the library's weights. The original search and its limits were not kept, so
two sets of limits are tried. The "single limits" are those of fit_low_frequency.py. "Same size"
allows the level or the size under the library's weights, whichever is larger: it cannot confirm
those weights, and only shows how much power they leave unused.

                                        library    single limits    same size
    d < 0.1                             0.2        0.0018           0.90
    d >= 0.3                            0.75       1.4              2.5
    d = 0.45                            11.5       21               39
    d = 0.47                            1.15       0.023            3.9
    noise 1                             1.6        0.93             1.8
    noise 3                             0.22       0.0003           0.067
    other shapes                        0.002      0.05             0.0065
    mean power in percent               82.4       +2.14 (0.04)     +0.25 (0.02)
    size of the set at 10%, d = 0.45    9.5        13.5             9.9

The last row is for five models and n = 500. Standard errors are in brackets.
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

import low_frequency_oracle as oracle
import numpy as np
from designs import Floats
from fit_low_frequency import NEAR_THE_EDGE, NOISY, SIZE_PENALTY, SMOOTHING, USUAL
from fitting import gain, rejects, with_error
from many_forecasts import DESIGNS, GAP, losses
from scipy import optimize, special

SOURCE = oracle.PRIOR.with_name("low_frequency_models.cpp")
# The weights that are searched for. Those of d from 0.1 and of the plain shape are 1.
NAMES = ("d < 0.1", "d >= 0.3", "d = 0.45", "d = 0.47", "noise 1", "noise 3", "other shapes")
LEVELS = np.array([0.1, 0.05])  # of the set, and of SPA
# By the number of models and n, the samples in a block.
SAMPLES = {(5, 250): 2000, (5, 500): 2000, (20, 500): 400}
CELLS = list(itertools.product(DESIGNS, SAMPLES))
# The manual's table has the seed 1.
FIT_SEED, FRESH_SEEDS = 2, range(3, 8)
STEP, MOST_STEPS, TAIL_POINTS = 0.01, 20, 1 << 18


def shipped() -> Floats:
    """Give the library's weights, in the order of NAMES."""
    body = SOURCE.read_text("utf-8").partition("double many_models_weight")[2].partition("\n}")[0]
    numbers = map(float, re.findall(r"(?:[?:]|return) ([\d.]+)", body))
    _, last, edge, high, _, low, other, _, noise, more_noise = numbers
    return np.array([low, high, edge, last, noise, more_noise, other])


def starting_prior(weights: Floats, k: int, n: int, h: int) -> Floats:
    """Give the prior of k models, by overlap, shape and d in one axis."""
    low, high, edge, last, noise, more_noise, other = weights
    d, (_, power, added) = oracle.STATIONARY, oracle.SHAPES.T
    by_memory = np.select(
        [d > 0.47, d == 0.47, d == 0.45, d >= 0.3, d >= 0.1], [0, last, edge, high, 1], low
    )
    by_shape = np.select(
        [(power != 0) | (added > 3), added == 1, added == 3], [other, noise, more_noise], 1
    )
    widths = np.diff([-0.25, *(d[1:] + d[:-1]) / 2, 0.5])
    single = special.softmax(oracle.log_prior(n, h))
    many = np.broadcast_to(np.outer(by_shape, by_memory * widths), single.shape)
    share = {2: 1, 3: 0.5, 4: 0.1}.get(k, 0)
    return (share * single + (1 - share) * many / many.sum()).ravel()


@cache
def _tails(q: int) -> Floats:
    grid = (np.arange(TAIL_POINTS) + 0.5) / TAIL_POINTS
    return special.stdtr(q, -grid / (1 - grid))


class Sets(NamedTuple):
    """Sets of k models, reduced to what the p-values of any prior need.

    A row is a pair of models. All pairs come first, then those of the last model when it is made
    worse, and then its pair with the first when it is made better.
    """

    k: int
    likelihood: Floats  # by set, pair and spectrum
    tails: Floats  # by set, row and spectrum: the likelihood times the smaller tail
    gaps: Floats  # by set and row: the mean loss of the earlier model less that of the later

    @classmethod
    def of(cls, x: Floats, h: int, shift: float) -> "Sets":
        """Reduce losses by set, model and time."""
        k, n = x.shape[1:]
        first, second = np.triu_indices(k, 1)
        z = x[:, first] - x[:, second]
        likelihood, errors = (
            part[..., : oracle.STATIONARY.size].reshape(*z.shape[:2], -1)
            for part in oracle.models(z, h)
        )
        likelihood = np.exp(likelihood - likelihood.max(axis=2, keepdims=True))
        likelihood[likelihood < 1e-13] = 0
        pairs = np.r_[: first.size, np.flatnonzero(second == k - 1), k - 2]
        gaps = z.mean(axis=2)[:, pairs] + np.repeat([0, -shift, shift], [first.size, k - 1, 1])
        t = abs(gaps[..., None]) / errors[:, pairs]
        tails = _tails(oracle.count(n, h))[(t / (1 + t) * TAIL_POINTS).astype(int)]
        tails *= likelihood[:, pairs]
        tails[tails < 1e-20] = 0  # products that underflow are slow
        return cls(k, likelihood.astype(np.float32), tails.astype(np.float32), gaps)

    def pvalues(self, priors: Floats) -> list[Floats]:
        """Give those of the set and of SPA, each without and with the shift, by set, prior, model.

        SPA has the first model as its benchmark, which has no p-value.
        """
        k, count = self.k, self.likelihood.shape[1]
        of_last = np.flatnonzero(np.triu_indices(k, 1)[1] == k - 1)
        worse, better = np.arange(count), np.r_[: k - 2, -1]
        worse[of_last] = count + np.arange(k - 1)
        found = []
        for pairs, passes, step_down, shifted in (
            (count, min(3 * (k - 2) // 2, 20), _set_pvalues, worse),
            (k - 1, min(k - 2, 5), _spa_pvalues, better),
        ):
            likelihood = self.likelihood[:, :pairs]
            prior = _learnt(likelihood, priors.astype(np.float32), passes, 0.1 / k)
            totals, tails = prior @ likelihood.swapaxes(1, 2), prior @ self.tails.swapaxes(1, 2)
            for rows in (np.arange(pairs), shifted):
                found.append(step_down(tails[..., rows] / totals, self.gaps[:, None, rows] > 0, k))
        return found


def _learnt(likelihood: Floats, start: Floats, passes: int, kept: float) -> Floats:
    """Run the EM algorithm in each set, from each start."""
    prior = start
    for _ in range(passes):
        factors = (1 - kept) / likelihood.shape[1] / (prior @ likelihood.swapaxes(1, 2))
        prior = prior * (factors @ likelihood) + kept * start
    return prior


def _set_pvalues(tails: Floats, earlier_is_worse: Floats, k: int) -> Floats:
    first, second = np.triu_indices(k, 1)
    worse = np.broadcast_to(np.where(earlier_is_worse, first, second), tails.shape)
    member = np.eye(k, dtype=bool)
    in_pair = member[:, first] | member[:, second]
    found, largest = np.ones((*tails.shape[:2], k)), np.zeros(tails.shape[:2])
    for left in range(k, 1, -1):
        model = np.take_along_axis(worse, tails.argmin(axis=2)[..., None], 2)
        largest = np.maximum(largest, np.minimum(left * (left - 1) * tails.min(axis=2), 1))
        np.put_along_axis(found, model, largest[..., None], 2)
        tails = np.where(in_pair[model[..., 0]], np.inf, tails)
    return found


def _spa_pvalues(tails: Floats, benchmark_is_worse: Floats, k: int) -> Floats:
    one_sided = np.where(benchmark_is_worse, tails, 1 - tails)
    order = one_sided.argsort(axis=2)
    steps = np.minimum(np.arange(k - 1, 0, -1) * np.take_along_axis(one_sided, order, 2), 1)
    return np.take_along_axis(np.maximum.accumulate(steps, axis=2), order.argsort(axis=2), 2)


def pieces(x: Floats, h: int) -> Iterator[Sets]:
    """Reduce losses in pieces that fit the cache, with the shift of the manual's table."""
    shift = GAP * np.sqrt(np.mean((x[:, -1] - x[:, 0]).mean(axis=1) ** 2))
    size = max(2500 // x.shape[1] ** 2, 1)
    return (Sets.of(x[first : first + size], h, shift) for first in range(0, len(x), size))


def rates(sets: Iterable[Sets], priors: Floats, smoothing: float = 0.0) -> Floats:
    """Give by prior the size and power of the set, and then of SPA."""
    found = []
    for piece in sets:
        of_set, worse, of_spa, better = piece.pvalues(priors)
        deciding = [of_set.min(axis=2), worse[..., -1], of_spa.min(axis=2), better.min(axis=2)]
        found.append(rejects(np.stack(deciding, axis=2), LEVELS.repeat(2), smoothing))
    return np.concatenate(found).mean(axis=0)


def block(seed: int) -> Iterator[Iterator[Sets]]:
    """Simulate each cell."""
    return (pieces(losses(name, *own, 1, SAMPLES[own], seed), 1) for name, own in CELLS)


def table(cells: Iterable[Iterable[Sets]], weights: Floats, smoothing: float = 0.0) -> Floats:
    """Give the `rates` by row of weights and cell."""
    priors = {own: np.array([starting_prior(row, *own, 1) for row in weights]) for own in SAMPLES}
    both = zip(cells, CELLS, strict=True)
    return np.stack([rates(sets, priors[own], smoothing) for sets, (_, own) in both], axis=1)


def single_limits() -> Floats:
    """Give by cell the limits of fit_low_frequency.py at 5%, in proportion to each level."""
    at_5 = [
        (NOISY if "noise" in name else NEAR_THE_EDGE[0.45] if "0.45" in name else USUAL)[1]
        for name, _ in CELLS
    ]
    return np.outer(at_5, LEVELS / 0.05)


def shortfalls(found: Floats, limits: Floats) -> Floats:
    """Give terms whose squares add up to the mean lack of power and the penalty on the sizes."""
    excess, lack = np.maximum(found[:, ::2] / limits - 1, 0) / 20, 1 - found[:, 1::2]
    return np.ravel([SIZE_PENALTY**0.5 * excess, np.sqrt(lack / lack.size)])


def fitted(cells: list[list[Sets]], limits: Floats) -> Floats:
    """Search over the logarithms of the weights, from equal weights."""

    @lru_cache(1)
    def linearised(*logs: float) -> tuple[Floats, Floats]:
        weights = np.exp([logs, *(logs + STEP * np.eye(len(logs)))])
        here, *moved = (shortfalls(own, limits) for own in table(cells, weights, SMOOTHING))
        return here, (moved - here).T / STEP

    found = optimize.least_squares(
        lambda logs: linearised(*logs)[0],
        np.zeros(len(NAMES)),
        lambda logs: linearised(*logs)[1],
        ftol=1e-3,
        max_nfev=MOST_STEPS,
    )
    print(f"After {found.nfev} evaluations: {found.message}", flush=True)
    return np.exp(found.x)


def objective(found: Floats, limits: Floats) -> float:
    """Give the mean power less the penalty."""
    return 1 - float(np.sum(shortfalls(found, limits) ** 2))


def show(name: str, texts: Iterable[str]) -> None:
    """Print a row."""
    print(f"{name:<48}", *(f"{text:>19}" for text in texts))


def main() -> None:
    """Search under each set of limits, and print the results beside the library's weights."""
    cells = [list(sets) for sets in block(FIT_SEED)]
    limits = {
        "single limits": single_limits(),
        "same size": np.maximum(table(cells, shipped()[None], SMOOTHING)[0, :, ::2], LEVELS),
    }
    weights = np.array([shipped(), *(fitted(cells, own) for own in limits.values())])
    del cells
    fresh = np.array([table(block(seed), weights) for seed in FRESH_SEEDS])

    show("", ["shipped", *limits])
    for name, row in zip(NAMES, weights.T, strict=True):
        show(name, (f"{value:.3g}" for value in row))
    print("\nOn fresh seeds: size/power of the set; of SPA")
    for (name, (k, n)), row in zip(CELLS, 100 * fresh.mean(axis=0).swapaxes(0, 1), strict=True):
        show(f"{name:<41}{k:3}{n:4}", ("{:.1f}/{:.0f}; {:.1f}/{:.0f}".format(*own) for own in row))
    measures = {
        "mean power": lambda found: found[:, 1::2].mean(),
        **{f"objective, {name}": partial(objective, limits=own) for name, own in limits.items()},
    }
    for name, measure in measures.items():
        show(name, (with_error(measure, own) for own in fresh.swapaxes(0, 1)))
        gains = (gain(measure, fresh, place) for place in range(1, len(weights)))
        show("  less shipped", ["", *gains])


if __name__ == "__main__":
    main()
