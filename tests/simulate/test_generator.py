import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from lmcore._core import backend
from lmcore.simulate import arfima, fgn

PROCESSES = {
    "white": lambda **options: arfima(101, 0.0, **options),
    "stationary": lambda **options: arfima(300, 0.3, ar=[0.5], **options),
    "truncated": lambda **options: arfima(700, 0.8, ma=[0.4], kind="truncated", **options),
    "student": lambda **options: arfima(99, 0.2, innovations="t", df=5, **options),
    "fgn": lambda **options: fgn(50, -0.3, **options),
}


@pytest.mark.parametrize(
    ("key", "counter", "expected"),
    [
        (0, [0] * 4, [0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8]),
        (2**64 - 1, [2**32 - 1] * 4, [0x408F276D, 0x41C83B0E, 0xA20BC7C6, 0x6D5451FD]),
        (
            0x299F31D0A4093822,
            [0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344],
            [0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1],
        ),
    ],
)
def test_published_answers_of_philox(key, counter, expected):
    assert backend.kernels.philox(key, counter) == expected


def test_normals_in_the_body_and_the_tails():
    draws = arfima(1000, 0.0, size=10_000, rng=1).ravel()
    tail = np.array([3.3, 3.6, 3.8, 4.0388, 4.3, 4.6])
    edges = np.concatenate([[-9], -tail[::-1], np.linspace(-3.1, 3.1, 311), tail, [9]])
    expected = np.diff(stats.norm.cdf(edges)) * draws.size
    assert stats.chisquare(np.histogram(draws, edges)[0], expected).pvalue > 1e-4
    assert abs(draws.var() - 1) < 4 * np.sqrt(2 / draws.size)


@pytest.mark.parametrize("df", [2.5, 5, 1e9])
def test_student_innovations(df):
    draws = arfima(500, 0.0, size=400, rng=2, innovations="t", df=df)
    oracles.assert_distributed(draws, stats.t(df, scale=np.sqrt(1 - 2 / df)).cdf)


@pytest.mark.parametrize("transform", [np.asarray, np.abs])
def test_draws_are_uncorrelated_across_time_replications_and_seeds(transform):
    draws = np.hstack([arfima(48, 0.0, size=40_000, rng=seed) for seed in (3, 4)])
    correlations = np.corrcoef(transform(draws).reshape(-1, 2 * 96), rowvar=False)
    scores = correlations[np.triu_indices(192, 1)] * np.sqrt(20_000)
    assert abs(scores).max() < stats.norm.isf(1e-4 / 2 / scores.size)


@pytest.mark.parametrize("name", PROCESSES)
@pytest.mark.threads
def test_a_replication_depends_on_its_seed_and_number_alone(name):
    process = PROCESSES[name]
    whole = process(size=1003, rng=5)
    assert_array_equal(process(size=1003, rng=5, workers=2), whole)
    assert_array_equal(process(size=7, rng=5), whole[:7])
    assert_array_equal(process(rng=5), whole[0])
    assert_array_equal(process(size=(2, 3), rng=5, start=13), whole[13:19].reshape(2, 3, -1))
    assert not np.any(process(rng=6) == whole[0])
    assert not np.any(process(rng=5, start=2**32) == whole[0])


@pytest.mark.parametrize("name", PROCESSES)
def test_instruction_sets_agree_to_rounding(name, monkeypatch):
    own = PROCESSES[name](size=50, rng=7)
    monkeypatch.setattr(backend, "kernels", backend.load("baseline"))
    assert_allclose(own, PROCESSES[name](size=50, rng=7), rtol=0, atol=1e-11 * abs(own).max())


def test_a_generator_is_advanced_and_global_state_is_not():
    generator, state = np.random.default_rng(8), np.random.get_state()[1].copy()  # noqa: NPY002
    assert_array_equal(arfima(9, 0.1, rng=generator), arfima(9, 0.1, rng=8))
    assert not np.any(arfima(9, 0.1, rng=generator) == arfima(9, 0.1, rng=8))
    assert not np.any(arfima(9, 0.1) == arfima(9, 0.1))
    assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002


def test_seeded_draws_stay_as_released():
    assert_allclose(arfima(3, 0.0, rng=1), [0.0154680528, 1.7293391149, 1.6187860985], rtol=1e-7)
    assert_allclose(arfima(100, 0.3, rng=1)[-2:], [-0.3331769371, -0.6398193292], rtol=1e-7)
    assert_allclose(
        arfima(2, 0.0, rng=1, innovations="t", df=5), [-1.2601423546, 0.0622649004], rtol=1e-7
    )
