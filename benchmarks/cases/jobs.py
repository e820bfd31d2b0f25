"""The jobs that are timed at one size, and the list of all cases."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from references import (
    backtest_reference,
    diagnostic_reference,
    fftw_reference,
    low_frequency_reference,
    realized_reference,
)
from references.numpy_reference import Array, block_size, by_blocks
from statsforecast.models import AutoETS

import lmcore as lm
from cases import headline, hurst, kernels, multivariate
from cases.case import HAS_AVX512, LOOPED, Case, looped

HEADLINE_TARGETS = {250: 10, 2000: 7} if HAS_AVX512 else {250: 7, 2000: 5}


def headline_cases(n: int) -> Iterator[Case]:
    count = 16 * block_size(n)
    references = {
        "NumPy": partial(headline.with_numpy, n, count),
        "numba": partial(headline.with_numba, n, count),
        "numba, tuned": partial(headline.with_tuned_numba, n, count),
    }
    floors = {
        "FFTW's transforms alone": partial(fftw_reference.headline_transforms, n, count),
        "NumPy's normals alone": partial(headline.normals_alone, n, count),
    }
    contenders = {"lmcore": partial(headline.with_lmcore, n, 16 * count), **references, **floors}
    targets = dict.fromkeys(references, HEADLINE_TARGETS[n])
    yield Case("headline job", n, contenders, targets, random=True, floors=tuple(floors))
    job = partial(headline.with_lmcore, n, 16 * count)
    fast = partial(job, sampler="fast")
    contenders = {"lmcore": fast, "exact sampler": job, **references}
    yield Case("headline job, fast sampler", n, contenders, random=True)
    for name, draw, targets in (("exact", job, {}), ("fast", fast, {"truncated draws": 1 / 1.15})):
        kinds = {"lmcore": partial(draw, kind="stationary"), "truncated draws": draw}
        yield Case(
            f"headline job, stationary, {name}", n, kinds, targets, floors=("truncated draws",)
        )


def low_frequency_case(n: int) -> Case:
    x = lm.simulate.arfima(n, 0.3, size=8 * block_size(n), rng=n)
    contenders = {
        "lmcore": lambda: lm.mean_test(x, "low-frequency").pvalue,
        "NumPy": partial(by_blocks, low_frequency_reference.pvalues, x),
        "EFB": lambda: lm.mean_test(x, "efb").pvalue,
    }
    targets = {"NumPy": 4, "EFB": {250: 1 / 5, 2000: 1 / 2}[n]}
    return Case("low-frequency test", n, contenders, targets, 1e-7, floors=("EFB",))


def loss_ratio_case(n: int) -> Case:
    first, second = lm.simulate.arfima(n, 0.2, size=(2, 8 * block_size(n)), rng=n) ** 2
    difference = first - second
    contenders = {
        "lmcore": lambda: lm.loss_ratio_test(first, second).pvalue,
        "low-frequency": lambda: lm.mean_test(difference, "low-frequency").pvalue,
    }
    targets = {"low-frequency": 1 / 1.5}
    return Case("loss-ratio test", n, contenders, targets, floors=("low-frequency",))


def forecast_cases() -> Iterator[Case]:
    y = lm.simulate.arfima(4699, 0.45, [-0.1], rng=1)
    contenders = {
        "lmcore": partial(backtest_reference.with_lmcore, y),
        "NumPy": partial(backtest_reference.with_numpy, y, LOOPED),
        "numba": partial(backtest_reference.with_numba, y, False),
        "numba, tuned": partial(backtest_reference.with_numba, y, True),
    }
    targets = {"NumPy": 50, "numba": 3, "numba, tuned": 3}
    yield Case("backtest, 8 models", 500, contenders, targets)

    # Positive, so that all six forms are tried.
    windows = 8 + lm.simulate.arfima(180, 0.45, size=64, rng=1)

    def peer(window: Array) -> float:
        return AutoETS(model="ZZN").fit(window).model_["aicc"]

    contenders = {
        "lmcore": lambda: lm.forecast.ETS().fit(windows).parameters["aicc"],
        "statsforecast": looped(peer, windows),
    }
    yield Case("ETS", 180, contenders, {"statsforecast": 15}, tolerance=0.01, minimised=True)


def bootstrap_case(n: int) -> Case:
    x = lm.simulate.arfima(n, 0.1, [0.3], size=8, rng=n)
    # The two draw different signs, so it is their observed statistics that are compared.
    contenders = {
        "lmcore": lambda: lm.lm_test(x, "wild-bootstrap", p=1, rng=1).statistic,
        "NumPy": lambda: np.array([diagnostic_reference.wild_bootstrap(x[0])[0]]),
    }
    return Case("wild bootstrap, AR(1)", n, contenders, {"NumPy": 10}, tolerance=1e-5)


def realized_case(n: int) -> Case:
    days = np.random.default_rng(n).standard_t(6, (8 * block_size(n), n))
    contenders = {
        "lmcore": lambda: lm.realized.measures(days).statistic,
        "NumPy": partial(by_blocks, realized_reference.jump_statistic, days),
    }
    return Case("realized.measures", n, contenders, {"NumPy": 2.5}, tolerance=1e-7)


def distribution_case() -> Case:
    generator = np.random.default_rng(1)
    d, t = generator.uniform(-0.49, 0.49, 100_000), generator.normal(0, 5, 100_000)
    return Case("EFB p-value, own d", 0, {"lmcore": lambda: lm.fixed_b("bartlett", 0.6, d).sf(t)})


CASES = [
    *(case for n in HEADLINE_TARGETS for case in headline_cases(n)),
    *(case for n in (*kernels.BATCH_LENGTHS, kernels.LONGEST) for case in kernels.cases(n)),
    *map(low_frequency_case, (250, 2000)),
    *map(loss_ratio_case, (250, 2000)),
    *hurst.fit_cases(),
    *hurst.hurst_cases(),
    *multivariate.cases(),
    *forecast_cases(),
    bootstrap_case(2000),
    *map(realized_case, (78, 390)),
    distribution_case(),
]
