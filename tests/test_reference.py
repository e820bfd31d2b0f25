"""Values from independent R and Python packages."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import lmcore as lm

FOLDER = Path(__file__).parent / "reference"
with open(FOLDER / "values.csv", newline="") as file:
    ROWS = list(csv.DictReader(file))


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
        fit = lm.local_whittle(x, m=int(settings["m"]))
        if quantity == "lw_objective":
            assert fit.objective == pytest.approx(value, abs=1e-10)
        else:
            assert fit.d == pytest.approx(value, abs=1e-6 if "pyelw" in source else 1e-4)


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
