import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore as lm


def least_squares(rv, rq):
    means = [pd.Series(rv).rolling(span).mean() for span in (1, 5, 22)]
    design = np.column_stack([np.ones(rv.size), *means, rv * np.sqrt(rq)])[21:]
    beta = np.linalg.lstsq(design[:-1], rv[22:], rcond=None)[0]
    return beta, design[-1] @ beta


def test_harq_is_the_regression(rng):
    rv = np.exp(lm.simulate.arfima(400, 0.4, rng=1))
    rq = rv**2 * rng.uniform(1, 3, 400)
    fit, (beta, forecast) = lm.forecast.harq().fit(rv, {"quarticity": rq}), least_squares(rv, rq)
    assert_allclose([x for name, x in fit.parameters.items() if name != "sigma"], beta, rtol=1e-8)
    assert fit.forecast().mean[0] == pytest.approx(forecast)


@pytest.mark.once
def test_the_series_of_bollerslev_patton_and_quaedvlieg(real_data):
    data = pd.read_csv(real_data("sp500_bpq_realized_daily.csv"))
    rv, exog = data["RV"].to_numpy(), {"quarticity": data["RQ"].to_numpy()}
    found = lm.forecast.harq().fit(rv, exog).parameters
    assert found["quarticity"] == pytest.approx(least_squares(rv, exog["quarticity"])[0][-1])
    assert found["quarticity"] < 0
    models = {"HAR": lm.forecast.HAR(direct=True), "HARQ": lm.forecast.harq()}
    assert (
        lm.forecast.backtest(rv, models, 1000, exog=exog, within_range=True).relative_mse()["HARQ"]
        < 0.95
    )


@pytest.mark.parametrize(("target", "span"), [("value", 1), ("average", 3)])
@pytest.mark.parametrize("expanding", [False, True])
def test_forecasts_outside_the_range_become_the_mean(target, span, expanding, rng):
    y, models = rng.normal(size=120), {"wild": lambda window, steps: np.full(steps, 3 * window[-1])}
    options = {"target": target, "expanding": expanding}
    raw, kept = (
        lm.forecast.backtest(y, models, 30, 3, within_range=flag, **options).forecasts["wild"][:, 0]
        for flag in (False, True)
    )
    assert 0 < np.mean(raw != kept) < 1
    for k, (before, after) in enumerate(zip(raw, kept, strict=True)):
        known = np.convolve(y[0 if expanding else k : k + 30], np.ones(span) / span, "valid")
        assert after == pytest.approx(
            before if known.min() <= before <= known.max() else known.mean()
        )
    rising = np.arange(50.0) + y[:50] / 10
    assert lm.forecast.ETS().fit(rising).forecast(2, within_range=True).mean == pytest.approx(
        rising.mean()
    )
