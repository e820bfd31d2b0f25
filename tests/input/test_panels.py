"""A panel gives each entity what its series gives alone."""

import pickle

import numpy as np
import pandas as pd
import pytest
from calls import ALONG_TIME, PER_SERIES
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore.forecast import AR, HAR, Mean, backtest

pytestmark = [
    pytest.mark.once,
    pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning", "ignore::lmcore.NearTieWarning"),
]
SPANS = {"b": ("2001", 150), "d": ("2003", 150), "a": ("2000", 201), "c": ("2001", 150)}
FRAMES = {
    name: pd.DataFrame(
        lm.simulate.arfima(n, 0.2, size=3, rng=k).T + 9,
        pd.date_range(start, periods=n, freq="MS", name="date"),
        ["y", "one", "two"],
    )
    for k, (name, (start, n)) in enumerate(SPANS.items())
}
INDEXED = pd.concat(FRAMES, names=["country"])
LONG = INDEXED.reset_index().sample(frac=1, random_state=1)
PANEL = lm.panel(LONG, id="country", time="date")
Y = PANEL["y"]


@pytest.mark.parametrize("name", PER_SERIES)
def test_a_number_for_each_series(name):
    found = PER_SERIES[name](Y)
    assert (list(found.index), found.index.name) == (list("abcd"), "country")
    for entity, frame in FRAMES.items():
        assert found[entity] == pytest.approx(PER_SERIES[name](frame.y), rel=1e-7)


@pytest.mark.parametrize("call", [*ALONG_TIME.values(), lambda x: lm.fit_arfima(x).residuals])
def test_results_along_time(call):
    found = call(Y)
    for entity, frame in FRAMES.items():
        assert_allclose(found[entity], call(frame.y), atol=1e-9)
        assert list(found[entity].index) == list(call(frame.y).index)


def test_fields_methods_and_pickles():
    test = pickle.loads(pickle.dumps(lm.mean_test(Y, "low-frequency")))
    alone = lm.mean_test(FRAMES["d"].y, "low-frequency")
    assert test.confidence_interval().low["d"] == pytest.approx(alone.confidence_interval().low)
    assert (test.method, test.n.to_dict()) == ("low-frequency", Y.lengths.to_dict())
    assert "MeanTestResult for 4 entities" in repr(test)
    assert_allclose(lm.fit_arfima(Y, 2).ar.loc["a"], lm.fit_arfima(FRAMES["a"].y, 2).ar)
    assert_allclose(lm.gph(Y, [10, 20]).d["c"], lm.gph(FRAMES["c"].y, [10, 20]).d)


def test_a_d_for_each_entity():
    fit = lm.local_whittle(Y)
    for d in (fit, fit.d[::-1], fit.d.to_numpy()):
        assert_allclose(lm.mean_test(Y, d=d).pvalue, lm.mean_test(Y).pvalue)


def test_comparisons():
    for forecasts in (PANEL[["one", "two"]], {"one": PANEL["one"], "two": PANEL["two"]}):
        found = lm.compare(Y, forecasts, horizon=2)
        for entity, frame in FRAMES.items():
            alone = lm.compare(frame.y, frame[["one", "two"]], horizon=2)
            assert f"{entity}: {alone.verdict}" in repr(found)
            assert found.outcomes["two"][entity] == alone.outcomes["two"]
            rows = found.table().where(country=entity)
            assert_allclose(rows["critical_value"], alone.table()["critical_value"])
    expected = found.tests["two"]["efb b=0.6"].pvalue
    assert_allclose(lm.dm_test(Y, PANEL["one"], PANEL["two"], horizon=2).pvalue, expected)


def test_forecasts_and_backtests_have_the_dates_of_each_entity():
    models = {"AR": AR(1), "Mean": Mean(), "X": HAR([1], direct=True, regressors=["one"])}
    options = {"window": 40, "horizons": [1, 3], "start": "2007"}
    found, path = backtest(Y, models, exog=PANEL[["one"]], **options), AR(1).fit(Y).forecast(2).mean
    for entity, frame in FRAMES.items():
        alone = backtest(frame.y, models, exog=frame, **options)
        assert_allclose(found.mse["X"].loc[entity], alone.mse["X"])
        assert_allclose(found.table().where(country=entity)["mse"], alone.table()["mse"])
        for ours, theirs in [
            (found.forecasts["AR"].loc[entity], alone.forecasts["AR"]),
            (found.loss_matrix(3).loc[entity], alone.loss_matrix(3)),
            (path[entity], AR(1).fit(frame.y).forecast(2).mean),
        ]:
            assert_allclose(ours, theirs)
            assert list(ours.index) == list(theirs.index)
        assert found.compare(3).outcomes["X"][entity] == alone.compare(3).outcomes["X"]
        assert_allclose(found.tests(3).pvalue.loc[entity], alone.tests(3).pvalue)


def test_every_way_to_hold_long_data():
    import polars as pl
    import pyarrow as pa

    text = LONG.assign(date=LONG.date.dt.strftime("%b %Y"))
    padded = INDEXED.y.unstack(0).melt(ignore_index=False, value_name="y")  # NaN at ragged ends
    for frame in (INDEXED, INDEXED.y, pl.from_pandas(LONG), pa.table(LONG), text, padded):
        assert lm.gph(lm.panel(frame, "country", "date", "y")).d.equals(lm.gph(Y).d)


def test_what_is_refused():
    other = lm.panel(INDEXED[1:], "country", "date", "one")
    gap = lm.panel(
        INDEXED.mask(np.arange(len(INDEXED))[:, None] == [160, -1, -1]), "country", "date"
    )
    for call, cause in [
        (lambda: lm.panel(pd.concat([LONG, LONG[:1]]), "country", "date"), "more than one row"),
        (lambda: lm.dm_test(Y, other, PANEL["two"]), "panels differ"),
        (lambda: lm.dm_test(Y, PANEL["one"], FRAMES["a"].two), "from the panel too"),
        (lambda: lm.gph(PANEL), "Select one"),
        (lambda: lm.gph(gap["y"]), r"NaN .* entity 'd'"),
        (lambda: lm.memory_report(Y), "takes no panel"),
        (lambda: lm.gph(LONG.sort_values(["country", "date"])), r"lmcore\.panel"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            call()


def test_constant_entities_give_nan_and_one_warning():
    flat = LONG.assign(y=LONG.y.where(LONG.country > "b", 1.0))
    with pytest.warns(lm.DegenerateSeriesWarning) as caught:
        found = lm.gph(lm.panel(flat, "country", "date", "y")).d
    assert (len(caught), list(found.isna())) == (1, [True, True, False, False])
