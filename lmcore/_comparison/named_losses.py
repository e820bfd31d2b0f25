"""The losses that have names: their formulas, and the data that each can take."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from .._core import backend
from .._core.arguments import choice, probability, real
from .._core.choices import LossFamily, LossName
from .._core.types import Flags, Floats
from .._core.warnings import DegenerateSeriesWarning, warn
from .._input.batch import ArrayBatch
from .._input.conversion import real_array

Loss: TypeAlias = LossName | tuple[LossFamily, float] | Callable[[Floats, Floats], ArrayLike]
# A family's member is one string, such as "pinball:0.9", which results and pickles can hold.
CheckedLoss: TypeAlias = str | Callable[[Floats, Floats], ArrayLike]
KERNEL_LOSSES = backend.kernels.losses


class _Domain(NamedTuple):
    """The outcomes and forecasts that a loss refuses."""

    need: str
    hint: str
    actual: Callable[[Floats], Flags]
    forecast: Callable[[Floats], Flags] = lambda rows: np.zeros(rows.shape, bool)


def pinball(actual: Floats, forecast: Floats, level: Any) -> Floats:
    """Give the loss of forecasts of a quantile."""
    return np.asarray((actual - forecast) * (level - (actual < forecast)))


def _patton(actual: Floats, forecast: Floats, b: float) -> Floats:
    """Patton (2011), equation (24), in the ratio of the outcome to its forecast."""
    ratio = actual / forecast
    if b == -2:
        values = ratio - 1 - np.log(ratio)
    elif b == -1:
        values = 1 - ratio + ratio * np.log(np.where(ratio == 0, 1, ratio))
    else:
        values = ((ratio ** (b + 2) - 1) / (b + 2) - (ratio - 1)) / (b + 1)
    return np.asarray(np.maximum(values, 0) * forecast ** (b + 2))


def _smape(actual: Floats, forecast: Floats) -> Floats:
    size = abs(actual) + abs(forecast)
    return 200 * abs(actual - forecast) / np.where(size == 0, 1, size)


_FORMULAS: dict[str, Callable[..., Floats]] = {
    "brier": lambda actual, chance: (actual - chance) ** 2,
    "log-score": lambda actual, chance: 0 - np.log(np.where(actual == 1, chance, 1 - chance)),
    "mape": lambda actual, forecast: 100 * abs(1 - forecast / actual),
    "mspe": lambda actual, forecast: (100 * (1 - forecast / actual)) ** 2,
    "smape": _smape,
    "pinball": pinball,
    "patton": _patton,
}
_FAMILIES = {"pinball": ("the level of the quantile", 0.9), "patton": ("its b", -1)}
LOSSES = (*KERNEL_LOSSES, *(name for name in _FORMULAS if name not in _FAMILIES))

_VARIANCES = _Domain(
    "needs positive variances",
    "Are the data logarithms? Then exponentiate them, or use the MSE loss.",
    lambda rows: rows < 0,
    lambda rows: rows <= 0,
)
_EVENTS = _Domain(
    "needs outcomes of 0 or 1, and probabilities from 0 to 1",
    "Divide percentages by 100.",
    lambda rows: (abs(rows) > 0) & (rows != 1),
    lambda rows: (rows < 0) | (rows > 1),
)
_SHARES = _Domain("divides by the outcome", "Use 'smape' or 'mae'.", lambda rows: rows == 0)
_DOMAINS = {"qlike": _VARIANCES, "patton": _VARIANCES, "brier": _EVENTS, "log-score": _EVENTS}
_DOMAINS |= {"mape": _SHARES, "mspe": _SHARES}


def checked_loss(loss: Any) -> Any:
    """Check ``loss=``, and give a `CheckedLoss`, which is valid as ``loss=`` too."""
    if callable(loss):
        return loss
    if isinstance(loss, str) and ":" in loss:
        with suppress(ValueError):
            loss = loss.partition(":")[0], float(loss.partition(":")[2])
    if isinstance(loss, tuple) and len(loss) == 2:
        family = choice("The family of loss", loss[0], _FAMILIES)
        check = probability if family == "pinball" else real
        return f"{family}:{check(f'The parameter of {family}', loss[1]):.15g}"
    if isinstance(loss, str) and (family := loss.lower()) in _FAMILIES:
        meaning, example = _FAMILIES[family]
        raise ValueError(
            f"The loss {family!r} needs {meaning}, as in loss=({family!r}, {example}) or "
            f"--loss {family}:{example}."
        )
    try:
        return choice("loss", loss, LOSSES)
    except ValueError as error:
        raise ValueError(f"{error} The losses pinball and patton take a parameter.") from None


def is_kernel(loss: CheckedLoss) -> TypeGuard[str]:
    """Tell the losses that the kernels compute as they go."""
    return isinstance(loss, str) and loss in KERNEL_LOSSES


def given_loss(_: Floats, losses: Floats) -> Floats:
    """Stand for the loss where the losses themselves are given, in the place of forecasts."""
    return losses


def loss_name(loss: CheckedLoss) -> str:
    """Give the name that results show."""
    if loss is given_loss:
        return "given"
    return loss if isinstance(loss, str) else getattr(loss, "__name__", "custom")


def loss_title(name: str) -> str:
    """Give that name as a sentence has it."""
    titles = {"brier": "Brier", "smape": "sMAPE"}
    return name.upper() if name in (*KERNEL_LOSSES, "mape", "mspe") else titles.get(name, name)


def loss_values(loss: CheckedLoss, actual: Floats, forecast: Floats) -> Floats:
    """Return the loss of each observation."""
    if is_kernel(loss):
        if np.isfortran(forecast):  # the kernel would copy it into rows
            return backend.kernels.loss_values(loss, actual.T, forecast.T).T
        return backend.kernels.loss_values(loss, actual, forecast)
    if isinstance(loss, str):
        name, *parameter = loss.split(":")
        with np.errstate(all="ignore"):
            values = _FORMULAS[name](actual, forecast, *map(float, parameter))
        return np.where(refused(loss, actual, forecast), math.nan, values)
    values = real_array(loss(actual, forecast), "The result of loss")
    if values.shape != actual.shape:
        raise ValueError(
            f"loss returned shape {values.shape} for input of shape {actual.shape}. "
            "It must give one loss for each observation, not their mean."
        )
    return values.astype(np.float64)


def rows_of_losses(loss: CheckedLoss, actual: Floats, forecast: Floats, single: bool) -> Floats:
    """Give `loss_values` for matrices, with NaN at gaps. A user's loss sees one series as flat."""
    with np.errstate(all="ignore"):
        values = loss_values(loss, *((actual[0], forecast[0]) if single else (actual, forecast)))
    return np.where(np.isfinite(actual) & np.isfinite(forecast), values, np.nan)


