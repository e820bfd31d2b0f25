import numpy as np
import pytest

import lmcore as lm

pytestmark = pytest.mark.once


def test_proposition_1():
    found = [lm.product_memory(0.1, 0.3, *means) for means in ((1, 1), (0, 1), (1, 0), (0, 0))]
    assert found == [0.3, 0.1, 0.3, 0]
    assert lm.product_memory(0.1, 0.3, cancelling=True) == pytest.approx(-0.1)
    assert lm.product_memory(0.4, 0.3) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("d", "means", "loadings", "expected"),
    [
        ((0.4, 0.1, 0.2), (0, 1, 2), (0, 0, 0), 0.4),
        ((0.4, 0.1, 0.2), (0, 1, 1), (0, 0, 0), 0.2),
        ((0.1, 0.4, 0.2), (0, 0, 1), (0, 0, 0), 0.3),
        ((0.1, 0.2, 0.4), (0, 1, 0), (0, 0, 0), 0.3),
        ((0.45, 0.1, 0.3), (1, 1, 1), (0, 0, 0), 0.25),
        ((0.1, 0.1, 0.2), (1, 1, 1), (0, 0, 0), 0),
        ((0.45, 0.1, 0.1), (0, 1, 3), (0, 1, 2), 0.45),
        ((0.1, 0.1, 0.2), (0, 1, 3), (1, 2, 0), 0.4),
        ((0.1, 0.1, 0.2), (0, 1, 3), (1, 2, 3), 0.4),
        ((0.1, 0.45, 0.2), (0, 1, 0), (1, 0, 1), 0.45),
        ((0.1, 0.3, 0.2), (0, 1, 3), (1, 1, 1), 0.3),
        ((0.1, 0.35, 0.2), (0, 0, 0), (1, 1, 0), 0.35),
        ((0.1, 0.45, 0.2), (0, 0, 0), (1, 0, 1), 0.4),
        ((0.45, 0.3, 0.2), (0, 0, 0), (0, 1, 1), 0.25),
        ((0.35, 0.3, 0.2), (0, 0, 0), (1, 1, 1), 0.15),
    ],
)
def test_propositions_2_to_5(d, means, loadings, expected):
    factor = 0.4 if any(loadings) else None
    assert lm.loss_differential_memory(d, means, loadings, factor) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("d", "means", "loadings"),
    [
        ((0.3, 0.0, 0.1), (0, 9, -9), (0, 0, 0)),
        ((0.3, 0.1, 0.1), (0, 9, 9), (0, 0, 0)),
        ((0.1, 0.1, 0.1), (0, 9, -5), (9, 9, 9)),
        ((0.0, 0.0, 0.0), (0, 90, -50), (9, 5, 7)),
    ],
)
def test_against_simulated_loss_differentials(rng, d, means, loadings):
    """Large means let the linear terms dominate in a finite sample."""
    factor, *own = (lm.simulate.arfima(8192, value, size=200, rng=rng) for value in (0.3, *d))
    series = [
        mean + weight * factor + part
        for mean, weight, part in zip(means, loadings, own, strict=True)
    ]
    found = lm.local_whittle(lm.loss_differential(*series), 90).d
    expected = lm.loss_differential_memory(d, means, loadings, 0.3 if any(loadings) else None)
    assert np.mean(found) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (((0.1, 0.2),), "three numbers"),
        (((0.1, 0.2, 0.5),), "below 0.5"),
        (((0, 0, 0), (0, 0, 0), (1, 1, 0)), "needs d_factor"),
        (((0.3, 0, 0), (0, 0, 0), (1, 1, 0), 0.2), "must exceed"),
        (((0, 0, 0), (0, 0, 0), (1, 2, 0), 0.2), "do not cover"),
        (((0, 0, 0), (0, 1, 2), (0, 2, 1), 0.2), "do not cover"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        lm.loss_differential_memory(*arguments)
