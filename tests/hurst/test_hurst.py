import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from reference_values import rows_of, series
from scipy import special, stats

import lmcore as lm
from lmcore._distributions.bridges import Bridge
from lmcore._hurst.lines import daubechies

METHODS = ["whittle", "dfa", "rs", "wavelet", "aggregated-variance"]
any_series = pytest.mark.filterwarnings("ignore::lmcore.BoundaryWarning")


def sizes(own):
    steps = range(20 * own["per_octave"])
    return [
        s for k in steps if (s := round(own["min"] * 2 ** (k / own["per_octave"]))) <= own["max"]
    ]


@any_series
def test_reference_values():
    for row in rows_of("likelihood-hurst", "dfa_", "rs_", "aggvar_", "wavelet_", "fgn_"):
        own, x, tolerance = row.settings, series(row.series), 1e-9
        stem, field = row.quantity.rsplit("_", 1)
        if stem == "dfa":
            scales = sizes(own) if field == "h" else [own["size"], own["size"] + 1]
            found = lm.hurst(
                x, "dfa", scales=scales, order=own["order"], both_ends=own["blocks"] == "both"
            )
        elif stem == "rs":
            found = lm.hurst(x, "rs", scales=sizes(own), corrected=own["correction"] != "none")
        elif stem == "aggvar":
            found = lm.hurst(x, "aggregated-variance", scales=sizes(own))
        elif stem == "wavelet":
            found = lm.hurst(
                x, "wavelet", scales=range(own["j1"], own["j2"] + 1), moments=own["moments"]
            )
        else:
            found, tolerance = lm.hurst(x), 1e-5 if own["variant"] == "exact" else 2e-3
        value = (
            np.exp(found.points[0]) if field == "f" else found.se if field == "se" else found.hurst
        )
        assert value == pytest.approx(row.value, abs=tolerance), row


def test_reference_values_of_the_tests():
    tails = {
        "lo": Bridge("kuiper").sf,
        "vs": Bridge("watson").sf,
        "kpss": Bridge("cvm").sf,
    }
    for row in rows_of("likelihood-hurst", "lo_", "vs_", "kpss_"):
        own, (name, field) = row.settings, row.quantity.split("_")
        if field == "pvalue":
            assert tails[name](np.array([own["stat"]])) == pytest.approx(row.value, abs=1e-7), row
            continue
        options = {"trend": True} if own.get("trend") == "ct" else {}
        found = getattr(lm, f"{name}_test")(
            series(row.series), own.get("rule", own["lags"]), **options
        )
        assert (found.statistic, found.lags) == pytest.approx((row.value, own["lags"]), rel=1e-9), (
            row
        )


@pytest.mark.once
def test_the_limits_over_their_whole_range():
    x = np.geomspace(0.003, 3, 40)
    expected = 1 - stats._hypotests._cdf_cvm_inf(x)
    assert_allclose(Bridge("cvm").sf(x), expected, atol=1e-9)
    assert_allclose(
        Bridge("detrended cvm").sf(np.array([0.1192, 0.1479, 0.2177])), [0.1, 0.05, 0.01], rtol=2e-3
    )
    grid = np.linspace(0, 5, 50_001)
    for tails, mean in [
        (Bridge("detrended cvm").sf(grid), 1 / 15),
        (Bridge("kuiper").sf(grid), np.sqrt(np.pi / 2)),
    ]:
        assert (np.diff(tails) < 1e-10).all() and (tails.sum() - 0.5) / 1e4 == pytest.approx(
            mean, rel=1e-6
        )


@pytest.mark.once
@pytest.mark.parametrize(
    ("test", "power"), [(lm.lo_test, 0.63), (lm.vs_test, 0.61), (lm.kpss_test, 0.47)]
)
def test_size_and_power(test, power):
    for x, rate, slack in [
        (lm.simulate.arfima(2000, 0.0, [0.5], size=4000, rng=1), 0.05, 0.01),
        (lm.simulate.fgn(2000, 0.2, 4000, rng=1), power, 0.05),
    ]:
        assert abs(np.mean(test(x).pvalue < 0.05) - rate) < slack + 3 * np.sqrt(
            rate * (1 - rate) / 4000
        )


