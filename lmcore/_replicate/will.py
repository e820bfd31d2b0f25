"""The simulation tables of Will (2018). docs/replication.md explains the settings."""

from functools import partial
from typing import Any

import numpy as np

from .. import lm_test, qu_prewhiten, qu_test, simulate
from .._core.types import Floats
from ..montecarlo import MonteCarloResult
from ..simulate import locally_stationary, step
from . import measures
from .study import Estimate, Simulation

# The Tanaka columns match demeaned data, and all others data as they are.
_test = partial(lm_test, demean=False)
_ROBUST = {
    f"{name}{s}": partial(_test, kernel=kernel, s=s)
    for s in (8, 4)
    for name, kernel in (("QS", "qs"), ("B", "bartlett"))
}
_TESTS = {
    "Ta": partial(lm_test, method="tanaka"),
    "Ta_AR": partial(lm_test, method="tanaka", p=1),
    "BH": partial(_test, method="breitung-hassler"),
    "BH_AR": partial(_test, method="breitung-hassler", p=1),
    "HCL": partial(_test, method="hcl"),
    "ALM": partial(_test, method="augmented"),
    "WB": partial(_test, method="wild-bootstrap"),
    **_ROBUST,
}
_SMOOTH_PATHS = {
    "linear": lambda tau: tau - 0.5,
    "logistic": lambda tau: 0.5 / (1 + np.exp(20 * tau - 10)),
    "sine": lambda tau: 0.5 * np.sin(np.pi * tau),
}


def _variance_break(
    n: int, tau: float, nu: float = 1 / 3, burn_in: int = 0, **design: Any
) -> Floats:
    sigma = np.append(np.ones(burn_in), step(n, tau, 1, nu))
    return locally_stationary(burn_in + n, sigma=sigma, **design)[:, burn_in:]


def _switching(n: int, path: str, part: str, **design: Any) -> Floats:
    kind, _, number = path.partition(" ")
    if kind == "random":
        return simulate.random_coefficient(n, drift_ar=float(number), **design)
    coefficient = step(n, float(number), -0.5, 0.5) if kind == "step" else _SMOOTH_PATHS[kind]
    design[part] = coefficient
    return locally_stationary(n, **design)


def _bootstrap_of_true_order(y: Floats, design: dict[str, Any], rng: Any) -> Any:
    p = int(design["part"] == "ar")
    return _TESTS["WB"](y, p=p, q=1 - p, rng=rng)


def _integrated_switching(n: int, d: float, **design: Any) -> Floats:
    return simulate.arfima(n, d, innovations=_switching(n, **design))


def _spurious(breaks: int, **design: Any) -> Floats:
    return simulate.spurious(**design)


def _qu_pvalues(y: Floats, design: dict[str, Any]) -> dict[str, Floats]:
    order, breaks = int(design.get("ar", 0) != 0), design.get("breaks", 2)
    residuals = qu_prewhiten(y, "extended", p=order, max_breaks=breaks)
    tests = {f"trim {e}": qu_test(residuals, trim=e, nan_policy="propagate") for e in (0.02, 0.05)}
    return {name: np.asarray(test.pvalue) for name, test in tests.items()}


def _qu_percent(result: MonteCarloResult, design: Any, column: str, printed: float) -> Estimate:
    return measures.share(result.values("Qu", column, **design), printed, 100)


_table = partial(Simulation, replications=10_000, measure=measures.percent)
_size, _power = partial(_table, statistics=_TESTS), partial(_table, statistics=_ROBUST)
_qu = partial(_table, statistics={"Qu": _qu_pvalues}, measure=_qu_percent)

STUDIES = [
    _size(name="thesis-3.1", title="Size of the LM tests", keys=3, process=locally_stationary),
    _size(name="thesis-3.2", title="Size under a variance break", keys=5, process=_variance_break),
    _size(
        name="thesis-3.3",
        title="Size under conditional heteroskedasticity",
        keys=2,
        process=simulate.heteroskedastic,
    ),
    _size(
        name="thesis-3.4",
        title="Size under changing short-run dynamics",
        keys=3,
        process=_switching,
        statistics=_TESTS | {"WB": _bootstrap_of_true_order},
        notes=("The wild bootstrap knows the order: AR(1) or MA(1), whichever part switches.",),
    ),
    _power(name="thesis-3.5", title="Power of S*", keys=4, process=simulate.arfima),
    _power(
        name="thesis-3.6",
        title="Power of S* under a variance break",
        keys=6,
        process=partial(_variance_break, burn_in=250),
    ),
    _power(
        name="thesis-3.9",
        title="Power of S* under changing short-run dynamics",
        keys=4,
        process=_integrated_switching,
    ),
    _qu(
        name="thesis-4.1",
        title="Power of Qu's test after the extended prewhitening",
        keys=3,
        process=_spurious,
        # These columns move in steps of a quarter of a percent.
        fewer=lambda design: 400 if design["breaks"] == 1 else None,
    ),
    _qu(
        name="thesis-4.5", title="Its size under a variance break", keys=4, process=_variance_break
    ),
]
