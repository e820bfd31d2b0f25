"""lmcore's kernels for numba's ``@njit`` code, also under ``prange``.

These are the functions of the C interface, with arrays in place of pointers and counts. Outputs are
arguments, and must be C-contiguous float64; input is any real array, and is copied if it is not.
The result is `OK`; a negative status if nothing was done; or the positive status of the first
series that has no result, and so NaN.
"""

# ruff: noqa: F403, F405 (mypy checks the names of the constants)

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from ._capi.header import CONSTANTS as _CONSTANTS, HEADER as _HEADER
from ._capi.numba_bridge import (
    doubles as _doubles,
    functions as _c,
    handle_maker as _handle_maker,
    held as _held,
    source as _source,
    target as _target,
)
from ._core.optional import optional_module as _optional_module
from ._core.types import Floats

if TYPE_CHECKING:
    from ._capi.constants import *
else:
    globals().update(_CONSTANTS)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    compiled: _Function = _optional_module("numba", __name__).njit(function, nogil=True)
    return compiled


_workspace_handle = _handle_maker("workspace_free")
_table_handle = _handle_maker("fixed_b_free")


class Workspace(NamedTuple):
    """Plans and scratch space for series of length ``n``, for one thread at a time.

    Examples
    --------
    >>> isinstance(lm.numba_api.workspace_new(200), lm.numba_api.Workspace)
    True
    """

    n: int
    space: Any


class FixedB(NamedTuple):
    """The null distributions of one kernel and b. Any number of threads may read them.

    Examples
    --------
    >>> api = lm.numba_api
    >>> isinstance(api.fixed_b_new(api.BARTLETT, 0.6, 200), api.FixedB)
    True
    """

    table: Any


@_compiled
def _count(workspace: Workspace, x: Floats, output: Floats, columns: int) -> int:
    """Count the series, or give -1 if the arrays do not fit."""
    if workspace.n < 1 or x.shape[-1] != workspace.n or columns < 1:
        return -1
    count = x.size // workspace.n
    return count if output.size == count * columns else -1


@_compiled
def lanes() -> int:
    """Give the doubles in a vector of the instruction set in use.

    Returns
    -------
    int

    Examples
    --------
    >>> lm.numba_api.lanes() == lm.build_info()["lanes"]
    True
    """
    return int(_c.lanes())


@_compiled
def workspace_new(n: int) -> Workspace:
    """Make a workspace. It is freed with its last reference.

    Parameters
    ----------
    n : int
        The length of the series. If it is out of range, every call gives `BAD_ARGUMENT`.

    Returns
    -------
    Workspace

    Examples
    --------
    >>> lm.numba_api.workspace_new(200).n
    200
    """
    space = _workspace_handle()
    _c.workspace_new(n, space.ctypes.data)
    return Workspace(int(n), space)


@_compiled
def fixed_b_new(kernel: int, b: float, n: int) -> FixedB:
    """Tabulate the null distributions. This takes the GIL for a second, so keep it out of loops.

    Parameters
    ----------
    kernel : int
        Such as `BARTLETT`.
    b : float
        The bandwidth as a share of the sample.
    n : int
        The sample size.

    Returns
    -------
    FixedB

    References
    ----------
    Kiefer and Vogelsang (2005); McElroy and Politis (2012).

    Examples
    --------
    >>> api = lm.numba_api
    >>> type(api.fixed_b_new(api.BARTLETT, 0.6, 200)).__name__
    'FixedB'
    """
    table = _table_handle()
    if _c.fixed_b_new(kernel, b, n, table.ctypes.data) != OK:
        raise ValueError("fixed_b_new needs a known kernel, b in (0, 1] and n >= 2.")
    return FixedB(table)


@_compiled
def periodogram(workspace: Workspace, x: Floats, m: int, ordinates: Floats) -> int:
    """Compute ordinates 1..m.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    m : int
    ordinates : ndarray
        Takes m values for each series.

    Returns
    -------
    int
        The status.

    References
    ----------
    Brillinger (1981).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> api.periodogram(api.workspace_new(200), x, 2, ordinates := np.empty((2, 2)))
    0
    >>> ordinates.round(2).tolist()
    [[3.21, 1.05], [1.06, 0.2]]
    """
    count = _count(workspace, x, ordinates, m)
    if count < 0:
        return BAD_ARGUMENT
    own_x = _doubles(x)
    status = _c.periodogram(workspace.space[0], _source(own_x), count, m, _target(ordinates))
    return int(_held(status, (own_x,)))


@_compiled
def fracdiff(workspace: Workspace, x: Floats, d: float, output: Floats) -> int:
    """Apply (1 - L)^d, with zeros before the sample.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    d : float
    output : ndarray
        As large as ``x``.

    Returns
    -------
    int
        The status.

    References
    ----------
    Hosking (1981).

    Examples
    --------
    >>> api, output = lm.numba_api, np.empty(4)
    >>> api.fracdiff(api.workspace_new(4), np.array([1.0, 0, 0, 0]), 0.5, output)
    0
    >>> output.round(4).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    """
    count = _count(workspace, x, output, workspace.n)
    if count < 0:
        return BAD_ARGUMENT
    own_x = _doubles(x)
    status = _c.fracdiff(workspace.space[0], _source(own_x), count, d, _target(output))
    return int(_held(status, (own_x,)))


