import json
import pickle
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import lmcore as lm
from lmcore._cli import main

METHODS = [{"method": "low-frequency"}, {"method": "bootstrap", "rng": 1}]
quiet = pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")


def models(k, n=500, d=0.0, size=(), rng=1):
    return lm.simulate.arfima(n, d, size=(*size, k), rng=rng)


def named(rows):
    return dict(zip("abcdefgh", rows, strict=False))


def below(events, limit):
    return np.mean(events) < limit + 3 * np.sqrt(limit * (1 - limit) / np.size(events))


def above(events, limit):
    return below(~np.asarray(events), 1 - limit)


@pytest.mark.parametrize(("n", "horizon"), [(20, 1), (251, 1), (1000, 5)])
@quiet
def test_two_models_give_the_low_frequency_test(n, horizon):
    x = models(2, n, 0.2, (30,))
    single = partial(lm.mean_test, x[:, 0] - x[:, 1], "low-frequency", horizon=horizon)
    found = lm.model_confidence_set(x, horizon=horizon)
    np.testing.assert_allclose(found.pvalue, single().pvalue, rtol=1e-8)
    np.testing.assert_allclose(found.d, single().d, atol=1e-8)
    expected = single(alternative="greater").pvalue
    np.testing.assert_allclose(lm.spa_test(x, horizon=horizon).pvalue, expected, rtol=1e-8)


@pytest.mark.once
@pytest.mark.parametrize(
    ("k", "d", "power"), [(5, 0.0, 0.93), (5, 0.4, 0.91), (20, 0.2, 0.5), (5, 0.45, 0.95)]
)
@quiet
def test_size_and_power(k, d, power):
    x = models(k, 500, d, (400,))
    lags = np.arange(-499, 500)
    variance = (
        np.sum((500 - abs(lags)) * lm.simulate.arfima_autocovariance(499, d)[abs(lags)]) / 500**2
    )
    shift = 5 * np.sqrt(2 * variance) * np.eye(k)[-1, :, None]
    assert below(lm.model_confidence_set(x).pvalue < 0.1, 0.13)
    assert below(lm.spa_test(x).pvalue < 0.05, 0.075)
    assert above(lm.model_confidence_set(x + shift).excluded[f"model{k}"], power)
    assert above(lm.spa_test(x - shift).better[f"model{k}"], power - 0.1)


@pytest.mark.once
@pytest.mark.parametrize("kind", ["stationary", "circular", "moving"])
def test_the_bootstrap_holds_under_short_memory_and_warns_under_long(kind):
    options = {"method": "bootstrap", "bootstrap": kind, "block": 4, "draws": 300, "rng": 1}
    x = models(4, 500, 0.0, (1000,))
    for function, level in ((lm.model_confidence_set, 0.1), (lm.spa_test, 0.05)):
        rejects = function(x, **options).pvalue < level
        assert below(rejects, level + 0.01) and above(rejects, level - 0.01)
        assert above(function(x - 0.3 * np.eye(4)[1, :, None], **options).pvalue < level, 0.95)
        with pytest.warns(lm.LongMemoryWarning, match="only under short memory"):
            function(models(4, 1000, 0.3), **options)


@pytest.mark.parametrize("k", [3, 50])
def test_the_order_and_the_units_of_the_models_do_not_matter(k, rng):
    x = dict(enumerate(models(k, 300, 0.1) + 0.02 * rng.permutation(k)[:, None] * 50 / k))
    for function in (lm.model_confidence_set, partial(lm.spa_test, benchmark=1)):
        expected = function(x).pvalues
        for scale, level in ((1e-100, 0), (1e100, 0), (1, 1e6)):
            found = function({key: scale * x[key] + level for key in reversed(x)}, ratios=False)
            assert found.pvalues == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("options", METHODS)
