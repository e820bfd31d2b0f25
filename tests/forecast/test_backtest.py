import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lmcore as lm
from lmcore.forecast import AR, ETS, FI, HAR, Mean, NoChange, backtest, har_rv_tcj_l

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")

N, WINDOW, HORIZONS = 140, 90, [2, 3, 7]
MODELS = {
    "FI": FI(),
    "FI(1)": FI(1),
    "FI(LW)": FI(None),
    "FI(LPWN)": FI("lpwn"),
    "AR": AR(),
    "ETS": ETS(),
    "Mean": Mean(),
    "NoChange": NoChange(),
    "HAR": HAR(),
    "direct": HAR(direct=True, regressors=["returns"]),
    "TCJ-L-VIX": har_rv_tcj_l(vix=True, pairs=50),
}


def draw(rng, size=()):
    y = np.exp(lm.simulate.arfima(N, 0.3, size=size, rng=rng) / 2)
    share = rng.uniform(0, 0.5, y.shape)
    return y, {
        "jump": y * share,
        "continuous": y - y * share,
        "returns": rng.normal(-0.5, size=N),
        "vix": 9 + share,
    }


@pytest.fixture
def y(rng):
    return pd.Series(draw(rng)[0], pd.date_range("2001-01-01", periods=N, freq="MS"))


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("expanding", [False, True])
@pytest.mark.filterwarnings("ignore:exog is not used")
def test_each_forecast_is_that_of_a_fit_to_its_window(rng, name, expanding):
    (y, exog), models = draw(rng, 3), {name: MODELS[name]}
    options = {"expanding": expanding, "start": 95, "exog": exog}
    batch = backtest(y, models, WINDOW, HORIZONS, **options)
    assert_array_equal(batch.index, np.arange(96, N))
    table = batch.forecasts[name]
    assert_array_equal(np.isnan(table[0]).sum(axis=0), [0, 1, 5])
    for end in (95, 108, 133):
        window = slice(0 if expanding else end - WINDOW, end)
        path = (
            MODELS[name]
            .fit(y[:, window], {key: x[..., window] for key, x in exog.items()})
            .forecast(7)
        )
        for column, h in enumerate(HORIZONS):
            assert_allclose(table[:, end + h - 1 - 96, column], path.mean[:, h - 1], rtol=1e-6)
    assert_array_equal(
        backtest(y, models, WINDOW, HORIZONS, workers=3, **options).forecasts[name], table
    )
    options["exog"] = {key: np.broadcast_to(x, y.shape)[1] for key, x in exog.items()}
    assert_allclose(
        backtest(y[1], models, WINDOW, HORIZONS, **options).forecasts[name], table[1], 1e-6
    )


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("expanding", [False, True])
@pytest.mark.filterwarnings("ignore:exog is not used")
def test_no_look_ahead(rng, name, expanding):
    def forecasts(y, exog):
        options = {"expanding": expanding, "exog": exog, "nan_policy": "propagate"}
        return backtest(y, {name: MODELS[name]}, WINDOW, HORIZONS, **options).forecasts[name]

    (y, exog), (other_y, other_exog) = draw(rng), draw(rng)
    expected = forecasts(y, exog)
    for end, factor in ((91, 1e6), (104, 1e-6), (113, np.nan), (122, 1)):
        changed = {key: np.r_[x[:end], factor * other_exog[key][end:]] for key, x in exog.items()}
        found = forecasts(np.r_[y[:end], factor * other_y[end:]], changed)
        for column, h in enumerate(HORIZONS):
            known = end - WINDOW + h - HORIZONS[0] + 1
            assert_array_equal(found[:known, column], expected[:known, column])
            assert found[known, column] != expected[known, column]