@_compiled
def local_whittle(
    workspace: Workspace, x: Floats, m: int, lower: float, upper: float, d: Floats
) -> int:
    """Estimate d as `lmcore.local_whittle` does.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    m : int
    lower, upper : float
        The interval searched.
    d : ndarray
        Takes one value for each series.

    Returns
    -------
    int
        The status.

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> api.local_whittle(api.workspace_new(200), x, 31, -1.0, 2.2, d := np.empty(2))
    0
    >>> d.round(2).tolist()
    [0.39, 0.24]
    """
    count = _count(workspace, x, d, 1)
    if count < 0:
        return BAD_ARGUMENT
    own_x = _doubles(x)
    status = _c.local_whittle(
        workspace.space[0], _source(own_x), count, m, lower, upper, _target(d)
    )
    return int(_held(status, (own_x,)))


@_compiled
def hac_variance(
    workspace: Workspace,
    x: Floats,
    kernel: int,
    bandwidth: float,
    prewhiten: bool,
    variance: Floats,
) -> int:
    """Estimate the variance as `lmcore.long_run_variance` does.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    kernel : int
        Such as `BARTLETT`.
    bandwidth : float
        From 0 to n, or a rule such as `ANDREWS`.
    prewhiten : bool
    variance : ndarray
        Takes one value for each series.

    Returns
    -------
    int
        The status.

    References
    ----------
    Newey and West (1987); Andrews (1991).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> variance = np.empty(2)
    >>> api.hac_variance(api.workspace_new(200), x, api.BARTLETT, 5.0, False, variance)
    0
    >>> variance.round(2).tolist()
    [2.56, 2.3]
    """
    count = _count(workspace, x, variance, 1)
    if count < 0:
        return BAD_ARGUMENT
    own_x = _doubles(x)
    status = _c.hac_variance(
        workspace.space[0], _source(own_x), count, kernel, bandwidth, prewhiten, _target(variance)
    )
    return int(_held(status, (own_x,)))


@_compiled
def mac_variance(workspace: Workspace, x: Floats, m: int, d: Floats, variance: Floats) -> int:
    """Estimate the variance as `lmcore.mac_variance` does.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    m : int
    d : ndarray
        One value in (-1/2, 1/2) for each series.
    variance : ndarray
        Takes one value for each series.

    Returns
    -------
    int
        The status.

    References
    ----------
    Robinson (2005).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> variance = np.empty(2)
    >>> api.mac_variance(api.workspace_new(200), x, 69, np.full(2, 0.3), variance)
    0
    >>> variance.round(2).tolist()
    [0.89, 1.27]
    """
    count = _count(workspace, x, variance, 1)
    if count < 0 or d.size != count:
        return BAD_ARGUMENT
    own_x, own_d = _doubles(x), _doubles(d)
    status = _c.mac_variance(
        workspace.space[0], _source(own_x), count, m, _source(own_d), _target(variance)
    )
    return int(_held(status, (own_x, own_d)))


@_compiled
def objective_load(
    workspace: Workspace, x: Floats, kind: int, m: int, order: int = 0, noise_order: int = 0
) -> int:
    """Keep the transforms of a series, for calls to `objective`.

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series.
    kind : int
        `LOCAL_WHITTLE`, `EXACT_LOCAL_WHITTLE`, `LPWN`, `HOU_PERRON` or `WHITTLE`.
    m, order, noise_order : int
        The frequencies, the order of the polynomial or AR part, and that of LPWN's noise.

    Returns
    -------
    int
        The status.

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> api.objective_load(api.workspace_new(200), x[0], api.LOCAL_WHITTLE, 31) == api.OK
    True
    """
    if x.size != workspace.n:
        return BAD_ARGUMENT
    own_x = _doubles(x)
    status = _c.objective_load(workspace.space[0], _source(own_x), kind, m, order, noise_order)
    return int(_held(status, (own_x,)))


@_compiled
def objective(workspace: Workspace, parameters: Floats, value: Floats, gradient: Floats) -> int:
    """Evaluate the objective that was loaded, as `lmcore.objective` does.

    Parameters
    ----------
    workspace : Workspace
    parameters : ndarray
    value : ndarray
        Takes one number.
    gradient : ndarray
        As large as ``parameters``, or empty to leave it out.

    Returns
    -------
    int
        The status.

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> api, x = lm.numba_api, lm.simulate.arfima(200, d=0.3, size=2, rng=1)
    >>> workspace, value, gradient = api.workspace_new(200), np.empty(1), np.empty(1)
    >>> api.objective_load(workspace, x[0], api.LOCAL_WHITTLE, 31)
    0
    >>> api.objective(workspace, np.zeros(1), value, gradient)
    0
    >>> value.round(2).tolist(), gradient.round(2).tolist()
    ([-1.11], [-2.0])
    """
    size = parameters.size
    if value.size != 1 or gradient.size not in (0, size):
        return BAD_ARGUMENT
    slopes = _target(gradient) if gradient.size else np.uintp(0)
    own_parameters = _doubles(parameters)
    status = _c.objective(workspace.space[0], _source(own_parameters), size, _target(value), slopes)
    return int(_held(status, (own_parameters,)))


