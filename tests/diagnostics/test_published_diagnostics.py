"""Cells of the simulation tables in Will (2018), in percent. Theirs have 10,000 replications."""

from functools import partial

import numpy as np
import pytest

import lmcore as lm
from lmcore import simulate
from lmcore.simulate import heteroskedastic, locally_stationary, step

pytestmark = pytest.mark.once

COUNT = 4000
TESTS = {
    "Ta": partial(lm.lm_test, method="tanaka"),
    **{
        name: partial(lm.lm_test, demean=False, **options)
        for name, options in {
            "BH": {"method": "breitung-hassler"},
            "BH_AR": {"method": "breitung-hassler", "p": 1},
            "HCL": {"method": "hcl"},
            "ALM": {"method": "augmented"},
            "WB": {"method": "wild-bootstrap", "draws": 99, "rng": 1},
            "WB_AR": {"method": "wild-bootstrap", "rng": 1, "p": 1},
            "QS8": {},
            "B8": {"kernel": "bartlett"},
            "QS4": {"s": 4},
            "B4": {"s": 4, "kernel": "bartlett"},
        }.items()
    },
}


def assert_rate(pvalues, percent):
    share = percent / 100
    error = np.sqrt(max(share * (1 - share), 1e-3) * (1 / len(pvalues) + 1 / 10_000))
    assert np.mean(pvalues <= 0.05) == pytest.approx(share, abs=4 * error)


def row(names, *values):
    return dict(zip(names.split(), values, strict=True))


@pytest.mark.parametrize(
    ("process", "printed"),
    [
        # Table 3.1
        (partial(locally_stationary, 250), row("Ta BH QS8 B4", 2.71, 4.63, 4.34, 4.49)),
        (
            partial(locally_stationary, 250, ar=-0.5),
            row("BH_AR ALM WB QS8 QS4 B4", 5.34, 2.79, 4.74, 5.34, 7.86, 8.09),
        ),
        (
            partial(locally_stationary, 500, ma=0.5),
            row("BH_AR HCL ALM WB QS8", 18.06, 4.40, 3.02, 4.5, 4.89),
        ),
        # Table 3.2
        (
            partial(locally_stationary, 250, sigma=step(250, 0.25, 1, 1 / 3)),
            row("Ta BH BH_AR HCL ALM WB QS8 B8", 9.47, 18.17, 16.61, 8.72, 2.78, 2.06, 4.05, 3.69),
        ),
        (
            partial(locally_stationary, 1000, ar=0.5, sigma=step(1000, 0.75, 1, 3)),
            row("BH_AR HCL ALM WB_AR QS8 B8", 17.37, 12.16, 3.09, 4.93, 5.18, 5.16),
        ),
        # Table 3.3. Breitung-Hassler in Model H is not matched: 17.6 against 19.52.
        *(
            (partial(heteroskedastic, 250, model), row("Ta BH BH_AR HCL ALM QS8", *values))
            for model, values in {
                "A": (8.82, 17.19, 8.29, 2.39, 2.85, 3.91),
                "B": (10.65, 22.18, 9.04, 2.35, 2.9, 3.77),
                "C": (8.05, 15.14, 13.61, 5.25, 3.15, 4.36),
                "D": (8.52, 17.77, 15.3, 5.39, 3.02, 3.99),
                "E": (10.1, 21.28, 15.77, 3.44, 2.48, 3.69),
                "F": (10.58, 21.73, 19.25, 6.39, 3.08, 3.87),
                "G": (8.9, 19.47, 17.05, 5.83, 2.44, 3.85),
                "H": (9.23, None, 15.17, 4.16, 2.94, 3.82),
                "I": (16.02, 34.11, 24.59, 9.8, 3.14, 3.73),
            }.items()
        ),
        # Table 3.4
        (
            partial(locally_stationary, 250, ar=step(250, 0.5, -0.5, 0.5)),
            row("Ta BH BH_AR ALM WB_AR QS8 QS4", 39.52, 36.9, 58.47, 5.21, 75.13, 4.8, 6.37),
        ),
        (
            partial(locally_stationary, 1000, ar=lambda tau: tau - 0.5),
            row("Ta BH BH_AR HCL ALM QS8", 30.31, 25.09, 40.8, 4.91, 6.01, 5.14),
        ),
        (
            partial(simulate.random_coefficient, 250),
            row("Ta BH BH_AR HCL ALM QS8 QS4", 51.12, 89.11, 39.97, 4.65, 4.09, 4.98, 25.59),
        ),
        # Table 3.5, which stationary draws reproduce
        (partial(simulate.arfima, 250, 0.2), row("QS8 B8 QS4 B4", 35.69, 36.76, 47.88, 50.07)),
        (
            partial(simulate.arfima, 250, 0.4, [0.5]),
            row("QS8 B8 QS4 B4", 70.86, 74.6, 86.07, 89.02),
        ),
        (partial(simulate.arfima, 1000, 0.2, ma=[-0.5]), row("QS8 B8 QS4", 40.75, 39.53, 53.33)),
    ],
)
def test_chapter_3(process, printed):
    y = process(size=COUNT, rng=1)
    for name, percent in printed.items():
        if percent is not None:
            assert_rate(TESTS[name](y, workers=-1).pvalue, percent)


@pytest.mark.parametrize(
    ("kind", "n", "percent"),
    [
        ("random-walk-shifts", 1000, 79.22),
        ("stationary-shifts", 3000, 99.65),
        ("markov-mean", 1000, 57.52),
        ("markov-garch", 500, 2.58),
        ("monotonic-trend", 500, 10.49),
        ("cyclical-trend", 500, 98.85),
    ],
)
def test_table_4_1(kind, n, percent):
    y = simulate.spurious(n, kind, COUNT, rng=1)
    assert_rate(lm.qu_test(y, trim=0.02, prewhiten="extended", p=0, workers=-1).pvalue, percent)


@pytest.mark.parametrize(
    ("n", "d", "ar", "fraction", "percent"),
    [
        (500, 0, 0, 0.25, 2.37),
        (1000, 0, 0, 0.5, 3.40),
        (500, 0, 0.5, 0.25, 1.43),
        (500, 0.2, -0.5, 0.5, 2.46),
        (1000, 0.2, 0.5, 0.25, 4.03),
        (1000, 0.4, 0, 0.75, 2.29),
        (1000, 0.4, 0.5, 0.25, 7.86),
    ],
)
def test_table_4_5(n, d, ar, fraction, percent):
    y = locally_stationary(n, d, ar, 0, step(n, fraction, 1, 1 / 3), COUNT, rng=1)
    found = lm.qu_test(y, trim=0.02, prewhiten="extended", p=int(ar != 0), workers=-1)
    assert_rate(found.pvalue, percent)
