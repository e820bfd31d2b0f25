"""Estimates in print."""

import pandas as pd
import pytest

import lmcore as lm


@pytest.mark.parametrize(
    ("name", "m", "plain", "exact"),
    [
        ("nile_minima_yearly", 68, 0.409044, 0.407459),
        ("sea_level_monthly", 118, 0.859211, 0.801612),
    ],
)
def test_baum_hurn_and_lindsay(real_data, name, m, plain, exact):
    x = pd.read_csv(real_data(f"{name}.csv")).iloc[:, 1]
    assert lm.local_whittle(x, m).d == pytest.approx(plain, abs=1e-6)
    assert lm.exact_local_whittle(x, m).d == pytest.approx(exact, abs=1e-6)


def test_the_lower_of_two_minima_for_the_nile(real_data):
    x = pd.read_csv(real_data("nile_minima_yearly.csv"))["nile"]
    lower = lm.exact_local_whittle(x, 49, "none")
    other = lm.exact_local_whittle(x, 49, "none", bounds=(0.5, 2))
    assert (lower.d, other.d) == pytest.approx((0.02, 0.96), abs=0.01)
    assert lower.objective < other.objective


def test_hurvich_and_chen(real_data):
    x = pd.read_csv(real_data("nh_temperature_monthly.csv"))["temp_anomaly"]
    assert lm.local_whittle(x, 130, taper="hc").d == pytest.approx(0.45, abs=0.02)


def test_lpwn_standard_errors_of_kruse_leschinski_and_will():
    printed = {  # Table 9: (d, standard error) for the orders (0, 0), (1, 0) and (1, 1)
        0.55: [(0.613, 0.088), (0.612, 0.132), (0.689, 0.163)],
        0.60: [(0.567, 0.074), (0.577, 0.110), (0.692, 0.131)],
        0.65: [(0.573, 0.059), (0.570, 0.089), (0.570, 0.118)],
        0.70: [(0.573, 0.048), (0.578, 0.072), (0.588, 0.093)],
        0.75: [(0.564, 0.039), (0.574, 0.058), (0.593, 0.075)],
    }
    for exponent, row in printed.items():
        for orders, (d, error) in zip([(0, 0), (1, 0), (1, 1)], row, strict=True):
            assert round(lm.lpwn_standard_error(d, int(4883**exponent), *orders), 3) == error
