"""The memory report tells long memory from what imitates it, and still finds it."""

import re

import numpy as np
import pytest

import lmcore as lm

pytestmark = pytest.mark.once
N, SIZE = 1000, 60
TIME = np.arange(N)


def share(pattern, d, ar=(), added=0.0):
    x = lm.simulate.arfima(N, d, ar, size=SIZE, rng=1) + added
    return np.mean([bool(re.search(pattern, lm.memory_report(row).verdict)) for row in x])


CLAIM = "(has|suggests) long memory|non-stationary"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ar": [0.8]}, "short-run dynamics can account"),
        ({"ar": [0.95]}, "short-run dynamics can account"),
        ({"ar": [0.5, 0.3]}, "short-run dynamics can account"),
        ({"added": 3 * TIME / N}, "a trend accounts"),
        ({"added": 9 * (TIME / N) ** 2, "ar": [0.3]}, "a trend accounts"),
        ({"added": 3 * np.sin(2 * np.pi * TIME / 52.2)}, r"seasonal peak.* of 52\.\d"),
    ],
)
def test_an_imitation_is_named(options, cause):
    assert share(CLAIM, 0.0, **options) <= 0.1
    assert share(cause, 0.0, **options) >= 0.8


@pytest.mark.parametrize("d", [0.3, 0.4])
def test_true_memory_is_still_found(d):
    assert share(CLAIM, d) >= 0.85
    assert share("seasonal", d) <= 0.05
    assert share(CLAIM, d, added=2 * np.sin(2 * np.pi * TIME / 12)) >= 0.8
