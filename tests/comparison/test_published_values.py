"""Values from arch and from R's packages. Model w forecasts by the mean of the last w values."""

import numpy as np
import pytest
from reference_values import rows_of, series

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.LongMemoryWarning")
SPANS = (3, 5, 8, 12, 20, 40)


def data(row, span=None, horizon=1):
    x = series(row.series)
    if span is None:
        return x[40:]
    return np.convolve(x, np.ones(span) / span, "valid")[41 - horizon - span :][: x.size - 40]


def pair(row):
    return data(row), data(row, 5), data(row, 20)


def losses(row):
    return lm.losses(data(row), {span: data(row, span) for span in SPANS})


def bootstrap(function, row, **options):
    return function(losses(row), method="bootstrap", block=10, draws=20_000, rng=1, **options)


def assert_value(result, row):
    found = result.pvalue if row.quantity.endswith("pvalue") else result.statistic
    assert found == pytest.approx(row.value, rel=1e-8, abs=1e-12), row


def test_model_confidence_set():
    for row in rows_of("many-forecasts", "mcs_"):
        found = bootstrap(lm.model_confidence_set, row, statistic=row.settings["statistic"])
        assert found.pvalues[row.settings["model"]] == pytest.approx(row.value, abs=0.04), row


def test_spa_reality_check_and_stepm():
    for row in rows_of("many-forecasts", "spa_", "stepm_"):
        own = row.settings
        options = {
            "recentre": own.get("type", "consistent"),
            "studentize": own.get("scale") != "none",
        }
        found = bootstrap(lm.spa_test, row, benchmark=own["benchmark"], **options)
        if row.quantity == "spa_stat":
            assert_value(found, row)
        elif row.quantity == "stepm_count":
            assert len(found.better) == row.value, row
        elif own["scale"] != "resampled":
            assert found.pvalue == pytest.approx(row.value, abs=0.025), row


def test_clark_west_and_encompassing():
    for row in rows_of("many-forecasts", "cw_"):
        assert_value(
            lm.clark_west_test(*pair(row), method="published", lags=row.settings["lags"]), row
        )
    for row in rows_of("many-forecasts", "enc_"):
        actual, short, long = pair(row)
        assert_value(lm.encompassing_test(actual, long, short, row.settings["h"], "published"), row)


def test_ewc_and_fixed_m():
    for row in rows_of("many-forecasts", "ewc_", "daniell_"):
        (m,), method = row.settings.values(), "ewc" if "q" in row.settings else "fixed-m"
        options = {"method": method, "m": None if m == "default" else m}
        assert_value(lm.dm_test(*pair(row), **options), row)
        batch = lm.mean_test(np.stack([lm.loss_differential(*pair(row))] * 2), **options)
        assert batch.pvalue == pytest.approx(lm.dm_test(*pair(row), **options).pvalue)


def test_mincer_zarnowitz():
    for row in rows_of("many-forecasts", "mz_"):
        own = {"method": row.settings.get("cov", "hac"), "lags": row.settings.get("lags")}
        found = lm.mincer_zarnowitz(data(row), data(row, 20), **own)
        field = row.quantity[3:].replace("wald", "statistic")
        assert getattr(found, field) == pytest.approx(row.value, rel=1e-8, abs=1e-12), row


def test_giacomini_white_fluctuation_and_direction():
    for row in rows_of("many-forecasts", "gw_"):
        assert_value(lm.giacomini_white_test(*pair(row), row.settings["h"]), row)
    for row in rows_of("many-forecasts", "fluct_"):
        found = lm.fluctuation_test(*pair(row), row.settings["mu"], lags=row.settings["lags"])
        assert (found.window, np.nanmax(abs(found.path))) == (
            row.settings["window"],
            found.statistic,
        )
        assert_value(found, row)
    for row in rows_of("many-forecasts", "pt_"):
        if row.settings["n2_term"]:
            last = data(row, 1)
            assert_value(lm.pesaran_timmermann_test(data(row) - last, data(row, 5) - last), row)


def test_multi_horizon():
    for row in rows_of("many-forecasts", "uspa_", "aspa_"):
        forecasts = ([data(row, span, h) for h in range(1, 5)] for span in (5, 20))
        kind = "uniform" if row.quantity[0] == "u" else "average"
        found = lm.multi_horizon_test(data(row), *forecasts, kind, "bootstrap", draws=10_000, rng=1)
        if row.quantity.endswith("stat"):
            assert_value(found, row)
        else:
            assert found.pvalue == pytest.approx(row.value, abs=0.025), row


@pytest.mark.once
@pytest.mark.parametrize(
    ("window", "printed"), [(0.1, (3.393, 3.170)), (0.5, (2.779, 2.500)), (0.9, (2.248, 1.950))]
)
def test_critical_values_of_giacomini_and_rossi(window, printed, rng):
    found = lm.fluctuation_test(*rng.normal(size=(3, 200)), window)
    assert [found.critical_value(level) for level in (0.05, 0.1)] == pytest.approx(printed, abs=0.1)
