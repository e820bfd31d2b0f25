"""Pictures of Monte Carlo studies."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.arguments import probability
from .._core.public import public_in
from .._montecarlo.result import MonteCarloResult
from .canvas import GUIDE, Axes, axes, legend, literal, require_type

_STYLES = ("-", "--", ":", "-.")


@public_in("lmcore.plot")
def rejection_curves(
    result: MonteCarloResult,
    along: str | None = None,
    level: float = 0.05,
    *,
    null: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw size or power against a keyword of the grid, with bars of two standard errors.

    Each test has a colour, and each combination of the other keywords a curve.

    Parameters
    ----------
    result : MonteCarloResult
        A study with a grid.
    along : str, optional
        The keyword on the horizontal axis. By default the one with the most values.
    level : float
        The significance level.
    null : dict, optional
        Draw size-adjusted power; see `~lmcore.montecarlo.MonteCarloResult.size_adjusted_power`.
    ax : matplotlib.axes.Axes, optional
        As in `periodogram`.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    Kruse, Leschinski and Will (2017), Figure 1.

    Examples
    --------
    >>> grid = {"n": 100, "d": [0.0, 0.3]}
    >>> study = lm.montecarlo.run(lm.simulate.arfima, "hac", 2000, rng=1, grid=grid)
    >>> lm.plot.rejection_curves(study).get_xlabel()
    'd'
    """
    require_type("result", result, MonteCarloResult, "montecarlo.run")
    level = probability("level", level)
    table = (
        result.rejection_rates(level) if null is None else result.size_adjusted_power(null, level)
    )
    keywords = table.columns[: table.columns.index("statistic")]
    counts = {name: len(set(table[name].tolist())) for name in keywords}
    along = max(keywords, key=counts.__getitem__, default=None) if along is None else along
    along = along if str(along) in counts else f"design_{along}"
    if along not in counts:
        raise ValueError(f"along must be a keyword of the study's grid, which has {keywords}.")
    others = [name for name in keywords if name != along and counts[name] > 1]
    curves: dict[tuple[str, str], list[tuple[Any, float, float]]] = {}
    for row in table:
        setting = "".join(f", {name} = {row[name]}" for name in others)
        place = row[along] if isinstance(row[along], int | float) else literal(row[along])
        point = (place, row["power" if null else "rate"], row["se"])
        curves.setdefault((row["statistic"], setting), []).append(point)

    ax, labelled, settings = axes(ax), [], list(dict.fromkeys(setting for _, setting in curves))
    for (name, setting), points in curves.items():
        numeric = not any(isinstance(point[0], str) for point in points)
        places, rates, errors = zip(*(sorted(points) if numeric else points), strict=True)
        bars = ax.errorbar(
            places if numeric else list(map(str, places)),
            rates,
            2 * np.array(errors),
            marker=".",
            color=f"C{result.statistics.index(name)}",
            linestyle=_STYLES[settings.index(setting) % len(_STYLES)],
        )
        labelled.append((bars, name + setting))
    ax.axhline(level, **GUIDE)
    ax.set(xlabel=literal(along), ylabel="size-adjusted power" if null else "rejection rate")
    ax.set_ylim(bottom=0)
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}  # many curves leave no room inside
    legend(ax, labelled, **(beside if len(labelled) > 3 else {}))
    return ax