def test_tables_are_aligned_by_target_date(y):
    result = backtest(y, {"last": NoChange(), "mean": Mean()}, WINDOW, [1, 4], loss="mae")
    assert result.index.equals(y.index[WINDOW:])
    for h in (1, 4):
        due = y.index[WINDOW + h - 1 :]
        errors = {"last": y.diff(h)[due], "mean": (y - y.rolling(WINDOW).mean().shift(h))[due]}
        assert_array_equal(result.actual[h].dropna(), y[due])
        for name, expected in errors.items():
            pd.testing.assert_series_equal(
                result.errors[name][h].dropna(), expected, check_names=False
            )
            assert_allclose(result.losses[name][h].dropna(), abs(expected))
            assert result.mse[name][h // 4] == pytest.approx(np.mean(expected**2))
            assert result.mean_loss[name][h // 4] == pytest.approx(np.mean(abs(expected)))
        pd.testing.assert_frame_equal(result.loss_matrix(h), abs(pd.DataFrame(errors)))
    ratios = result.mse["mean"] / result.mse["last"]
    assert_allclose(result.relative_mse()["mean"], ratios)
    assert_allclose(result.relative_mse("mean")["last"], 1 / ratios)
    assert repr(result).splitlines()[-1].split() == [
        "4",
        f"{result.mse['last'][1]:.5g}",
        f"{ratios[1]:.3f}",
    ]


def test_aggregated_targets(y):
    models = {
        "direct": HAR(direct=True, log=True),
        "last": NoChange(),
        "own": lambda x, h: [x[-1]] * h,
    }
    result = backtest(y, models, WINDOW, [1, 5], loss="qlike")
    monthly = 22 * y.rolling(5).mean()[WINDOW + 4 :]
    assert result.target == "log-monthly"
    assert_allclose(result.actual[5].dropna(), np.log(monthly))
    last = 22 * y.shift(5)[WINDOW + 4 :]
    for name in ("last", "own"):
        assert_allclose(result.losses[name][5].dropna(), np.log(last) + monthly / last)
    assert result.compare(5).mean_loss["last"] == pytest.approx(result.mean_loss["last"][1])
    average = backtest(y, {"FI": FI()}, WINDOW, 5, target="average").forecasts["FI"].iloc[0, 0]
    assert average == pytest.approx(FI().fit(y[:WINDOW]).forecast(5).mean.mean())


@pytest.mark.once
def test_a_common_first_date(y):
    results = [backtest(y, {"AR": AR()}, window, 3, start="2009-01") for window in (40, 96)]
    assert results[0].index[0] == results[1].index[0] == pd.Timestamp("2009-03-01")
    assert backtest(y, {"AR": AR()}, 40, 3, start=96).index.equals(results[0].index)


@pytest.mark.once
def test_users_models(rng):
    class Wrapped:
        def fit(self, window):
            return AR(1).fit(window)

    def with_regressor(window, horizon, exog):
        assert (window.base, exog["returns"].base, len(window)) == (None, None, WINDOW)
        return np.full(horizon, exog["returns"][-1])

    def fragile(window, horizon):
        if window[-1] > 2:
            raise np.linalg.LinAlgError
        return pd.Series(np.ones(horizon))

    y, exog = draw(rng, 2)
    models = {"ours": AR(1), "wrapped": Wrapped(), "exog": with_regressor, "fragile": fragile}
    with pytest.warns(lm.DegenerateSeriesWarning, match="^'fragile' lacks"):
        found = backtest(y, models, WINDOW, [1, 3], exog=exog).forecasts
    assert_allclose(found["wrapped"], found["ours"])
    assert_array_equal(found["exog"][1, :, 0], exog["returns"][WINDOW - 1 : -1])
    assert_array_equal(np.isnan(found["fragile"][..., 0]), y[:, WINDOW - 1 : -1] > 2)
    with pytest.raises(KeyError) as caught:
        backtest(y[0], {"broken": lambda *_: {}[0]}, WINDOW)
    assert "'broken', on the window that ends at position 89" in caught.value.__notes__[0]


def test_constant_and_collinear_windows_are_flagged(rng):
    y = np.r_[
        rng.normal(size=70), np.zeros(45), rng.normal(size=60), np.arange(45.0), rng.normal(size=60)
    ]
    models = {"Mean": Mean(), "FI": FI(None), "AR(2)": AR(2), "HAR": HAR([1, 5]), "ETS": ETS()}
    with pytest.warns(
        lm.DegenerateSeriesWarning, match="'FI' lacks 6 of 240.* is constant"
    ) as caught:
        result = backtest(y, models, 40)
    assert len(caught) == 1
    for name in models:
        status = result.status[name][:, 0]
        assert (status[70:76] == lm.Status.CONSTANT).all() == (name != "Mean")
        assert (status[175:181] == lm.Status.COLLINEAR).all() == (name in ("AR(2)", "HAR"))
        assert_array_equal(np.isnan(result.forecasts[name][:, 0]), status != lm.Status.OK)
        assert np.isfinite([result.mse[name], result.relative_mse()[name]]).all()
    with pytest.raises(ValueError, match=r"'FI' has no forecast error for 6 date.*drop_missing"):
        result.tests()
    complete = np.isfinite(sum(result.forecasts.values())).sum()
    assert result.loss_matrix(drop_missing=True).shape == (complete, 5)


def test_pairwise_tests_are_those_of_dm_test(y):
    result = backtest(y, {"FI": FI(), "AR": AR(), "Mean": Mean()}, 60, [1, 3])
    actual, *forecasts = (
        table[3].dropna() for table in (result.actual, *result.forecasts.values())
    )
    for options in ({}, {"method": "hln", "alternative": "less"}, {"method": "mac", "d": "gph"}):
        found, expected = (
            result.tests(3, **options),
            lm.dm_test(actual, forecasts[2], forecasts[0], horizon=3, **options),
        )
        assert found.pvalue.loc["Mean", "FI"] == pytest.approx(expected.pvalue, abs=1e-6)
        assert found.statistic.loc["FI", "Mean"] == pytest.approx(-expected.statistic)
        assert f"{expected.statistic:.2f} ({expected.pvalue:.3f})" in repr(found).splitlines()[-1]
    rivals = {"Mean": forecasts[2], "AR": forecasts[1]}
    expected = lm.compare(actual.rename(None), rivals, horizon=3, loss="mae")
    assert repr(result.compare(3, ["Mean", "AR"], loss="mae")) == repr(expected)
    with pytest.warns(lm.DegenerateSeriesWarning, match="'a' less 'b', is constant"):
        backtest(y, {"a": AR(), "b": AR(), "c": Mean()}, 60).tests()


@pytest.mark.once
def test_the_model_confidence_set_takes_the_loss_matrix():
    from arch.bootstrap import MCS

    y = pd.Series(lm.simulate.arfima(900, 0.4, [0.5], rng=1))
    result = backtest(y, {"FI": FI(), "AR": AR(), "Mean": Mean()}, 200, [1, 2])
    confidence_set = MCS(result.loss_matrix(2), 0.05, reps=200, seed=1)
    confidence_set.compute()
    assert "FI" in confidence_set.included
    assert "Mean" in confidence_set.excluded


@pytest.mark.once
def test_progress(y, capsys, monkeypatch):
    backtest(y, {"AR": AR()}, WINDOW)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("lmcore._core.progress._QUIET", 0)
    backtest(y, {"AR": AR()}, WINDOW, progress=False)
    assert capsys.readouterr() == ("", "")
    backtest(y, {"AR": AR(), "FI": FI()}, WINDOW)
    lines = capsys.readouterr().err.splitlines()
    assert ("16%" in lines[0], "100%" in lines[-1]) == (True, True)


@pytest.mark.once
def test_a_data_frame_of_series_and_an_empty_batch(y):
    result = backtest(pd.DataFrame({"a": y, "b": y**2}), {"AR": AR(), "FI": FI()}, 60, [1, 2])
    assert (list(result.labels), result.mse["AR"].shape) == (["a", "b"], (2, 2))
    assert result.tests(2).pvalue.shape == (2, 2, 2)
    assert_array_equal(result.mse["AR"][0], backtest(y, {"AR": AR()}, 60, [1, 2]).mse["AR"])
    assert backtest(np.empty((0, N)), {"AR": AR()}, 60).mse["AR"].shape == (0, 1)


@pytest.mark.once
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: backtest(y, [AR()], 60), "dict of models"),
        (lambda y: backtest(y, {"a": AR}, 60), r"instance: AR\(\)"),
        (lambda y: backtest(y, {"a": 3}, 60), "function of"),
        (lambda y: backtest(y, {"a": lambda *_: 1.0}, 60, 2), "each step from 1 to 2"),
        (lambda y: backtest(y, {"a": AR()}), "limit for 140 observations is 139"),
        (lambda y: backtest(y, {"a": AR()}, 60, 81), "limit for 140 observations is 80"),
        (lambda y: backtest(y, {"a": AR()}, 60, [3, 1]), "rise"),
        (lambda y: backtest(y, {"a": AR(40)}, 60), "limit for 60 observations is 29"),
        (lambda y: backtest(y, {"a": HAR()}, 20), "window is 20.* at least 27"),
        (lambda y: backtest(y, {"a": AR()}, 60, start="2002"), "position 12"),
        (lambda y: backtest(y, {"a": AR()}, 60, start="soon"), "not a label"),
        (lambda y: backtest(y.where(y.index != "2003-01-01"), {"a": AR()}, 60), "NaN.*2003-01-01"),
        (lambda y: backtest(y, {"a": HAR(direct=True)}, 60, target="value"), "of its own"),
        (
            lambda y: backtest(
                y, {"a": MODELS["direct"]}, 60, exog={"returns": y[::-1].set_axis(y.index.shift(1))}
            ),
            "indexes",
        ),
        (lambda y: backtest(np.log(y), {"a": AR()}, 60, loss="qlike").losses, "logarithms"),
        (
            lambda y: backtest(y, {"a": AR()}, 60, [1, 2]).loss_matrix(),
            r"one of the backtest's, \[1, 2\]",
        ),
        (lambda y: backtest(y, {"a": AR()}, 60).tests(), "two models"),
        (lambda y: backtest(y, {"a": AR(), "b": FI()}, 60).tests(bb=1), "no option 'bb'"),
        (lambda y: backtest(y, {"a": AR()}, 60).relative_mse("b"), "no model 'b'"),
    ],
)
def test_bad_arguments(y, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(y)
