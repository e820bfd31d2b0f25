"""Work through the groups of a panel, so that an entity fails alone and warnings name it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core.arguments import DataError
from .._core.warnings import ABOUT_THE_DATA, DegenerateSeriesWarning, LmcoreWarning, held, warn
from .batch import ENTITIES
from .panel import Panel

_MOST_NAMED = 5


def attempted(
    panel: Panel, groups: list[list[int]], work: Callable[[list[int]], Any]
) -> tuple[list[list[int]], list[Any]]:
    """Give the groups for which the work succeeds, and what it gives. If none does, raise."""
    done, values, failures = [], [], {}
    warned: dict[type[LmcoreWarning], tuple[str, list[int]]] = {}
    for group in groups:
        try:
            with held() as given:
                values.append(work(group))
        except (TypeError, ValueError) as error:
            error.add_note(f"In the panel, for {_named(panel, group)}.")
            if isinstance(error, TypeError | DataError):
                raise
            failures[tuple(group)] = error
            continue
        done.append(group)
        for message, category, series in given:
            flags = np.ones(len(group)) if series is None else series
            marked = np.compress(np.reshape(flags, (len(group), -1)).any(axis=1), group)
            warned.setdefault(category, (message, []))[1].extend(marked.tolist())
    if not done:  # the longest series fail for the most telling reason
        raise failures[max(failures, key=lambda group: panel._length(group[0]))]
    if failures:
        (first, *_), cause = next(iter(failures.items()))
        warn(
            f"There is no result for {_named(panel, [k for group in failures for k in group])}. "
            f"For {panel.entities.tolist()[first]!r}: {cause}",
            DegenerateSeriesWarning,
        )
    for category, (message, concerned) in warned.items():
        if issubclass(category, ABOUT_THE_DATA) and ENTITIES not in message:
            message += f" This concerns {ENTITIES}."
        warn(message.replace(ENTITIES, _named(panel, concerned)), category)
    return done, values


def _named(panel: Panel, concerned: list[int]) -> str:
    numbers = sorted(set(concerned))
    names = ", ".join(map(repr, panel.entities[numbers[:_MOST_NAMED]].tolist()))
    more = ", ..." * (len(numbers) > _MOST_NAMED)
    return f"{len(numbers)} of {len(panel)} entities ({names}{more})"
