import loss_ratio_oracle as oracle
import numpy as np
import pytest
from loss_designs import PAIRS
from numpy.testing import assert_allclose

import lmcore as lm


@pytest.mark.parametrize(
    ("n", "h", "ahead"), [(4, 1, None), (9, 1, 1), (61, 1, 200), (130, 12, 7), (2001, 5, None)]
)
@pytest.mark.parametrize("kind", ["positive", "negative", "zero block"])
def test_the_formula(kind, n, h, ahead, rng):
    first, second = PAIRS["Biased"](n, 0.3, h, 5, rng)
    if kind == "negative":
        first, second = (x - first.mean(axis=1, keepdims=True) for x in (first, second))
    elif kind == "zero block":
        first[:, : -(-n // 7)] = 0
    found, scale = lm.outlook(first, second, h, ahead), np.array if kind == "negative" else np.log
    median = found.difference if kind == "negative" else np.log(found.ratio)
    assert np.isnan(found.ratio if kind == "negative" else found.difference).all()
    points = np.array([0 * median, median, *map(scale, found.interval(0.8))]).T
    for k, own in enumerate(points):
        cdf = oracle.outlook_cdf(first[k], second[k], h, ahead)
        assert_allclose([*map(cdf, own)], [1 - found.probability[k], 0.5, 0.1, 0.9], atol=1e-8)
    assert lm.outlook(first[2], second[2], h, ahead).probability == found.probability[2]


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "n", "h", "d", "ahead"),
    [
        ("Biased", 100, 1, 0.4, 25),
        ("Biased", 400, 1, 0.3, 800),
        ("Biased", 400, 1, 0.3, 4),
        ("Common volatility", 600, 12, 0.4, 150),
        ("Own volatility", 1000, 1, 0.4, 250),
        ("Heavy tails", 250, 1, 0.0, 62),
    ],
)
def test_its_intervals_cover_and_its_sure_calls_come_true(name, n, h, d, ahead, rng):
    first, second = PAIRS[name](n + ahead, d, h, 2000, rng)
    first *= np.geomspace(1 / 5, 5, 2000)[:, None]
    found = lm.outlook(first[:, :n], second[:, :n], h, ahead)
    ratio, (low, high) = first[:, n:].mean(axis=1) / second[:, n:].mean(axis=1), found.interval()
    assert 0.86 < np.mean((low < ratio) & (ratio < high)) < 0.97
    sure = abs(found.probability - 0.5) > 0.4
    assert (
        sure.mean() > 0.05 and np.mean((ratio > 1)[sure] == (found.probability > 0.5)[sure]) > 0.9
    )


@pytest.mark.once
def test_a_difference_that_is_a_random_walk_is_covered_too(rng):
    walk = rng.normal(size=(2000, 500)).cumsum(axis=1)
    low, high = lm.outlook(walk[:, :400] - 100, np.full(400, -100.0)).interval(0.9)
    coming = walk[:, 400:].mean(axis=1)
    # Its d of 1 lies beyond those of the models.
    assert 0.78 < np.mean((low < coming) & (coming < high)) < 0.93


def test_units_and_order(rng):
    first, second = PAIRS["Biased"](300, 0.2, 1, 4, rng)
    for shift in (0, -1):
        expected = lm.outlook(first + shift, second + shift).probability
        for scale in (1e-100, 1e100):
            swapped = lm.outlook(scale * (second + shift), scale * (first + shift))
            assert_allclose(1 - swapped.probability, expected)


def test_exact_cases(rng):
    loss = rng.chisquare(1, 200)
    multiple = lm.outlook(loss, 4 * loss)
    assert (multiple.probability, *multiple.interval()) == pytest.approx((2**-20, 0.25, 0.25))
    perfect = lm.outlook(loss, 0 * loss)
    assert (perfect.ratio, *perfect.interval()) == (np.inf,) * 3 and perfect.probability > 0.999
    apart = lm.outlook(-np.ones(200), -np.full(200, 3.0))
    assert (apart.probability, apart.difference, *apart.interval()) == (1, 2, 2, 2)
    with pytest.raises(ValueError, match="identical"):
        lm.outlook(loss, loss)
    loss[3] = np.nan
    assert np.isnan(lm.outlook([loss], loss**2, nan_policy="propagate").interval()).all()


def test_its_words_take_the_side_of_the_likelier_winner(rng):
    good, poor = rng.chisquare(1, (2, 400)) * [[1], [2]]
    found = lm.outlook(good, poor, ahead=50)
    low, high = (100 * (1 - end) for end in found.interval(0.9)[::-1])
    assert repr(found).endswith(
        f"Over the next 50 dates, the chance is {100 * (1 - found.probability):.0f}% that loss1 "
        f"has the lower mean loss; expect about {100 * (1 - found.ratio):.1f}% below that of loss2 "
        f"(90% interval: {low:.1f}% to {high:.1f}% below)."
    )


@pytest.mark.once
@pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
@pytest.mark.parametrize("name", ["Own models", "Published"])
def test_the_targets_on_real_forecasts(name, real_data):
    import check_verdicts as check

    pairs = check.SETS[name][0](real_data("forecasts").parent)
    assert not check.misses(name, *check.judged(pairs))


@pytest.mark.parametrize("order", [1, -1])
def test_one_late_slip_does_not_undo_a_large_lead(order, rng):
    often, once = (rng.random(200) < 0.3) * 1.0, np.eye(200)[-1]
    pair = [often, once][::order]
    chance = lm.outlook(*pair).probability
    assert chance == pytest.approx(1 - oracle.outlook_cdf(*pair)(0))
    assert order * (chance - 0.5) > 0.2
