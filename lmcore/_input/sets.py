"""Arguments that hold several named series on the same dates: forecasts, losses or a system."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._core.machine import require_memory
from .._core.types import Floats
from .alignment import Joint
from .batch import ArrayBatch, Batch, as_batch
from .conversion import is_pandas
from .frames import columns_of, is_xarray, time_dimension

# Observations that are held at once, unless one set has more.
_STACK = 1 << 21


class SeriesSets(NamedTuple):
    """One set of series, or a batch of sets with the same names."""

    names: tuple[Any, ...]
    layout: Batch  # with one series for each set
    stack: Callable[[int, int], Floats]  # a stretch of the sets: by set, series and time
    gap_text: Callable[[int, int], str]  # says where a series of a set is not finite

    def stacks(self) -> Iterator[tuple[int, Floats]]:
        """Yield all the sets in pieces of bounded size, each with the number of its first."""
        count, size = self.layout.count, len(self.names) * self.layout.n
        require_memory(
            6 * size + 4 * len(self.names) * (count + 16 * len(self.names)), self.layout.name
        )
        step = max(1, _STACK // size)
        for start in range(0, max(count, 1), step):
            yield start, self.stack(start, min(start + step, count))


def as_sets(
    given: Any, name: str, noun: str, axis: int | None, min_length: int, fewest: int = 2
) -> SeriesSets:
    """Check an argument that holds several series; ``noun`` is what each is called."""
    if isinstance(given, np.ndarray) or is_pandas(given):
        return _of_one_array(as_batch(given, name, axis, 1), noun, axis, min_length, fewest)
    keyed = keyed_series(given, name, noun, fewest)
    layout = Joint.of(name, [(f"{name}[{key!r}]", x) for key, x in keyed], axis, min_length)
    parts = layout.inputs
    return SeriesSets(
        tuple(key for key, _ in keyed),
        layout,
        lambda start, stop: np.stack([part.rows(start, stop) for part in parts], axis=1),
        lambda number, series: parts[series].not_finite_message(number),
    )


def _of_one_array(
    whole: ArrayBatch, noun: str, axis: int | None, min_length: int, fewest: int
) -> SeriesSets:
    (*shape, k), name = whole.shape or (1,), whole.name
    if k > whole.n and axis is None and whole.labels is None:
        raise ValueError(
            f"{name} has {k} series of {whole.n} observations, since time runs along the last axis "
            "of an array. If each column is a series, pass axis=-2; otherwise axis=-1."
        )
    if whole.n < min_length:
        raise ValueError(
            f"{name} has {whole.n} observation(s) along its time axis, and needs at least "
            f"{min_length}."
        )
    names = [f"{noun}{i + 1}" for i in range(k)] if whole.labels is None else whole.labels.tolist()
    require_keys(names, name, noun, fewest)
    return SeriesSets(
        tuple(names),
        Batch(name, tuple(shape), whole.n, None),
        lambda start, stop: whole.rows(start * k, stop * k).reshape(-1, k, whole.n),
        lambda number, series: whole.not_finite_message(number * k + series),
    )


def keyed_series(given: Any, name: str, noun: str, fewest: int = 2) -> list[tuple[Any, Any]]:
    """Give the series of an argument that has several, with their keys."""
    keyed: list[tuple[Any, Any]] = []
    if isinstance(given, Mapping):
        keyed = list(given.items())
    elif (columns := columns_of(given, name)) is not None:
        keyed = columns
    elif is_xarray(given) and given.ndim > 1:
        time = given.dims[time_dimension(given, name)]
        dim = next(dim for dim in given.dims if dim != time)
        keys = given[dim].values.tolist()
        keyed = [(key, given.isel({dim: k}, drop=True)) for k, key in enumerate(keys)]
    elif isinstance(given, list | tuple) or np.ndim(given) > 1:
        numbered = [f"{noun}{k}" for k in range(1, len(given) + 1)]
        names = list(map(series_name, given, numbered))
        keyed = list(zip(names if len(set(names)) == len(names) else numbered, given, strict=True))
    if keyed and np.isscalar(keyed[0][1]):
        keyed = []
    require_keys([key for key, _ in keyed], name, noun, fewest)
    return keyed


def require_keys(keys: list[Any], name: str, noun: str, fewest: int = 2) -> None:
    """Refuse too few series, and names that are repeated."""
    plural = noun.removesuffix("s") + "s"
    if len(keys) < fewest:
        raise ValueError(
            f"{name} must hold at least {f'two {plural}' if fewest == 2 else f'one {noun}'}: a "
            "dict by name, a DataFrame with one in each column, or a list."
        )
    if len(set(map(str, keys))) < len(keys):
        raise ValueError(f"Two of the {plural} in {name} have the same name. Rename one.")


def series_name(forecast: Any, default: str) -> str:
    """Return the name of a Series, a DataArray or a panel's column, or the default."""
    name = forecast.name if type(forecast).__name__ in ("Series", "DataArray", "Group") else None
    return default if name is None or (isinstance(name, str) and not name) else str(name)
