"""The short way for one series must give what the general way does."""

import copy
import gc
import pickle
import warnings
import weakref
from dataclasses import FrozenInstanceError, fields, is_dataclass

import numpy as np
import pandas as pd
import pytest

import lmcore as lm
from lmcore._core.arguments import random_key
from lmcore._routes.procedure import _PROCEDURES

METHODS = ["dm", "hln", "hac", "fixed-b", "mac", "efb", "efb-calibrated", "low-frequency"]
OPTIONS = [
    *((lm.periodogram, own) for own in ({}, {"m": 7}, {"exponent": 0.5})),
    *((lm.local_whittle, own) for own in ({}, {"taper": "hc"}, {"bounds": (0, 0.1)})),
    *((f, {}) for f in (lm.gph, lm.lpwn, lm.hou_perron, lm.exact_local_whittle, lm.qu_test)),
    (lm.two_step_local_whittle, {"m": 20}),
    (lm.qu_test, {"trim": 0.02, "exponent": 0.6}),
    *((lm.mac_variance, own) for own in ({}, {"d": 0.2}, {"m": 20, "m_d": 10}, {"d": "gph"})),
    *((lm.long_run_variance, own) for own in ({}, {"kernel": "qs", "prewhiten": True})),
    (lm.long_run_variance, {"kernel": "rectangular", "bandwidth": 90}),
    *((lm.estimate_mean, own) for own in ({}, {"d": 0.3}, {"d": 0.6, "method": "shimotsu"})),
    *((lm.mean_test, {"method": method}) for method in METHODS),
    *((lm.mean_test, {"method": m, "alternative": "less", "null_mean": 0.1}) for m in METHODS),
    *((lm.mean_test, {"method": m, "alternative": "greater", "horizon": 4}) for m in METHODS),
    (lm.mean_test, {"d": 0.25, "kernel": "mqs", "b": 0.2}),
    (lm.mean_test, {"method": "dm", "b": 0.3}),
    *((lm.dm_test, {"loss": loss}) for loss in ("mse", "MAE", "qlike")),
    (lm.dm_test, {"method": "low-frequency", "horizon": 2}),
    *((lm.local_whittle, own) for own in ({"m": 20}, {"m": 20.0}, {"m": 500}, {"workers": 0})),
    *((lm.mean_test, own) for own in ({"horizon": True}, {"nan_policy": "omit"}, {"lag": 1})),
]


def samples(rng):
    x = 6 + lm.simulate.arfima(120, 0.2, size=3, rng=1)
    dates = pd.date_range("2000", periods=120)
    yield from (x, x[:, ::-2], x[:, :3], x - 6, 1e-160 * x, 1e200 * x, np.ones_like(x))
    yield x.cumsum(axis=1) + rng.normal(size=(3, 120)).cumsum(axis=1) ** 2
    yield np.where(np.arange(120) == 7, np.nan, x)
    yield [x[0], x[1], x[2, 1:]]
    for index in (dates, dates[::-1], dates[:40].repeat(3), dates.astype(str), range(120)):
        yield [pd.Series(row, index, name=name) for row, name in zip(x, "abc", strict=True)]
    yield [pd.Series(row, dates.shift(k)) for k, row in enumerate(x)]
    yield [x[0], pd.Series(x[1], dates), pd.Series(x[2], dates.shift(1))]


def general_way(function):
    return lambda *data, **options: _PROCEDURES[function].run(data, options)


def outcome(function, data, options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*data, **options)
        except (TypeError, ValueError) as error:
            result = repr(error)
    return result, [(item.category, str(item.message)) for item in caught]


def assert_same(ours, theirs):
    assert type(ours) is type(theirs)
    if is_dataclass(ours) or isinstance(ours, dict | tuple):
        parts = [
            {field.name: getattr(side, field.name) for field in fields(side)}
            if is_dataclass(side)
            else dict(enumerate(side) if isinstance(side, tuple) else side)
            for side in (ours, theirs)
        ]
        assert parts[0].keys() == parts[1].keys()
        for key in parts[0]:
            assert_same(parts[0][key], parts[1][key])
    elif isinstance(ours, pd.Series):
        pd.testing.assert_series_equal(ours, theirs, check_exact=True)
    elif isinstance(ours, float | np.ndarray):
        np.testing.assert_allclose(ours, theirs, rtol=1e-12)
    else:
        assert ours == theirs


@pytest.mark.parametrize(("function", "options"), OPTIONS)
def test_results_errors_and_warnings_are_those_of_the_general_way(function, options, rng):
    for sample in samples(rng):
        data = sample if function is lm.dm_test else sample[:1]
        expected = outcome(general_way(function), data, options)
        for _ in range(2):
            assert_same(outcome(function, data, options), expected)


@pytest.mark.parametrize(
    "function", [lm.periodogram, lm.local_whittle, lm.mac_variance, lm.mean_test, lm.qu_test]
)
def test_ordinary_series_take_the_short_way(function, monkeypatch, rng):
    monkeypatch.setattr("lmcore._input.batch.ArrayBatch", None)
    x = rng.normal(size=200)
    assert function(x).status == function(pd.Series(x)).status == lm.Status.OK
    with pytest.raises(TypeError):
        function(x[None])


def test_results_share_nothing_and_stay_frozen(rng):
    x = pd.Series(rng.normal(size=64), name="x")
    expected, first = general_way(lm.periodogram)(x), lm.periodogram(x)
    first.frequencies[:] = 0
    lm.local_whittle(x).parameters["mine"] = 1
    assert lm.local_whittle(x).parameters == {}
    pd.testing.assert_series_equal(first.ordinates, expected.ordinates)
    assert first.ordinates is first.ordinates
    for duplicate in (copy.copy, lambda result: pickle.loads(pickle.dumps(result))):
        assert_same(duplicate(lm.periodogram(x)), expected)
    with pytest.raises(FrozenInstanceError):
        first.ordinates = None


def test_plans_keep_no_objects_of_the_user(rng):
    x = pd.Series(rng.normal(size=64), pd.date_range("2000", periods=64))
    estimate = lm.local_whittle(x)
    lm.mean_test(x, d=estimate)
    references = [weakref.ref(item) for item in (estimate, x.index)]
    del x, estimate
    gc.collect()
    assert not any(reference() is not None for reference in references)


def test_a_seed_gives_the_key_that_numpy_gives(rng):
    drawn = rng.integers(2**64, size=300, dtype=np.uint64) >> rng.integers(64, size=300).astype(
        "u8"
    )
    for seed in [0, 1, 2**32 - 1, 2**32, 2**64 - 1, 2**64, *drawn.tolist()]:
        assert random_key(seed) == np.random.default_rng(seed).bit_generator.random_raw()
