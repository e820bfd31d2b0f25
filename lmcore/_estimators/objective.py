"""The estimators' objective functions, for other optimisers."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.choices import EstimatorName
from .._core.machine import require_memory
from .._core.public import public_in
from .._core.types import Floats
from .._input.batch import as_batch
from .._input.conversion import real_array
from .._input.status import report
from .design import MIN_LENGTH
from .lookup import OwnEstimator
from .settings import Bounds


@public_in("lmcore")
class Objective:
    """What an estimator minimises, for one series; `objective` makes one.

    Attributes
    ----------
    names : tuple of str
        The parameters, d first.
    bounds : tuple of (float, float)
        The range in which the estimator searches each.

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.objective(lm.lpwn, x).names
    ('d', 'short1', 'rho')
    """

    names: tuple[str, ...]
    bounds: tuple[Bounds, ...]

    def __init__(self, estimator: str | Callable[..., Any], x: ArrayLike, **options: Any) -> None:
        """Do as `objective` does."""
        own = OwnEstimator.recognised("estimator", estimator)
        if own is None:
            raise TypeError(f"estimator must be one of lmcore's, or its name; got {estimator!r}.")
        batch = as_batch(x, "x", None, MIN_LENGTH)
        if batch.shape:
            raise ValueError(f"x must be one series; got shape {np.shape(x)}.")
        own = own._replace(options=own.options | options)
        design = own.design(batch)
        if not design.box:
            raise ValueError(
                f"{design.name} has no single objective with these settings. Give fixed orders "
                "and a free d; gph and the adaptive estimator never have one."
            )
        require_memory(design.scratch * batch.n, "The objective")
        self.names, self.bounds = tuple(design.box), tuple(design.box.values())
        self._recipe = (own, batch.values.copy())
        self._kernel = backend.kernels.SeriesObjective(batch.source(), design.method())
        self._lock = threading.Lock()  # the kernel has scratch space
        report(batch, np.array([self._kernel.status], np.uint8))

    def __call__(self, parameters: ArrayLike) -> Any:
        """Give the value, which is infinite where it is undefined, and for ``|d| > 10``.

        Parameters
        ----------
        parameters : array_like
            One value for each of ``names``, along the last axis; other axes hold more points. If d
            is the only parameter, one number will do.

        Returns
        -------
        float or ndarray
        """
        return self._evaluate(parameters, False)[0]

    def value_and_gradient(self, parameters: ArrayLike) -> tuple[Any, Floats]:
        """Give the value and the exact gradient, as SciPy's ``minimize`` takes with ``jac=True``.

        Parameters
        ----------
        parameters : array_like
            As in a call.

        Returns
        -------
        value : float or ndarray
        gradient : ndarray
            Shaped like ``parameters``; NaN where the value is infinite.

        Examples
        --------
        >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
        >>> value, gradient = lm.objective(lm.local_whittle, x).value_and_gradient([0.0])
        >>> gradient.round(2).tolist()  # the minimum lies at a larger d
        [-1.71]
        """
        return self._evaluate(parameters, True)

    def __repr__(self) -> str:
        return f"Objective({self._recipe[0].function.__name__}, names={self.names})"

    def __reduce__(self) -> tuple[Any, ...]:
        own, x = self._recipe
        return partial(type(self), **own.options), (own.function.__name__, x)

    def _evaluate(self, parameters: ArrayLike, with_gradient: bool) -> tuple[Any, Floats]:
        given, size = real_array(parameters, "parameters"), len(self.names)
        if (given.shape[-1:] or (1,)) != (size,):
            raise ValueError(
                f"parameters must have {size} value(s) along the last axis, for "
                f"{', '.join(self.names)}; got shape {given.shape}."
            )
        points = given.astype(np.float64).reshape(-1, size)
        if not np.isfinite(points).all():
            raise ValueError(f"parameters must be finite; got {parameters!r}.")
        with self._lock:
            values, gradients = self._kernel(points, with_gradient)
        if with_gradient:
            gradients = gradients.reshape(given.shape)
        return values.reshape(given.shape[:-1]) if given.ndim > 1 else values.item(), gradients


@public_in("lmcore")
def objective(
    estimator: EstimatorName | Callable[..., Any], x: ArrayLike, **options: Any
) -> Objective:
    """Give the function that an estimator minimises, for use with your own optimiser.

    The transforms of the series are computed once, so each call costs microseconds. At
    ``[fit.d, *fit.parameters.values()]`` the value is ``fit.objective``.

    Parameters
    ----------
    estimator : callable or str
        One of lmcore's estimators of d, or its name.
    x : array_like
        One series.
    **options
        The estimator's own arguments, with one bandwidth and fixed orders.

    Returns
    -------
    Objective

    References
    ----------
    Robinson (1995).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> function, fit = lm.objective(lm.local_whittle, x), lm.local_whittle(x)
    >>> bool(function([fit.d]) < function([0.0]))
    True
    """
    return Objective(estimator, x, **options)
