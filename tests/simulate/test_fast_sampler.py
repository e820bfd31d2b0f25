from functools import partial

import numpy as np
import pytest
from scipy import linalg, special, stats

import lmcore as lm
from lmcore._core import backend

fast = partial(lm.simulate.arfima, sampler="fast")


def test_normals_follow_box_and_muller_in_double_precision():
    key, first, mask = int(lm.simulate.key(3)), 2**32 + 5, 2**64 - 1
    seeds = [word for k in range(2) for word in backend.kernels.philox(key, [k, 2, 5, 1])]
    s, outputs = [seeds[k] << 32 | seeds[k + 1] for k in range(0, 8, 2)], []

    def rotated(x, turn):
        return (x << turn | x >> 64 - turn) & mask

    for _ in range(1000):
        outputs.append(rotated(s[0] + s[3] & mask, 23) + s[0] & mask)
        shifted = s[1] << 17 & mask
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, rotated(s[3], 45)
    words = np.array(outputs, "<u8").view("<i4").reshape(-1, 2, 2)
    radius = np.sqrt(-2 * np.log(((words[:, 0] & 0x7FFFFFFF) + 0.5) / 2**31))
    points = np.copysign(radius, words[:, 0]) * np.exp(1j * np.pi * words[:, 1] / 2**32)
    expected = points.view(float).ravel()
    # A small radius comes from a uniform near one, which has few digits left.
    slack = 2e-6 + 1e-7 / radius.repeat(2)
    assert (abs(fast(2000, 0.0, rng=3, start=first) - expected) < slack).all()


def test_normals_are_normal_and_independent():
    z = fast(1000, 0.0, size=4000, rng=1)
    error = 4 / np.sqrt(z.size)
    assert stats.kstest(z.ravel(), "norm").pvalue > 1e-3
    assert abs(np.mean(z**2) - 1) < error * np.sqrt(2)
    assert abs(np.mean(z**4) - 3) < error * np.sqrt(96)
    assert stats.binomtest(int(np.sum(abs(z) > 4)), z.size, 2 * special.ndtr(-4)).pvalue > 1e-3
    for values in (z, (z**2 - 1) / np.sqrt(2)):
        for lag in range(1, 6):
            assert abs(np.mean(values[:, lag:] * values[:, :-lag])) < error
        assert abs(np.mean(values[1:] * values[:-1])) < error


@pytest.mark.parametrize("n", [250, 1000])
@pytest.mark.parametrize("d", [-0.49, -0.3, 0.1, 0.3, 0.45, 0.49])
def test_error_of_the_autocovariances(n, d):
    factor = fast(n, d, innovations=np.eye(n))
    exact = linalg.toeplitz(lm.simulate.arfima_autocovariance(n - 1, d))
    assert abs(factor.T @ factor - exact).max() < 1e-5 * exact[0, 0]


@pytest.mark.parametrize("kind", ["stationary", "truncated"])
def test_draws_are_the_filtered_normals(kind):
    normals = fast(301, 0.0, size=11, rng=2)
    exact = lm.simulate.arfima(301, 0.4, kind=kind, innovations=normals)
    np.testing.assert_allclose(fast(301, 0.4, size=11, kind=kind, rng=2), exact, atol=1e-4)


@pytest.mark.parametrize("sampler", ["exact", "fast"])
@pytest.mark.parametrize("options", [{}, {"ar": [0.5], "ma": [0.2]}, {"kind": "truncated"}])
@pytest.mark.parametrize("n", [1, 7, 64, 333])
def test_a_replication_has_the_same_bits_alone(n, options, sampler):
    draw = partial(lm.simulate.arfima, n, 0.3, rng=4, sampler=sampler, **options)
    np.testing.assert_array_equal([draw(start=k) for k in range(10)], draw(size=10, workers=2))


def test_rejection_rates_are_those_of_the_exact_sampler():
    def rates(sampler):
        process = partial(lm.simulate.arfima, 250, 0.3, sampler=sampler)
        study = lm.montecarlo.run(process, ["mac", "efb"], 100_000, 1, progress=False)
        return np.array([np.mean(study.values(name, "pvalue") < 0.05) for name in ("mac", "efb")])

    exact = rates("exact")
    assert (abs(rates("fast") - exact) < 4 * np.sqrt(2 * exact * (1 - exact) / 100_000)).all()
