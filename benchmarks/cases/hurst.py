"""The exact ARFIMA fit, the Hurst estimators and KPSS."""

import warnings
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import pywt
from references import hurst_reference as reference, numba_reference
from references.numpy_reference import Array, by_blocks
from statsmodels.tsa.stattools import kpss

import lmcore as lm
from cases.case import LOOPED, Case, looped

with warnings.catch_warnings(action="ignore"):  # their docstrings have stray backslashes
    import nolds
    from MFDFA import MFDFA

N = 2000


def fit_cases() -> Iterator[Case]:
    for order, arma, target in ((0, (), 50), (1, ([0.5], [0.3]), 30)):
        x = lm.simulate.arfima(N, 0.3, *arma, size=LOOPED, rng=1)
        contenders = {
            "lmcore": looped(
                lambda row, k=order: lm.fit_arfima(row, k, k, "reml", margin=0).loglike, x
            ),
            "SciPy and numba": looped(partial(reference.exact_fit, with_arma=bool(order)), x),
        }
        yield Case(
            f"exact fit ({order}, d, {order}), single",
            N,
            contenders,
            {"SciPy and numba": target},
            1e-6,
        )


def hurst_cases() -> Iterator[Case]:
    x = lm.simulate.fgn(N, 0.2, 512, rng=1)
    sizes = lm.hurst(x[0], "dfa").scales.astype(int)

    def mfdfa(row: Array) -> float:
        return np.polyfit(np.log(sizes), np.log(MFDFA(row, sizes, q=2)[1][:, 0]), 1)[0]

    def wavelet_transform(row: Array) -> float:
        return pywt.wavedec(row, "db2")[0][0]

    plain_range = partial(nolds.hurst_rs, nvals=sizes, fit="poly", corrected=False, unbiased=False)
    whittle = {
        "numba": partial(
            by_blocks, partial(reference.fgn_whittle, tables=numba_reference.sieve(N // 2)), x
        )
    }
    if find_spec(
        "whittlehurst"
    ):  # its requirements exclude NumPy 2, so it is not installed by default
        from whittlehurst import whittle as peer

        whittle["whittlehurst"] = looped(peer, x)
    rivals = {
        "dfa": {"numba": partial(reference.dfa, x, sizes), "MFDFA": looped(mfdfa, x)},
        "rs": {
            "numba": partial(reference.rescaled_range, x, sizes),
            "nolds": looped(plain_range, x),
        },
        "whittle": whittle,
        "wavelet": {"PyWavelets": looped(wavelet_transform, x)},
    }
    for method, own in rivals.items():
        options = {"corrected": False} if method == "rs" else {}
        ours = partial(
            lambda *given, **options: lm.hurst(*given, **options).hurst, x, method, **options
        )
        targets = dict.fromkeys(own, 100) | {"numba": 3, "PyWavelets": 20}
        tolerance = 3e-3 if method == "whittle" else 1e-8
        yield Case(
            f"hurst, {method}",
            N,
            {"lmcore": ours, **own},
            targets,
            tolerance,
            floors=("PyWavelets",),
        )
    contenders = {
        "lmcore": lambda: lm.kpss_test(x, "hobijn").statistic,
        "statsmodels": looped(lambda row: kpss(row)[0], x),
    }
    yield Case("kpss_test", N, contenders, {"statsmodels": 20})