def test_twins_constants_and_gaps(options):
    a, b, c = models(3) + np.array([[0.2], [0], [0.1]])
    gappy = np.where(np.arange(500) == 9, np.nan, a)
    x = {"a": a, "worse": b + 0.5, "b": b, "twin": b * (1 + 1e-15), "c": c, "gaps": gappy}
    with pytest.raises(ValueError, match=r"losses\['gaps'\] has a NaN .* position 9"):
        lm.model_confidence_set(x, **options)
    found = lm.model_confidence_set(x, nan_policy="propagate", **options)
    plain = lm.model_confidence_set(named([a, b, c]), **options).pvalues
    assert found.pvalues == pytest.approx(
        plain | {"twin": plain["b"], "worse": 0, "gaps": np.nan}, nan_ok=True
    )
    assert found.notes.keys() == {"b", "twin", "gaps"} and "same losses as b" in str(found)
    rivals = lm.spa_test({"b": b, "twin": b, "worse": b + 1, "better": b - 1e-3}, **options)
    assert (rivals.pvalues, rivals.better) == ({"twin": 1, "worse": 1, "better": 0}, ("better",))
    assert lm.model_confidence_set({"a": a, "b": a}, **options).included == ("a", "b")
    assert np.isnan(lm.spa_test(x, "gaps", nan_policy="propagate", **options).pvalue)
    constants = {"zero": 0 * a, "cycle": (-1.0) ** np.arange(500) + 1, "one": 0 * a + 1}
    assert lm.model_confidence_set(constants, **options).included == ("zero",)


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.threads
def test_every_form_of_the_losses(options):
    x = models(3, 200, size=(40,))
    call = partial(lm.model_confidence_set, **options)
    expected = list(call(x[0]).pvalues.values())
    frame = pd.DataFrame(x[0].T, pd.date_range("2020", periods=200), list("abc"))
    for given in (frame, named(x[0]), list(x[0]), frame.rename_axis("date").reset_index()):
        assert list(call(given).pvalues.values()) == expected
    assert list(call(x[0].T, axis=0).pvalues.values()) == expected
    with pytest.raises(ValueError, match="axis"):
        call(x[0].T)
    with pytest.raises(ValueError, match="indexes"):
        call({"a": frame["a"], "b": frame["b"].shift(1, "D")})
    batch = call(x, workers=2)
    assert list(batch.of_series(0).pvalues.values()) == expected
    np.testing.assert_array_equal(call(named(x.swapaxes(0, 1))).pvalue, batch.pvalue)
    assert repr(pickle.loads(pickle.dumps(batch))) == repr(batch)
    assert call(x[:0]).pvalue.shape == (0,)


@pytest.mark.once
@quiet
def test_panels():
    x = models(4, 300)
    long = pd.DataFrame(named(x) | {"id": ["u"] * 180 + ["v"] * 120, "t": range(300)})
    panel = lm.panel(long, "id", "t")
    found = lm.model_confidence_set(panel)
    assert found.pvalues["b"]["v"] == pytest.approx(
        lm.model_confidence_set(named(x[:, 180:])).pvalues["b"]
    )
    assert len(found.table()) == 8
    assert len(lm.compare(panel["a"], panel[["b", "c", "d"]]).ranking.table()) == 6
    for test in (lm.clark_west_test, lm.giacomini_white_test, lm.fluctuation_test):
        assert test(panel["a"], panel["b"], panel["c"]).pvalue["v"] == pytest.approx(
            test(*x[:3, 180:]).pvalue
        )
    assert lm.mincer_zarnowitz(panel["a"], panel["b"]).slope["u"] == pytest.approx(
        np.polyfit(x[1, :180], x[0, :180], 1)[0]
    )


def forecasts_frame():
    y, *noise = models(4, 400, 0.1)
    forecasts = {"=rough": y + 1.5 * noise[0], "sharp_$": y + noise[1], "fair": y + 1.05 * noise[2]}
    return pd.DataFrame({"y": y, **forecasts}, pd.date_range("2020", periods=400, name="date"))


