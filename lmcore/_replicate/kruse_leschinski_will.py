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


def _memory(exponent: float) -> Any:
    return partial(lpwn, r_short=0, r_noise=1, exponent=exponent)


def _tabulated_memory(z: Floats, exponent: float = 0.65) -> Floats:
    """Give the d of the paper's critical values, which go in steps of 0.1 up to 0.4."""
    d: Floats = np.minimum(np.round(_memory(exponent)(z).d, 1), 0.4)
    return d


def _mac(q: float, q_d: float) -> Any:
    return partial(mean_test, method="mac", exponent=q, d=_memory(q_d))


def _efb(kernel: str, b: float) -> Any:
    return partial(mean_test, method="efb", kernel=kernel, b=b, d=_tabulated_memory)


def _differential(innovations: str, **design: Any) -> Floats:
    df = 5 if innovations == "t" else None
    return simulate.loss_differential(innovations=innovations, df=df, **design)


def _scenario(scenario: str, scheme: str, n: int, size: int, rng: Any) -> Floats:
    z: Floats = loss_differential(
        *simulate.forecast_scenario(n, scenario, size, rng, scheme=scheme)
    )
    return z


def _scenario_measure(result: Any, design: Any, column: str, printed: float) -> Estimate:
    measure = measures.rate if column.isupper() else measures.mean
    return measure(result, design, column, printed)


@cache
def _centre(loss: str, dgp: int, n: int, d: float) -> float:
    """Find the mean of the loss differential by a first simulation, as the paper does."""
    if loss == "mse" and dgp != 3:
        return 0.0
    process = partial(simulate.loss_differential, n, dgp, d, d, loss=loss)
    found = montecarlo.run(
        process, partial(np.mean, axis=1), _REPLICATIONS, 2017, 1, progress=False
    )
    return float(found.summary()["mean"][0])


def _shifted(loss: str, dgp: int, n: int, d: float, size: int, rng: Any, c: float = 0) -> Floats:
    design: dict[str, Any] = {"loss": loss, "innovations": "normal", "dgp": dgp, "n": n}
    # The printed power fits one d_z for all d, and no factor sd(z) in equation (12).
    rows = printed_rows("klw-1" if dgp < 3 else "klw-2", 6)
    d_z = next(
        float(row.cells["d_z"]) for row in rows if row.design == design | {"d1": 0.2, "d2": 0.2}
    )
    return _differential(
        **design,
        d1=d,
        d2=d,
        centre=_centre(loss, dgp, n, d),
        c=c,
        d_z=d_z,
        sd=1,
        size=size,
        rng=rng,
    )


_table = partial(Simulation, replications=_REPLICATIONS)
_transmission = partial(
    _table, keys=6, process=_differential, statistics={"d_z": _memory(0.65)}, measure=measures.mean
)
_forecasts = partial(
    _table,
    keys=1,
    statistics={
        "d_z": _memory(0.8),
        "mean": partial(np.mean, axis=1),
        "HAC": "hac",
        "MAC": _mac(0.6, 0.8),
        "EFB": partial(mean_test, d=_memory(0.8)),
    },
    measure=_scenario_measure,
)
_tests = partial(_table, keys=4, process=_shifted, measure=measures.rate)

STUDIES = [
    _transmission(name="klw-1", title="Memory of the loss differential, DGP1 and 2"),
    _transmission(name="klw-2", title="Memory of the loss differential, DGP3 to 5"),
    _forecasts(
        name="klw-3",
        title="Forecasts under level shifts",
        process=partial(_scenario, "level-shifts", "rolling"),
    ),
    _forecasts(
        name="klw-4",
        title="Forecasts from cointegrated predictors",
        process=partial(_scenario, "cointegrated", "fixed"),
    ),
    _forecasts(
        name="klw-5",
        title="Forecasts from correlated predictors",
        process=partial(_scenario, "correlated", "fixed"),
    ),
    _tests(
        name="klw-6",
        title="Size of MAC",
        statistics={
            f"MAC q={q} q_d={q_d}": _mac(q, q_d) for q in (0.5, 0.6) for q_d in (0.65, 0.8)
        },
    ),
    _tests(
        name="klw-7",
        title="Size of EFB",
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
        },
    ),
]
