import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import lmcore as lm
from lmcore import plot

pytestmark = pytest.mark.once
X = lm.simulate.arfima(400, 0.3, size=3, rng=1)


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.draw_without_rendering()


@pytest.fixture(params=["array", "dates", "periods", "text"])
def x(request):
    index = {
        "dates": pd.date_range("2000", periods=400, tz="UTC"),
        "periods": pd.period_range("1980", periods=400, freq="M"),
        "text": [f"day {k}" for k in range(400)],
    }
    return X[0] if request.param == "array" else pd.Series(X[0], index[request.param])


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_fitted_line_has_the_slope_of_the_estimate(ax):
    assert plot.periodogram(X[0], 40, ax=ax) is ax
    slope = np.polyfit(*np.log(ax.lines[-1].get_data()), 1)[0]
    assert slope == pytest.approx(-2 * lm.local_whittle(X[0], 40).d)
    assert_allclose(ax.lines[1].get_ydata(), lm.periodogram(X[0], 40).ordinates)


def test_bandwidths(ax):
    m, d = plot.bandwidths(X[0], lm.gph, ax=ax).lines[0].get_data()
    fit = lm.gph(X[0], m)
    assert_allclose(d, fit.d)
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(fit.confidence_interval().high.max())


def test_autocorrelations(ax):
    tops = [
        segment[1, 1]
        for segment in plot.autocorrelations(X[0], 3, ax=ax).collections[0].get_segments()
    ]
    u = X[0] - X[0].mean()
    assert_allclose(tops, [u[k:] @ u[:-k] / (u @ u) for k in (1, 2, 3)])


@pytest.mark.parametrize("horizon", [1, 12])
def test_forecasts_follow_their_history(ax, x, horizon):
    result = lm.forecast.FI().fit(x).forecast(horizon, 0.8)
    past, ahead = plot.forecast(result, x[-50:], ax=ax).lines
    assert_allclose(ahead.get_ydata(), result.mean)
    assert ahead.get_xydata()[0, 0] > past.get_xydata()[-1, 0]
    assert legend(ax) == ["observed", "forecast", "80% interval"]


def test_cumulative_loss_keeps_odd_names(ax, x):
    plot.cumulative_loss(x, {r"$\bad{$": X[1], r"_a $\worse{$": X[2]}, "mae", ax=ax)
    assert_allclose(ax.lines[0].get_ydata(), np.cumsum(abs(X[0] - X[1]) - abs(X[0] - X[2])))
    assert legend(ax) == [r" _a \$\worse{\$"]


def test_rejection_curves(ax):
    grid = {"n": [50, 100], "d": [0.3, 0.0, 0.1]}
    study = lm.montecarlo.run(lm.simulate.fgn, ["hac", "dm"], 200, 1, grid=grid)
    plot.rejection_curves(study, ax=ax)
    assert legend(ax) == [f"{name}, n = {n}" for n in (50, 100) for name in ("hac", "dm")]
    rates = study.rejection_rates(0.05).where(n=50, statistic="hac")["rate"]
    assert_allclose(ax.lines[0].get_xydata(), np.column_stack([[0, 0.1, 0.3], rates[[1, 2, 0]]]))
    ax.clear()
    assert plot.rejection_curves(study, null={"d": 0}, ax=ax).lines[0].get_ydata()[0] == 0.05


def test_the_pictures_of_stability(ax, x):
    breaks, paths = lm.bai_perron(x, 2), lm.time_varying_ar(x)
    means = plot.breaks(breaks, x, ax=ax).lines[1].get_ydata()
    assert (np.flatnonzero(np.diff(means)) + 1).tolist() == breaks.breaks.tolist()
    assert_allclose(plot.time_varying(paths, ax=ax).lines[-1].get_ydata(), paths.ar.estimate)
    profile = lm.variance_profile(x)
    ax.figure.clear()
    line = plot.variance_profile(profile, ax=ax.figure.subplots()).lines[0]
    assert_allclose(line.get_ydata()[1:], profile.profile)


def test_without_axes_a_new_figure_is_made():
    first, second = plot.periodogram(X[0]), plot.periodogram(X[1])
    assert first.figure is not second.figure
    pyplot.close("all")


def test_mistakes_are_named(ax):
    study = lm.montecarlo.run(partial(lm.simulate.fgn, 30, 0), "hac", 9)
    for call, message in [
        (partial(plot.periodogram, X), "one series"),
        (partial(plot.autocorrelations, np.ones(9)), "constant"),
        (partial(plot.bandwidths, X[0], "whittle"), "with a bandwidth"),
        (partial(plot.variance_profile, X[0]), "result of lmcore.variance_profile"),
        (partial(plot.breaks, lm.bai_perron(X[0]), X[0, 1:]), "that of x"),
        (partial(plot.rejection_curves, study), "keyword of the study's grid"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call(ax=ax)


@pytest.mark.native
def test_without_matplotlib_the_extra_is_named():
    code = "import sys, lmcore; sys.modules['matplotlib'] = None; "
    code += "lmcore.plot.periodogram([1, 3, 2, 5, 0, 1])"
    result = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)
    assert "lmcore-ts[plot]" in result.stderr
