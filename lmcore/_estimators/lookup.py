"""Recognise lmcore's own estimators, so that other functions can run their kernels directly."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from .._core import planners, public
from .._core.arguments import choice
from .._input.batch import Batch
from .._routes.procedure import is_procedure, plan_of
from .design import Design
from .result import MemoryEstimate


@cache
def estimators() -> dict[str, Callable[..., Any]]:
    """Give lmcore's estimators of d by name."""
    names = (name for name, home in public.HOMES.items() if home.startswith("_estimators."))
    loaded = {name.replace("_", "-"): public.load(name) for name in sorted(names)}
    return {name: item for name, item in loaded.items() if _is_estimator(item)}


def _is_estimator(function: Any) -> bool:
    kind = function.__annotations__["return"] if is_procedure(function) else None
    return isinstance(kind, type) and issubclass(kind, MemoryEstimate)


class OwnEstimator(NamedTuple):
    """One of lmcore's estimators, with the user's options."""

    function: Callable[..., Any]
    options: dict[str, Any]

    @classmethod
    def recognised(cls, name: str, estimator: Any) -> "OwnEstimator | None":
        """Take a name, a function, or a partial of one with keywords; anything else gives None."""
        if isinstance(estimator, str):
            return cls(estimators()[choice(name, estimator, estimators())], {})
        options = {}
        if type(estimator) is partial and not estimator.args:
            estimator, options = estimator.func, estimator.keywords
        return cls(estimator, options) if _is_estimator(estimator) else None

    def takes(self, parameter: str) -> bool:
        """Tell whether the estimator has a parameter."""
        return parameter in planners.defaults(self.function)

    def design(self, batch: Batch, **defaults: Any) -> Design[MemoryEstimate]:
        """Check the options, filled up with those ``defaults`` that the estimator has."""
        if "exponent" in self.options:
            defaults.pop("m", None)
        known = {key: value for key, value in defaults.items() if self.takes(key)}
        planned: Design[MemoryEstimate] = plan_of(self.function, batch, **known | self.options)
        if planned.bandwidths.several:
            raise ValueError(f"Give {planned.name} one bandwidth here, not a sequence.")
        return planned
