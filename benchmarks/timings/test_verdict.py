"""The outlook, against its target in microseconds."""

import lmcore as lm
from timings.timing import least_seconds

FIRST, SECOND = lm.simulate.arfima(2000, 0.2, size=(2, 256), rng=1) ** 2


def test_the_outlook(report):
    calls = {
        "in a batch": lambda: lm.outlook(FIRST, SECOND).probability,
        "alone": lambda: lm.outlook(FIRST[0], SECOND[0]).probability,
    }
    assert calls["alone"]() == calls["in a batch"]()[0]
    for name, total in least_seconds(calls).items():
        seconds = total / len(FIRST) if name == "in a batch" else total
        line = f"{name:<12}{seconds * 1e6:>7.1f}"
        report.add("Microseconds for an outlook at T = 2000", line, 50, seconds < 50e-6)
