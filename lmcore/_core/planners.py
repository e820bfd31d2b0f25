"""The half of a simulator that checks its options and plans the draws, without making them.

The Monte Carlo runner asks here for that plan, and draws in its own loop. Functions of data have
theirs from `_routes.procedure`.
"""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import signature
from types import FunctionType
from typing import Any, Generic, TypeVar

_Subject = TypeVar("_Subject")
_Plan = TypeVar("_Plan")
_Function = TypeVar("_Function", bound=Callable[..., Any])


class Planners(Generic[_Subject, _Plan]):
    """A family of public functions, each with its planner."""

    def __init__(self) -> None:
        self._planners: dict[Callable[..., Any], Callable[..., _Plan]] = {}

    def __call__(self, planner: Callable[..., _Plan]) -> Callable[[_Function], _Function]:
        """Enter a function. Its planner takes the subject, and some of its arguments by name."""

        def enter(function: _Function) -> _Function:
            self._planners[function] = planner
            return function

        return enter

    def __contains__(self, function: object) -> bool:
        return type(function) is FunctionType and function in self._planners

    def plan(
        self, function: Callable[..., Any], subject: _Subject, arguments: Mapping[str, Any]
    ) -> _Plan:
        """Plan a call with these arguments, and the function's defaults for the others."""
        planner, known = self._planners[function], defaults(function)
        for name in arguments.keys() - known.keys():
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
        _, *wanted = defaults(planner)
        return planner(subject, **{name: arguments.get(name, known[name]) for name in wanted})


@cache
def defaults(function: Callable[..., Any]) -> dict[str, Any]:
    """Give the parameters of one of lmcore's functions, with their defaults."""
    return {name: item.default for name, item in signature(function).parameters.items()}
