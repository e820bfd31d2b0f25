"""Systems of series."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from references import multivariate_reference as reference
from references.numpy_reference import by_blocks

import lmcore as lm
from cases.case import Case

N, M = 2000, 139


def cases() -> Iterator[Case]:
    for q in (2, 5):
        x = lm.simulate.fivarma(N, [0.3] * q, cov=0.5 + 0.5 * np.eye(q), size=256, rng=q)
        contenders = {
            "lmcore": lambda x=x: lm.multivariate.local_whittle(x, M).d,
            "NumPy": partial(by_blocks, partial(reference.with_numpy, m=M), x),
            "numba": partial(by_blocks, partial(reference.with_numba, m=M), x),
        }
        yield Case(
            f"multivariate local Whittle, {q} series",
            N,
            contenders,
            {"NumPy": 5, "numba": 2.5},
            1e-6,
        )
