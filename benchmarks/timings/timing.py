"""Time contenders side by side."""

from collections.abc import Callable
from time import perf_counter

_TURNS, _SECONDS_A_TURN, _SECONDS_IN_ALL = 6, 0.03, 3.0


def least_seconds(contenders: dict[str, Callable[[], object]]) -> dict[str, float]:
    """Take turns, so that a slow spell of the machine does not fall on one contender alone."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(_TURNS):
        for name, contender in contenders.items():
            turn = perf_counter()
            while sum(times[name]) < _SECONDS_IN_ALL and perf_counter() - turn < _SECONDS_A_TURN:
                start = perf_counter()
                contender()
                times[name].append(perf_counter() - start)
    return {name: min(own) for name, own in times.items()}
