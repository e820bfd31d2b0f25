"""Every export of the C, Cython and numba interfaces, against the Python API."""

import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest
from interfaces import CONSTANTS, DECLARATIONS, Numba, c_table, cython_exports
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm
from lmcore._core import backend

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
C, N = SimpleNamespace(**CONSTANTS), 120
X = lm.simulate.arfima(N, 0.2, size=11, rng=1)
# Cython and numba bind to the kernels once, when they are imported.
AT_IMPORT = backend.instruction_set
BOUND = {"cython": cython_exports(), "numba": Numba()}


@pytest.fixture(params=["c", *BOUND])
def api(request):
    return BOUND.get(request.param) or c_table()


@pytest.fixture
def space(api):
    workspace = api.make("workspace", N)
    yield workspace
    api.workspace_free(workspace)


def test_every_export_has_a_test(api):
    assert api.exports == set(DECLARATIONS)
    tested = {name.removeprefix("test_") for name in globals()}
    assert {re.sub("_(new|free|load)$", "", name) for name in api.exports} <= tested


@pytest.mark.once
def test_the_constants_are_the_same_everywhere():
    from lmcore import numba_api

    declared = Path(lm.__file__).with_name("cython_api.pxd").read_text()
    assert {k: int(v) for k, v in re.findall(r"(\w+) = (-?\d+)", declared)} == CONSTANTS
    assert {k: getattr(numba_api, k) for k in numba_api.__all__ if k.isupper()} == CONSTANTS
    assert all(CONSTANTS[status.name] == status for status in list(lm.Status)[:8])


def test_lanes(api):
    expected = backend.load(AT_IMPORT) if api in BOUND.values() else backend.kernels
    assert api.lanes() == expected.lanes


def test_status_text():
    for api in (c_table(), BOUND["cython"]):
        assert b"constant" in api.status_text(C.CONSTANT)
        assert b"thread" in api.status_text(C.BUSY)
        assert len({api.status_text(code) for code in range(-9, 20)}) == 12


def test_workspace(api):
    d = np.empty(1)
    for n in (0, 2**40):
        assert (
            api.local_whittle(api.make("workspace", n), X[0], 1, 9, 0.0, 1.0, d) == C.BAD_ARGUMENT
        )