@_compiled
def fixed_b_pvalue(
    table: FixedB, statistic: Floats, d: Floats, alternative: int, pvalue: Floats
) -> int:
    """Look up p-values of the fixed-b and EFB tests.

    Parameters
    ----------
    table : FixedB
    statistic, d : ndarray
        Equally many, with ``|d| <= 0.499``.
    alternative : int
        `TWO_SIDED`, `GREATER` or `LESS`.
    pvalue : ndarray
        Takes as many.

    Returns
    -------
    int
        The status.

    References
    ----------
    Kiefer and Vogelsang (2005); McElroy and Politis (2012).

    Examples
    --------
    >>> api, pvalue = lm.numba_api, np.empty(2)
    >>> table, d = api.fixed_b_new(api.BARTLETT, 0.6, 200), np.array([0.0, 0.3])
    >>> api.fixed_b_pvalue(table, np.full(2, 4.0), d, api.TWO_SIDED, pvalue)
    0
    >>> pvalue.round(2).tolist()
    [0.04, 0.24]
    """
    count, own = statistic.size, table.table[0]
    if d.size != count or pvalue.size != count:
        return BAD_ARGUMENT
    own_statistic, own_d = _doubles(statistic), _doubles(d)
    status = _c.fixed_b_pvalue(
        own, _source(own_statistic), _source(own_d), count, alternative, _target(pvalue)
    )
    return int(_held(status, (own_statistic, own_d)))


@_compiled
def simulate(
    workspace: Workspace,
    key: int,
    first: int,
    kind: int,
    d: float,
    ar: Floats,
    ma: Floats,
    burn_in: int,
    output: Floats,
) -> int:
    """Draw replications of a Gaussian ARFIMA process.

    Parameters
    ----------
    workspace : Workspace
    key : int
        From `lmcore.simulate.key`.
    first : int
        The number of the first replication.
    kind : int
        `STATIONARY`, `TRUNCATED` or `FGN`.
    d : float
    ar, ma : ndarray
        The coefficients; empty for none.
    burn_in : int
        The ARMA part starts from zeros so many steps before the sample.
    output : ndarray
        Takes one series, or one to a row.

    Returns
    -------
    int
        The status.

    References
    ----------
    Hosking (1981); Davies and Harte (1987).

    Examples
    --------
    >>> api, none, output = lm.numba_api, np.empty(0), np.empty(4)
    >>> key = lm.simulate.key(1)
    >>> api.simulate(api.workspace_new(4), key, 0, api.STATIONARY, 0.3, none, none, 0, output)
    0
    >>> output.round(2).tolist()
    [0.52, 1.8, 0.26, -0.29]
    """
    count = _count(workspace, output, output, workspace.n)
    if count < 0:
        return BAD_ARGUMENT
    own_ar, own_ma = _doubles(ar), _doubles(ma)
    space, draws = workspace.space[0], _target(output)
    phi, theta = _source(own_ar), _source(own_ma)
    status = _c.simulate(
        space, key, first, count, kind, d, phi, ar.size, theta, ma.size, burn_in, draws
    )
    return int(_held(status, (own_ar, own_ma)))


@_compiled
def low_frequency_test(
    workspace: Workspace,
    x: Floats,
    horizon: int,
    null_mean: float,
    alternative: int,
    results: Floats,
) -> int:
    """Test the mean as `lmcore.mean_test` does with the method "low-frequency".

    Parameters
    ----------
    workspace : Workspace
    x : ndarray
        One series, or one to a row.
    horizon : int
    null_mean : float
    alternative : int
        `TWO_SIDED`, `GREATER` or `LESS`.
    results : ndarray
        Takes four values for each series: the statistic, the p-value, the standard error and d.

    Returns
    -------
    int
        The status.

    References
    ----------
    Elliott, Mueller and Watson (2015), for the way in which the prior is fitted.

    Examples
    --------
    >>> from lmcore import numba_api as api
    >>> x, results = lm.simulate.arfima(500, 0.2, rng=1) + 3, np.empty(4)
    >>> api.low_frequency_test(api.workspace_new(500), x, 1, 0.0, api.TWO_SIDED, results)
    0
    >>> bool(results[1] < 0.05)
    True
    """
    count = _count(workspace, x, results, 4)
    if count < 0:
        return BAD_ARGUMENT
    space, output = workspace.space[0], _target(results)
    own_x = _doubles(x)
    status = _c.low_frequency_test(
        space, _source(own_x), count, horizon, null_mean, alternative, output
    )
    return int(_held(status, (own_x,)))


# Type checkers cannot evaluate this list. Without one, they export every public name.
if not TYPE_CHECKING:
    __all__ = sorted([*_CONSTANTS, "FixedB", "Workspace", *_HEADER.functions.keys() & globals()])
