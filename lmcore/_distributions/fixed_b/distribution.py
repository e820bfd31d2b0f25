"""The distribution object."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._core import backend
from ..._core.arguments import integer, random_key, real, size_shape, stationary_memory
from ..._core.choices import KernelName
from ..._core.machine import require_memory, worker_count
from ..._core.public import public_in
from ..._core.types import Floats, Seed
from ..._core.warnings import NoLimitWarning, warn
from ..._input.batch import SCRATCH
from ..._input.conversion import real_array
from ..._output.result import Record, record
from . import windows
from .table import TailTable, tail_table

_SMALLEST_B = 1e-30
# The sample size that stands in where there is no useful limit.
_STAND_IN = 1000
# To simulate the limit: at least this many steps, and this many to a bandwidth, up to a cap.
_FEWEST_STEPS, _STEPS_PER_BANDWIDTH, _MOST_STEPS = 1024, 100, 1 << 20


@public_in("lmcore")
@record
class FixedB(Record):
    """The null distribution of a fixed-b t statistic; `fixed_b` makes one.

    Attributes
    ----------
    kernel : str
        The kernel.
    b : float
        The bandwidth as a share of the sample.
    d : float or ndarray
        The memory parameter.
    n : int or None
        The sample size; None is the limit.

    References
    ----------
    Kiefer and Vogelsang (2005); McElroy and Politis (2012).

    Examples
    --------
    >>> null = lm.fixed_b("bartlett", b=0.6, d=0.2)
    >>> null.kernel, null.b, null.d
    ('bartlett', 0.6, 0.2)
    """

    kernel: str
    b: float
    d: float | Floats
    n: int | None

    def sf(self, x: ArrayLike, *, workers: int = 1) -> Any:
        """Give P(t > x).

        Parameters
        ----------
        x : array_like
            Values of the statistic, broadcast against ``d``.
        workers : int
            Threads; -1 uses all processors.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(lm.fixed_b("bartlett", b=0.6).sf(1.96), 3)
        0.119
        """
        if (
            type(x) is float
            and x == x
            and type(workers) is int
            and workers == 1
            and not getattr(self.d, "ndim", 0)
        ):
            tail = self._table().probability(abs(x), float(self.d)) / 2
            return 1 - tail if x < 0 else tail
        values, d, shape = self._broadcast(x, "x")
        half = self._table().probabilities(abs(values), d, worker_count(workers)) / 2
        return _shaped(np.where(values < 0, 1 - half, half), shape)

    def cdf(self, x: ArrayLike, *, workers: int = 1) -> Any:
        """Give P(t <= x).

        Parameters
        ----------
        x, workers
            As in `sf`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(lm.fixed_b("bartlett", b=0.6).cdf(1.96), 3)
        0.881
        """
        return self.sf(np.negative(real_array(x, "x"), dtype=np.float64), workers=workers)

    def ppf(self, q: ArrayLike, *, workers: int = 1) -> Any:
        """Give the quantiles, the inverse of `cdf`.

        Parameters
        ----------
        q : array_like
            Probabilities from 0 to 1, broadcast against ``d``.
        workers : int
            Threads; -1 uses all processors.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(lm.fixed_b("bartlett", b=0.6).ppf(0.975), 2)
        3.76
        """
        values, d, shape = self._broadcast(q, "q")
        if (outside := values[(values < 0) | (values > 1)]).size:
            raise ValueError(f"q must hold probabilities from 0 to 1; got {outside[0]}.")
        size = self._table().cutoffs(2 * np.minimum(values, 1 - values), d, worker_count(workers))
        return _shaped(np.copysign(size, values - 0.5), shape)

    def isf(self, q: ArrayLike, *, workers: int = 1) -> Any:
        """Give the upper quantiles, the inverse of `sf`.

        Parameters
        ----------
        q, workers
            As in `ppf`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> round(lm.fixed_b("bartlett", b=0.6).isf(0.025), 2)
        3.76
        """
        return 0.0 - self.ppf(q, workers=workers)

    def rvs(
        self, size: int | tuple[int, ...] | None = None, rng: Seed = None, *, workers: int = 1
    ) -> Any:
        """Simulate the statistic on fractional Gaussian noise.

        For the limit, the noise has 1024 steps, or 100 to a bandwidth if that is more.

        Parameters
        ----------
        size : int or tuple of int, optional
            The number of draws. With an array ``d``, a shape that it broadcasts to.
        rng : int or numpy.random.Generator, optional
            The seed.
        workers : int
            Threads; -1 uses all processors.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> lm.fixed_b("bartlett", b=0.6).rvs(3, rng=1).round(2).tolist()
        [-0.37, 2.15, -0.52]
        """
        shape = np.shape(self.d) if size is None else size_shape(size)
        workers = worker_count(workers)
        n = self.n or max(_FEWEST_STEPS, math.ceil(_STEPS_PER_BANDWIDTH / self.b))
        if self.n is None and n > _MOST_STEPS:
            raise ValueError(f"b={self.b} is too small to simulate the limit. Give fixed_b an n.")
        require_memory(SCRATCH * (math.prod(shape) + n), f"size={size}")
        try:
            memories = np.broadcast_to(self.d, shape).ravel()
        except ValueError:
            raise ValueError(f"size={size} does not fit d, of shape {np.shape(self.d)}.") from None
        key, first = random_key(rng), 0
        spec = (self.kernel, "fixed", windows.bandwidth(self.b, n), False)
        draws, kernels = np.full(memories.size, np.nan), backend.kernels
        for d in np.unique(np.asarray(self.d)[~np.isnan(self.d)]):
            places = np.flatnonzero(memories == d)
            source = kernels.gaussian_source(key, first, places.size, n, True, d)
            draws[places] = kernels.studentised_means(source, spec, workers)
            first += places.size
        return _shaped(draws, shape)

    def _table(self) -> TailTable:
        return tail_table(
            self.kernel, self.b, self.n, self.d if isinstance(self.d, float) else None
        )

    def _broadcast(self, x: ArrayLike, name: str) -> tuple[Floats, Floats | None, tuple[int, ...]]:
        values = real_array(x, name).astype(np.float64, copy=False)
        if isinstance(self.d, float):
            return values.ravel(), None, values.shape
        d = self.d
        if values.shape != d.shape:
            try:
                values, d = np.broadcast_arrays(values, d)
            except ValueError:
                raise ValueError(
                    f"{name} has shape {values.shape}, which does not fit d, of shape {d.shape}."
                ) from None
            require_memory(4 * values.size, f"{name} broadcast against d")
        return values.ravel(), d.ravel(), values.shape


@public_in("lmcore")
def fixed_b(kernel: KernelName, b: float, d: ArrayLike = 0.0, n: int | None = None) -> FixedB:
    """Give the null distribution of ``sqrt(n) mean / sqrt|V|`` with the bandwidth B = b n.

    With d = 0 this is the fixed-b distribution of Kiefer and Vogelsang (2005), and otherwise the
    extended one of McElroy and Politis (2012). Probabilities come from inverting the
    characteristic function, and are accurate to 1e-4.

    Parameters
    ----------
    kernel : str
        Any kernel of `long_run_variance`.
    b : float
        The bandwidth as a share of the sample, in (0, 1].
    d : float or array_like
        The memory parameter, ``|d| < 1/2``. An array gives one distribution for each element, by
        interpolation; NaN in it gives NaN.
    n : int, optional
        The distribution is that for n observations of fractional Gaussian noise. The default is
        the limit.

    Returns
    -------
    FixedB
        With the methods ``cdf``, ``sf``, ``ppf``, ``isf`` and ``rvs``.

    Warns
    -----
    NoLimitWarning
        If d < 0 and n is left out for "rectangular" or "mqs". Their jump leaves no useful limit
        there, and n = 1000 stands in.

    References
    ----------
    Kiefer and Vogelsang (2005); McElroy and Politis (2012); Imhof (1961).

    Examples
    --------
    >>> [round(lm.fixed_b("bartlett", b=0.2, d=d).ppf(0.95), 2) for d in (0.0, 0.3)]
    [2.06, 4.76]
    """
    if n is not None:
        n = integer("n", n, 2)
        require_memory(SCRATCH * n, f"n={n}")
    kernel, b = checked_design(kernel, b, n)
    memory: float | Floats
    if np.ndim(d):
        memory = real_array(d, "d").astype(np.float64)
        memory.flags.writeable = False
        for value in memory[abs(memory) >= 0.5][:1]:
            stationary_memory(value)
    else:
        memory = stationary_memory(d)
    if n is None and np.any(memory < 0) and windows.has_jump(kernel, b):
        n = _STAND_IN
        warn(
            f"With d < 0 the {kernel} kernel has no useful limit, so n={n} stands in. "
            "Pass your sample size as n.",
            NoLimitWarning,
        )
        checked_design(kernel, b, n)
    return FixedB(kernel=kernel, b=b, d=memory, n=n)


def null_of_test(kernel: str, b: float, d: float | Floats, n: int) -> FixedB:
    """Return what a test refers to: the limit, unless the kernel's jump makes n matter."""
    return FixedB(kernel=kernel, b=b, d=d, n=n if windows.has_jump(kernel, b) else None)


def whole_table(kernel: str, b: float, n: int, reach: float) -> tuple[Any, ...]:
    """Tabulate `null_of_test` for the C interface."""
    require_memory(SCRATCH * integer("n", n, 2), f"n={n}")
    return null_of_test(*checked_design(kernel, b, n), np.zeros(1), n)._table().arrays(reach)


def checked_design(kernel: Any, b: Any, n: int | None) -> tuple[KernelName, float]:
    """Check ``kernel=`` and ``b=``."""
    name, share = windows.kernel_name(kernel), real("b", b)
    if not _SMALLEST_B <= share <= 1:
        raise ValueError(
            f"b is the bandwidth over the sample size, and must lie in (0, 1]; got {b}."
        )
    if windows.is_flat(name, share, n):
        raise ValueError(
            f"With b={b} the {name} kernel gives every lag full weight, so the variance estimate "
            "is always zero. Use a smaller b, or the Bartlett kernel."
        )
    return name, share


def _shaped(values: Floats, shape: tuple[int, ...]) -> Any:
    return values.reshape(shape) if shape else values.item()
