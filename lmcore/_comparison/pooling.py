"""Turn the losses of many entities into one series for each forecast."""

from typing import Any

import numpy as np

from .._core.arguments import DataError
from .._core.public import public_in
from .._input.panel import Panel, ranked_times, stacked_panel


@public_in("lmcore")
def pool_losses(losses: Any) -> Any:
    """Scale each entity's losses, and average them by date, for one verdict on a whole panel.

    Entities that move together are not independent evidence, and one series by date allows for
    that. An entity's scale is its mean loss over all dates and forecasts; if any loss in the panel
    is negative, it is the mean distance between its forecasts' losses. Each date's sum is divided
    by the mean number of entities at a date, so that all rows count alike.

    Parameters
    ----------
    losses : Panel or dict
        A panel with a column of losses for each forecast, or what `losses` gives for a panel.

    Returns
    -------
    DataFrame
        By date, with a column for each forecast; for `compare_losses` or `model_confidence_set`.

    Examples
    --------
    >>> import pandas as pd
    >>> long = pd.DataFrame({"shop": ["A", "A", "B", "B"], "t": [1, 2, 1, 2]})
    >>> long["old"], long["new"] = [3, 3, 20, 40], [1, 1, 10, 10]
    >>> lm.pool_losses(lm.panel(long, id="shop", time="t")).to_dict("list")
    {'old': [1.25, 1.75], 'new': [0.5, 0.5]}
    """
    import pandas

    if not isinstance(data := stacked_panel(losses) or losses, Panel):
        raise TypeError(
            "losses must be a panel with a column for each forecast, or what lmcore.losses gives "
            f"for a panel; got {type(losses).__name__}."
        )
    values = np.array([data._values[name] for name in data.columns])
    owners = np.repeat(np.arange(len(data)), lengths := np.diff(data._starts))
    for column, row in np.argwhere(~np.isfinite(values))[:1].tolist():
        entity = data.entities.tolist()[owners[row]]
        raise DataError(
            f"The loss of {data.columns[column]} is {values[column, row]} for {entity!r} at "
            f"{data._times[row]}. Fill it, or drop that row."
        )
    sizes = values if values.min() >= 0 else abs(values - values.mean(axis=0))
    scales = (np.bincount(owners, sizes.mean(axis=0), len(data)) / np.maximum(lengths, 1))[owners]
    ranks, times = ranked_times(data._times)
    _, firsts, dates = np.unique(ranks, return_index=True, return_inverse=True)
    scaled = values / np.where(scales > 0, scales, np.inf) * (firsts.size / dates.size)
    sums = {name: np.bincount(dates, own) for name, own in zip(data.columns, scaled, strict=True)}
    return pandas.DataFrame(sums, times[firsts])
