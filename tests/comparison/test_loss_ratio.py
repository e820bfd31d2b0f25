import pickle
from functools import partial

import loss_ratio_oracle as oracle
import numpy as np
import pandas as pd
import pytest
from loss_designs import PAIRS
from numpy.testing import assert_allclose

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.NonStationaryWarning")


def at_most(rate, samples):
    return rate + 3 * np.sqrt(rate * (1 - rate) / samples)


@pytest.mark.parametrize(
    ("n", "h"), [(4, 1), (23, 2), (40, 1), (59, 1), (97, 4), (600, 12), (2003, 1)]
)
def test_the_formula_for_a_batch_and_for_one_pair(n, h, rng):
    first, second = PAIRS["Storms"](n, 0.3, h, 19, rng)
    first *= np.geomspace(0.05, 20, 19)[:, None]
    first[::3, n // 2] += 50 * first[::3].sum(axis=1)  # episodes of the loser, and of the winner
    second[::4, n // 3] += 9 * second[::4].sum(axis=1)
    expected = oracle.pvalue(first, second, h)
    found = lm.loss_ratio_test(first, second, h, workers=2)
    assert_allclose(found.pvalue, expected, 1e-7, 1e-10)
    assert_allclose(found.ratio, first.mean(axis=1) / second.mean(axis=1), 1e-13)
    for k in (0, 1, 18):
        assert lm.loss_ratio_test(first[k], second[k], h).pvalue == pytest.approx(
            expected[k], 1e-7, 1e-10
        )


@pytest.mark.parametrize("ratio", [1.1, 30])
@pytest.mark.parametrize("name", ["Biased", "Storms"])
def test_the_interval_inverts_the_test(name, ratio, rng):
    first, second = PAIRS[name](80, 0.4, 1, 12, rng)
    test = partial(lm.loss_ratio_test, ratio * first, second)
    for end in test().confidence_interval(0.9):
        assert_allclose(oracle.pvalue(ratio * first, second, 1, end), 0.1, 1e-6)
    low, high = test(alternative="greater").confidence_interval(0.95)
    assert_allclose(low, test().confidence_interval(0.9).low)
    assert np.isinf(high).all() and not test(alternative="less").confidence_interval().low.any()
    half = test().pvalue / 2
    assert_allclose(test(alternative="greater").pvalue, np.where(test().ratio > 1, half, 1 - half))
    assert ((abs(test().statistic) > test().critical_value(0.3)) == (half < 0.15)).all()


def test_units_order_and_the_direction_of_time(rng):
    first, second = PAIRS["Biased"](240, 0.2, 1, 6, rng)
    expected = lm.loss_ratio_test(first, second)
    for scale in (1e-100, 1e100):
        assert_allclose(lm.loss_ratio_test(scale * first, scale * second).pvalue, expected.pvalue)
    swapped = lm.loss_ratio_test(second[:, ::-1], first[:, ::-1])
    assert_allclose([swapped.pvalue, 1 / swapped.ratio], [expected.pvalue, expected.ratio])


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "n", "h", "d", "limit", "power"),
    [
        ("Common volatility", 60, 1, 0.4, 0.07, 0.95),
        ("Common volatility", 600, 12, 0.4, 0.07, 0.95),
        ("Biased", 1000, 1, 0.4, 0.07, 0.9),
        ("Biased", 600, 12, 0.4, 0.07, 0.7),
        ("Biased", 300, 24, 0.4, 0.07, 0.5),
        ("Heavy tails", 250, 1, 0.0, 0.07, 0.9),
        ("Own volatility", 1000, 1, 0.4, 0.12, 0.95),
        ("Own volatility", 600, 12, 0.4, 0.12, 0.85),
        ("Slow against noisy", 1000, 1, 0.4, 0.12, 0.95),
    ],
)
def test_size_and_a_power_that_grows_with_the_ratio(name, n, h, d, limit, power, rng):
    first, second = PAIRS[name](n, d, h, 2000, rng)
    size, *rates = (
        np.mean(lm.loss_ratio_test(ratio * first, second, h).pvalue < 0.05)
        for ratio in (1, 1.5, 3, 20, 1000)
    )
    assert size < at_most(limit, 2000)
    assert rates == sorted(rates) and rates[2] > power


def test_one_explosion_is_no_difference_but_one_glitch_of_the_winner_hides_none(rng):
    first, second = rng.chisquare(1, (2, 2000))
    first[700:720] *= 1e4
    assert (test := lm.loss_ratio_test(first, second)).ratio > 30 and test.pvalue > 0.2
    misses, one_miss = rng.random(400) < 0.15, np.arange(400) == 99
    assert lm.loss_ratio_test(misses * 1.0, one_miss * 1.0).pvalue < 0.05


