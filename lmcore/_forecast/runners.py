"""Forecast from a stretch of origins, with one of our models or one of the user's."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import backend
from .._core.types import Codes, Floats
from .._input.conversion import real_array
from .._input.status import Status
from .data import Data
from .model import LONGEST_IN_LANES, Model
from .targets import from_paths


@dataclass
class Setting:
    """What all models of a backtest share. An origin is a count of known observations."""

    data: Data
    window: int  # the length of the series, if the window expands
    horizons: NDArray[np.int64]
    target: str
    workers: int

    @property
    def in_lanes(self) -> bool:
        """Whether short windows of equal length come several at a time."""
        batch = self.data.y
        return self.window <= LONGEST_IN_LANES and (self.window < batch.n or bool(batch.shape))

    def run(self, name: str, model: Any, origins: range) -> tuple[Floats, Codes]:
        """Give forecasts and their status, by series, origin and horizon."""
        shape = (self.data.y.count, len(origins))
        if not isinstance(model, Model):
            paths = self._users_paths(name, model, origins)
            return _flagged(from_paths(paths, self.horizons, self.target), Status.OK)
        whole_path = self.target != "value" and not model._target()
        steps = np.arange(1, self.horizons[-1] + 1) if whole_path else self.horizons
        lengths = range(min(origins[0], self.window), min(origins[-1], self.window) + 1)
        means, _, codes = backend.kernels.forecast(
            self.data.sources(model._regressors()),
            model._kernel(lengths, self.in_lanes),
            (origins[0], len(origins), self.window),
            steps.tolist(),
            None,
            self.workers,
        )
        means, codes = means.reshape(*shape, steps.size), codes.reshape(*shape, steps.size)
        if not whole_path:
            return means, codes
        return _flagged(
            from_paths(means, self.horizons, self.target), codes[..., self.horizons - 1]
        )

    def _users_paths(self, name: str, model: Any, origins: range) -> Floats:
        steps, series = int(self.horizons[-1]), self.data.y
        predict, with_exog = as_function(name, model), wants_exog(model)
        paths = np.full((series.count, len(origins), steps), np.nan)
        for number, rows in enumerate(paths):
            y = series.rows(number, number + 1)[0]
            parts = self.data.regressors if with_exog else {}
            columns = {key: part.rows(number, number + 1)[0] for key, part in parts.items()}
            for path, end in zip(rows, origins, strict=True):
                window = slice(max(end - self.window, 0), end)
                if not np.isfinite(y[window]).all():
                    continue
                # Copies, so that the model can neither change the data nor reach the future.
                exog = {"exog": {key: x[window].copy() for key, x in columns.items()}}
                try:
                    result = predict(y[window].copy(), steps, **(exog if with_exog else {}))
                except (np.linalg.LinAlgError, ArithmeticError):
                    continue
                except Exception as error:
                    place = series.place_text(number, end - 1)
                    error.add_note(f"In the model {name!r}, on the window that ends at {place}.")
                    raise
                path[:] = _path_of(name, result, steps)
        return paths


def as_function(name: str, model: Any) -> Callable[..., Any]:
    """Return a user's model as a function of the window and the last horizon."""
    if isinstance(model, type):
        raise TypeError(f"The model {name!r} is a class. Pass an instance: {model.__name__}().")
    if hasattr(model, "fit"):
        return lambda y, steps, **exog: model.fit(y, **exog).forecast(steps)
    if not callable(model):
        raise TypeError(
            f"The model {name!r} must be one of lmcore's, a function of (window, horizon), or an "
            f"object for which fit(window).forecast(horizon) works; got {model!r}."
        )
    function: Callable[..., Any] = model
    return function


def wants_exog(model: Any) -> bool:
    """Tell whether a user's model has the parameter ``exog``."""
    try:
        return "exog" in inspect.signature(getattr(model, "fit", model)).parameters
    except (TypeError, ValueError):
        return False


def _path_of(name: str, result: Any, steps: int) -> NDArray[Any]:
    mean = getattr(result, "mean", result)
    path = real_array(result if callable(mean) else mean, f"The forecast of {name!r}")
    if path.size != steps:
        raise ValueError(
            f"The model {name!r} returned shape {path.shape}. It must give one forecast for each "
            f"step from 1 to {steps}."
        )
    return path.ravel()


def _flagged(values: Floats, codes: Codes | Status) -> tuple[Floats, Codes]:
    lost = ~np.isfinite(values)
    values[lost] = np.nan
    return values, np.where(lost & (codes == Status.OK), Status.NO_FORECAST, codes).astype(np.uint8)
