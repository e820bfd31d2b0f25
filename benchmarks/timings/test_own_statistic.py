"""A user's compiled statistic in the runner, against the same study wholly in numba."""

from functools import partial

import numba
import numpy as np
from cases.headline import D, padded_length
from references import lanes_reference as lanes, numba_reference, numpy_reference
from references.lanes_reference import LANES

import lmcore as lm
from timings.timing import least_seconds

N, COUNT = 250, 1 << 19
jit = numba.njit(fastmath=True)


@jit
def autocorrelation(x):
    mean, products, squares = x.sum() / x.size, 0.0, 0.0
    for t in range(x.size - 1):
        products += (x[t] - mean) * (x[t + 1] - mean)
        squares += (x[t] - mean) ** 2
    return products / squares


def with_lmcore(workers=1):
    process = partial(lm.simulate.arfima, N, D, kind="truncated")
    own = lm.montecarlo.compiled(autocorrelation)
    return lm.montecarlo.run(process, own, COUNT, 1, workers, progress=False).values()


@jit
def by_rows(generator, weights, block, result):
    for first in range(0, result.size, len(block)):
        block[:, N:] = 0
        numba_reference.normals(generator, block, N, True)
        numba_reference.convolve(block, weights)
        for k in range(len(block)):
            result[first + k] = autocorrelation(block[k, :N])
    return result


@jit
def by_lanes(generator, state, recursion, x, result):
    for first in range(0, result.size, LANES):
        lanes.draw(generator, state, recursion, x)
        mean, products, squares = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
        for t in range(N):
            now = x[t * LANES :]
            for i in range(LANES):
                mean[i] += now[i] / N
        for t in range(N - 1):
            now, then = x[t * LANES :], x[(t + 1) * LANES :]
            for i in range(LANES):
                products[i] += (now[i] - mean[i]) * (then[i] - mean[i])
                squares[i] += (now[i] - mean[i]) ** 2
        result[first : first + LANES] = products / squares
    return result


def test_a_compiled_statistic(report):
    generator, weights = (
        np.random.Generator(np.random.SFC64(1)),
        numpy_reference.filter_spectrum(N, -D),
    )
    block = np.empty((32, padded_length(N)))
    setting = lanes._seeds(generator), lanes.recursions(N, D), lanes._room(N)[0]
    contenders = {
        "lmcore": with_lmcore,
        "numba": lambda: by_rows(generator, weights, block, np.empty(COUNT)),
        "tuned numba": lambda: by_lanes(generator, *setting, np.empty(COUNT)),
        "two threads": partial(with_lmcore, 2),
    }
    ours = with_lmcore()
    for contender in contenders.values():
        assert abs(contender().mean() - ours.mean()) < 4 * ours.std() * np.sqrt(2 / COUNT)
    seconds = {name: time / COUNT for name, time in least_seconds(contenders).items()}
    gain = seconds["lmcore"] / seconds.pop("two threads")
    report.ratios("a compiled statistic", N, seconds, {"numba": 3, "tuned numba": 3})
    report.add("two threads against one", f"a compiled statistic {gain:.2f}", 1.8, gain >= 1.8)
