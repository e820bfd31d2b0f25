"""Values from independent R and Python packages."""

import csv
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import lmcore as lm

FOLDER = Path(__file__).parents[1] / "reference"
with open(FOLDER / "values.csv", newline="") as file:
    ROWS = list(csv.DictReader(file))

on_bounds = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")


@cache
def series(name):
    return np.loadtxt(FOLDER / "series" / f"{name}.csv", skiprows=1)


@pytest.fixture(params=["alone", "in a batch"])
def rows(request):
    """Yield (x, settings, quantity, value, source) for the quantities that start with a prefix."""

    def select(*prefixes):
        chosen = [row for row in ROWS if row["quantity"].startswith(prefixes)]
        assert chosen
        for row in chosen:
            x = series(row["series"])
            settings = dict(item.split("=") for item in row["settings"].split(";"))
            data = x if request.param == "alone" else np.stack([x, x])
            yield data, settings, row["quantity"], float(row["value"]), row["source"]

    return select


def test_local_whittle(rows):
    for x, settings, quantity, value, source in rows("lw_"):
        fit = lm.local_whittle(x, m=int(settings["m"]), taper=settings.get("taper"))
        if quantity == "lw_objective":
            assert fit.objective == pytest.approx(value, abs=1e-10)
        else:
            assert fit.d == pytest.approx(value, abs=1e-6 if "pyelw" in source else 1e-4)


def test_exact_local_whittle(rows):
    for x, settings, quantity, value, source in rows("elw"):
        if quantity == "elw_d":
            fit = lm.exact_local_whittle(x, int(settings["m"]), settings["mean"])
        else:
            fit = lm.two_step_local_whittle(x, int(settings["m"]), int(settings["trend"]))
        assert fit.d == pytest.approx(value, abs=1e-6 if "pyelw" in source else 1e-4)


def test_gph(rows):
    for x, settings, quantity, value, _ in rows("gph"):
        fit = lm.gph(x, int(settings["m"]))
        assert getattr(fit, quantity.removeprefix("gph_")) == pytest.approx(value, abs=1e-10)


@on_bounds
def test_hou_perron(rows):
    stopped_early = {(2000, "437", "LongMemoryTS"), (2000, "437", "pyelw"), (3883, "743", "pyelw")}
    for x, settings, quantity, value, source in rows("hp_"):
        fit = lm.hou_perron(x, int(settings["m"]))
        if quantity == "hp_objective":
            assert np.all(fit.objective <= value + 1e-9)
        elif quantity == "hp_best_objective":
            assert fit.objective == pytest.approx(value, abs=1e-9)
        elif quantity == "hp_best_d":
            assert fit.d == pytest.approx(value, abs=1e-5)
        elif (x.shape[-1], settings["m"], source.split()[0]) not in stopped_early:
            assert fit.d == pytest.approx(value, abs=2e-4)


@on_bounds
def test_lpwn():
    """Judged by its objective; d is compared only where the same minimum was reached."""
    cases = defaultdict(dict)
    for row in ROWS:
        if row["quantity"].startswith("lpwn"):
            settings, _, name = row["settings"].partition(";par=")
            cases[row["series"], settings][name or row["quantity"]] = float(row["value"])
    assert len(cases) == 36
    for (name, settings), theirs in cases.items():
        options = {key: int(value) for key, value in re.findall(r"(\w+)=(\d+)", settings)}
        point = [theirs[key] for key in ("lpwn_d", "y1", "rho", "w1") if key in theirs]
        value = lm.objective(lm.lpwn, series(name), **options)(point)
        assert value == pytest.approx(theirs["lpwn_objective"], abs=1e-10)
        if "lpwn_se" in theirs:
            error = lm.lpwn_standard_error(point[0], **options)
            assert error == pytest.approx(theirs["lpwn_se"], rel=1e-8)
        fit = lm.lpwn(series(name), **options)
        assert fit.converged
        assert fit.objective <= value + 1e-8
        if not options["r_short"]:
            assert fit.d == pytest.approx(point[0], abs=2e-4)
        elif fit.objective > value - 1e-7:
            assert fit.d == pytest.approx(point[0], abs=2e-3)


