"""Which of many models are best, and which beat a benchmark."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from .._core import backend
from .._core.arguments import DataError, at_most, boolean, choice, integer, probability
from .._core.choices import BlockKind, SetMethod
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, Floats, NanPolicy, Seed, Several
from .._core.warnings import NonStationaryWarning, warn, warn_ignored
from .._inference.mean_plan import MIN_LENGTH
from .._inference.short_memory import long_memory_text, warn_of_long_memory
from .._input.sets import SeriesSets, as_sets
from .._input.status import Status
from .._routes.panels import over_panels
from .resampling import Resampling
from .selection_result import ModelConfidenceSet, SpaTestResult

METHODS = ("low-frequency", "bootstrap")


@public_in("lmcore")
@over_panels()
def model_confidence_set(
    losses: Several,
    level: float = 0.1,
    horizon: int = 1,
    method: SetMethod = "low-frequency",
    *,
    ratios: bool = True,
    statistic: Literal["range", "max"] = "range",
    bootstrap: BlockKind = "stationary",
    block: int | None = None,
    draws: int = 1000,
    rng: Seed = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> ModelConfidenceSet:
    """Find the models that cannot be told from the best.

    The set holds all the best models with a probability of at least ``1 - level``.

    Parameters
    ----------
    losses : mapping, DataFrame or array_like
        A series of losses for each model, as `losses` gives them. The series of a mapping may be
        batches. An array has the shape (..., models, time).
    level : float
        The chance of dropping a best model.
    horizon : int
        As in `dm_test`.
    method : {"low-frequency", "bootstrap"}
        The first is lmcore's own, and holds under long memory; for two models it is the two-sided
        `loss_ratio_test`. The second is the published one, and holds only under short memory.
    ratios : bool
        Whether the first method compares ratios of losses. With False, and wherever a loss is
        negative, it uses the low-frequency test of their differences.
    statistic : {"range", "max"}
        The bootstrap compares all pairs, or each model with the average.
    bootstrap : {"stationary", "circular", "moving"}
        How the bootstrap draws its blocks.
    block : int, optional
        Their length, or mean length. By default the root of n, and at least the horizon.
    draws : int
        The number of bootstrap samples.
    rng : int or numpy.random.Generator, optional
        Their seed. The low-frequency method draws nothing.
    axis, workers
        As in `periodogram`.
    nan_policy : {"raise", "propagate"}
        Whether a model with a gap is an error, or is left out and gets NaN.

    Returns
    -------
    ModelConfidenceSet

    Warns
    -----
    LongMemoryWarning
        If the bootstrap is given losses whose differences show long memory.
    NonStationaryWarning
        If most of the differences look non-stationary.

    References
    ----------
    Hansen, Lunde and Nason (2011).

    Examples
    --------
    >>> a, b, c = lm.simulate.arfima(1000, 0.2, size=3, rng=1)
    >>> lm.model_confidence_set({"a": a, "b": b, "poor": c + 2}).included
    ('a', 'b')
    """
    sets = as_sets(losses, "losses", "model", axis, MIN_LENGTH)
    sets.layout.run_with(nan_policy, workers)
    own = {
        "ratios": ratios,
        "statistic": statistic,
        "bootstrap": bootstrap,
        "block": block,
        "draws": draws,
        "rng": rng,
    }
    procedure = _procedure(model_confidence_set, sets, method, horizon, own)
    return ModelConfidenceSet._of(sets.layout, **selection_columns(sets, None, *procedure, level))


@public_in("lmcore")
@over_panels()
def spa_test(
    losses: Several,
    benchmark: Any = None,
    horizon: int = 1,
    method: SetMethod = "low-frequency",
    *,
    level: float = 0.05,
    ratios: bool = True,
    recentre: Literal["consistent", "upper", "lower"] = "consistent",
    studentize: bool = True,
    bootstrap: BlockKind = "stationary",
    block: int | None = None,
    draws: int = 1000,
    rng: Seed = None,
    axis: int | None = None,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
) -> SpaTestResult:
    """Test whether any rival is better than a benchmark, and list those that are.

    Parameters
    ----------
    losses, horizon, ratios
        As in `model_confidence_set`.
    benchmark : str, optional
        Its name. By default the first model.
    method : {"low-frequency", "bootstrap"}
        The first holds under long memory; for two models it is the one-sided `loss_ratio_test`.
        The second is the SPA test with StepM's list, and holds only under short memory.
    level : float
        The chance of listing any rival that is not better.
    recentre : {"consistent", "upper", "lower"}
        Which of Hansen's three p-values the bootstrap gives.
    studentize : bool
        With False and ``recentre="upper"``, the bootstrap is White's reality check.
    bootstrap, block, draws, rng, axis, nan_policy, workers
        As in `model_confidence_set`.

    Returns
    -------
    SpaTestResult

    References
    ----------
    White (2000); Hansen (2005); Romano and Wolf (2005).

    Examples
    --------
    >>> a, b, c = lm.simulate.arfima(1000, 0.2, size=3, rng=1)
    >>> lm.spa_test({"benchmark": a, "equal": b, "good": c - 2}).better
    ('good',)
    """
    sets = as_sets(losses, "losses", "model", axis, MIN_LENGTH)
    sets.layout.run_with(nan_policy, workers)
    keys = [str(name) for name in sets.names]
    if benchmark is not None and str(benchmark) not in keys:
        raise ValueError(f"benchmark must be one of the models {sets.names}; got {benchmark!r}.")
    place = 0 if benchmark is None else keys.index(str(benchmark))
    own: dict[str, Any] = {"recentre": recentre, "studentize": studentize, "bootstrap": bootstrap}
    own |= {"ratios": ratios, "block": block, "draws": draws, "rng": rng}
    procedure = _procedure(spa_test, sets, method, horizon, own)
    found = selection_columns(sets, place, *procedure, level)
    return SpaTestResult._of(sets.layout, **found, benchmark=sets.names[place])


def _procedure(
    function: Callable[..., Any], sets: SeriesSets, method: Any, horizon: Any, own: dict[str, Any]
) -> tuple[Any, str, int]:
    """Check the options, and give the kernels' procedure, the method and the horizon."""
    method, horizon, n = (
        choice("method", method, METHODS),
        integer("horizon", horizon, 1),
        sets.layout.n,
    )
    at_most("horizon", horizon, n - 1, n)
    kernels, ratios = backend.kernels, boolean("ratios", own["ratios"])
    if method == "low-frequency":
        unused = [name for name in own if name not in ("rng", "ratios")]
        warn_ignored(defaults(function), method, own, unused)
        return kernels.pooled_procedure(horizon, ratios), method, horizon
    procedure = kernels.bootstrap_procedure(
        Resampling.checked(n, len(sets.names), horizon, own),
        choice("statistic", own.get("statistic", "range"), ("range", "max")) == "range",
        choice("recentre", own.get("recentre", "consistent"), kernels.recentrings),
        boolean("studentize", own.get("studentize", True)),
    )
    return procedure, method, horizon


