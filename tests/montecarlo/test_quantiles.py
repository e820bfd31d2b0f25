"""Quantiles and size-adjusted power without the values."""

from functools import partial, reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from lmcore import LmcoreWarning, montecarlo as mc
from lmcore._montecarlo.sketch import Sketch, quantiles_and_errors

pytestmark = pytest.mark.once
SHARES = np.r_[1e-4, np.linspace(0.001, 0.999, 999), 1 - 1e-4]
SHAPES = {
    "normal": lambda z: z,
    "far from zero": lambda z: 1e9 + z,
    "heavy tails": lambda z: z / np.roll(z, 1),
    "p-values with power": lambda z: stats.norm.sf(abs(3 * z)),
    "on a bound": lambda z: np.clip(z, -0.3, 0.49),
    "counts": lambda z: np.round(3 * z),
}


@pytest.mark.parametrize("size", [1, 1000, 150_000, 1_000_000])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_rank_error_and_any_grouping(rng, shape, size):
    values = SHAPES[shape](rng.standard_normal(size))
    whole = Sketch.of(values)
    parts = np.split(values, np.unique(rng.integers(1, size, 9)) if size > 1 else [])
    joined = reduce(Sketch.merged, map(Sketch.of, parts[::-1]))
    assert_array_equal(joined.ends, whole.ends)
    assert_array_equal(joined.counts, whole.counts)
    assert whole.ends.shape[1] <= 2**16
    found, ordered = quantiles_and_errors(whole, SHARES)[0], np.sort(values)
    low, high = (np.searchsorted(ordered, found, side) / size for side in ("left", "right"))
    assert np.maximum(low - SHARES, SHARES - high).max() <= max(2e-4, 1 / size)


def test_a_quantile_in_a_spike_warns(rng):
    z = rng.standard_normal(300_000)
    sketch = Sketch.of(np.where(rng.random(z.size) < 0.2, 0.3, z))
    with pytest.warns(LmcoreWarning, match=r"among (19|20)\.\d+% of the values"):
        assert quantiles_and_errors(sketch, np.array([0.6]))[0] == pytest.approx(0.3, abs=1e-3)
    quantiles_and_errors(sketch, np.array([0.05, 0.95]))


def normal(size, rng, c):
    return rng.standard_normal((size, 1)) + c


def z_test(x):
    return {"statistic": x[:, 0], "pvalue": stats.norm.sf(x[:, 0])}


def test_a_study_with_and_without_its_values(tmp_path):
    count, shares = 200_000, np.array([0.05, 0.5, 0.99])
    study = partial(mc.run, normal, z_test, count, 1, grid={"c": [0, 2]}, batch_size=10_000)
    kept, binned = study(), study(keep_values=False, quantiles=True, checkpoint=tmp_path)
    exact = kept.quantiles("z_test", "statistic", shares)
    assert_allclose(exact, np.quantile(kept.values(), shares, axis=1).T, rtol=1e-12)
    assert_allclose(binned.quantiles("z_test", "statistic", shares), exact, atol=5e-4)
    again = study(keep_values=False, quantiles=True, block_size=30_000)
    assert_array_equal(mc.load(tmp_path).quantiles(), again.quantiles())
    assert np.ndim(binned.quantiles(probabilities=0.5, c=0)) == 0
    # The error of a spacing of k order statistics is 1 / sqrt(k), and k is at least 178.
    expected = np.sqrt(shares * (1 - shares) / count) / stats.norm.pdf(stats.norm.ppf(shares))
    assert_allclose(binned.quantile_table(probabilities=shares, c=0)["se"], expected, rtol=0.3)
    powers = [result.size_adjusted_power({"c": 0}) for result in (kept, binned)]
    assert_allclose(powers[1]["power"], powers[0]["power"], atol=2e-4)
    assert abs(powers[1]["power"][1] - stats.norm.cdf(2 - 1.6449)) < 4 * powers[1]["se"][1]
    with pytest.raises(ValueError, match="quantiles=True"):
        study(keep_values=False).quantiles()
