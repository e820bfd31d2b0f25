"""A plan that has its result from the named columns of one kernel."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from .._core.types import Columns, Kernel
from .._input.batch import Batch
from .._input.status import Status, report
from .._input.tasks import run_kernel
from .._output.result import Result, usual_fields

_Result = TypeVar("_Result", bound=Result, covariant=True)
# Takes the values of the first argument, and all the positional arguments. None declines.
ShortWay = Callable[[Any, tuple[Any, ...]], Any]
_new, _set = object.__new__, object.__setattr__
_SOUND = {"status": Status.OK, "at_bound": False, "converged": True}


class KernelPlan(Generic[_Result]):
    """Its steps are `columns`, `finish` and `report`. Each route runs the same ones."""

    # Columns of the kernel that `finish` needs, and that are no fields.
    inner: tuple[str, ...] = ()

    def __init__(self, kind: type[_Result], kernel: Kernel, /, **settled: Any) -> None:
        """Take the fields that do not depend on the data."""
        self.kind, self.kernel, self.settled = kind, kernel, settled

    def __call__(self, batch: Batch) -> _Result:
        """Run on a batch."""
        found = self.columns(batch)
        result = self.result(batch, found)
        self.report(batch, found)
        return result

    def columns(self, batch: Batch) -> Columns:
        """Run the kernel."""
        return run_kernel(batch, self.kernel)

    def finish(self, found: Columns, workers: int) -> bool | None:
        """Add the other fields, from arrays or from one series' floats. False asks to `report`."""

    def report(self, batch: Batch, found: Columns) -> None:
        """Raise and warn about the data."""
        report(batch, found["status"])

    def result(self, batch: Batch, found: Columns) -> _Result:
        """Make the result from the kernel's columns, without errors or warnings."""
        self.finish(found, batch.workers)
        return self.kind._of(batch, **self.settled | found)

    def alone(self, n: int) -> ShortWay | None:
        """Give the way for one series, in which the kernel fills in the result's own fields."""
        kind, finish, known = self.kind, self.finish, _SOUND | {"n": n} | self.settled
        fields = {name: known.get(name, usual) for name, usual in usual_fields(kind).items()}
        kernel = self.kernel.alone(fields | dict.fromkeys(self.inner))

        def run(series: Any, _: Any) -> Any:
            if (found := kernel(series)) is None or finish(found, 1) is False:
                return None
            result = _new(kind)
            _set(result, "__dict__", found)
            return result

        return run