def test_exact_multiples_and_perfect_forecasts_get_a_sign_test(rng):
    loss, zeros = rng.chisquare(1, 200), np.zeros(200)
    multiple = lm.loss_ratio_test(9 * loss, loss)
    assert (multiple.pvalue, multiple.statistic) == (2**-19, np.inf)
    assert multiple.confidence_interval() == pytest.approx((9, 9))
    assert lm.loss_ratio_test(9 * loss, loss, 50).pvalue == 2**-3
    once = lm.loss_ratio_test(9 * np.eye(200)[5], np.eye(200)[5])
    assert (once.pvalue, once.confidence_interval()) == (1, (0, np.inf))
    both = lm.loss_ratio_test([loss, zeros], [zeros, loss])
    assert both.ratio.tolist() == [np.inf, 0] and (both.pvalue == 2**-19).all()
    assert np.array(both.confidence_interval()).T.tolist() == [[1, np.inf], [0, 1]]
    assert lm.compare_losses({"a": loss, "perfect": zeros}).outcomes == {"perfect": "difference"}


def test_faults_are_named_and_stay_with_their_pair(rng):
    first, second = rng.chisquare(1, (2, 6, 100))
    expected = lm.loss_ratio_test(first, second).pvalue
    first[0, 7], second[1, 3], first[2] = -0.5, np.nan, second[2]
    first[3, 9] = -1e-17  # as a computed CRPS may be
    with pytest.warns(lm.DegenerateSeriesWarning, match="2 of 6.*negative loss"):
        found = lm.loss_ratio_test(first, second, nan_policy="propagate")
    names = [lm.Status(code).name for code in found.status]
    assert names == ["NEGATIVE_LOSS", "NOT_FINITE", "CONSTANT", "OK", "OK", "OK"]
    assert found.pvalue[4:].tolist() == expected[4:].tolist()
    assert np.isnan([found.pvalue[:3], *(end[:3] for end in found.confidence_interval())]).all()
    for k, words in enumerate(
        ["loss1 is -0.5 at position 7.*compare_losses", "loss2 .* 3", "identical"]
    ):
        with pytest.raises(ValueError, match=words):
            lm.loss_ratio_test(first[k], second[k])


def test_a_wandering_ratio_warns(rng):
    level = np.exp(0.05 * rng.normal(size=1000).cumsum())
    with pytest.warns(lm.NonStationaryWarning, match="outlook"):
        assert lm.loss_ratio_test(level, np.ones(1000)).at_bound


def test_names_words_and_pickles(rng):
    frame = pd.DataFrame(rng.chisquare(1, (300, 2)) * [2, 1], columns=["old", "new"])
    found = pickle.loads(pickle.dumps(lm.loss_ratio_test(frame.old, frame.new)))
    gain = 100 * (1 - frame.new.mean() / frame.old.mean())
    assert repr(found).endswith(f"new has the lower mean loss, {gain:.1f}% below that of old.")
    assert 1 < found.confidence_interval().low < 2


@pytest.mark.parametrize("loss", ["mse", "qlike"])
def test_simulated_pairs_are_the_losses_of_the_simulated_forecasts(loss):
    actual, *forecasts = lm.simulate.forecast_pair(50, 3, size=5, rng=1, volatility=loss == "qlike")
    named = ("patton", -2) if loss == "qlike" else loss
    first, second = lm.losses(actual, forecasts, named).values()
    found = lm.simulate.loss_pair(50, 3, size=5, rng=1, loss=loss, factor=3)
    assert_allclose(found, [3 * first, second], atol=1e-13)


@pytest.mark.parametrize("names", [["loss-ratio"], ["outlook"], ["outlook", "loss-ratio"]])
def test_the_runner_gives_what_the_functions_give(names):
    process = partial(lm.simulate.loss_pair, 90, 2, factor=1.5)
    plain = {"loss-ratio": lambda *x: lm.loss_ratio_test(*x), "outlook": lambda *x: lm.outlook(*x)}
    fused, called = (
        lm.montecarlo.run(process, statistics, 37, 1, batch_size=16, keep_values=True)
        for statistics in (names, {name: plain[name] for name in names})
    )
    for name in names:
        for field in ("ratio", "pvalue" if name == "loss-ratio" else "probability"):
            assert fused.values(name, field).tolist() == called.values(name, field).tolist()
    with pytest.raises(ValueError, match="two series of losses"):
        lm.montecarlo.run(partial(lm.simulate.fgn, 90, 0.1), names, 8, 1)
    with pytest.raises(ValueError, match="takes one series"):
        lm.montecarlo.run(process, "hac", 8, 1)
