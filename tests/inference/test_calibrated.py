"""The calibrated EFB test. No seed here was used to fit its constants."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")
calibrated = partial(lm.mean_test, method="efb-calibrated")


@pytest.mark.once
def test_the_size():
    grid = {"n": [250, 500, 1000, 2000], "d": [0, 0.2, 0.35, 0.4, 0.45]}
    rates = lm.montecarlo.run(
        lm.simulate.arfima, calibrated, 20_000, 987_654, grid=grid, keep_values=False
    ).rejection_rates()
    for level, low, high in [(0.01, 0.005, 0.02), (0.05, 0.035, 0.065), (0.1, 0.085, 0.12)]:
        found = rates.where(level=level)["rate"]
        assert low < found.min() < found.max() < high


def test_the_p_value_is_the_documented_mixture():
    x = lm.simulate.arfima(300, 0.4, size=6, rng=1)
    fit, result = lm.local_whittle(x), calibrated(x, b=0.3)
    expected = 0
    for weight, shift, bend in [(0.786, 0.42, 0.377), (0.128, 1.86, 0.0014), (0.086, 4.39, 0.0445)]:
        room = 0.5 - fit.d - shift * fit.se
        d = 0.5 - (room + np.sqrt(room**2 + 4 * bend * fit.se)) / 2
        tails = [
            lm.fixed_b("bartlett", 0.3, k).sf(abs(t))
            for k, t in zip(d, result.statistic, strict=True)
        ]
        expected += 2 * weight * np.array(tails)
    assert_allclose(result.statistic, lm.mean_test(x, b=0.3).statistic)
    assert_allclose(result.pvalue, expected, atol=1e-4)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_the_interval_holds_the_means_that_are_not_rejected(alternative):
    x = lm.simulate.arfima(300, 0.2, rng=1)
    ends = calibrated(x, alternative=alternative).confidence_interval(0.9)
    for end in filter(np.isfinite, ends):
        assert calibrated(x, alternative=alternative, null_mean=end).pvalue == pytest.approx(0.1)


def test_every_form_of_d_brings_its_error():
    x = lm.simulate.arfima(500, 0.2, size=5, rng=1)
    assert_allclose(calibrated(x, d=0.2).pvalue, lm.mean_test(x, d=0.2).pvalue)
    assert_allclose(calibrated(x, d=lm.local_whittle(x).d).pvalue, calibrated(x).pvalue)
    by_name = calibrated(x, d="gph").pvalue
    assert_allclose(calibrated(x, d=lm.gph(x)).pvalue, by_name)
    assert_allclose(calibrated(x, d=lambda rows: lm.gph(rows)).pvalue, by_name)
    # Bare values count as local Whittle's, whose error is smaller.
    assert (
        calibrated(x, d=lm.gph(x).d).critical_value() < calibrated(x, d="gph").critical_value()
    ).all()
