"""The scripts of `./dev fit` still run, and search over what the library computes."""

from types import ModuleType

import fit_calibrated_efb as calibrated
import fit_many_models as many
import many_forecasts
import numpy as np
import pytest
import thresholds
from numpy.testing import assert_allclose

import lmcore as lm

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]


@pytest.mark.parametrize("d", [0.0, 0.45])
def test_the_search_has_the_p_values_of_calibrated_efb(d: float) -> None:
    z = lm.simulate.arfima(250, d, size=100, rng=1)
    found = calibrated.Cell.of(z).pvalues(calibrated.shipped())
    assert_allclose(found, lm.mean_test(z, "efb-calibrated").pvalue, rtol=1e-6)


@pytest.mark.parametrize("k", [3, 5, 20])
@pytest.mark.parametrize("name", ["d from 0 to 0.4", "d = 0.45, plus noise"])
def test_the_search_has_the_p_values_of_many_forecasts(name: str, k: int) -> None:
    x, shift = many_forecasts.losses(name, k, 250, 1, size=4), np.eye(k)[-1, :, None]
    prior = many.starting_prior(many.shipped(), k, 250, 1)
    expected = [
        *(lm.model_confidence_set(own).pvalues for own in (x, x + shift)),
        *(lm.spa_test(own).pvalues for own in (x, x - shift)),
    ]
    for found, own in zip(many.Sets.of(x, 1, 1.0).pvalues(prior[None]), expected, strict=True):
        assert_allclose(found[:, 0].T, list(own.values()), rtol=1e-3, atol=1e-8)


SMALL_SEARCH = {"FRESH_SEEDS": (3, 4), "MOST_STEPS": 2}
SMALL = {
    calibrated: SMALL_SEARCH | {"BLOCK": 1000, "LENGTHS": (250,), "MEMORIES": (0.0, 0.4)},
    many: SMALL_SEARCH | {"SAMPLES": {(5, 250): 20}, "CELLS": [("d = 0.2", (5, 250))]},
    thresholds: {"SAMPLES": 1},
}


@pytest.mark.parametrize("script", SMALL, ids=lambda script: script.__name__)
def test_each_script_runs(
    script: ModuleType, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    for name, value in SMALL[script].items():
        monkeypatch.setattr(script, name, value)
    script.main()
    words = capsys.readouterr().out.split()
    assert words and not {"nan", "inf"} & set(words)


def test_the_verdict_has_the_words_that_are_counted() -> None:
    y = lm.simulate.arfima(1000, 0.0, [0.9], rng=1)
    assert thresholds.verdict_has(thresholds.ARMA_WORDS, y)
    assert not thresholds.verdict_has(thresholds.PEAK_WORDS, y)
    assert thresholds.verdict_has(thresholds.PEAK_WORDS, y + 3 * np.cos(np.arange(1000)))
