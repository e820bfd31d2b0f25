"""What holds for every function: layouts, types, labels, threads and results."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from calls import CALLS, PER_SERIES
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm

every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@pytest.fixture
def x():
    return np.round(10 * lm.simulate.arfima(120, 0.1, size=11, rng=1) + 60)


@every_call
def test_types_and_layouts_give_the_same_bits(x, call):
    expected, original = call(x), x.copy()
    unaligned = np.frombuffer(b"\0" + x.tobytes(), offset=1).reshape(x.shape)
    variants = [
        *(
            x.astype(dtype)
            for dtype in ("f2", "f4", "g", "i1", "i2", "i4", "i8", "u1", "u8", ">f8", object)
        ),
        x.tolist(),
        np.asfortranarray(x),
        np.repeat(x, 3, axis=1)[:, ::3],
        x[::-1, ::-1].copy()[::-1, ::-1],
        np.ma.array(x),
        unaligned,
    ]
    for variant in variants:
        assert_array_equal(call(variant), expected)
    assert_array_equal(x, original)


@every_call
def test_any_axis(x, call):
    cube = x[:6].reshape(2, 3, 120)
    expected = call(cube)
    assert_array_equal(expected.reshape(call(x[:6]).shape), call(x[:6]))
    for axis in (0, 1, -2):
        found = call(np.moveaxis(cube, -1, axis), axis=axis)
        assert_array_equal(found if found.ndim == 2 else np.moveaxis(found, axis, -1), expected)
    with pytest.raises(ValueError, match="axis is 3"):
        call(cube, axis=3)


@every_call
@pytest.mark.parametrize("n", [250, 251])
@pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
@pytest.mark.threads
def test_workers_and_neighbours_change_no_bit(call, n):
    x = lm.simulate.arfima(n, 0.1, size=701, rng=2)
    expected = call(x)
    assert_array_equal(call(x, workers=3), expected)
    assert_array_equal(call(x, workers=-1), expected)
    assert_array_equal(call(x[5:6]), expected[5:6])
    assert_array_equal(call(x[::-1])[::-1], expected)
    assert_allclose(call(x[5]), expected[5], rtol=1e-9, atol=1e-13)


@every_call
def test_an_empty_batch(x, call):
    assert call(x[:0]).shape == (0, *call(x).shape[1:])


@every_call
def test_a_data_frame_has_time_down_its_rows(x, call):
    frame = pd.DataFrame(x.T, pd.date_range("2020-01-01", periods=120), list("abcdefghijk"))
    for variant in (frame, frame.astype({"a": "Int64", "b": "float32"})):
        found = call(variant)
        assert_array_equal(found.T, call(x))
        assert found.axes[-1].equals(frame.columns)
    assert call(frame.T, axis=1).axes[0].equals(frame.columns)


def test_labels_along_time(x):
    series = pd.Series(x[0], pd.period_range("2000-01", periods=120, freq="M"), name="cpi")
    filtered = lm.fracdiff(series, 0.3)
    assert (filtered.name, filtered.index.equals(series.index)) == ("cpi", True)
    assert list(lm.autocovariance(series, 2).index) == [0, 1, 2]
    assert lm.periodogram(series).ordinates.index[0] == 2 * np.pi / 120


@pytest.mark.parametrize("name", PER_SERIES)
def test_one_series_gives_a_float(x, name):
    assert type(CALLS[name](x[0])) is float


@pytest.mark.parametrize(
    "make",
    [
        lm.periodogram,
        lm.local_whittle,
        lambda x: lm.gph(x, [10, 20]),
        lambda x: lm.whittle(x, 1),
        lambda x: lm.fit_arfima(x, "bic", d=0.1),
        lm.forecast.FI(None).fit,
        lambda x: lm.forecast.har_rv().fit(x).forecast(3),
        lambda x: lm.forecast.backtest(x, {"a": lm.forecast.AR(), "b": lm.forecast.Mean()}, 50),
        lambda x: lm.realized.measures(x - 60.5),
        lm.lm_test,
        lm.qu_test,
        lm.bai_perron,
        lm.variance_profile,
        lm.arch_test,
        lm.time_varying_ar,
        lm.long_run_variance,
        lm.mac_variance,
        lm.mean_test,
        lambda x: lm.dm_test(x, x * 0.9, x * 1.1 - 6, method="hln"),
        lambda x: lm.compare(x, [x * 0 + 58, x * 0 + 61]),
        lambda x: lm.fixed_b("qs", 0.5, x / 1000),
    ],
)
@pytest.mark.once
def test_results_are_frozen_picklable_and_readable(x, make):
    for data in (x[0], x):
        result = make(data)
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, dataclasses.fields(result)[0].name, 0)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert type(result).__module__ in ("lmcore", "lmcore.forecast", "lmcore.realized")
        assert len(repr(result)) < (2000 if isinstance(result, lm.Comparison) else 1500)


@pytest.mark.once
def test_public_names_are_exactly_those_listed():
    imported_by_name = {"cython_api", "numba_api"}
    for module in (
        lm,
        lm.simulate,
        lm.forecast,
        lm.multivariate,
        lm.realized,
        lm.montecarlo,
        lm.plot,
        lm.datasets,
    ):
        public = {name for name in dir(module) if name[0] != "_"}
        assert public - imported_by_name == set(module.__all__)
