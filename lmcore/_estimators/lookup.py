"""Recognise lmcore's own estimators, so that other functions can run their kernels directly."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any, NamedTuple

from .._arguments import choice
from .._batch import Batch
from .adaptive import adaptive_local_polynomial_whittle
from .arfima import fit_arfima
from .contaminated import hou_perron, lpwn
from .design import PLAN_ONLY, Design
from .exact import exact_local_whittle, two_step_local_whittle
from .local import gph, local_polynomial_whittle, local_whittle
from .parametric import global_whittle, whittle

_FUNCTIONS: tuple[Callable[..., Any], ...] = (
    local_whittle,
    exact_local_whittle,
    two_step_local_whittle,
    gph,
    hou_perron,
    lpwn,
    local_polynomial_whittle,
    adaptive_local_polynomial_whittle,
    whittle,
    global_whittle,
    fit_arfima,
)
ESTIMATORS = {function.__name__.replace("_", "-"): function for function in _FUNCTIONS}
_PARAMETERS = {function: frozenset(signature(function).parameters) for function in _FUNCTIONS}


class OwnEstimator(NamedTuple):
    """One of lmcore's estimators, with the user's options."""

    function: Callable[..., Any]
    options: dict[str, Any]

    @classmethod
    def recognised(cls, name: str, estimator: Any) -> "OwnEstimator | None":
        """Take a name, a function, or a partial of one with keywords; anything else gives None."""
        if isinstance(estimator, str):
            return cls(ESTIMATORS[choice(name, estimator, ESTIMATORS)], {})
        options = {}
        if type(estimator) is partial and not estimator.args:
            estimator, options = estimator.func, estimator.keywords
        return cls(estimator, options) if any(estimator is own for own in _FUNCTIONS) else None

    def takes(self, parameter: str) -> bool:
        """Tell whether the estimator has a parameter."""
        return parameter in _PARAMETERS[self.function]

    def design(self, batch: Batch, **defaults: Any) -> Design:
        """Check the options, filled up with those ``defaults`` that the estimator has."""
        if "exponent" in self.options:
            defaults.pop("m", None)
        known = {key: value for key, value in defaults.items() if self.takes(key)}
        design: Design = self.function(PLAN_ONLY, **known | self.options)(batch)
        if design.bandwidths.several:
            raise ValueError(f"Give {design.name} one bandwidth here, not a sequence.")
        return design
