"""Make a public function from its planner, which is the one place where its options are resolved.

The planner checks the options against the length of the series, and returns a plan: a function
from a batch to the result. One series, a batch, the groups of a panel and the Monte Carlo runner
all run that plan. docs/architecture.md has an example.
"""

from collections.abc import Callable
from functools import lru_cache, update_wrapper
from inspect import Parameter, signature
from types import FunctionType
from typing import Any, TypeAlias, TypeVar, cast, get_args

from .._core import backend
from .._core.arguments import is_immutable
from .._core.machine import require_memory
from .._core.types import Data, Floats, NanPolicy
from .._core.warnings import Given, held, warn
from .._input.alignment import Joint
from .._input.batch import SCRATCH, ArrayBatch, Batch, as_batch
from .._input.panel import PanelGiven
from .._input.plain import plain_values, values_alongside
from .panels import by_groups

_Result = TypeVar("_Result")
Plan: TypeAlias = Callable[[Any], _Result]

_PLANS_KEPT = 256
# A plan may hold arrays as long as the series. Beyond this length, only a plan's `alone` is kept.
_LONGEST_KEPT = 1 << 14
# The options that every procedure has, and that no plan depends on.
_COMMON = {"axis": (None, int | None), "nan_policy": ("raise", NanPolicy), "workers": (1, int)}
_PROCEDURES: dict[Callable[..., Any], "_Procedure"] = {}


def procedure(
    min_length: int, keep: bool = True
) -> Callable[[Callable[..., Plan[_Result]]], Callable[..., _Result]]:
    """Decorate a planner, whose leading parameters of the type `Batch` stand for the data.

    It may read only their ``n`` and ``name``, since its plans are kept for other data. One that
    needs more says ``keep=False``.
    """

    def publish(planner: Callable[..., Plan[_Result]]) -> Callable[..., _Result]:
        own = _Procedure(planner, min_length, keep)
        names, count, short = own.names, len(own.names), lru_cache(_PLANS_KEPT, True)(own.short_way)

        def call(*arguments: Any, **keywords: Any) -> Any:
            while len(arguments) < count:
                if (name := names[len(arguments)]) not in keywords:
                    raise TypeError(f"{call.__name__}() is missing its argument {name!r}")
                arguments += (keywords.pop(name),)
            if keep and (values := plain_values(arguments[0])) is not None:
                try:
                    if keywords or len(arguments) > count:
                        alone = short(backend.kernels, len(values), *arguments[count:], **keywords)
                    else:
                        alone = short(backend.kernels, len(values))
                except TypeError:  # an option is no key of a cache, or is refused below
                    alone = None
                if alone and (result := alone(values, arguments)) is not None:
                    return result
            try:
                return own.run(arguments, dict(keywords))
            except PanelGiven:  # so that other input pays for no check
                pass
            return by_groups(call, arguments, keywords)

        _PROCEDURES[call] = own
        return _with_public_signature(call, planner)

    return publish


def is_procedure(function: Any) -> bool:
    """Tell what `procedure` has made."""
    return type(function) is FunctionType and function in _PROCEDURES


def plan_of(function: Callable[..., Any], layout: Batch, /, **options: Any) -> Any:
    """Give the plan of a procedure, to run it in another loop."""
    _common(Batch("", (), 0, None), options)
    return _PROCEDURES[function].plan(layout, (), options)


class _Procedure:
    def __init__(self, planner: Callable[..., Any], min_length: int, keep: bool) -> None:
        self.names = tuple(name for name, kind in planner.__annotations__.items() if kind is Batch)
        self._planner, self._min_length, self._keep = planner, min_length, keep
        self._kept = lru_cache(_PLANS_KEPT, typed=True)(self._planned)

    def run(self, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        """Take the general way, which has all the errors and warnings."""
        (name, *others), axis = self.names, options.get("axis")
        batch: Batch
        if others:
            data = list(zip(self.names, arguments, strict=False))
            batch = Joint.of(others[-1], data, axis, self._min_length)
        else:
            batch = as_batch(arguments[0], name, axis, self._min_length)
        _common(batch, options)
        return self.plan(batch, arguments[len(self.names) :], options)(batch)

    def plan(self, batch: Batch, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        """Give a plan, with the warnings about its options."""
        if self._keep and batch.n <= _LONGEST_KEPT:
            try:
                plan, given = self._kept(
                    backend.kernels, batch.name, batch.n, *arguments, **options
                )
            except TypeError:
                pass
            else:
                for warning in given:
                    warn(*warning)
                return plan
        return self._planner(*[batch] * len(self.names), *arguments, **options)

    def short_way(self, kernels: Any, n: int, /, *arguments: Any, **options: Any) -> Any:
        """Give the way for one ordinary series, unless the options call for a word."""
        if not is_immutable((*arguments, *options.values())):
            raise TypeError  # so that the cache keeps none of the user's objects
        if n < self._min_length or options.get("axis") is not None:
            return None
        try:
            _common(layout := Batch("", (), n, None), options)
            require_memory(SCRATCH * n, "The series")
            planned = self._kept if n <= _LONGEST_KEPT else self._planned
            plan, given = planned(kernels, self.names[-1], n, *arguments, **options)
        except (ValueError, MemoryError):
            return None
        if given:
            return None
        alone = plan.alone(n) if hasattr(plan, "alone") else None
        if not alone and n <= _LONGEST_KEPT:
            alone = self._on_arrays(plan, layout)
        return alone

    def _on_arrays(self, plan: Any, layout: Batch) -> Any:
        """Let a plan run on `plain_values`, which need no further checks."""
        first, *others = self.names
        n, propagate, workers = layout.n, layout.propagate, layout.workers

        def run(values: Floats, given: tuple[Any, ...]) -> Any:
            batch: Any = ArrayBatch(
                first, (), n, None, values, 0, None if given[0] is values else given[0]
            )
            if others:
                if (found := values_alongside(given[0], given[1 : len(others) + 1])) is None:
                    return None
                parts = [batch]
                for name, own, data in zip(others, found, given[1:], strict=False):
                    parts.append(
                        ArrayBatch(name, (), n, None, own, 0, None if data is own else data)
                    )
                batch = Joint(name, (), n, None, tuple(parts), given[: len(parts)])
            batch.propagate, batch.workers = propagate, workers
            return plan(batch)

        return run

    def _planned(
        self, _kernels: Any, name: str, n: int, /, *arguments: Any, **options: Any
    ) -> tuple[Any, list[Given]]:
        if not is_immutable((*arguments, *options.values())):
            raise TypeError
        with held() as given:
            layouts = [Batch(name, (), n, None)] * len(self.names)
            return self._planner(*layouts, *arguments, **options), given


def _common(batch: Batch, options: dict[str, Any]) -> None:
    """Move the common options to the batch."""
    options.pop("axis", None)
    batch.run_with(options.pop("nan_policy", "raise"), options.pop("workers", 1))


def _with_public_signature(call: Any, planner: Callable[..., Any]) -> Callable[..., Any]:
    declared = signature(planner)
    parameters = [
        own.replace(annotation=Data) if own.annotation is Batch else own
        for own in declared.parameters.values()
    ]
    parameters += [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (default, kind) in _COMMON.items()
    ]
    returned = get_args(declared.return_annotation)[-1]
    update_wrapper(call, planner)
    del call.__wrapped__
    parameters.sort(key=lambda own: own.kind)
    call.__signature__ = declared.replace(parameters=parameters, return_annotation=returned)
    call.__annotations__ = {own.name: own.annotation for own in parameters} | {"return": returned}
    return cast(Callable[..., Any], call)
