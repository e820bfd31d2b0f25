"""Every family of kernels, at every length, for a batch and for one series a call."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from arch.covariance.kernel import Bartlett
from pyelw import ELW, LW, LWLFC, TwoStepELW
from pyelw.fracdiff import fracdiff as pyelw_fracdiff
from references import (
    diagnostic_reference as diagnostic,
    fftw_reference as fftw,
    lanes_reference as lanes,
    numba_reference as nb,
    numpy_reference as ref,
    scipy_reference,
    search_reference as searches,
)
from references.numpy_reference import Array, by_blocks
from statsmodels.tsa.stattools import acovf

import lmcore as lm
from cases.case import Case, looped

# 3953 is 59 times 67.
BATCH_LENGTHS, LONGEST = (250, 2000, 3953, 20_000), 10**6
D = 0.3
# Over every rival, in a batch at T = 20,000.
LEADS = {"periodogram": 2, "local_whittle": 2.5}

Function = Callable[[Array], Array]


class Family(NamedTuple):
    """A function of lmcore, references that take a block, and peers that take one series."""

    name: str
    ours: Function
    references: dict[str, Function]
    peers: dict[str, Function] = {}  # noqa: RUF012
    targets: dict[str, float] = {}  # noqa: RUF012  # for a batch with T = 2000
    tolerance: float = 1e-8
    random: bool = False
    minimised: bool = False
    arma: tuple[list[float], list[float]] = ([], [])
    slow: bool = False  # then a few series suffice
    in_lanes: Function | None = None  # takes a whole batch


def lanes_estimates(n: int, m_d: int, m: int) -> Function | None:
    return None if 10**20 % n else partial(lanes.estimates, m_d=m_d, m=m)


def simulation(n: int) -> Iterator[Family]:
    generator = np.random.Generator(np.random.SFC64(1))

    def ours(x: Array, kind: str) -> Array:
        return lm.simulate.arfima(n, D, size=x.shape[:-1] or None, kind=kind, rng=generator)

    def filtered(function: Callable[[Array, float], Array], x: Array, tuned: bool) -> Array:
        return function(
            nb.draws(generator, len(x), n) if tuned else generator.normal(size=x.shape), -D
        )

    references = {
        "NumPy": partial(filtered, ref.fracdiff, tuned=False),
        "numba": partial(filtered, nb.fracdiff, tuned=True),
        "FFTW": partial(filtered, fftw.fracdiff, tuned=True),
    }
    yield Family(
        "simulate, truncated",
        partial(ours, kind="truncated"),
        references,
        random=True,
        in_lanes=lambda x: lanes.simulate(generator, len(x), n, D),
    )
    references = {
        "NumPy": lambda x: ref.stationary(generator, len(x), n, D),
        "numba": lambda x: nb.stationary(generator, len(x), ref.embedding_roots(n, D))[:, :n],
    }
    yield Family("simulate, stationary", partial(ours, kind="stationary"), references, random=True)


def spectra(n: int) -> Iterator[Family]:
    modules = {"NumPy": ref, "numba": nb, "FFTW": fftw}
    yield Family(
        "periodogram",
        lambda x: lm.periodogram(x).ordinates,
        {name: partial(module.ordinates, m=n // 2) for name, module in modules.items()},
    )
    yield Family(
        "autocovariance",
        lm.autocovariance,
        {name: module.autocovariance for name, module in modules.items()},
        {"statsmodels": acovf},
    )
    yield Family(
        "fracdiff",
        partial(lm.fracdiff, d=D),
        {name: partial(module.fracdiff, d=D) for name, module in modules.items()},
        {"pyelw": partial(pyelw_fracdiff, d=D)},
    )


def variances(n: int) -> Iterator[Family]:
    m_d, m, bandwidth = int(n**0.65), int(n**0.8), round(0.6 * n)

    def numpy_mac(x: Array) -> Array:
        power = ref.ordinates(x, m)
        return ref.mac_variance(power, n, np.clip(ref.whittle(power[:, :m_d]), -0.49, 0.49))

    references = {"NumPy": numpy_mac, "numba": lambda x: nb.mac(x, m_d, m, nb.sieve(m))}
    yield Family(
        "mac_variance",
        lambda x: lm.mac_variance(x).variance,
        references,
        in_lanes=lanes_estimates(n, m_d, m),
    )
    # arch takes a time that grows with n squared.
    peers = {"arch": lambda row: Bartlett(row, bandwidth=bandwidth - 1).cov.long_run[0, 0]}
    yield Family(
        "Bartlett, b = 0.6",
        lambda x: lm.long_run_variance(x, bandwidth=bandwidth).variance,
        {
            "NumPy": partial(ref.bartlett, bandwidth=bandwidth),
            "numba": lambda x: nb.mean_and_bartlett(x, n, bandwidth)[1],
        },
        peers if n < LONGEST else {},
    )
    yield Family(
        "QS, Andrews",
        lambda x: lm.long_run_variance(x, "qs").variance,
        {"NumPy": ref.quadratic_spectral, "numba": nb.quadratic_spectral},
    )


def estimators(n: int) -> Iterator[Family]:
    m = int(n**0.65)

    def of_pyelw(peer: LW) -> dict[str, Function]:
        return {"pyelw": lambda row: peer.fit(row, m=m).d_hat_}

    references = {
        "NumPy": lambda x: ref.whittle(ref.ordinates(x, m)),
        "numba": lambda x: nb.whittle(nb.ordinates(x, m), m, nb.sieve(m), True),
        "FFTW": lambda x: nb.whittle(fftw.ordinates(x, m), m, nb.sieve(m), True),
    }
    yield Family(
        "local_whittle", lambda x: lm.local_whittle(x).d, references, of_pyelw(LW()),
        {"pyelw": 150}, 1e-6, in_lanes=lanes_estimates(n, m, m),
    )  # fmt: skip
    yield Family("gph", lambda x: lm.gph(x).d, {"NumPy": partial(ref.gph, m=m)})
    yield Family(
        "estimate_mean",
        partial(lm.estimate_mean, d=D),
        {"NumPy": lambda x: x @ ref.robinson_weights(n, D)},
    )
    # pyelw's search for Hou-Perron stops about 1e-4 from the minimum.
    exact = partial(searches.exact_whittle, m=m)
    for ours, numba, peer, target, tolerance in (
        (lm.exact_local_whittle, partial(exact, adaptive=False), ELW(mean_est="mean"), 20, 1e-6),
        (lm.two_step_local_whittle, partial(exact, adaptive=True), TwoStepELW(), 20, 1e-6),
        (lm.hou_perron, partial(searches.hou_perron, m=m), LWLFC(), 50, 5e-3),
    ):
        memory = partial(lambda fit, x: fit(x).d, ours)
        yield Family(
            ours.__name__,
            memory,
            {"numba": numba},
            of_pyelw(peer),
            {"pyelw": target},
            tolerance,
            slow=True,
        )
    search = partial(Family, tolerance=1e-7, minimised=True, slow=True)
    yield search(
        "lpwn(1, 0)",
        lambda x: lm.lpwn(x).objective,
        {"numba": partial(searches.lpwn, m=m)},
        peers={"SciPy": partial(scipy_reference.lpwn, m=m)},
        targets={"SciPy": 30},
    )
    yield search(
        "fit_arfima(1, d, 1)",
        lambda x: lm.fit_arfima(x, 1, 1, margin=0).objective,
        {"numba": searches.arfima},
        peers={"SciPy": scipy_reference.arfima},
        targets={"SciPy": 10},
        arma=([0.5], [0.3]),
    )


def diagnostics(n: int) -> Iterator[Family]:
    references = {"NumPy": diagnostic.robust_lm, "numba": diagnostic.numba_robust_lm}
    yield Family("lm_test", lambda x: lm.lm_test(x).statistic, references, targets={"NumPy": 4})
    references = {"NumPy": diagnostic.qu, "numba": diagnostic.numba_qu}
    yield Family("qu_test", lambda x: lm.qu_test(x).statistic, references, targets={"NumPy": 4})


def exact_fits(_: int) -> Iterator[Family]:
    """Their rival takes a time that grows with n squared, so only their scaling is timed here."""
    fit = partial(lm.fit_arfima, method="reml")
    yield Family("exact fit (0, d, 0)", fit, {}, slow=True)
    yield Family("exact fit (1, d, 1)", partial(fit, p=1, q=1), {}, slow=True, arma=([0.5], [0.3]))


def families(n: int) -> list[Family]:
    groups = (simulation, spectra, variances, estimators, diagnostics, exact_fits)
    return [family for group in groups for family in group(n)]


def series(family: Family, n: int) -> Array:
    count = 1 if n >= LONGEST // 10 else max(8 * ref.block_size(n), lanes.LANES)
    return lm.simulate.arfima(n, D, *family.arma, size=count, rng=n)


def cases(n: int) -> Iterator[Case]:
    shared = {}
    for family in filter(lambda family: family.references, families(n)):
        if repr(family.arma) not in shared:
            shared[repr(family.arma)] = series(family, n)
        x = shared[repr(family.arma)][: 16 if family.slow else None]
        case = partial(
            Case,
            n=n,
            tolerance=family.tolerance,
            random=family.random,
            minimised=family.minimised,
            local=("numba",) * (family.name == "two_step_local_whittle"),
        )
        peers = {name: looped(peer, x) for name, peer in family.peers.items()}
        targets = dict.fromkeys([*family.references, *peers], 1.0)
        if n < LONGEST:
            ours = partial(family.ours, x)
            blocks = {name: partial(by_blocks, f, x) for name, f in family.references.items()}
            if family.in_lanes:
                blocks["numba in lanes"] = partial(family.in_lanes, x)
            higher = {"NumPy": 2.5} | (family.targets if n == 2000 else {})
            if family.name == "estimate_mean":  # one product, and bound by memory
                higher = {}
            if n == 20_000 and (lead := LEADS.get(family.name)):
                higher |= dict.fromkeys(blocks.keys() - {"NumPy"}, lead)
            yield case(
                family.name,
                contenders={"lmcore": ours, **blocks, **peers},
                targets=dict.fromkeys(blocks, 1.0) | targets | higher,
            )
        singles = {
            name: looped(partial(lambda f, row: f(row[None])[0], function), x)
            for name, function in family.references.items()
        }
        contenders = {"lmcore": looped(family.ours, x), **singles, **peers}
        yield case(f"{family.name}, single", contenders=contenders, targets=targets)
