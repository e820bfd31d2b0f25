"""Users' compiled statistics, against the same formulas on arrays."""

import ctypes
import pickle
from functools import partial

import numba
import numpy as np
import pytest
from numba import types
from numpy.testing import assert_allclose, assert_array_equal
from studies import content

import lmcore as lm
from lmcore import montecarlo as mc

POINTER = types.CPointer(types.float64)


@numba.njit
def first(x):
    if x[0] > 1:
        raise ValueError("too large")
    return x[0]


@numba.njit
def everything(x, periodogram, d):
    return x.mean(), periodogram[0], periodogram[-1], periodogram.size, d


@numba.cfunc(types.intc(POINTER, types.intp, POINTER, types.intp, types.float64, POINTER))
def in_c(x, n, periodogram, m, d, results):
    results[0] = x[n - 1] + m
    return 0


@pytest.mark.parametrize("n", [50, 101, 17_000])
@pytest.mark.parametrize("own_process", [False, True])
def test_what_the_function_reads(n, own_process):
    process = partial(lm.simulate.arfima, n, 0.3, sigma=1e3)
    if own_process:
        process = lambda size, rng: 5 + rng.standard_normal((size, n))  # noqa: E731
    statistics = {
        "own": mc.compiled(everything, ["mean", "low", "high", "m", "d"], m=12),
        "c": mc.compiled(in_c.ctypes, m=0),
        "mac": "mac",
    }

    def plain(x):
        ordinates = abs(np.fft.rfft(x)) ** 2 / (2 * np.pi * n)
        own = {"mean": x.mean(axis=1), "low": ordinates[:, 1], "high": ordinates[:, 12]}
        return own | {"m": np.full(len(x), 12), "d": lm.local_whittle(x, m=12).d, "last": x[:, -1]}

    found, expected = (mc.run(process, own, 19, 1, batch_size=16) for own in (statistics, plain))
    for field in statistics["own"].fields:
        assert_allclose(found.values("own", field), expected.values("plain", field), 1e-8, 1e-8)
    assert_array_equal(found.values("c"), expected.values("plain", "last"))


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.DegenerateSeriesWarning")
def test_failures_checkpoints_and_pickles(tmp_path):
    study = partial(mc.run, partial(lm.simulate.fgn, 8, 0.1), rng=1)
    result, x = study(mc.compiled(first), 600), lm.simulate.fgn(8, 0.1, size=600, rng=1)
    assert_array_equal(result.values("first"), np.where(x[:, 0] > 1, np.nan, x[:, 0]))
    study(mc.compiled(first), 300, checkpoint=tmp_path)
    sent = pickle.loads(pickle.dumps(mc.compiled(first)))
    assert content(study(sent, 600, checkpoint=tmp_path, workers=2)) == content(result)
    with pytest.raises(ValueError, match="code of statistics first function has changed"):
        study({"first": mc.compiled(numba.njit(lambda x: x[1]))}, 600, checkpoint=tmp_path)
    constant = mc.run(lambda size, rng: np.ones((size, 8)), mc.compiled(first), 5)
    assert_array_equal(constant.values(), 1)


@pytest.mark.once
def test_refusals():
    for function in (np.mean, 0, ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 0), everything):
        with pytest.raises(TypeError, match="function"):
            mc.compiled(function)
    with pytest.raises(ValueError, match="fields"):
        mc.compiled(first, ["a", "a"])
    with pytest.raises(ValueError, match="limit for 8 observations"):
        mc.run(partial(lm.simulate.fgn, 8, 0.1), mc.compiled(in_c, m=5), 5)
