"""Measure the size and power of the tests on systems: ./dev sizes --systems.

It rewrites the table in docs/multivariate.md.
"""

import warnings
from functools import partial

import numpy as np
from designs import Floats
from pages import write_table

import lmcore as lm
from lmcore import multivariate as mv

N, SAMPLES = 1000, 4000
# The common d and the correlation of the shocks.
NULLS = [(0.3, 0.0), (0.3, 0.5), (0.3, 0.9), (0.8, 0.5)]
# The d of the series, and that of the error or of the second series.
ALTERNATIVES = [(0.4, 0.1), (0.8, 0.4)]
NON_STATIONARY = ("wang", "nielsen", "marmol-velasco")


def pair(d: float, other: float, correlation: float = 0.5) -> Floats:
    """Give two series that are not cointegrated."""
    cov = [[1, correlation], [correlation, 1]]
    return lm.simulate.fivarma(N, [d, other], cov=cov, size=SAMPLES, rng=1)


def cointegrated(d: float, d_error: float) -> Floats:
    """Give two series that are."""
    return lm.simulate.cointegrated(N, 1.0, d, d_error, SAMPLES, rng=2, correlation=0.5)


def shifted(_: float, d: float) -> Floats:
    """Give two series whose means rise by two standard deviations of the shocks halfway."""
    return pair(d, d) + lm.simulate.step(N, 0.5, 0, 2)


def main() -> None:
    """Write the rates."""
    warnings.simplefilter("ignore", lm.LmcoreWarning)
    tests = [
        *(
            ("Equal d", name, partial(mv.equal_memory_test, method=name), pair)
            for name in ("robinson-yajima", "largest-pair", "wald")
        ),
        *(
            ("No cointegration", name, partial(mv.no_cointegration_test, method=name), cointegrated)
            for name in ("souza", "chen-hurvich", "robinson", *NON_STATIONARY)
        ),
        ("True memory", "mlws", mv.mlws_test, shifted),
    ]
    lines = [
        [
            "Hypothesis",
            "Method",
            *(f"Size: {d}, {rho:g}" for d, rho in NULLS),
            *(f"Power: {d}, {other}" for d, other in ALTERNATIVES),
        ]
    ]
    for hypothesis, name, test, alternative in tests:
        draws = [(d, partial(pair, d, d, rho)) for d, rho in NULLS]
        draws += [(d, partial(alternative, d, other)) for d, other in ALTERNATIVES]
        rates = [
            ""
            if d < 0.5 and name in NON_STATIONARY
            else f"{100 * np.mean(test(draw(), workers=-1).pvalue < 0.05):.1f}"
            for d, draw in draws
        ]
        lines.append([hypothesis, name, *rates])
    write_table("multivariate.md", lines)


if __name__ == "__main__":
    main()
