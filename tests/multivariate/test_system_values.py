"""Values from LongMemoryTS and multiwave, and from plain NumPy where those have slips."""

import numpy as np
import pytest
from reference_values import rows_of, series
from scipy import optimize

import lmcore as lm
from lmcore import multivariate as mv

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.MemoryRangeWarning")

AR, MA = [[0.5, 0.2], [-0.1, 0.3]], [[0.3, 0], [0.4, -0.2]]
CLOSE, SEARCHED, STATISTIC = {"rel": 1e-8}, {"abs": 5e-5}, {"abs": 1e-3}


def vector(text):
    return [float(item) for item in text.split("|")]


def statistic(x, method, m=None, **options):
    return mv.no_cointegration_test(x, method, m, **options).statistic


def joint(x, m):
    return mv.cointegrating_vector(x, m=m)


def last(simulator):
    return lambda x, d, i: simulator(x.shape[1], vector(d), AR, MA, innovations=x[:2])[i - 1, -1]


QUANTITIES = {
    "cross_periodogram_re": (
        lambda x, j, a, b: mv.cross_periodogram(x).ordinates[a - 1, b - 1, j - 1].real,
        CLOSE,
    ),
    "cross_periodogram_im": (
        lambda x, j, a, b: mv.cross_periodogram(x).ordinates[a - 1, b - 1, j - 1].imag,
        CLOSE,
    ),
    "gse_d": (lambda x, m, i: mv.local_whittle(x, m).d[i - 1], SEARCHED),
    "gse_objective": (lambda x, m: mv.local_whittle(x, m).objective, {"abs": 1e-8}),
    "gse_se": (lambda x, m, i: mv.local_whittle(x, m).se[i - 1], {"rel": 1e-3}),
    "gse_wald_equal": (lambda x, m: mv.equal_memory_test(x, "wald", m=m).statistic, {"rel": 1e-3}),
    "equal_d_t0": (lambda x, **own: mv.equal_memory_test(x, **own).statistic, {"rel": 1e-4}),
    "equal_d_tmax": (
        lambda x, **own: mv.equal_memory_test(x, "largest-pair", **own).statistic,
        {"rel": 1e-4},
    ),
    "rank_ry": (lambda x, **own: mv.cointegration_rank(x, "robinson-yajima", **own).rank, CLOSE),
    "rank_ns": (lambda x, **own: mv.cointegration_rank(x, **own).rank, CLOSE),
    "rank_ry_min_eigenvalue": (
        lambda x, **own: mv.cointegration_rank(x, "robinson-yajima", **own).eigenvalues[0],
        {"abs": 1e-6},
    ),
    "rank_ns_min_eigenvalue": (
        lambda x, **own: mv.cointegration_rank(x, **own).eigenvalues[0],
        {"abs": 1e-6},
    ),
    "fdls_beta": (lambda x, m, i: mv.cointegrating_vector(x, "fdls", m).beta[i - 2], CLOSE),
    "fmnbls_beta": (
        lambda x, m0, m1, m2, m3, i: mv.cointegrating_vector(
            x, "fmnbls", m3, bandwidths=(m0, m1, m2)
        ).beta[i - 2],
        {"abs": 1e-5},
    ),
    "gse_coint_beta": (lambda x, m, i: joint(x, m).beta[i - 2], {"abs": 1e-5}),
    "gse_coint_d": (lambda x, m, i: joint(x, m).d[i - 1], {"abs": 1e-5}),
    "gse_coint_beta_se": (lambda x, m, i: joint(x, m).se[i - 2], {"rel": 1e-3}),
    "ch06_stat": (
        lambda x, m_avg, m, p: statistic(x, "chen-hurvich", m, m_average=m_avg, taper=p == 2),
        STATISTIC,
    ),
    "r08_stat": (lambda x, m, kind: statistic(x, "robinson", m, kind=kind), STATISTIC),
    "srfb_stat": (lambda x, d, m, r: statistic(x[:2], "souza", m, d=d, reach=r), CLOSE),
    "wwc_stat": (lambda x, m: statistic(x[:2], "wang", m, demean=False), STATISTIC),
    "n10_stat": (lambda x, demean, r: statistic(x, "nielsen", demean=bool(demean)), CLOSE),
    "mv04_stat": (
        lambda x, m_beta, m, det: statistic(
            x, "marmol-velasco", m, m_beta=m_beta, trend=det == "trend"
        ),
        {"rel": 1e-4},
    ),
    "mlws_stat": (lambda x, m, eps: mv.mlws_test(x, m, eps).statistic, STATISTIC),
    "fivarma_last": (last(lm.simulate.fivarma), CLOSE),
    "varfima_last": (last(lm.simulate.varfima), CLOSE),
}


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_the_value(quantity):
    function, tolerance = QUANTITIES[quantity]
    rows = [row for row in rows_of("multivariate", quantity) if row.quantity == quantity]
    if quantity == "n10_stat":  # the test is that of rank zero
        rows = [row for row in rows if row.settings["r"] == 0]
    assert rows
    for row in rows:
        if row.settings.get("h") == "default":
            del row.settings["h"]
        assert function(series(row.series).T, **row.settings) == pytest.approx(
            row.value, **tolerance
        ), row


@pytest.mark.once
@pytest.mark.parametrize(
    ("d", "demean", "point"), [(0.6, False, 4.286), (1.0, False, 3.153), (0.8, True, 3.97)]
)
def test_simulated_pvalues_meet_the_published_points(d, demean, point):
    x = lm.simulate.fivarma(1000, [d, d], size=1500, rng=1)
    found = mv.no_cointegration_test(x, "nielsen", d=d, demean=demean)
    nearest = np.argmin(abs(found.statistic - point))
    # Three standard errors of a tail of 5% in two simulations of 5000.
    assert found.pvalue[nearest] == pytest.approx(0.05, abs=3 * np.sqrt(2 * 0.0475 / 5000))


@pytest.mark.parametrize(("n", "m"), [(40, 4), (101, 49), (500, 41)])
def test_chen_hurvich_finds_the_minimum_with_its_own_taper(n, m):
    x = lm.simulate.cointegrated(n, 0.8, 0.9, 0.4, rng=1)
    t, j = np.arange(1, n) / (n - 1), np.arange(1, n // 2)
    w = (np.diff(x) * (1 - np.exp(2j * np.pi * t))) @ np.exp(2j * np.pi * np.outer(t, j))
    vectors = np.linalg.eigh((w[:, :8] @ w[:, :8].conj().T).real)[1]
    logs = np.log(j[:m] + 0.5) - np.log(j[:m] + 0.5).mean()

    def score(d, power):
        return logs @ (power * np.exp(2 * (d - 1) * logs))

    least, most = (
        np.clip(optimize.brentq(score, -20, 20, args=(power,)), -0.5, 2.2)
        for power in abs(vectors.T @ w[:, :m]) ** 2
    )
    found = statistic(x, "chen-hurvich", m, m_average=8, taper=True)
    assert found == pytest.approx(np.sqrt(m) * (most - least), abs=1e-8)


def test_that_taper_is_no_choice_of_local_whittle(rng):
    with pytest.raises(ValueError, match="taper must be"):
        lm.local_whittle(rng.normal(size=100), taper="shifted-hc")