@pytest.mark.once
@pytest.mark.parametrize(
    ("method", "biases"),
    [
        *zip(
            METHODS,
            [(0, 0, 0), (0.01, 0, 0), (0.04, -0.05, -0.12), (-0.03, 0.01, 0.02), (0, -0.02, -0.07)],
            strict=True,
        )
    ],
)
def test_the_biases_in_the_manual(method, biases):
    for hurst, bias in zip((0.3, 0.7, 0.9), biases, strict=True):
        found = lm.hurst(lm.simulate.fgn(2000, hurst - 0.5, 1000, rng=1), method)
        assert found.hurst.mean() - hurst == pytest.approx(bias, abs=0.012)
        if method in ("whittle", "wavelet"):
            assert found.se.mean() == pytest.approx(found.hurst.std(), rel=0.12)


@pytest.mark.parametrize("order", [0, 1, 2, 3])
def test_dfa_and_constant_blocks_by_their_formulas(order, rng):
    x = rng.normal(size=203)
    path, t = np.cumsum(x - x.mean()), np.arange(20)
    blocks = np.r_[path[:200], path[3:]].reshape(-1, 20).T
    residuals = blocks - np.vander(t, order + 1) @ np.polyfit(t, blocks, order)
    assert lm.hurst(x, "dfa", scales=[20, 30], order=order).points[0] == pytest.approx(
        np.log(residuals.std())
    )
    x[:40] = 0.1
    blocks = x[40:200].reshape(-1, 20)
    ranges = np.ptp(np.cumsum(blocks - blocks.mean(1, keepdims=True), 1), axis=1) / blocks.std(1)
    assert lm.hurst(x, "rs", scales=[20, 30], corrected=False).points[0] == pytest.approx(
        np.log(ranges.mean())
    )


@any_series
@pytest.mark.parametrize("hurst", [0.03, 0.5, 0.97])
def test_whittle_minimises_the_exact_objective(hurst):
    x = lm.simulate.fgn(301, hurst - 0.5, rng=1)
    found, power = lm.hurst(x).hurst, lm.periodogram(x).ordinates
    turns, powers = (
        np.arange(1, 151) / 301,
        2 * np.clip(found + np.array([[-1e-5], [0], [1e-5]]), 0.01, 0.99) + 1,
    )
    f = np.sin(np.pi * turns) ** 2 * (special.zeta(powers, turns) + special.zeta(powers, 1 - turns))
    values = np.log(np.mean(power / f, axis=1)) + np.log(f).mean(axis=1)
    assert values[1] == values.min()


@pytest.mark.once
@pytest.mark.parametrize("moments", [1, 2, 4, 10])
def test_the_wavelets_are_orthonormal_and_blind_to_polynomials(moments):
    h, t = np.array(daubechies(moments)), np.linspace(-1, 1, 2 * moments)
    assert_allclose(np.correlate(h, h, "full")[h.size - 1 :: 2], np.eye(moments)[0], atol=1e-11)
    assert_allclose((h * (-1) ** np.arange(h.size)) @ np.vander(t, moments), 0, atol=1e-11)


@pytest.mark.once
@pytest.mark.parametrize("method", METHODS)
def test_paths_warn_and_estimates_plot(method):
    path = lm.simulate.fbm(1000, 0.3, rng=1)
    with pytest.warns(lm.NonStationaryWarning, match="increments"):
        lm.hurst(path, method)
    found = lm.hurst(np.diff(path), method)
    points, line = lm.plot.hurst(found, np.diff(path), ax=Figure().subplots()).lines
    assert np.mean(points.get_ydata() / line.get_ydata()) == pytest.approx(1, abs=0.2)


def test_fractional_brownian_motion_has_its_covariance():
    t, paths = np.arange(1, 6) / 5, lm.simulate.fbm(5, 0.7, 100_000, rng=1, sigma=2)
    expected = 2 * (t**1.4 + t[:, None] ** 1.4 - abs(t - t[:, None]) ** 1.4)
    assert_allclose(paths.T @ paths / 100_000, expected, atol=4 * 4 * np.sqrt(2 / 100_000))