@pytest.mark.once
def test_compare_ends_in_the_ranking():
    frame = forecasts_frame()
    actual, losses = frame.pop("y"), lm.losses(forecasts_frame()["y"], frame)
    pd.testing.assert_frame_equal(losses, frame.sub(actual, axis=0) ** 2)
    found = lm.compare(actual, frame)
    ranking, table = found.ranking, found.ranking.to_frame().set_index("model")
    assert (
        str(found).endswith(str(ranking)) and lm.compare(actual, frame.iloc[:, :2]).ranking is None
    )
    assert list(table.index) == list(losses.mean().sort_values().index)
    assert ranking.ratio == pytest.approx(dict(losses.mean() / losses["=rough"].mean()))
    assert ranking.adjusted_pvalues == pytest.approx(lm.spa_test(losses).pvalues)
    assert ranking.included == lm.model_confidence_set(losses).included == ("sharp_$", "fair")
    assert "'=rough" in ranking.to_csv() and r"sharp\_\$" in ranking.to_latex()
    ax = lm.plot.ranking(ranking, ax=Figure().subplots())
    assert [len(line.get_xdata()) for line in ax.lines[:2]] == [2, 1]
    frame["copy"], frame["gaps"] = frame["=rough"], frame["fair"].shift(1)
    with pytest.warns(lm.DegenerateSeriesWarning, match="identical"):
        found = lm.compare(actual, frame, nan_policy="propagate")
    assert found.ranking.notes.keys() == {"copy", "gaps"} and "losses are the same" in str(found)
    assert found.ranking.included == ranking.included


@pytest.mark.once
def test_the_command(tmp_path, capsys):
    frame, tex = forecasts_frame(), tmp_path / "table.tex"
    frame.to_csv(tmp_path / "f.csv")
    command = [
        "compare",
        str(tmp_path / "f.csv"),
        "--actual",
        "y",
        "--forecasts",
        *frame.columns[1:],
    ]
    assert main([*command, "--table", str(tex), "--plot", str(tmp_path / "p.png")]) == 0
    expected = lm.compare(frame.pop("y"), frame).ranking
    assert capsys.readouterr().out.strip().endswith(str(expected))
    assert tex.read_text() == expected.to_latex()
    assert main([*command, "--json"]) == 0
    assert [row["in_set"] for row in json.loads(capsys.readouterr().out)["ranking"]] == [
        True,
        True,
        False,
    ]


@pytest.mark.once
def test_a_backtest_ends_in_the_ranking():
    own = {"mean": lm.forecast.Mean(), "AR": lm.forecast.AR(1), "FI": lm.forecast.FI()}
    y = lm.simulate.arfima(600, 0.3, rng=1)
    found = lm.forecast.backtest(y, own, 100, [1, 4])
    assert repr(found).endswith(repr(found.ranking(1)))
    assert repr(found.ranking(4)) == repr(found.compare(4).ranking)
    own["patchy"] = lambda window, steps: np.full(steps, np.nan if window[-1] > 2 else 0)
    with pytest.warns(lm.DegenerateSeriesWarning):
        gappy = lm.forecast.backtest(y, own, 100, [1, 4])
    assert gappy.ranking(1).included == found.ranking(1).included
    assert "patchy" in gappy.ranking(1).notes and not gappy.ranking(1, drop_missing=True).notes


