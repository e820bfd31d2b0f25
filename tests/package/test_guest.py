"""lmcore inside other programs: their threads, processes, state and data frames."""

import multiprocessing
import pickle
import random
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest
import threadpoolctl
from calls import CALLS
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm

pytestmark = [
    pytest.mark.once,
    pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning"),
    pytest.mark.usefixtures("own_tables"),
]
X = lm.simulate.arfima(200, 0.2, size=3, rng=1)
MODELS = {"FI": lm.forecast.FI(None), "HAR": lm.forecast.HAR(), "ETS": lm.forecast.ETS()}


def results():
    """One of every kind of result."""
    backtest = lm.forecast.backtest(X[0], MODELS, 150, [1, 2])
    return [
        *(function(X) for function in (lm.periodogram, lm.lpwn, lm.fit_arfima, lm.mac_variance)),
        *(function(X) for function in (lm.long_run_variance, lm.lm_test, lm.qu_test, lm.arch_test)),
        *(function(X) for function in (lm.bai_perron, lm.time_varying_ar, lm.variance_profile)),
        lm.dm_test(*X, method="efb-calibrated"),
        lm.compare(X[0], X[1:]),
        lm.memory_report(X[0]),
        lm.fixed_b("qs", 0.3, [0.1, 0.2]),
        lm.objective(lm.lpwn, X[0]),
        *MODELS.values(),
        lm.forecast.har_rv(),
        MODELS["FI"].fit(X),
        MODELS["ETS"].fit(X).forecast(3),
        backtest,
        backtest.tests(1),
        backtest.table(),
        lm.simulate.forecast_pair(5, 1, rng=1),
        lm.montecarlo.run(partial(lm.simulate.fgn, 50, 0.1), "efb", 600, 1),
    ]


def test_results_models_and_distributions_pickle():
    for result in results():
        copy = pickle.loads(pickle.dumps(result))
        assert (type(copy), repr(copy)) == (type(result), repr(result))
    fit, null = MODELS["FI"].fit(X), lm.fixed_b("qs", 0.3, 0.1)
    assert_array_equal(pickle.loads(pickle.dumps(fit)).forecast(2).mean, fit.forecast(2).mean)
    assert pickle.loads(pickle.dumps(null)).ppf(0.9) == null.ppf(0.9)


def test_global_state_is_left_alone():
    def state():
        tiny = np.float64(5e-324)
        rounding = [
            sign * (1.0 + step * sys.float_info.epsilon)
            for sign in (1, -1)
            for step in (0.25, 0.75)
        ]
        legacy = np.random.get_state()[1].tobytes()  # noqa: NPY002
        blas = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
        return (
            tiny * 2 > 0,
            rounding,
            np.geterr(),
            legacy,
            random.getstate(),
            blas,
            warnings.filters[:],
        )

    results()  # SciPy adds warning filters and its own BLAS when it is imported
    before = state()
    results()
    lm.simulate.arfima(9, 0.1)
    assert state() == before
    assert before[0]


@pytest.mark.threads
def test_everything_at_once_from_many_threads():
    x = lm.simulate.arfima(173, 0.2, size=40, rng=1)
    own = {name: call for name, call in CALLS.items() if "memory_by" not in call.__qualname__}
    shared = lm.objective(lm.lpwn, x[0])
    jobs = [partial(call, x, workers=2) for call in own.values()] + [
        lambda: shared(np.tile([0.3, 0.0, 1.0], (50, 1))),
        lambda: lm.memory_report(x[0]).table()["d"].astype(float),
        lambda: lm.lpwn(x, workers=2).d,
        lambda: lm.mean_test(x, "efb-calibrated", b=0.321).pvalue,
    ]
    filters = warnings.filters[:]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda job: job(), jobs * 3))
    for job, result in zip(jobs * 3, found, strict=True):
        assert_array_equal(result, job())
    assert warnings.filters == filters


@pytest.mark.native
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(method):
    test = partial(lm.mean_test, workers=2)
    expected = [test(row).pvalue for row in X]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert [result.pvalue for result in pool.map(test, X)] == expected


@pytest.mark.native
@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_joblib_with_memory_mapped_input(backend):
    parallel = joblib.Parallel(2, backend=backend, max_nbytes=100)
    found = parallel(joblib.delayed(lm.local_whittle)(X, m) for m in (10, 20))
    assert_array_equal([fit.d for fit in found], lm.local_whittle(X, [10, 20]).d.T)


@pytest.mark.parametrize("name", CALLS)
def test_polars_and_pandas(name):
    import polars as pl

    call, columns = CALLS[name], dict(zip("abc", X, strict=True))
    for library in (pl, pd):
        assert_allclose(np.asarray(call(library.DataFrame(columns))), call(X.T, axis=0))
        assert_allclose(call(library.Series(X[0])), call(X[0]))


def test_polars_names_and_gaps():
    import polars as pl  # here, because importing it crashes under ThreadSanitizer

    frame = pl.DataFrame(dict(zip(["y", "one", "two"], X, strict=True)))
    assert lm.compare(frame["y"], frame.drop("y")).benchmark == "one"
    assert lm.dm_test(*frame).names == ("one", "two")
    model = {"HAR": lm.forecast.HAR(regressors=["one"], direct=True)}
    ours, theirs = (
        lm.forecast.backtest(X[0], model, 150, exog=exog) for exog in (frame, {"one": X[1]})
    )
    assert_array_equal(ours.mse["HAR"], theirs.mse["HAR"])
    with pytest.raises(ValueError, match=r"NaN .* position 2"):
        lm.periodogram(pl.Series([1, 2, None, 4]))
    with pytest.raises(TypeError, match="collect"):
        lm.periodogram(frame.lazy())
    with pytest.raises(TypeError, match="text"):
        lm.periodogram(frame.with_columns(note=pl.lit("a")))