def least_qlike(actual: Floats, losses: Sequence[Floats]) -> Floats:
    """Give QLIKE's zero at each date: the loss of a perfect forecast.

    That has no bound where the outcome is zero, so the least of the losses takes its place.
    """
    perfect = rows_of_losses("qlike", actual, actual, False)
    return np.where(actual == 0, np.fmin.reduce(losses), perfect)


def refused(loss: CheckedLoss, actual: Floats, forecast: Floats) -> Any:
    """Flag what a loss cannot take."""
    domain = domain_of(loss)
    return domain is not None and domain.actual(actual) | domain.forecast(forecast)


def need_text(loss: CheckedLoss) -> str:
    """Say what a loss needs of the data."""
    domain, title = domain_of(loss), loss_title(loss_name(loss))
    return f"{title if title.isupper() else f'The {title} loss'} {domain.need}" if domain else ""


def require_domain(loss: CheckedLoss, inputs: Sequence[ArrayBatch], lenient: bool = False) -> None:
    """Refuse outcomes and forecasts that the loss cannot take; a lenient rival only warns."""
    if not (domain := domain_of(loss)):
        return
    actual, first, *rivals = (part.original or part for part in inputs)
    words = need_text(loss), domain.hint
    first.require(domain.forecast, *words)
    for rival in rivals:
        try:
            rival.require(domain.forecast, *words)
        except ValueError as error:
            if not lenient:
                raise
            flags = np.concatenate([domain.forecast(rows).any(axis=1) for rows in rival.chunks()])
            warn(f"{error} That comparison has no result.", DegenerateSeriesWarning, flags)
    actual.require(domain.actual, *words)


def domain_of(loss: CheckedLoss) -> _Domain | None:
    """Give the limits of a loss, if it has any."""
    return _DOMAINS.get(loss.partition(":")[0]) if isinstance(loss, str) else None


def is_for_variances(loss: CheckedLoss) -> bool:
    """Tell QLIKE and the rest of Patton's family."""
    return domain_of(loss) is _VARIANCES
