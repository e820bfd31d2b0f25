"""The headline job: simulate truncated FI(0.3), then test its mean by MAC and by EFB.

All three estimate d once. lmcore also computes both p-values and the runner's summaries; the
references stop at the statistics.
"""

from functools import partial
from typing import Any

import numba_reference
import numpy as np
import numpy_reference
from numpy_reference import Array, block_size

import lmcore as lm

D, B, METHODS = 0.3, 0.6, ("mac", "efb")


def bandwidths(n: int) -> tuple[int, int, int]:
    return int(n**0.65), int(n**0.8), round(B * n)


def study(n: int, count: int, **options: Any) -> lm.montecarlo.MonteCarloResult:
    process = partial(lm.simulate.arfima, n, D, kind="truncated")
    return lm.montecarlo.run(process, METHODS, count, 1, progress=False, **options)


def with_lmcore(n: int, count: int, workers: int = 1) -> Array:
    return np.column_stack(list(map(study(n, count, workers=workers).values, METHODS)))


def normals_alone(n: int, count: int) -> Array:
    generator, block = np.random.Generator(np.random.SFC64(1)), np.empty((block_size(n), n))
    for _ in range(count // len(block)):
        generator.standard_normal(out=block)
    return np.zeros(count)


def numpy_statistics(innovations: Array) -> Array:
    return numpy_reference.statistics(innovations, D, *bandwidths(innovations.shape[1]))


def with_numpy(n: int, count: int) -> Array:
    generator, block = np.random.Generator(np.random.SFC64(1)), np.empty((block_size(n), n))
    blocks = range(count // len(block))
    return np.concatenate([numpy_statistics(generator.standard_normal(out=block)) for _ in blocks])


def numba_statistics(padded: Array, n: int, tuned: bool) -> Array:
    weights = numpy_reference.filter_spectrum(n, -D)
    return numba_reference.statistics(padded, n, weights, *bandwidths(n), tuned)


def padded_length(n: int) -> int:
    return 2 * (numpy_reference.filter_spectrum(n, -D).size - 1)


def with_numba(n: int, count: int, tuned: bool) -> Array:
    generator, results = np.random.Generator(np.random.SFC64(1)), []
    block = np.empty((block_size(n) // 2, padded_length(n)))
    for _ in range(count // len(block)):
        block[:, n:] = 0
        numba_reference.normals(generator, block, n, tuned)
        results.append(numba_statistics(block, n, tuned))
    return np.concatenate(results)
