from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lmcore as lm
from lmcore import simulate

KINDS = [
    "random-walk-shifts",
    "stationary-shifts",
    "markov-mean",
    "markov-garch",
    "monotonic-trend",
    "cyclical-trend",
]
NEWS = {
    "A": lambda h, z, e: 0.1 + 0.5 * z**2,
    "C": lambda h, z, e: 0.1 + 0.2 * z**2 + 0.79 * h,
    "E": lambda h, z, e: np.exp(-0.23 + 0.9 * np.log(h) + 0.25 * (e**2 - 0.3 * e)),
    "F": lambda h, z, e: 0.0216 + 0.6896 * h + 0.3174 * (z - 0.1108) ** 2,
    "G": lambda h, z, e: 0.005 + 0.7 * h + 0.28 * (abs(z) - 0.23 * z) ** 2,
}


def normals(n, size=5, **options):
    return simulate.arfima(n, 0.0, size=size, rng=1, **options)


def test_locally_stationary():
    n = 150
    ar, ma, sigma = (
        np.sin(np.arange(1, n + 1) / n),
        simulate.step(n, 0.5, -0.5, 0.5),
        np.linspace(1, 3, n),
    )
    assert (ma[73], ma[74]) == (-0.5, 0.5)
    e = normals(n) * sigma
    u = e.copy()
    for t in range(1, n):
        u[:, t] += ar[t] * u[:, t - 1] + ma[t] * e[:, t - 1]
    found = simulate.locally_stationary(n, 0.3, np.sin, ma, sigma, 5, 1)
    assert_allclose(found, lm.fracdiff(u, -0.3), atol=1e-9)


@pytest.mark.parametrize("part", ["ar", "ma"])
def test_random_coefficient(part):
    e, y = normals(300, 400), simulate.random_coefficient(300, 0.8, 400, 1, part=part, drift_ar=0.5)
    coefficients = (y - e)[:, 1:] / (y if part == "ar" else e)[:, :-1]
    assert abs(coefficients).max() == pytest.approx(0.8)
    # In the limit |W(1)| / max |W| has a mean of about 0.6, and it is independent of the shocks.
    assert 0.5 < abs(coefficients[:, -1]).mean() / 0.8 < 0.7
    assert abs(stats.pearsonr(coefficients[:, -1], e.sum(axis=1))[0]) < 4 / np.sqrt(400)


@pytest.mark.parametrize("model", "ABCDEFGI")
def test_volatility_models(model):
    e = normals(700, **({"innovations": "t", "df": 5} if model in "BD" else {}))
    news, h, z = NEWS[{"B": "A", "D": "C", "I": "A"}.get(model, model)], 1, np.empty_like(e)
    for t in range(700):
        z[:, t] = np.sqrt(h) * e[:, t]
        h = news(h, z[:, t], e[:, t])
    scale = np.where(np.arange(1, 201) >= 150, 4, 1) if model == "I" else 1
    assert_allclose(simulate.heteroskedastic(200, model, 5, 1), z[:, 500:] * scale, rtol=1e-6)


def test_stochastic_volatility():
    h = np.log(simulate.heteroskedastic(4000, "H", 20, 1) / normals(4500, 20)[:, 500:])
    news = (h[:, 1:] - 0.936 * h[:, :-1]) / 0.212
    assert stats.kstest(news.ravel(), "norm").pvalue > 1e-3


def test_spurious_processes():
    n, count = 1000, 600
    e, t = normals(n, count), np.arange(1, n + 1)
    draw = partial(simulate.spurious, n, size=count, rng=1)
    assert_allclose(draw("monotonic-trend"), 3 * t**-0.1 + e)
    assert_allclose(draw("cyclical-trend"), np.sin(4 * np.pi * t / n) + np.sqrt(3) * e)
    squares, shocks = np.exp(draw("markov-garch")), normals(n + 100, count)[:, 100:]
    h = squares / shocks**2
    regimes = h[:, 1:] - 0.4 * squares[:, :-1] - 0.3 * h[:, :-1] - 2
    for level, rate, variance in (
        (draw("random-walk-shifts") - np.sqrt(5) * e, 6.1, 6.1),
        (draw("stationary-shifts") - e, 3, 1),
        (draw("markov-mean") - e, 1, 1),
        (regimes, 1, 1),
    ):
        shifts = np.sum(abs(np.diff(level)) > 1e-7, axis=1)
        assert shifts.mean() == pytest.approx(rate, abs=4 * np.sqrt(rate / count))
        assert np.mean(level[:, -1] ** 2) == pytest.approx(variance, rel=4 * np.sqrt(2.5 / count))


@pytest.mark.parametrize(
    "draw",
    [
        partial(simulate.locally_stationary, d=0.2, ar=0.5),
        partial(simulate.random_coefficient, drift_d=0.2),
        *(partial(simulate.heteroskedastic, model=model) for model in "DHI"),
        *(partial(simulate.spurious, kind=kind) for kind in KINDS),
    ],
)
def test_replications_do_not_depend_on_the_batch(draw):
    whole = draw(131, size=600, rng=3)
    assert_array_equal(draw(131, size=600, rng=3, workers=3), whole)
    assert_array_equal(draw(131, rng=3, start=77), whole[77])
    assert draw(1, size=(0, 2), rng=3).shape == (0, 2, 1)
