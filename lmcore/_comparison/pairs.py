"""Two series of losses on the same dates, and the plans that take them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from .._core import backend
from .._core.types import Floats, Source
from .._input.alignment import Joint
from .._input.plain import values_alongside
from .._output.result import Result
from .._routes.kernel_plan import KernelPlan, ShortWay
from .names import pair_names

_Result = TypeVar("_Result", bound=Result, covariant=True)
USUAL_NAMES = ("loss1", "loss2")


@dataclass
class LossPair(Joint):
    """Its sources hold the two losses end to end."""

    def sources(self) -> Iterator[Source]:
        """Yield the pairs for the kernels."""
        yield backend.kernels.pair_of(*(part.source() for part in self.inputs))

    def constant_message(self) -> str:
        """Say that there is no difference at all."""
        return "loss1 and loss2 are identical but for rounding, so there is nothing to compare."


class PairPlan(KernelPlan[_Result]):
    """The plan of a kernel of pairs, whose result has the two names."""

    def __call__(self, batch: Any) -> _Result:
        """Run on the two losses."""
        result = super().__call__(LossPair(**vars(batch) | {"name": "the pair of losses"}))
        vars(result)["names"] = pair_names(batch.given[0], batch.given[1], USUAL_NAMES)
        return result

    def alone(self, n: int) -> ShortWay | None:
        """Pair the two series for the kernel."""
        inner, pair = super().alone(n), backend.kernels.one_pair

        def run(first: Floats, given: tuple[Any, ...]) -> Any:
            if not inner or (second := values_alongside(given[0], given[1:2])) is None:
                return None
            if result := inner(pair(first, second[0]), given):
                result.__dict__["names"] = pair_names(given[0], given[1], USUAL_NAMES)
            return result

        return run