def test_periodogram(api, space):
    for x, m in [(X, 60), (X[3], 60), (X, 7)]:
        ordinates = np.empty((*x.shape[:-1], m))
        assert api.periodogram(space, x, x.size // N, m, ordinates) == C.OK
        assert_allclose(ordinates, lm.periodogram(x, m).ordinates, rtol=1e-9)
    assert api.periodogram(space, X[0], 1, 61, np.empty(61)) == C.BAD_ARGUMENT


def test_fracdiff(api, space):
    output = np.empty_like(X)
    for d in (0.4, -1.3, 0.4):
        assert api.fracdiff(space, X, len(X), d, output) == C.OK
        assert_allclose(output, lm.fracdiff(X, d), atol=1e-11)
    assert api.fracdiff(space, X, len(X), np.nan, output) == C.BAD_ARGUMENT


def test_local_whittle(api, space):
    x, d = X.copy(), np.empty(len(X))
    x[5], x[9, 3] = 1, np.nan
    assert api.local_whittle(space, x, len(x), 20, -1.0, 0.25, d) == C.CONSTANT
    expected = lm.local_whittle(X, 20, bounds=(-1, 0.25)).d
    expected[[5, 9]] = np.nan
    assert_allclose(d, expected, atol=1e-12)
    assert api.local_whittle(space, x[9], 1, 20, -1.0, 1.0, d[:1]) == C.NOT_FINITE
    assert api.local_whittle(space, x, len(x), 20, 1.0, -1.0, d) == C.BAD_ARGUMENT


@pytest.mark.parametrize(
    ("kind", "orders", "estimator", "options", "point"),
    [
        (C.LOCAL_WHITTLE, (0, 0), "local-whittle", {"m": 30}, [0.3]),
        (C.LOCAL_WHITTLE, (1, 0), "local-polynomial-whittle", {"m": 30}, [0.3, -0.2]),
        (C.EXACT_LOCAL_WHITTLE, (0, 0), "exact-local-whittle", {"m": 30}, [0.8]),
        (C.LPWN, (1, 1), "lpwn", {"m": 30, "r_noise": 1}, [0.3, 0.1, 0.5, -0.2]),
        (C.HOU_PERRON, (0, 0), "hou-perron", {"m": 30}, [0.3, 2.0]),
        (C.WHITTLE, (2, 0), "whittle", {"p": 2}, [0.3, 0.4, -0.1]),
    ],
)
def test_objective(api, space, kind, orders, estimator, options, point):
    point, value = np.array(point), np.empty(1)
    gradient = np.empty_like(point)
    assert api.objective(space, point, point.size, value, None) == C.BAD_ARGUMENT
    for x in X[:2]:
        scratch = x.copy()
        assert api.objective_load(space, scratch, kind, 30, *orders) == C.OK
        scratch[:] = 0  # the workspace does not hold on to the series
        expected = lm.objective(estimator, x, **options).value_and_gradient(point)
        for wanted in (None, gradient):
            assert api.objective(space, point, point.size, value, wanted) == C.OK
            assert value[0] == pytest.approx(expected[0])
        assert_allclose(gradient, expected[1], atol=1e-10)
    assert api.objective(space, np.zeros(9), 9, value, None) == C.BAD_ARGUMENT
    assert api.objective_load(space, np.ones(N), kind, 30, *orders) == C.CONSTANT
    assert api.objective_load(space, X[0], kind, 30, 21, 0) == C.BAD_ARGUMENT


def test_hac_variance(api, space):
    variance = np.empty(len(X))
    rules = {"andrews": C.ANDREWS, "nw94": C.NW94, "nw94-integer": C.NW94_INTEGER, 4.5: 4.5}
    for name in backend.kernels.kernel_names:
        kernel = CONSTANTS[name.upper().replace("-", "_")]
        for rule, code in rules.items():
            assert (
                api.hac_variance(space, X, len(X), kernel, float(code), rule == "nw94", variance)
                == 0
            )
            assert_allclose(variance, lm.long_run_variance(X, name, rule, rule == "nw94").variance)
    assert api.hac_variance(space, X * 1e200, len(X), C.QS, 3.0, False, variance) == C.OUT_OF_RANGE
    for kernel, bandwidth in [(10, 3.0), (-1, 3.0), (C.QS, -0.5), (C.QS, N + 1.0)]:
        assert (
            api.hac_variance(space, X, len(X), kernel, bandwidth, False, variance) == C.BAD_ARGUMENT
        )


def test_mac_variance(api, space):
    d, variance = np.linspace(-0.4, 0.4, len(X)), np.empty(len(X))
    expected = lm.mac_variance(X, d, 30).variance
    d[6], expected[6] = 0.5, np.nan
    assert api.mac_variance(space, X, len(X), 30, d, variance) == C.NO_MEMORY_ESTIMATE
    assert_allclose(variance, expected)


@pytest.mark.parametrize("name", ["bartlett", "mqs"])
def test_fixed_b(api, name):
    table = api.make("fixed_b", CONSTANTS[name.upper()], 0.6, N)
    assert table is not None
    api.fixed_b_free(table)
    assert api.make("fixed_b", C.BARTLETT, 1.5, N) is api.make("fixed_b", 99, 0.5, N) is None


@pytest.mark.parametrize("name", ["bartlett", "mqs"])
def test_fixed_b_pvalue(api, name):
    table, pvalue = api.make("fixed_b", CONSTANTS[name.upper()], 0.6, N), np.empty(len(X))
    for alternative in ("two-sided", "greater", "less"):
        test, side = lm.mean_test(X, kernel=name, alternative=alternative), alternative.upper()
        code = CONSTANTS[side.replace("-", "_")]
        assert api.fixed_b_pvalue(table, test.statistic, test.d, len(X), code, pvalue) == C.OK
        assert_allclose(pvalue, test.pvalue, rtol=1e-9)
    test.d[2] = 0.4995
    assert (
        api.fixed_b_pvalue(table, test.statistic, test.d, len(X), 0, pvalue) == C.NO_MEMORY_ESTIMATE
    )
    assert np.isnan(pvalue).tolist() == [k == 2 for k in range(len(X))]
    api.fixed_b_free(table)


def test_simulate(api, space):
    key, x, ar, ma = lm.simulate.key(3), np.empty((7, N)), np.array([0.5]), np.array([0.2, 0.1])
    for kind, d, p, q, burn_in, expected in [
        (C.STATIONARY, 0.3, None, None, 0, lm.simulate.arfima(N, 0.3, size=9, rng=3)),
        (C.STATIONARY, 0.3, None, ma, 2, lm.simulate.arfima(N, 0.3, ma=ma, size=9, rng=3)),
        (C.TRUNCATED, 1.2, ar, ma, 0, lm.simulate.arfima(N, 1.2, ar, ma, 9, "truncated", 3)),
        (C.FGN, -0.2, None, None, 0, lm.simulate.fgn(N, -0.2, 9, 3)),
    ]:
        arma = (p, 0 if p is None else p.size, q, 0 if q is None else q.size)
        assert api.simulate(space, key, 2, 7, kind, d, *arma, burn_in, x) == C.OK
        assert_allclose(x, expected[2:], atol=1e-9)
    assert (
        api.simulate(space, key, 0, 7, C.STATIONARY, 0.5, None, 0, None, 0, 0, x) == C.BAD_ARGUMENT
    )
    assert (
        api.simulate(space, key, 0, 7, C.TRUNCATED, 0.0, ar * 1e9, 1, None, 0, 0, x)
        == C.OUT_OF_RANGE
    )


def test_a_workspace_in_two_threads_says_so_and_stays_sound(api, space):
    x = np.tile(X, (500, 1))

    def call(_):
        d = np.full(len(x), np.nan)
        return api.local_whittle(space, x, len(x), 20, -1.0, 1.0, d), d

    _, expected = call(0)
    with ThreadPoolExecutor(4) as pool:
        for status, d in pool.map(call, range(40)):
            assert status in (C.OK, C.BUSY)
            assert_array_equal(d, expected if status == C.OK else np.nan)


@pytest.mark.once
def test_numba_checks_its_arrays():
    from numba import TypingError

    from lmcore import numba_api

    space, frozen = numba_api.workspace_new(N), np.empty(len(X))
    frozen.flags.writeable = False
    for x, d in [(X[:, :-1].copy(), np.empty(len(X))), (X, np.empty(3))]:
        assert numba_api.local_whittle(space, x, 20, -1.0, 1.0, d) == C.BAD_ARGUMENT
    for x in (np.asfortranarray(X), X[::-1], X.astype(np.float32), (99 * X).astype(int), X > 0):
        d = np.empty(len(X))
        assert numba_api.local_whittle(space, x, 20, -1.0, 2.2, d) == C.OK
        assert_allclose(d, lm.local_whittle(x, m=20).d, atol=1e-7)
    with pytest.raises(TypingError, match="real numbers"):
        numba_api.local_whittle(space, X + 0j, 20, -1.0, 1.0, d)
    for x, d in [(X, frozen.astype(np.float32)), (X, frozen.copy()[::-1]), (X, frozen)]:
        with pytest.raises(TypingError, match="C-contiguous float64"):
            numba_api.local_whittle(space, x, 20, -1.0, 1.0, d)


@pytest.mark.once
@pytest.mark.native
def test_numba_functions_reach_another_process(monkeypatch):
    """They are pickled with their globals, which no module of the user's may stand in for."""
    from lmcore import numba_api

    monkeypatch.setitem(sys.modules, "functions", ModuleType("functions"))
    code = "import pickle, sys, lmcore.numba_api; assert pickle.load(sys.stdin.buffer)() >= 2"
    stored = pickle.dumps(numba_api.lanes)
    subprocess.run([sys.executable, "-P", "-c", code], input=stored, check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory from /proc")
@pytest.mark.once
@pytest.mark.native
def test_numba_frees_its_workspaces():
    """Kept, these would hold 400 MB."""
    from lmcore import numba_api

    def resident():
        return int(re.search(r"VmRSS:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024

    x, output, sizes = np.ones(50_000), np.empty(50_000), []
    for _ in range(201):
        assert numba_api.fracdiff(numba_api.workspace_new(x.size), x, 0.3, output) == C.OK
        sizes.append(resident())
    assert sizes[-1] - sizes[0] < 50


def test_low_frequency_test(api, space):
    for x, horizon, side in [(X, 1, "TWO_SIDED"), (X[3], 4, "LESS"), (X, 4, "GREATER")]:
        results = np.empty((*x.shape[:-1], 4))
        code = getattr(C, side)
        assert api.low_frequency_test(space, x, x.size // N, horizon, 0.1, code, results) == C.OK
        test = lm.mean_test(x, "low-frequency", alternative=side, null_mean=0.1, horizon=horizon)
        assert_allclose(results.T, [test.statistic, test.pvalue, test.standard_error, test.d])
    x = np.vstack([np.ones(N), X[1:]])
    assert api.low_frequency_test(space, x, 11, 4, 0.1, C.GREATER, results) == C.CONSTANT
    assert_allclose(results[:, 1], [np.nan, *test.pvalue[1:]])
    for settings in [(0, 0.0, 0), (N, 0.0, 0), (1, np.nan, 0), (1, 0.0, 2)]:
        assert api.low_frequency_test(space, X, 11, *settings, results) == C.BAD_ARGUMENT