def selection_columns(
    sets: SeriesSets, benchmark: int | None, procedure: Any, method: str, horizon: int, level: Any
) -> Columns:
    """Run a procedure, and give the fields of its result as flat columns."""
    names, layout, kernels = sets.names, sets.layout, backend.kernels
    level, workers = probability("level", level), layout.workers
    rows = np.concatenate(
        [
            kernels.select_models(x, first, benchmark, procedure, workers)
            for first, x in sets.stacks()
        ]
    )
    by_model = rows[:, :-3].reshape(-1, 4, len(names))
    pvalues, means = by_model[:, :2].transpose(1, 2, 0).copy()
    statistic, d, by_ratio = rows[:, -3:].T.copy()
    if not layout.propagate:
        _require_complete(sets, means)
    if method == "bootstrap":
        finding = long_memory_text("the differences of the losses", "the bootstrap")
        sources = (kernels.array_source(_less_one(x, benchmark or 0)) for _, x in sets.stacks())
        warn_of_long_memory(sources, horizon, finding, workers, len(names) - 1)
    elif (drifting := d >= 0.5).any():
        among = f" in {layout.tally(drifting, 'sets')}" if layout.shape else ""
        warn(
            f"Most differences of the losses look non-stationary{among}, so the result may not be "
            "reliable. If these are forecasts several steps ahead, check horizon.",
            NonStationaryWarning,
            drifting,
        )
    tested = [k for k in range(len(names)) if k != benchmark]
    least = np.fmin.reduce(pvalues[tested])
    return {
        "statistic": statistic,
        "pvalue": least,
        "d": d,
        "by_ratio": by_ratio > 0,
        "status": np.where(np.isnan(least), Status.NOT_FINITE, Status.OK).astype(np.uint8),
        "pvalues": {names[k]: pvalues[k] for k in tested},
        "mean_loss": dict(zip(names, means, strict=True)),
        "notes": {},
        "_twins": by_model[:, 2:],
        "level": level,
        "method": method,
        "horizon": horizon,
    }


def _less_one(stack: Floats, model: int) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.delete(stack, model, axis=1) - stack[:, model, None]


def _require_complete(sets: SeriesSets, means: Floats) -> None:
    for series, model in np.argwhere(np.isnan(means.T))[:1].tolist():
        if np.isfinite(sets.stack(series, series + 1)[0, model]).all():
            raise DataError(f"The losses of {sets.names[model]!r} are out of range. Rescale them.")
        raise DataError(
            f"{sets.gap_text(series, model)} Fill it, drop that date from all the models, or pass "
            "nan_policy='propagate' to leave that model out."
        )