@pytest.mark.once
def test_as_statistics_of_the_runner():
    def process(size, rng):
        return models(3, 200, 0.1, (size,), rng)

    statistics = {
        "set": lm.model_confidence_set,
        "spa": partial(lm.spa_test, method="bootstrap", draws=99),
    }
    statistics["horizons"] = lambda x: lm.multi_horizon_test(0 * x[:, :1], x[:, :2], x[:, 1:])
    study = lm.montecarlo.run(process, statistics, 400, 1, workers=1)
    assert below(study.values("set", "pvalue") < 0.1, 0.13)
    assert (study.values("spa", "pvalue") <= study.values("spa", "pvalue of model2")).all()
    pairs = [lm.clark_west_test, lm.encompassing_test, lm.giacomini_white_test, lm.fluctuation_test]
    study = lm.montecarlo.run(partial(lm.simulate.forecast_pair, 100, 1), pairs, 50, 1, workers=1)
    assert all(np.isfinite(study.values(test.__name__, "pvalue")).all() for test in pairs)
    process = partial(lm.simulate.arfima, 300, 0.0)
    study = lm.montecarlo.run(process, ["ewc", "fixed-m", "mac"], 4000, 1, workers=1)
    for name in ("ewc", "fixed-m"):
        rejects = study.values(name, "pvalue") < 0.05
        assert below(rejects, 0.05) and above(rejects, 0.05)


@pytest.mark.once
@pytest.mark.parametrize("test", [lm.clark_west_test, lm.encompassing_test])
def test_encompassing_under_long_memory(test):
    signal, noise, idle = models(3, 500, 0.3, (1000,)).swapaxes(0, 1)
    null = (signal + noise, signal, signal + 0.5 * idle + 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.NonStationaryWarning)
        assert below(test(*null).pvalue < 0.05, 0.05)
        assert above(test(signal + noise, 0 * signal, signal).pvalue < 0.05, 0.8)
    with pytest.warns(lm.LongMemoryWarning):
        assert above(test(*null, method="published").pvalue < 0.05, 0.2)
    with pytest.raises(ValueError, match="identical"):
        test(noise[0], signal[0], signal[0])


@pytest.mark.once
@pytest.mark.parametrize("kind", ["uniform", "average"])
@quiet
def test_multi_horizon_under_long_memory(kind):
    common, one, other = models(3, 500, 0.3, (500, 3)).transpose(2, 0, 1, 3)
    call = partial(lm.multi_horizon_test, common, kind=kind, horizons=[1, 1, 1])
    assert below(call(one + 1, other - 1).pvalue < 0.05, 0.05)
    assert above(call(one + 6, other).pvalue < 0.05, 0.6)


SHORT_MEMORY = {
    "gw": lm.giacomini_white_test,
    "fluctuation": lm.fluctuation_test,
    "ewc": partial(lm.dm_test, method="ewc"),
    "fixed-m": partial(lm.dm_test, method="fixed-m"),
    "mz": lambda y, f, g, **options: lm.mincer_zarnowitz(y + f - 1, f - 1, **options),
    "pt": lambda y, f, g, **options: lm.pesaran_timmermann_test(f - 1, g + 1, **options),
}


@pytest.mark.once
@pytest.mark.parametrize("name", SHORT_MEMORY)
def test_short_memory_tests_hold_their_size_and_warn(name):
    def data(d, size):
        y, f, g = models(3, 1000, d, (size,)).swapaxes(0, 1)
        return y, f + 1, g - 1

    test, short = SHORT_MEMORY[name], data(0.0, 2000)
    rejects = test(*short).pvalue < 0.05
    assert below(rejects, 0.055) and above(rejects, 0.04)
    with pytest.warns(lm.LongMemoryWarning):
        test(*data(0.45, 50))
    short[1][0, 3] = np.nan
    found = test(*short, nan_policy="propagate")
    assert np.isnan(found.pvalue[0]) and np.array_equal(found.pvalue[1:] < 0.05, rejects[1:])


@pytest.mark.parametrize("levels", [(0, 1), (-1, 0, 1)])
def test_a_regression_with_a_singular_covariance_is_refused(levels, rng):
    """The statistic would be rounding error, and of either sign."""
    forecast = np.tile(levels, 30).astype(float)
    noise = rng.normal(size=30)
    actual = 2 * forecast
    actual[forecast == 0] += noise - noise.mean()
    with pytest.raises(ValueError, match="but for one value of the forecast"):
        lm.mincer_zarnowitz(actual, forecast)
