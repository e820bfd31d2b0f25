"""Compare forecasts, or their losses, by all the tests."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np

from .._core.arguments import integer, probability
from .._core.choices import Alternative, KernelName
from .._core.public import public_in
from .._core.types import Data, NanPolicy, Several
from .._distributions.fixed_b.windows import kernel_name
from .._inference.mean_plan import MIN_LENGTH
from .._inference.plug_in import MemoryArgument
from .._input.alignment import Joint
from .._input.conversion import is_pandas
from .._input.panel import stacked_panel
from .._input.sets import as_sets, keyed_series, series_name
from .._routes.panels import over_panels
from .losses import Differential
from .named_losses import CheckedLoss, Loss, checked_loss, given_loss, require_domain
from .names import by_forecast, named_forecasts
from .ranking import ranking_of
from .result import Comparison
from .rivalry import rivalry


@public_in("lmcore")
@over_panels()
def compare(
    actual: Data,
    forecasts: Several,
    *,
    loss: Loss = "mse",
    horizon: int = 1,
    ahead: int | None = None,
    alternative: Alternative = "two-sided",
    level: float = 0.05,
    set_level: float = 0.1,
    kernel: KernelName = "bartlett",
    d: MemoryArgument = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Comparison:
    """Say which forecast is more accurate, and how sure that is, and what to expect next.

    The verdict follows `loss_ratio_test` and `outlook`; for a loss that can be negative, the
    low-frequency test of the differential. The published tests come with it, as in Table 10 of
    Kruse, Leschinski and Will (2017). Three or more forecasts are also ranked in one table.

    Parameters
    ----------
    actual : array_like
        The outcomes.
    forecasts : mapping, DataFrame or sequence
        Two or more forecasts, by name or in order. The first is the benchmark, and each of the
        others is tested against it. If they are batches, the table shows rejection rates. A rival
        that the loss cannot take, as one that is not positive under QLIKE, has no result, and the
        others are compared.
    loss, horizon, alternative
        As in `dm_test`, with the benchmark as forecast1.
    ahead : int, optional
        As in `outlook`.
    level : float
        The significance level of the critical values and the verdict.
    set_level : float
        That of the model confidence set, in the ranking of three or more forecasts.
    kernel : str
        The kernel of the HAC, fixed-b and EFB tests.
    d, m_d, exponent_d
        As in `mean_test`, for MAC and EFB.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Comparison
        Print it for the verdict and the table.

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> actual, a, b = lm.simulate.arfima(500, d=0.1, size=3, rng=1)
    >>> lm.compare(actual, {"rough": actual + 2 * a, "sharp": actual + b}).outcomes
    {'sharp': 'difference'}
    """
    given = dict(locals())
    keyed = named_forecasts(by_forecast(actual, forecasts, axis))
    return _compared(("actual", actual), keyed, checked_loss(loss), given)


@public_in("lmcore")
@over_panels()
def compare_losses(
    losses: Several,
    horizon: int = 1,
    *,
    ahead: int | None = None,
    alternative: Alternative = "two-sided",
    level: float = 0.05,
    set_level: float = 0.1,
    kernel: KernelName = "bartlett",
    d: MemoryArgument = None,
    m_d: int | None = None,
    exponent_d: float | None = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> Comparison:
    """Do as `compare` does, for losses or scores that were computed elsewhere.

    Parameters
    ----------
    losses : mapping, DataFrame or array_like
        A series of losses for each forecast, as `losses` gives them; lower is better. The first is
        the benchmark's. An array has the shape (..., forecasts, time). If a loss is negative
        anywhere, the verdict is about the difference, and not the ratio.
    horizon, ahead, alternative, level, set_level, kernel, d, m_d, exponent_d
        As in `compare`.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    Comparison

    References
    ----------
    Kruse, Leschinski and Will (2017).

    Examples
    --------
    >>> a, b = lm.simulate.arfima(500, d=0.1, size=2, rng=1)
    >>> result = lm.compare_losses({"rough": abs(2 * a), "sharp": abs(b)})
    >>> result.outcomes, result.outlooks["sharp"].probability > 0.99
    ({'sharp': 'difference'}, True)
    """
    given = dict(locals())
    if (stacked := stacked_panel(losses)) is not None:
        given["losses"] = stacked
        return compare_losses(**given)
    if isinstance(losses, np.ndarray):
        sets = as_sets(losses, "losses", "forecast", axis, MIN_LENGTH)
        rows = np.moveaxis(losses, -1 if axis is None else axis, -1)
        keyed, given["axis"] = list(zip(sets.names, np.moveaxis(rows, -2, 0), strict=True)), -1
    else:
        turned = losses.T if is_pandas(losses) and axis in (1, -1) else losses
        keyed = [(str(key), x) for key, x in keyed_series(turned, "losses", "forecast")]
    return _compared(keyed[0], keyed, given_loss, given)


def _compared(
    outcomes: tuple[str, Any],
    keyed: list[tuple[str, Any]],
    loss: CheckedLoss,
    given: dict[str, Any],
) -> Comparison:
    level, kernel = probability("level", given["level"]), kernel_name(given["kernel"])
    set_level, (benchmark, *rivals) = probability("set_level", given["set_level"]), keyed
    horizon, several, axis = integer("horizon", given["horizon"], 1), len(rivals) > 1, given["axis"]
    joints = [
        Joint.of("", [outcomes, benchmark, rival], axis, MIN_LENGTH).run_with(
            given["nan_policy"], given["workers"]
        )
        for rival in rivals
    ]
    if several and not joints[0].propagate:
        _require_one_rival(loss, joints)
    options = {name: given[name] for name in ("alternative", "d", "m_d", "exponent_d")}
    options["horizon"] = horizon
    fields: dict[str, Any] = defaultdict(dict)
    for (rival, _), data in zip(rivals, joints, strict=True):
        pair = Differential.checked(data, loss, data.propagate or several)
        entry = rivalry(pair, (benchmark[0], rival), options, kernel, given["ahead"], several)
        fields["mean_loss"] |= {benchmark[0]: entry.pop("first"), rival: entry.pop("second")}
        fields["least_loss"] = entry.pop("least", 0.0)
        for name, value in entry.items():
            fields[name][rival] = value
    if several:
        judged = outcomes[1], keyed, loss, axis
        fields["ranking"] = ranking_of(*judged, horizon, set_level, given["workers"])
    fields["actual"] = "" if loss is given_loss else series_name(outcomes[1], "actual")
    comparison: Comparison = Comparison(benchmark=benchmark[0], level=level, **fields)
    return comparison._dated(next((x.index for x in pair.inputs if x.index is not None), None))


def _require_one_rival(loss: CheckedLoss, joints: list[Joint]) -> None:
    """Raise the first rival's error if the loss can take no rival."""
    for data in joints[1:]:
        with suppress(ValueError):
            return require_domain(loss, data.inputs)
    require_domain(loss, joints[0].inputs)
