"""A study keeps every number of a result, and only the main ones can fail a replication."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore import montecarlo

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]

PROCESS = partial(lm.simulate.arfima, 120, 0.3)
STATISTICS = {"breaks": lm.bai_perron, "fit": partial(lm.fit_arfima, p=1), "a": "mac", "b": "hac"}
run = partial(montecarlo.run, PROCESS, STATISTICS, rng=1, batch_size=16, progress=False)


def test_their_values_and_summaries_are_those_of_the_direct_call():
    study, x = run(50), PROCESS(size=50, rng=1)
    fit, breaks = lm.fit_arfima(x, 1), lm.bai_perron(x)
    expected = {
        ("fit", "ar[0]"): fit.ar[:, 0],
        ("fit", "se"): fit.se,
        ("breaks", "n_breaks"): breaks.n_breaks,
        ("breaks", "means[1]"): breaks.means[:, 1],
        ("breaks", "breaks[0]"): np.where(breaks.n_breaks, breaks.breaks[:, 0], np.nan),
        ("a", "se"): lm.mean_test(x, "mac").se,
        ("b", "se"): lm.mean_test(x, "hac").se,
        ("b", "mean"): x.mean(axis=1),
    }
    assert study.failed == 0 < np.isnan(breaks.means[:, 1]).sum() < 50
    for (name, field), values in expected.items():
        assert_allclose(study.values(name, field), values, rtol=1e-6)
        (row,) = study.summary().where(statistic=name, field=field)
        assert_allclose(
            [row["mean"], row["sd"]], [np.nanmean(values), np.nanstd(values, ddof=1)], rtol=1e-6
        )
        assert row["failed"] == np.isnan(values).sum()
    assert study.accuracy(0, "ar[0]")["bias"] == pytest.approx(fit.ar.mean())
    with pytest.raises(ValueError, match="Pass truth"):
        study.accuracy(field="ar[0]")
    assert_allclose(study.values(statistic="fit", field="se"), fit.se)
    assert set(study.accuracy(0.3)["statistic"]) == {"fit", "a"}
    assert "mean se" not in study.table()["measure"]


@pytest.mark.parametrize("options", [{}, {"keep_values": False, "quantiles": True}])
def test_they_survive_a_checkpoint_in_any_grouping(tmp_path, options):
    run(20, checkpoint=tmp_path, block_size=16, **options)
    grown, fresh = run(50, checkpoint=tmp_path, **options), run(50, workers=1, **options)
    for study in (grown, montecarlo.load(tmp_path)):
        assert study.summary().to_csv() == fresh.summary().to_csv()
        assert_allclose(
            study.quantiles("breaks", "means[1]"), fresh.quantiles("breaks", "means[1]")
        )


def test_one_estimator_gives_one_d():
    x, test = PROCESS(size=8, rng=1), partial(lm.mean_test, method="mac", d="trimmed-gph")
    d = np.clip(lm.trimmed_gph(x).d, -0.49, 0.49)
    study = montecarlo.run(PROCESS, {"fused": test, "plain": lambda z: test(z)}, 8, 1)
    for found in (
        study.values("fused", "d"),
        study.values("plain", "d"),
        lm.mac_variance(x, "trimmed-gph").d,
    ):
        assert_allclose(found, d)


def test_a_stored_study_that_spelt_out_the_usual_exponent_resumes(tmp_path):
    study = partial(montecarlo.run, PROCESS, rng=1, checkpoint=tmp_path)
    study({"test": lm.mean_test}, 8)
    assert study({"test": partial(lm.mean_test, exponent_d=0.65)}, 16).complete