@pytest.mark.filterwarnings("ignore::lmcore.NearTieWarning")
def test_fit_arfima(rows):
    for x, settings, quantity, value, _ in rows("arfima_"):
        fit = lm.fit_arfima(x, int(settings["p"]), int(settings["q"]), margin=0)  # least squares
        found = fit.ar[..., 0] if quantity.endswith("ar1") else getattr(fit, quantity.split("_")[2])
        if "css" in quantity:
            tolerance = {"rel": 1e-9} if quantity.endswith("sigma2") else {"abs": 1e-5}
            assert found == pytest.approx(value, **tolerance)
        elif not (quantity.endswith("_d") and value > 0.49):  # the other estimator's bound
            assert found == pytest.approx(value, abs=0.03)


def test_exponential_smoothing():
    cases = defaultdict(dict)
    for row in ROWS:
        if row["quantity"].startswith("ets_"):
            form, _, detail = row["settings"].removeprefix("model=").partition(";")
            cases[row["series"], form][detail or row["quantity"]] = float(row["value"])
    assert len(cases) == 18
    names = {"alpha": "alpha", "beta": "beta", "phi": "phi", "level": "l", "slope": "b"}
    for (name, form), theirs in cases.items():
        x, trend = series(name), {"ANN": "none", "AAN": "additive", "AAdN": "damped"}[form]
        fixed = {
            ours: theirs[f"par={key}"] for ours, key in names.items() if f"par={key}" in theirs
        }
        expected = [theirs[f"h={h}"] for h in (1, 5, 22)]
        given = lm.forecast.ETS("additive", trend, **fixed).fit(x)
        assert given.parameters["sse"] == pytest.approx(theirs["ets_sse"], rel=1e-10)
        assert given.forecast(22).mean[[0, 4, 21]] == pytest.approx(expected, rel=1e-10)

        fit = lm.forecast.ETS("additive", trend).fit(x)
        gain = x.size * np.log(fit.parameters["sse"] / theirs["ets_sse"])
        assert fit.parameters["form"] == form
        assert fit.parameters["sse"] <= theirs["ets_sse"] * (1 + 1e-6)
        assert fit.parameters["aicc"] == pytest.approx(theirs["ets_aicc"] + gain, rel=1e-10)
        if form == "ANN":
            assert fit.forecast(1).mean[0] == pytest.approx(expected[0], abs=0.01 * x.std())


def test_qu(rows):
    for x, settings, _, value, _ in rows("qu_w"):
        found = lm.qu_test(x, int(settings["m"]), float(settings["eps"]))
        assert found.statistic == pytest.approx(value, abs=1e-5)


def test_breaks(rows):
    for x, settings, quantity, value, _ in rows("break_"):
        size = int(settings["min_len"])
        if quantity == "break_count_bic":
            found = lm.bai_perron(x, None, size, max_breaks=int(settings["max_breaks"]))
            assert np.all(found.n_breaks == value)
            continue
        found = lm.bai_perron(x, int(settings["breaks"]), size)
        if quantity == "break_rss":
            assert found.rss == pytest.approx(value, rel=1e-10)
        else:
            assert np.all(found.breaks[..., int(settings["i"]) - 1] == value)


def test_fracdiff(rows):
    for x, settings, quantity, value, _ in rows("fdiff_"):
        y = lm.fracdiff(x - int(settings["demean"]) * x.mean(), float(settings["d"]))
        found = {"fdiff_first": y[..., 0], "fdiff_last": y[..., -1], "fdiff_sum": y.sum(axis=-1)}
        tolerance = 1e-8 if quantity == "fdiff_sum" else 1e-11
        np.testing.assert_allclose(found[quantity], value, rtol=0, atol=tolerance)


def test_diebold_mariano(rows):
    for x, settings, quantity, value, _ in rows("dm_"):
        windows = sliding_window_view(x, 10, axis=-1)[..., :-1, :]
        result = lm.dm_test(
            x[..., 10:],
            windows[..., 5:].mean(axis=-1),
            windows.mean(axis=-1),
            loss={"1": "mae", "2": "mse"}[settings["power"]],
            horizon=int(settings["h"]),
            method="hln",
            kernel={"acf": None, "bartlett": "bartlett"}[settings["var"]],
        )
        found = result.statistic if quantity == "dm_stat" else result.pvalue
        np.testing.assert_allclose(found, value, rtol=1e-10)


def test_long_run_variance(rows):
    for x, settings, quantity, value, _ in rows("lrv", "bandwidth"):
        bandwidth = float(settings["bw"]) if settings["bw"][0].isdigit() else settings["bw"]
        result = lm.long_run_variance(x, settings["kernel"], bandwidth, settings["prewhite"] == "1")
        found = result.variance if quantity == "lrv" else result.bandwidth
        np.testing.assert_allclose(found, value, rtol=1e-9)
