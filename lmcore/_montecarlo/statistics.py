"""Name the statistics of a study, and call those that are plain functions."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._comparison.loss_ratio import loss_ratio_test
from .._comparison.outlook import outlook
from .._core.arguments import choice
from .._core.types import Codes, Columns, Floats
from .._estimators.lookup import estimators
from .._inference.mean_plan import METHODS
from .._inference.mean_test import mean_test
from .._input.conversion import real_array
from .._input.status import Status
from .._output.columns import by_series
from .._output.result import Result, main_fields
from .callables import NUMERICAL_ERRORS, batch_generator, bound_arguments, parameters, unwrapped
from .compiled import CompiledStatistic
from .tally import Outcome

# The statistics of two series of losses, by name.
OF_PAIRS = {"loss-ratio": loss_ratio_test, "outlook": outlook}


def named_statistics(statistics: Any) -> dict[str, Any]:
    """Check ``statistics=``."""
    if isinstance(statistics, Mapping):
        pairs = [(str(name), given) for name, given in statistics.items()]
    else:
        listed = statistics if isinstance(statistics, list | tuple) else [statistics]
        pairs = [(_default_name(given), given) for given in listed]
    if not pairs:
        raise ValueError("statistics is empty; give at least one.")
    if len(dict(pairs)) < len(pairs):
        raise ValueError("Two of the statistics have the same name. Pass a dict by name.")
    return {name: _function_of(name, given) for name, given in pairs}


def _default_name(given: Any) -> str:
    if isinstance(given, str):
        return given
    function, _, keywords = unwrapped(
        given.function if isinstance(given, CompiledStatistic) else given
    )
    name = getattr(function, "__name__", "<lambda>").replace("<lambda>", "statistic")
    return str(keywords.get("method", name))


def _function_of(name: str, given: Any) -> Any:
    if isinstance(given, str):
        key = choice("A statistic by name", given, (*METHODS, *estimators(), *OF_PAIRS))
        return estimators().get(key) or OF_PAIRS.get(key) or partial(mean_test, method=key)
    if not callable(given) and not isinstance(given, CompiledStatistic):
        raise TypeError(f"statistics must be functions or names; got {given!r} as {name!r}.")
    return given


def status_causes(codes: Codes) -> dict[str, NDArray[np.intp]]:
    """Group the series that failed by their status."""
    if not np.count_nonzero(codes):
        return {}
    return {_cause(code): np.flatnonzero(codes == code) for code in np.unique(codes) if code}


def _cause(code: int) -> str:
    status = Status(code)
    return (
        "data not finite" if status is Status.NOT_FINITE else status.name.lower().replace("_", " ")
    )


def further_fields(result: Result, main: Collection[str]) -> Columns:
    """Give the other numbers that a result has for each series."""
    found = {str(name): x for name, x in by_series(result).items() if x.dtype.kind in "bif"}
    if "standard_error" in found:
        found["se"] = found.pop("standard_error")
    # Counts and positions have -1 for a value that is lacking.
    return {
        name: np.where(x < 0, np.nan, x) if x.dtype.kind == "i" else x
        for name, x in found.items()
        if name not in main
    }


class PlainStatistic:
    """A function of a batch."""

    def __init__(
        self, name: str, function: Callable[..., Any], design: dict[str, Any], key: int
    ) -> None:
        """Find out which of the keywords ``design`` and ``rng`` it takes."""
        self._name, self._function, self._key = name, function, key
        free = parameters(function).keys() - bound_arguments(function).keys()
        self._keywords = {"design": design} if "design" in free else {}
        self._is_random = "rng" in free

    def __call__(self, data: tuple[Floats, ...], finite: NDArray[np.bool_], batch: int) -> Outcome:
        """Call it on the replications whose data are finite."""
        keywords: dict[str, Any] = dict(self._keywords)
        if self._is_random:
            keywords["rng"] = batch_generator(self._key, f"statistic {self._name}", batch)
        whole = Outcome(finite.size, {}, {})
        if not finite.all():
            whole.causes[_cause(Status.NOT_FINITE)] = np.flatnonzero(~finite)
        if finite.any():
            self._fill(whole, data, np.flatnonzero(finite), keywords)
        return whole

    def _fill(
        self, whole: Outcome, data: tuple[Floats, ...], rows: NDArray[np.intp], keywords: Any
    ) -> None:
        """After a numerical error, halve the rows until the culprits stand alone."""
        parts = data if rows.size == whole.count else (part[rows] for part in data)
        try:
            result = self._function(*parts, **keywords)
        except NUMERICAL_ERRORS as error:
            if rows.size == 1:
                _add_cause(whole, type(error).__name__, rows)
            else:
                for half in np.array_split(rows, 2):
                    self._fill(whole, data, half, keywords)
            return
        except Exception as error:
            error.add_note(f"In the statistic {self._name!r}.")
            raise
        main = self._fields(result, rows.size)
        ours = isinstance(result, Result) and result._shape == rows.shape
        for own, fields in (
            (whole.fields, main),
            (whole.further, further_fields(result, main) if ours else {}),
        ):
            for field, values in fields.items():
                own.setdefault(field, np.full(whole.count, np.nan))[rows] = values
        if isinstance(result, Result) and hasattr(result, "status"):
            codes = np.reshape(result.status, (rows.size, -1)).max(axis=1)
            for cause, failed in status_causes(codes).items():
                _add_cause(whole, cause, rows[failed])

    def _fields(self, result: Any, count: int) -> dict[str, Floats]:
        named = main_fields(result)
        if isinstance(result, Result):
            named = result._main() or further_fields(result, ())
        elif isinstance(result, Mapping):
            named = dict(result)
        elif hasattr(result, "_asdict"):
            named = result._asdict()
        fields = {}
        for name, given in (named or {"value": result}).items():
            values = real_array(given, f"The result of the statistic {self._name!r}")
            if values.shape[:1] != (count,) or values.ndim > 2 or not values.size:
                raise ValueError(
                    f"The statistic {self._name!r} returned shape {values.shape} for {count} "
                    "replications. It gets them all at once, one to a row, and must give a value "
                    "or a row for each; in NumPy, pass axis=-1."
                )
            if values.ndim == 1:
                fields[str(name)] = values
            else:
                fields |= {f"{name}[{k}]": column for k, column in enumerate(values.T)}
        return fields


def _add_cause(outcome: Outcome, cause: str, rows: NDArray[np.intp]) -> None:
    outcome.causes[cause] = np.append(outcome.causes.get(cause, rows[:0]), rows)
