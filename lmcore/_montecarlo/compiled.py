"""Users' own statistics, compiled, which the kernel calls for each series."""

import ctypes
from _ctypes import CFuncPtr
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .._core import backend
from .._core.arguments import frequency_count, one_or_several
from .._core.optional import optional_module
from .._core.public import public_in
from .._core.types import AnalysisOptions
from .._inference.analysis import whittle
from .callables import parameters

_READS = ("series", "periodogram", "d")


@public_in("lmcore.montecarlo")
@dataclass(frozen=True)
class CompiledStatistic:
    """The result of `compiled`, to pass among the ``statistics`` of `run`.

    Examples
    --------
    >>> import numba
    >>> own = lm.montecarlo.compiled(numba.njit(lambda x: x[0] * x[1]))
    >>> isinstance(own, lm.montecarlo.CompiledStatistic)
    True
    """

    function: Any
    fields: tuple[str, ...]
    reads: str
    m: int | None
    exponent: float

    def _options(self, n: int) -> AnalysisOptions:
        m = 0 if self.reads == "series" else frequency_count(n, self.m, self.exponent, 2)
        function = self.function
        if hasattr(function, "py_func"):
            function = _callback(function, _READS.index(self.reads) + 1, len(self.fields))
        address = ctypes.cast(getattr(function, "ctypes", function), ctypes.c_void_p).value or 0
        own = backend.kernels.OwnStatistic(address, m, len(self.fields))
        return backend.kernels.AnalysisOptions(
            whittle=whittle(m) if self.reads == "d" else None, own=own
        )


@public_in("lmcore.montecarlo")
def compiled(
    function: Any,
    fields: str | Sequence[str] = "value",
    *,
    m: int | None = None,
    exponent: float = 0.65,
) -> CompiledStatistic:
    """Have `run` call your compiled function on each series, in its loop and without the GIL.

    Parameters
    ----------
    function : numba function, numba cfunc or ctypes function
        A ``numba.njit`` function takes ``(x)``, ``(x, periodogram)`` or ``(x, periodogram, d)``,
        with read-only arrays, and returns a number or a tuple of floats. If it raises, the
        replication fails. A C function has the type ``int f(const double *x, size_t n, const double
        *periodogram, size_t m, double d, double *results)``, and returns 0 if it succeeds.
    fields : str or sequence of str
        The names of its results. A field named "pvalue" gives rejection rates.
    m : int, optional
        The ordinates in the periodogram, from which local Whittle also estimates d. For a C
        function, 0 leaves out both.
    exponent : float
        Gives m as floor(n ** exponent).

    Returns
    -------
    CompiledStatistic

    References
    ----------
    Robinson (1995), for the estimate of d.

    Examples
    --------
    >>> import numba
    >>> @numba.njit
    ... def scaled_mean(x, periodogram, d):
    ...     return x.mean() * x.size ** (0.5 - d)
    >>> own = lm.montecarlo.compiled(scaled_mean)
    >>> lm.montecarlo.run(lm.simulate.arfima, own, 100, 1, grid={"n": 250, "d": 0.2}).values().shape
    (100,)
    """
    names = tuple(one_or_several(fields))
    if not names or not all(isinstance(name, str) for name in names) or len({*names}) < len(names):
        raise ValueError(f"fields must be one name or several different ones; got {fields!r}.")
    if hasattr(function, "py_func"):
        required = [p for p in parameters(function.py_func).values() if p.default is p.empty]
        if not 1 <= len(required) <= len(_READS):
            raise TypeError("function must take (x), (x, periodogram) or (x, periodogram, d).")
        reads = _READS[len(required) - 1]
        _callback(function, len(required), len(names))  # so that a mistake shows here
    else:
        pointer = getattr(function, "ctypes", function)
        if not isinstance(pointer, CFuncPtr) or not pointer:
            raise TypeError(
                "function must be compiled by numba.njit or numba.cfunc, or be a function of "
                f"ctypes; got {function!r}."
            )
        if pointer.argtypes is not None and len(pointer.argtypes) != 6:
            raise TypeError("A C function takes six arguments: x, n, periodogram, m, d, results.")
        reads = "series" if m == 0 else "d"
    return CompiledStatistic(function, names, reads, m, exponent)


# Unbounded, since the kernel must never outlive the code that it calls.
@cache
def _callback(function: Any, arguments: int, columns: int) -> Any:
    """Wrap a numba function in the C type."""
    numba = optional_module("numba", "A compiled statistic")
    types, carray = numba.types, numba.carray
    array = types.Array(types.float64, 1, "C", readonly=True)
    calls: list[Callable[..., Any]] = [
        lambda x, ordinates, d: function(x),
        lambda x, ordinates, d: function(x, ordinates),
        lambda x, ordinates, d: function(x, ordinates, d),
    ]
    call = numba.njit((array, array, types.float64))(calls[arguments - 1])
    result = call.nopython_signatures[0].return_type
    several = isinstance(result, types.BaseTuple)
    real = (types.Float, types.Integer, types.Boolean)
    kinds = list(result) if several else [result]
    if len(kinds) != columns or not all(isinstance(kind, real) for kind in kinds):
        raise TypeError(f"function returns {result}, and fields names {columns} number(s).")
    values = call if several else numba.njit(lambda x, ordinates, d: (call(x, ordinates, d),))
    literal_unroll = numba.literal_unroll

    @numba.njit  # type: ignore[untyped-decorator]
    def write(found: Any, results: Any) -> None:
        k = 0
        for value in literal_unroll(found):
            results[k] = np.float64(value)
            k += 1  # noqa: SIM113

    def callback(x: Any, n: int, ordinates: Any, m: int, d: float, results: Any) -> int:
        try:
            write(values(carray(x, n), carray(ordinates, m), d), results)
        except Exception:
            return 1
        return 0

    pointer, size = types.CPointer(types.float64), types.intp
    return numba.cfunc(types.intc(pointer, size, pointer, size, types.float64, pointer))(callback)
