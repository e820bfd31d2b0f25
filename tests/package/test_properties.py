"""Any length, layout, type and scale gives the oracle's answer, or a clear error."""

import re

import estimator_oracles
import numpy as np
import oracles
import pytest
from calls import CALLS, SCALE_FREE
from hypothesis import example, given, settings, strategies as st
from numpy.testing import assert_allclose

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")

layouts = st.fixed_dictionaries(
    {
        "n": st.integers(0, 40) | st.integers(41, 300),
        "shape": st.sampled_from([(), (1,), (3,), (9,), (2, 5)]),
        "axis": st.integers(0, 2),
        "step": st.sampled_from([1, -1, 2, -3]),
        "dtype": st.sampled_from(["f8", "f4", ">f8", "i4", "i8"]),
        "scale": st.sampled_from([1.0, 2.0**-300, 2.0**300]),
    }
)
PLAIN = {"shape": (), "axis": 0, "step": 1, "dtype": "f8", "scale": 1.0}


def laid_out(n, shape, axis, step, dtype, scale):
    """Give rows of whole numbers, the same as the layout asks, its time axis and its scale."""
    rows = np.round(1000 * np.random.default_rng(n).standard_normal((*shape, n)))
    scale, axis = scale if "f8" in dtype else 1.0, axis % rows.ndim
    given = np.moveaxis(rows * scale, -1, axis).astype(dtype)
    strided = np.zeros((abs(step) * len(given), *given.shape[1:]), dtype)[::step]
    strided[...] = given
    strided.flags.writeable = False
    return rows.reshape(int(np.prod(shape)), n), strided, axis, scale


def outcome(call, data, axis):
    """Give a row for each series, or None after an error that asks for more observations."""
    try:
        found = np.asarray(call(data, axis=axis))
    except ValueError as error:
        if data.shape[axis] < 40 and re.search(r"observation|at least|collinear", str(error)):
            return None
        raise
    if found.ndim == data.ndim:
        return np.moveaxis(found, axis, -1).reshape(-1, found.shape[axis])
    return found.ravel()


def frequencies(x, exponent):
    return min(int(len(x) ** exponent + 1e-9), len(x) // 2)


# The call, its oracle, and the power of the scale in the result.
FORMULAS = {
    "periodogram": (CALLS["periodogram"], oracles.periodogram, 2),
    "autocovariance": (lm.autocovariance, oracles.autocovariance, 2),
    "fracdiff": (CALLS["fracdiff"], lambda x: oracles.fracdiff(x, 0.4), 1),
    "local_whittle": (
        CALLS["local_whittle"],
        lambda x: oracles.local_whittle(x, frequencies(x, 0.65)),
        0,
    ),
    "long_run_variance": (
        lambda x, axis: lm.long_run_variance(x, "qs", 2.5, axis=axis).variance,
        lambda x: oracles.long_run_variance(x, "qs", 2.5),
        2,
    ),
    "mac_variance": (
        lambda x, axis: lm.mac_variance(x, 0.2, axis=axis).variance,
        lambda x: oracles.mac_variance(x, 0.2, frequencies(x, 0.8)),
        2,
    ),
    "estimate_mean": (
        lambda x, axis: lm.estimate_mean(x, 0.4, axis=axis),
        lambda x: estimator_oracles.robinson_mean(x, 0.4),
        1,
    ),
}


@pytest.mark.parametrize("name", FORMULAS)
@given(layouts)
@example(PLAIN | {"n": 0})
@example(PLAIN | {"n": 1})
@example(PLAIN | {"n": 2})
def test_the_answer_of_the_oracle(name, layout):
    call, oracle, power = FORMULAS[name]
    rows, data, axis, scale = laid_out(**layout)
    if (found := outcome(call, data, axis)) is not None:
        expected = np.array([oracle(row) for row in rows])
        assert_allclose(found / scale**power, expected, atol=1e-9 * (abs(expected).max() + 1))


@pytest.mark.parametrize("name", [name for name in CALLS if name not in FORMULAS])
@settings(max_examples=15)
@given(layouts)
@example(PLAIN | {"n": 0})
def test_the_answer_for_plain_rows(name, layout):
    """Other tests hold these answers against their oracles."""
    rows, data, axis, scale = laid_out(**layout)
    found = outcome(CALLS[name], data, axis)
    expected = outcome(CALLS[name], rows if data.ndim > 1 else rows[0], -1)
    assert (found is None) == (expected is None)
    if found is not None:
        unit = 1 if name in SCALE_FREE or name in ("fit_arfima", "reml") else scale
        unit = unit**2 if name == "bai_perron" else unit
        assert_allclose(found / unit, expected, rtol=1e-9)


@pytest.mark.parametrize("name", CALLS)
def test_every_short_length(name):
    for n in range(41):
        _, data, *_ = laid_out(**PLAIN | {"n": n})
        found = outcome(CALLS[name], data, 0)
        assert np.isfinite(found).all() if found is not None else n < 40


@given(st.integers(1, 300), st.floats(-30, 30) | st.sampled_from([1e-300, 0.5, -0.5, 1 - 1e-16]))
def test_the_filter_at_extreme_orders(n, d):
    x = np.random.default_rng(n).standard_normal(n)
    expected = oracles.fracdiff(x, d)
    bound = 1e-10 * abs(expected).max()
    assert_allclose(lm.fracdiff(x, d), expected, rtol=0, atol=bound)
    found = lm.simulate.arfima(n, -d, kind="truncated", innovations=x)
    assert_allclose(found, expected, rtol=0, atol=bound)
