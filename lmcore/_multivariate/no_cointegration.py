"""Tests of the hypothesis that series are not cointegrated."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from .._core.arguments import (
    at_most,
    boolean,
    choice,
    floor_power,
    integer,
    real,
)
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, Floats, NanPolicy, Several
from .._core.warnings import (
    warn_ignored,
)
from .._distributions.null import ChiSquare, NormalTails, Student
from .._estimators.settings import Bounds
from .._routes.panels import over_panels
from . import statistics
from .equal_memory import warn_outside
from .simulated_nulls import LONGEST, simulated_null
from .systems import Systems
from .transforms import (
    memory,
)
from .whittle import SystemTestResult


class _Method(NamedTuple):
    exponent: float  # of the default m
    valid: Bounds  # the d for which it holds
    options: tuple[str, ...]
    only_pairs: bool = False


_METHODS = {
    "souza": _Method(0.75, (0, 1.5), ("d", "reach"), only_pairs=True),
    "chen-hurvich": _Method(0.65, (0, 1.5), ("m_average", "taper")),
    "robinson": _Method(0.65, (0, 0.75), ("kind",)),
    "wang": _Method(0.65, (0.5, 1.5), ("demean",), only_pairs=True),
    "nielsen": _Method(0.65, (0.5, 1.5), ("d", "demean")),
    "marmol-velasco": _Method(0.65, (0.5, 1.5), ("m_beta", "trend")),
}


@public_in("lmcore.multivariate")
@over_panels()
def no_cointegration_test(
    x: Several,
    method: Literal["souza", "chen-hurvich", "robinson", "wang", "nielsen", "marmol-velasco"]
    | None = None,
    m: int | None = None,
    *,
    d: float | None = None,
    reach: int = 1,
    m_average: int | None = None,
    taper: bool = True,
    kind: Literal["unequal", "complex", "real"] = "unequal",
    demean: bool = True,
    m_beta: int | None = None,
    trend: bool = False,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> SystemTestResult:
    """Test whether series with equal d have no combination with less memory.

    Unequal d can pass for cointegration, so run `equal_memory_test` first.

    Parameters
    ----------
    x
        As in `local_whittle`.
    method : str, optional
        For any d above zero: "souza", the default for two series, and only for two; "chen-hurvich",
        the default for more; and up to 3/4, "robinson". For d above 1/2: "wang", only for two;
        "nielsen"; and "marmol-velasco". The last two have simulated p-values, which are
        extrapolated below 1/5000.
    m : int, optional
        The number of frequencies, also for the common d. By default n ** 0.75 for "souza", and
        otherwise n ** 0.65.
    d : float, optional
        For "souza" and "nielsen": the common d. By default the mean two-step exact Whittle
        estimate.
    reach : int
        "souza" smooths over so many frequencies to each side.
    m_average, taper : optional
        For "chen-hurvich": the frequencies of its eigenvectors, by default 25 or four more than the
        series; and whether it differences and tapers, without which d must be below 1/2.
    kind : {"unequal", "complex", "real"}
        For "robinson". The last two impose equal d, and reject too often for uncorrelated series.
    demean : bool
        Whether "nielsen" subtracts the mean, and "wang" the first value. Otherwise the series must
        start from zero.
    m_beta, trend : optional
        For "marmol-velasco": the frequencies of its second estimate, by default n ** 0.75; and
        whether the regression has a trend.
    axis, nan_policy, workers
        As in `lmcore.periodogram`; a gap gives NaN for its whole system.

    Returns
    -------
    SystemTestResult
        A small p-value speaks for cointegration.

    Warns
    -----
    MemoryRangeWarning
        If the common d lies outside the range of the method.

    References
    ----------
    Souza, Reisen, Franco and Bondon (2018); Chen and Hurvich (2006); Robinson (2008); Wang, Wang
    and Chan (2015); Nielsen (2010); Marmol and Velasco (2004).

    Examples
    --------
    >>> x = lm.simulate.cointegrated(2000, 0.8, d=0.4, d_error=0.0, rng=1)
    >>> lm.multivariate.no_cointegration_test(x).pvalue < 0.01
    True
    """
    systems = Systems.checked(x, axis, nan_policy, workers)
    n, q = systems.n, len(systems.names)
    name = (
        ("souza" if q == 2 else "chen-hurvich")
        if method is None
        else choice("method", method, _METHODS)
    )
    exponent, valid, used, only_pairs = _METHODS[name]
    if only_pairs and q != 2:
        raise ValueError(
            f"The method {name!r} takes two series, and x has {q}. Try 'chen-hurvich'."
        )
    given = {"d": d, "reach": reach, "m_average": m_average, "taper": taper, "kind": kind}
    given |= {"demean": demean, "m_beta": m_beta, "trend": trend}
    warn_ignored(
        defaults(no_cointegration_test), name, given, [key for key in given if key not in used]
    )
    m = systems.frequencies(min(floor_power(n, exponent), n // 2 - 2) if m is None else m, None)
    at_most("m", m, (n - 1) // 2 - 1, n)
    statistic, null_at = _planned(name, n, q, m, systems.workers, given)
    known = None if d is None or "d" not in used else real("d", d)
    if known is not None and not -0.5 <= known <= 2.5:
        raise ValueError(f"d must lie from -0.5 to 2.5; got {d}.")

    def formula(z: Floats, units: Floats) -> Columns:
        common = (
            memory(z, m, systems.workers, "two-step").mean(axis=1)
            if known is None
            else np.full(len(z), known)
        )
        return {"statistic": statistic(z, units, common), "d": common}

    found, codes = systems.run(formula)
    untapered = name == "chen-hurvich" and not taper
    warn_outside(systems, found["d"], (0, 0.5) if untapered else valid, f"The method {name!r}")
    null = null_at(found["d"] + 0 * found["statistic"])
    found["pvalue"] = null.sf(abs(found["statistic"]) if name == "wang" else found["statistic"])
    return SystemTestResult._of(systems, **found, status=codes, method=name, m=m, _null=null)


def _planned(
    name: str, n: int, q: int, m: int, workers: int, given: dict[str, Any]
) -> tuple[Callable[[Floats, Floats, Floats], Floats], Callable[[Floats], Any]]:
    """Check a method's options. Give its statistic of (series, units, d), and its null at d."""
    if name == "souza":
        at_most("reach", reach := integer("reach", given["reach"], 1), min(m - 2, n // 2 - m), n)
        return lambda z, _, d: statistics.souza(z, d, m, reach, workers), lambda _: Student()
    if name == "chen-hurvich":
        tapered, most = boolean("taper", given["taper"]), (n - 1) // 2 - 1
        averaged = min(max(25, q + 4), most)
        if given["m_average"] is not None:
            averaged = integer("m_average", given["m_average"], q + 1)
        at_most("m_average", averaged, most, n)

        def chen_hurvich(z: Floats, units: Floats, _: Floats) -> Floats:
            # Its eigenvectors depend on the series' relative units.
            z = z * (units / units.max(axis=1, keepdims=True))[..., None]
            return statistics.chen_hurvich(z, m, averaged, tapered, workers)

        return chen_hurvich, lambda _: NormalTails(2, math.sqrt(0.75 if tapered else 0.5))
    if name == "robinson":
        kind = choice("kind", given["kind"], ("unequal", "complex", "real"))
        return lambda z, *_: statistics.robinson(z, m, kind, workers), lambda _: ChiSquare(1)
    length = min(n, max(LONGEST, 40 * q))
    if name != "marmol-velasco":
        demean = boolean("demean", given["demean"])
        if name == "wang":
            return lambda z, *_: statistics.wang(z, m, demean, workers), lambda _: NormalTails(2)
        null = partial(simulated_null, statistics.nielsen, q, length, (demean,))
        return lambda z, *_: statistics.nielsen(z, demean, workers), null
    usual, trend = min(floor_power(n, 0.75), (n - 1) // 2), boolean("trend", given["trend"])
    m_beta = usual if given["m_beta"] is None else integer("m_beta", given["m_beta"], q)
    at_most("m_beta", m_beta, (n - 1) // 2, n)
    # The simulation keeps the bandwidths' exponents.
    shrunk = (
        min(max(round(k ** math.log(length, n)), q + 1), (length - 1) // 2) for k in (m, m_beta)
    )
    null = partial(simulated_null, statistics.marmol_velasco, q, length, (*shrunk, trend))
    return lambda z, *_: statistics.marmol_velasco(z, m, m_beta, trend, workers), null
