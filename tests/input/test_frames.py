"""Data frames of every library, and the labels along time."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore._input.dates import Timeline
from lmcore.forecast import AR, HAR, backtest

pytestmark = pytest.mark.once
N = 300
DAYS = pd.date_range("2020-01-01", periods=N)
X = lm.simulate.arfima(N, 0.2, size=3, rng=1)
D = lm.local_whittle(X).d
FRAME = pd.DataFrame({"y": X[0], "when": DAYS, "one": X[1], "two": X[2]})


@pytest.fixture(params=["pandas", "polars", "pyarrow"])
def convert(request):
    """Imported here, since polars crashes under ThreadSanitizer."""
    import polars as pl
    import pyarrow as pa

    makers = {"pandas": lambda frame: frame, "polars": pl.from_pandas, "pyarrow": pa.table}
    return makers[request.param]


@pytest.fixture
def sites():
    import xarray as xr

    return xr.DataArray(X.T, {"stamp": DAYS, "site": ["y", "one", "two"]}, ("stamp", "site"))


@pytest.mark.parametrize(
    "dates", [DAYS, DAYS.date, DAYS.tz_localize("Asia/Tokyo"), DAYS.strftime("%d %b %Y")]
)
def test_a_column_of_dates_is_the_time_axis(convert, dates):
    frame = FRAME.assign(when=dates)
    assert_allclose(lm.local_whittle(convert(frame)).d[["y", "one", "two"]], D)
    with pytest.raises(ValueError, match="out of order"):
        lm.local_whittle(convert(frame[::-1].reset_index(drop=True)))
    assert str(AR(1).fit(convert(frame)).forecast(1).mean.index[0])[:10] == "2020-10-27"


def test_a_column_of_years_is_one_too_and_without_dates_the_numbers_are_the_same(convert):
    plain = FRAME.drop(columns="when")
    assert_allclose(lm.local_whittle(convert(plain)).d, D)
    assert_allclose(lm.local_whittle(convert(plain.assign(Year=1700 + np.arange(N)))).d, D)
    assert_allclose(lm.local_whittle(convert(plain)["y"]).d, D[0])


def test_forecasts_and_regressors_in_a_frame_with_dates(convert):
    rivals, y = convert(FRAME.drop(columns="y")), pd.Series(X[0], DAYS)
    assert lm.compare(y, rivals).d["two"] == pytest.approx(lm.compare(X[0], X[1:]).d["forecast2"])
    with pytest.raises(ValueError, match="differ"):
        lm.compare(y.shift(1, "D"), rivals)
    model = HAR(regressors=["one"], direct=True)
    assert model.fit(y, rivals).parameters == model.fit(X[0], {"one": X[1]}).parameters


def test_xarray_has_its_time_dimension_and_labels(sites):
    for data in (sites, sites.T, sites.drop_vars("stamp").rename(stamp="time")):
        assert_allclose(lm.local_whittle(data).d.sel(site=["y", "one", "two"]), D)
    assert lm.mean_test(sites, axis="stamp").confidence_interval().low.dims == ("site",)
    filtered = lm.fracdiff(sites, 0.3)
    assert filtered.dims == sites.dims
    assert_allclose(filtered.sel(site="one", stamp=DAYS), lm.fracdiff(X[1], 0.3))
    assert lm.autocovariance(sites, 2).dims == ("lag", "site")
    assert AR(1).fit(sites).forecast(2).mean.stamp[0] == DAYS[-1] + pd.Timedelta(days=1)
    assert lm.compare(sites[:, 0], sites[:, 1:]).benchmark == "one"
    assert_allclose(lm.local_whittle(sites.to_dataset("site")).d, D)


def test_xarray_is_never_paired_by_position(sites):
    later = sites.assign_coords(stamp=DAYS + pd.Timedelta(days=1))
    for other in (later, sites[:, ::-1], sites.rename(site="model")):
        with pytest.raises(ValueError, match="differ"):
            lm.dm_test(sites, sites * 0, other)
    with pytest.raises(ValueError, match="differ"):
        lm.dm_test(pd.Series(X[0], DAYS), X[1], later[:, 2])
    with pytest.raises(ValueError, match="differ"):
        lm.fracdiff(sites, lm.local_whittle(sites).d[::-1])
    with pytest.raises(ValueError, match="out of order"):
        lm.gph(sites[::-1])


@pytest.mark.parametrize("form", ["%m/%d/%Y", "%d.%m.%y", "%d%b%y", "%B %d, %Y", "%Y%m%d"])
def test_text_dates(form):
    y = pd.Series(X[0], DAYS.strftime(form))
    assert AR(1).fit(y).forecast(1).mean.index[0] == DAYS[-1] + pd.Timedelta(days=1)
    assert lm.dm_test(y, pd.Series(X[1], DAYS), X[2]).pvalue == lm.dm_test(*X).pvalue
    for spoiled in (y[::-1], y.sort_values(), y.set_axis(pd.CategoricalIndex(y.index))[::-1]):
        with pytest.raises(ValueError, match="out of order"):
            lm.gph(spoiled)


def test_labels_that_are_no_dates_pass_and_unreadable_dates_do_not():
    assert lm.local_whittle(pd.Series(X[0], [f"row {k}" for k in range(N)])).d == pytest.approx(
        D[0]
    )
    with pytest.raises(ValueError, match="order cannot be read"):
        lm.gph(pd.Series(X[0], DAYS.strftime("%d de Ene. de %Y (%j)")))


def test_entities_are_never_joined():
    for levels in ([["a", "b"], DAYS[:150]], [DAYS[:150], [1, 2]], [[1, 2], range(150)]):
        with pytest.raises(ValueError, match=r"lmcore\.panel"):
            lm.gph(pd.Series(X[0], pd.MultiIndex.from_product(levels)))
    with pytest.warns(lm.TimeAxisWarning, match=r"lmcore\.panel"):
        lm.gph(pd.Series(X[0], DAYS[:100].repeat(3)))
    for levels in ([range(1990, 2015), range(1, 13)], [["only"], DAYS]):
        one = pd.Series(X[0], pd.MultiIndex.from_product(levels))
        assert lm.local_whittle(one).d == pytest.approx(D[0])


@pytest.mark.parametrize(
    "call", [lm.autocovariance, lm.realized.measures, lambda x: lm.estimate_mean(x, 0.2), lm.gph]
)
def test_a_column_is_not_many_series_of_one_observation(call):
    with pytest.raises(ValueError, match="axis="):
        call(X[0][:, None])


def _moved(dates, position, days):
    return dates.where(np.arange(len(dates)) != position, dates + pd.Timedelta(days=days))


@pytest.mark.parametrize(
    "dates",
    [
        pd.bdate_range("2020-01-05", periods=203, freq="C", weekmask="Sun Mon Tue Wed Thu"),
        pd.bdate_range(
            "2020-01-06", periods=204, freq="C", weekmask="Mon Tue Wed Thu Fri Sat"
        ).delete(9),
        pd.bdate_range("2020-01-06", periods=203).to_period("D"),
        pd.bdate_range("2020-01-06", periods=204, tz="America/New_York").delete(50),
        pd.period_range("2000-01", periods=609, freq="M")[::3],
        _moved(pd.date_range("2003-01-01", periods=203, freq=pd.offsets.BMonthEnd()), 199, -1),
        _moved(pd.date_range("2003-01-01", periods=203, freq=pd.offsets.BQuarterEnd()), 100, -2),
        _moved(pd.date_range("2003-01-01", periods=203, freq="BMS"), 100, 1),
        _moved(pd.date_range("2003-01-03", periods=203, freq="W-FRI"), 199, -1),
        pd.date_range("2003-01-15", periods=203, freq=pd.DateOffset(months=1)),
    ],
)
def test_forecast_dates_follow_the_calendar_of_the_series(dates):
    index = pd.Index(list(dates[:200]))  # which forgets the frequency
    assert list(AR(1).fit(pd.Series(X[0, :200], index)).forecast(3).mean.index) == list(dates[200:])


def _ticks(index):
    y, ax = pd.Series(X[0, : len(index)], index), Figure().subplots()
    lm.plot.forecast(AR(1).fit(y).forecast(3), y, ax=ax)
    ax.figure.draw_without_rendering()
    return [label.get_text() for label in ax.get_xticklabels()]


def test_pictures_show_dates_in_their_own_zone():
    assert _ticks(pd.Index(DAYS.date)) == _ticks(DAYS.strftime("%m/%d/%Y")) == _ticks(DAYS)
    times = pd.date_range("2020-01-06 09:00", periods=60, freq="5min")
    assert _ticks(times.tz_localize("Asia/Tokyo")) == _ticks(times)


def test_regressors_that_no_model_uses():
    with pytest.warns(lm.IgnoredOptionWarning, match="exog"):
        AR(1).fit(X[0], {"vix": X[1]})
    with pytest.warns(lm.IgnoredOptionWarning, match="exog"):
        backtest(X[0], {"AR": AR(1), "HAR": HAR()}, exog={"vix": X[1]})


def _prices(*spells, freq="5min"):
    clock = np.concatenate([pd.timedelta_range(*spell, freq=freq) for spell in spells])
    times = pd.DatetimeIndex(
        (pd.bdate_range("2024-01-08", periods=7).to_numpy()[:, None] + clock).ravel()
    )
    return pd.Series(np.exp(np.random.default_rng(3).normal(size=len(times)).cumsum() / 1e3), times)


def test_prices_keep_their_time_zone(convert):
    prices = _prices(("8h", "17h")).tz_localize("America/New_York")
    frame, session = convert(prices.rename("p").rename_axis("t").reset_index()), ("09:30", "16:00")
    expected = lm.realized.intraday_returns(prices, session=session).values
    assert expected.size == 7 * 78
    for arguments in ((frame["p"], frame["t"]), (frame,)):
        assert_allclose(lm.realized.intraday_returns(*arguments, session=session).values, expected)


@pytest.mark.parametrize("interval", ["5min", "1h"])
def test_no_return_is_lost_at_midnight_but_one_over_the_weekend(interval):
    prices = _prices(("0h", "23h55min"))
    returns, logs = (
        lm.realized.intraday_returns(prices, interval=interval),
        np.log(prices.to_numpy()),
    )
    weekend = logs[5 * 288] - logs[5 * 288 - 1]
    assert returns.values.sum() == pytest.approx(logs[-1] - logs[0] - weekend)


@pytest.mark.parametrize("freq", ["5min", "1min"])
def test_a_lunch_break_gives_one_return_and_a_gap_on_one_day_gives_zeros(freq):
    prices = _prices(("9h30min", "11h30min"), ("13h", "15h"), freq=freq)
    returns = lm.realized.intraday_returns(prices)
    assert (set(np.diff(returns.starts)), np.count_nonzero(returns.values == 0)) == ({49}, 0)
    gap = (prices.index > "2024-01-09 10:00") & (prices.index <= "2024-01-09 11:00")
    assert np.count_nonzero(lm.realized.intraday_returns(prices[~gap]).values == 0) == 12


def test_a_null_in_a_categorical_column_is_missing():
    import polars as pl
    import pyarrow as pa

    ids, rest = ["A"] * 119 + [None] + ["B"] * 180, {"t": np.arange(N), "y": X[0]}
    coded = pa.array(ids).dictionary_encode()
    chunks = pa.chunked_array([pa.array(part).dictionary_encode() for part in (ids[:9], ids[9:])])
    for frame in (
        *(pa.table({"id": column, **rest}) for column in (coded, chunks)),
        pa.RecordBatch.from_pydict({"id": coded, **rest}),
        *(
            pl.DataFrame({"id": pl.Series(ids, dtype=kind), **rest})
            for kind in (pl.Categorical, pl.Enum(["A", "B"]))
        ),
    ):
        with pytest.raises(ValueError, match="missing value at position 119"):
            lm.panel(frame, id="id", time="t")
    values = pa.array(X[0], mask=np.arange(N) == 119).dictionary_encode()
    for data in (values, pa.chunked_array([values]), pa.table({"y": values})):
        with pytest.raises(ValueError, match="119"):
            lm.local_whittle(data)


@pytest.mark.parametrize(("name", "count"), [(" Year", 1), ("Time_Period", 1), ("year_", 2)])
def test_the_names_that_make_numbers_times(name, count):
    assert lm.gph(pd.DataFrame({name: np.arange(N), "y": X[0]})).d.size == count


def test_a_column_of_text_dates_is_parsed_once(monkeypatch):
    calls, parse = [], Timeline.of
    monkeypatch.setattr(Timeline, "of", lambda *given: calls.append(given) or parse(*given))
    assert_allclose(lm.local_whittle(FRAME.assign(when=DAYS.strftime("%d %b %Y"))).d, D)
    assert len(calls) == 1
