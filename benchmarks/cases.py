"""What is timed against what."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import backtest_reference
import diagnostic_reference
import headline
import numba_reference as nb
import numpy as np
import numpy_reference as ref
import scipy_reference
from arch.covariance.kernel import Bartlett
from numpy_reference import Array, by_blocks
from pyelw import ELW, LW, LWLFC, TwoStepELW
from pyelw.fracdiff import fracdiff as pyelw_fracdiff
from statsforecast.models import AutoETS
from statsmodels.tsa.stattools import acovf

import lmcore as lm

LENGTHS = (250, 2000)
AWKWARD_LENGTH = 3953
# Peers take one series at a time, and so get fewer of them.
LOOPED = 8


@dataclass
class Case:
    """Contenders return one row per series; the first is the one that ratios refer to."""

    name: str
    n: int
    contenders: dict[str, Callable[[], Array]]
    targets: dict[str, float] = field(default_factory=dict)
    tolerance: float = 1e-8
    random: bool = False  # then answers agree in distribution only
    minimised: bool = False  # then answers are objectives, and may be different local minima


def looped(function: Callable[[Array], Array], x: Array) -> Callable[[], Array]:
    return lambda: np.array([function(row) for row in x[:LOOPED]])


def headline_cases(n: int) -> Iterator[Case]:
    count = 16 * ref.block_size(n)
    target = 4 if "avx512" in lm.build_info()["available"] else 3
    references = {
        "NumPy": partial(headline.with_numpy, n, count),
        "numba": partial(headline.with_numba, n, count, False),
        "numba, tuned": partial(headline.with_numba, n, count, True),
    }
    ours = partial(headline.with_lmcore, n, count)
    targets = dict.fromkeys(references, target)
    yield Case("headline job", n, {"lmcore": ours, **references}, targets, random=True)
    if (os.cpu_count() or 1) > 1:
        job = partial(headline.with_lmcore, n, 8 * count)
        threads = {"lmcore": partial(job, workers=2), "one worker": job}
        yield Case("headline job, two workers", n, threads, {"one worker": 1.7}, tolerance=0)


def simulation_cases(n: int) -> Iterator[Case]:
    block = ref.block_size(n)
    generator = np.random.Generator(np.random.SFC64(1))

    def blocks(make: Callable[[], Array]) -> Callable[[], Array]:
        return lambda: np.concatenate([make() for _ in range(8)])

    references = {
        "truncated": lambda: ref.fracdiff(generator.standard_normal((block, n)), -0.3),
        "stationary": lambda: ref.stationary(generator, block, n, 0.3),
    }
    for kind, reference in references.items():
        ours = partial(lm.simulate.arfima, n, 0.3, size=8 * block, kind=kind, rng=1)
        yield Case(
            f"simulate, {kind}", n, {"lmcore": ours, "NumPy": blocks(reference)}, random=True
        )


def kernel_cases(n: int) -> Iterator[Case]:
    x = lm.simulate.arfima(n, 0.3, size=8 * ref.block_size(n), rng=n)
    m_d, m, bandwidth = headline.bandwidths(n)
    weights = ref.filter_spectrum(n, 0.3)

    def case(
        name: str, ours: Callable, numpy: Callable, numba: Callable | None, **peers: Callable
    ) -> Case:
        contenders = {"lmcore": partial(ours, x), "NumPy": partial(by_blocks, numpy, x)}
        if numba:
            contenders["numba, tuned"] = partial(by_blocks, numba, x)
        return Case(name, n, contenders | {name: looped(peer, x) for name, peer in peers.items()})

    def numpy_mac(block: Array) -> Array:
        power = ref.ordinates(block, m)
        return ref.mac_variance(power, n, np.clip(ref.whittle(power[:, :m_d]), -0.49, 0.49))

    def numba_mac(block: Array) -> Array:
        power = nb.ordinates(block, m)
        return nb.mac_variance(power, n, np.clip(nb.whittle(power, m_d, True), -0.49, 0.49), True)

    def pyelw_whittle(row: Array) -> float:
        return LW().fit(row, m=m_d).d_hat_

    yield case(
        "periodogram",
        lambda x: lm.periodogram(x).ordinates,
        lambda x: ref.ordinates(x, n // 2),
        lambda x: nb.ordinates(x, n // 2),
    )
    yield case("autocovariance", lm.autocovariance, ref.autocovariance, None, statsmodels=acovf)
    yield case(
        "fracdiff",
        lambda x: lm.fracdiff(x, 0.3),
        lambda x: ref.fracdiff(x, 0.3),
        lambda x: nb.convolve(nb.padded(x, 2 * (weights.size - 1)), weights)[:, :n],
        pyelw=lambda row: pyelw_fracdiff(row, 0.3),
    )
    whittle = case(
        "local_whittle",
        lambda x: lm.local_whittle(x).d,
        lambda x: ref.whittle(ref.ordinates(x, m_d)),
        lambda x: nb.whittle(nb.ordinates(x, m_d), m_d, True),
        pyelw=pyelw_whittle,
    )
    whittle.tolerance, whittle.targets = 1e-6, {"pyelw": 150} if n in LENGTHS else {}
    yield whittle
    singles = {
        "lmcore": looped(lambda row: lm.local_whittle(row).d, x),
        "pyelw": looped(pyelw_whittle, x),
    }
    yield Case(
        "local_whittle, single calls", n, singles, {"pyelw": 15} if n in LENGTHS else {}, 1e-6
    )
    yield case("mac_variance", lambda x: lm.mac_variance(x).variance, numpy_mac, numba_mac)
    yield case(
        "Bartlett, b = 0.6",
        lambda x: lm.long_run_variance(x, bandwidth=bandwidth).variance,
        lambda x: ref.bartlett(x, bandwidth),
        lambda x: nb.mean_and_bartlett(x, bandwidth)[1],
        arch=lambda row: Bartlett(row, bandwidth=bandwidth - 1).cov.long_run[0, 0],
    )
    yield case(
        "QS, Andrews",
        lambda x: lm.long_run_variance(x, "qs").variance,
        ref.quadratic_spectral,
        None,
    )


def estimator_cases(n: int) -> Iterator[Case]:
    x, m = lm.simulate.arfima(n, 0.3, size=128, rng=n), int(n**0.65)
    y = lm.simulate.arfima(n, 0.3, [0.5], [0.3], size=128, rng=n)

    def case(name: str, ours: Callable, peer: str, theirs: Callable, target: int) -> Case:
        contenders = {"lmcore": lambda: ours(x).d, peer: looped(theirs, x)}
        # pyelw's search for Hou-Perron stops about 1e-4 from the minimum.
        return Case(name, n, contenders, {peer: target}, tolerance=2e-3 if "hou" in name else 1e-6)

    for name, peer, target in (
        ("exact_local_whittle", ELW(mean_est="mean"), 20),
        ("two_step_local_whittle", TwoStepELW(), 20),
        ("hou_perron", LWLFC(), 50),
    ):
        theirs = partial(lambda peer, row: peer.fit(row, m=m).d_hat_, peer)
        yield case(name, getattr(lm, name), "pyelw", theirs, target)

    for name, ours, theirs, data, target in (
        ("lpwn(1, 0)", lm.lpwn, partial(scipy_reference.lpwn, m=m), x, 30),
        ("fit_arfima(1, d, 1)", partial(lm.fit_arfima, p=1, q=1), scipy_reference.arfima, y, 10),
    ):
        contenders = {
            "lmcore": partial(lambda fit, data: fit(data).objective, ours, data),
            "SciPy": looped(theirs, data),
        }
        yield Case(name, n, contenders, {"SciPy": target}, tolerance=1e-7, minimised=True)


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


def diagnostic_cases(n: int) -> Iterator[Case]:
    x = lm.simulate.arfima(n, 0.1, [0.3], size=8 * ref.block_size(n), rng=n)
    for name, ours, theirs in (
        ("lm_test, robust", lm.lm_test, diagnostic_reference.robust_lm),
        ("qu_test", lm.qu_test, diagnostic_reference.qu),
    ):
        contenders = {
            "lmcore": partial(lambda test: test(x).statistic, ours),
            "NumPy": partial(by_blocks, theirs, x),
        }
        yield Case(name, n, contenders, {"NumPy": 4})
    # The two draw different signs, so it is their observed statistics that are compared.
    contenders = {
        "lmcore": lambda: lm.lm_test(x[:8], "wild-bootstrap", p=1, rng=1).statistic,
        "NumPy": lambda: np.array([diagnostic_reference.wild_bootstrap(x[0])[0]]),
    }
    yield Case("wild bootstrap, AR(1)", n, contenders, {"NumPy": 10}, tolerance=1e-5)


def distribution_case() -> Case:
    generator = np.random.default_rng(1)
    d, t = generator.uniform(-0.49, 0.49, 100_000), generator.normal(0, 5, 100_000)
    return Case("EFB p-value, own d", 0, {"lmcore": lambda: lm.fixed_b("bartlett", 0.6, d).sf(t)})


CASES = [
    *(case for n in LENGTHS for case in headline_cases(n)),
    *(case for n in LENGTHS for case in simulation_cases(n)),
    *(case for n in (*LENGTHS, AWKWARD_LENGTH) for case in kernel_cases(n)),
    *estimator_cases(2000),
    *forecast_cases(),
    *diagnostic_cases(2000),
    distribution_case(),
]
