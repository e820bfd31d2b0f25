"""Tables 1 to 8 of Kruse, Leschinski and Will (2017). docs/replication.md explains the settings."""

from functools import cache, partial
from typing import Any

import numpy as np

from .. import loss_differential, lpwn, mean_test, montecarlo, simulate
from .._core.types import Floats
from . import measures
from .printed import printed_rows
from .study import Estimate, Simulation

_REPLICATIONS = 5000
_BASE: dict[str, Any] = {"innovations": "normal", "n": 2000, "d1": 0.2, "d2": 0.2}

_LPWN = (
    "Inferred from the print: LPWN has the orders (0, 0) and d from 0 to 0.75. Its search is cut "
    "after eight iterations, a fitted constant that imitates an optimiser's early stop."
)
_DRAWS = "Inferred: a burn-in of 1000; a multivariate t; and in DGP3 the outcome's loading 3."
_SHIFT = (
    "Inferred: a burn-in of 1000; one centre and d_z for all n and d; no factor sd(z) in the "
    "alternative; and MAC never rejects at d >= 1/2."
)
_CENTRING = (
    "DGP3 is drawn with the loading 1.5, but centred as for 3. That looks like a slip in the "
    "paper, and explains its excess size under QLIKE."
)
_UNSOLVED = (
    "Not solved: this reading was chosen on the same cells. It drops replications with d >= 1/2, "
    "and fits the models once."
)


def _memory(exponent: float = 0.65) -> Any:
    return partial(
        lpwn, r_short=0, r_noise=0, exponent=exponent, bounds=(1e-4, 0.75), max_iterations=8
    )


def _tabulated_memory(z: Floats, exponent: float = 0.65) -> Floats:
    """Give the d of the paper's critical values, which go in steps of 0.1 up to 0.4."""
    d: Floats = np.minimum(np.round(_memory(exponent)(z).d, 1), 0.4)
    return d


def _mac(q: float, q_d: float) -> Any:
    return partial(mean_test, method="mac", exponent=q, d=_memory(q_d))


def _efb(kernel: str, b: float) -> Any:
    return partial(mean_test, method="efb", kernel=kernel, b=b, d=_tabulated_memory)


def _differential(innovations: str, dgp: int, loading: float = 3.0, **design: Any) -> Floats:
    if innovations == "t":
        design |= {"innovations": "multivariate-t", "df": 5}
    loadings = (loading, 1, 2) if dgp == 3 else None
    return simulate.loss_differential(dgp=dgp, burn_in=1000, loadings=loadings, **design)


def _scenario(scenario: Any, window: int | None, n: int, size: int, rng: Any) -> Floats:
    z: Floats = loss_differential(
        *simulate.forecast_scenario(n, scenario, size, rng, window=window or n, scheme="fixed")
    )
    return z


def _where_stationary(result: Any, design: Any, column: str, printed: float) -> Estimate:
    kept = result.values("d_z", **design) < 0.5
    if column.isupper():
        found = measures.share(result.values(column, "pvalue", **design)[kept], printed)
    else:
        found = measures.average(result.values(column, **design)[kept])
    # Both simulations lose the dropped share of their replications.
    return found._replace(spread=found.spread / float(np.sqrt(kept.mean())))


def _rate(result: Any, design: Any, column: str, printed: float) -> Estimate:
    pvalues = result.values(column, "pvalue", **design)
    if column.startswith("MAC"):  # from d = 1/2 on, the formula of its variance is negative
        pvalues = np.where(result.values(column.split()[-1], **design) < 0.5, pvalues, 1.0)
    return measures.share(pvalues, printed)


@cache
def _centre(loss: str, dgp: int) -> float:
    """Find the mean of the loss differential by a first simulation, as the paper does."""
    if loss == "mse" and dgp != 3:
        return 0.0
    process = partial(_differential, dgp=dgp, loss=loss, **_BASE)
    found = montecarlo.run(
        process, partial(np.mean, axis=1), _REPLICATIONS, 2017, 1, progress=False
    )
    return float(found.summary()["mean"][0])


def _shifted(
    loading: float, loss: str, dgp: int, n: int, d: float, size: int, rng: Any, c: float = 0
) -> Floats:
    base, rows = (
        _BASE | {"loss": loss, "dgp": dgp},
        printed_rows("klw-1" if dgp < 3 else "klw-2", 6),
    )
    d_z = next(float(row.cells["d_z"]) for row in rows if row.design == base)
    shift = {"centre": _centre(loss, dgp), "c": c, "d_z": d_z, "sd": 1}
    return _differential(
        "normal", dgp, loading, n=n, d1=d, d2=d, loss=loss, size=size, rng=rng, **shift
    )


_table = partial(Simulation, replications=_REPLICATIONS)
_transmission = partial(
    _table,
    keys=6,
    process=_differential,
    statistics={"d_z": _memory()},
    measure=measures.mean,
    notes=(_LPWN, _DRAWS),
)
_forecasts = partial(
    _table,
    keys=1,
    statistics={
        "d_z": _memory(),
        "mean": partial(np.mean, axis=1),
        "HAC": "hac",
        "MAC": _mac(0.6, 0.65),
        "EFB": _efb("bartlett", 0.6),
    },
    measure=_where_stationary,
    notes=(_LPWN, _UNSOLVED),
)
_tests = partial(
    _table, keys=4, process=partial(_shifted, 1.5), measure=_rate, notes=(_LPWN, _SHIFT, _CENTRING)
)

STUDIES = [
    _transmission(name="klw-1", title="Memory of the loss differential, DGP1 and 2"),
    _transmission(name="klw-2", title="Memory of the loss differential, DGP3 to 5"),
    _forecasts(
        name="klw-3",
        title="Forecasts under level shifts",
        process=partial(_scenario, "level-shifts", 250),
    ),
    _forecasts(
        name="klw-4",
        title="Forecasts from cointegrated predictors",
        process=partial(_scenario, "cointegrated", None),
    ),
    _forecasts(
        name="klw-5",
        title="Forecasts from correlated predictors",
        process=partial(_scenario, "correlated", None),
    ),
    _tests(
        name="klw-6",
        title="Size of MAC",
        statistics={f"MAC q={q} q_d={q_d}": _mac(q, q_d) for q in (0.5, 0.6) for q_d in (0.65, 0.8)}
        | {f"q_d={q_d}": _memory(q_d) for q_d in (0.65, 0.8)},
    ),
    _tests(
        name="klw-7",
        title="Size of EFB",
        process=partial(_shifted, 3.0),
        notes=(_LPWN, _SHIFT, "Inferred: in DGP3 the outcome has the loading 3."),
        statistics={f"{k} b={b}": _efb(k, b) for k in ("MQS", "Bartlett") for b in (0.3, 0.6, 0.9)},
    ),
    _tests(
        name="klw-8",
        title="Local power of EFB and MAC",
        keys=5,
        statistics={
            "Bartlett b=0.6": _efb("bartlett", 0.6),
            "MQS b=0.6": _efb("mqs", 0.6),
            "MAC q=0.6 q_d=0.65": _mac(0.6, 0.65),
            "q_d=0.65": _memory(),
        },
    ),
]
