"""The headline job: simulate truncated FI(0.3), then test its mean by MAC and by EFB.

All estimate d once. lmcore also computes both p-values and the runner's summaries; the
references stop at the statistics.
"""

from functools import partial
from typing import Any

import numpy as np
from references import lanes_reference, numba_reference, numpy_reference
from references.numpy_reference import Array, block_size

import lmcore as lm

D, B, METHODS = 0.3, 0.6, ("mac", "efb")


def bandwidths(n: int) -> tuple[int, int, int]:
    return int(n**0.65), int(n**0.8), round(B * n)


def study(
    n: int, count: int, kind: str = "truncated", sampler: str = "exact", **options: Any
) -> lm.montecarlo.MonteCarloResult:
    process = partial(lm.simulate.arfima, n, D, kind=kind, sampler=sampler)
    return lm.montecarlo.run(process, METHODS, count, 1, progress=False, **options)


def with_lmcore(n: int, count: int, workers: int = 1, **options: str) -> Array:
    return np.column_stack(list(map(study(n, count, workers=workers, **options).values, METHODS)))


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


def numba_statistics(padded: Array, n: int) -> Array:
    weights, (m_d, m, bandwidth) = numpy_reference.filter_spectrum(n, -D), bandwidths(n)
    return numba_reference.statistics(
        padded, n, weights, m_d, m, bandwidth, numba_reference.sieve(m)
    )


def padded_length(n: int) -> int:
    return 2 * (numpy_reference.filter_spectrum(n, -D).size - 1)


def with_numba(n: int, count: int) -> Array:
    generator, results = np.random.Generator(np.random.SFC64(1)), []
    block = np.empty((block_size(n) // 2, padded_length(n)))
    for _ in range(count // len(block)):
        block[:, n:] = 0
        numba_reference.normals(generator, block, n, False)
        results.append(numba_statistics(block, n))
    return np.concatenate(results)


def with_tuned_numba(n: int, count: int) -> Array:
    generator = np.random.Generator(np.random.SFC64(1))
    return lanes_reference.headline(generator, count, n, D, *bandwidths(n))
