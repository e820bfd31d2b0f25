"""Spoil each argument of each public function. It gives a result, or an error that names it."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest
from public import AX, FUNCTIONS, call_of

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")]

NEVER_VALID = [np.nan, 1j, "nonsense", object()]
EXTREME = [None, 0, -1, 0.5, True, 1e-300, 1e300, -1e300, np.inf, 10**30, []]
# Flags that go by truth, a folder, and the axis of a single series.
LENIENT = {"allow_negative", "direct", "drop_missing", "checkpoint", "axis"}
# Options that the default method does not use. As in SciPy, a distribution gives NaN for NaN.
IGNORED = {
    "lmcore.dm_test": {"bandwidth", "prewhiten", "m", "exponent"},
    "lmcore.mean_test": {"bandwidth", "prewhiten", "m", "exponent"},
    "lmcore.fit_arfima": {"max_p", "max_q"},
    "ARFIMA()": {"max_p", "max_q"},
    "lmcore.lm_test": {"c", "p", "q", "max_p", "max_q", "draws", "rng"},
    "lmcore.simulate.loss_differential": {"d_x"},
    "lmcore.simulate.loss_pair": {"d_x"},
    "lmcore.multivariate.cointegrating_vector": {"bandwidths"},
    "lmcore.multivariate.no_cointegration_test": {
        "m_average",
        "taper",
        "kind",
        "demean",
        "m_beta",
        "trend",
    },
    "FixedB.cdf": {"x"},
    "FixedB.sf": {"x"},
    "FixedB.ppf": {"q"},
}
GENERAL = "GB of memory|no finite forecast"
SERIES = (
    "x",
    "y",
    "z",
    "actual",
    "forecast",
    "forecast1",
    "forecast2",
    "loss1",
    "loss2",
    "small",
    "large",
    "returns",
    "prices",
    "vix",
    "variance",
)


def message_of(call, **spoiled):
    """Give the message of a clear error, or None. Warnings from NumPy are errors here."""
    try:
        call(**spoiled)
    except (ValueError, TypeError, MemoryError, OverflowError) as error:
        return " ".join([str(error), *getattr(error, "__notes__", [])])
    finally:
        if AX.has_data() or AX.get_xscale() != "linear":
            AX.clear()
            AX.relim()  # or the next logarithmic axis is first scaled to the old data
    return None


@pytest.mark.parametrize("name", FUNCTIONS)
def test_options(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call, faults, lenient = call_of(name), [], LENIENT | IGNORED.get(name, set())
    assert message_of(call) is None
    for argument, parameter in inspect.signature(call.func).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            continue
        stem = argument.removesuffix("s") or argument
        for number, value in enumerate(NEVER_VALID + EXTREME):
            try:
                message = message_of(call, **{argument: value})
            except Exception as error:
                message = f"{type(error).__name__}"
            if message is None:
                if number < len(NEVER_VALID) and argument not in lenient:
                    faults.append(f"{argument}={value!r} is accepted")
            elif not re.search(rf"(?s)\b{stem}s?\b.*[.?]$|{GENERAL}", message):
                faults.append(f"{argument}={value!r}: {message:.150}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        (name, argument)
        for name, (_, arguments) in FUNCTIONS.items()
        for argument in SERIES
        if np.ndim(arguments.get(argument)) == 1
    ],
)
def test_data(name, argument):
    call = call_of(name)
    x = call.keywords[argument]

    def spoiled(value):
        return message_of(call, **{argument: [*x[:7], value, *x[8:]]})

    for value in (np.nan, np.inf, None, 1j, "text"):
        assert re.search(rf"{argument} .*position 7", spoiled(value)), value
    masked = np.ma.array(x, mask=np.arange(x.size) == 7)
    assert "position 7" in message_of(call, **{argument: masked})
    assert argument in message_of(call, **{argument: []})
    backwards = pd.Series(x, pd.date_range("2020", periods=x.size)[::-1])
    assert "times" in call.keywords or "order" in message_of(call, **{argument: backwards})
    for scale in (1e-100, 1e100):
        assert message_of(call, **{argument: x * scale}) is None
    constant = message_of(call, **{argument: np.ones(x.size)})
    assert constant is None or "constant" in constant
    huge = np.broadcast_to(1.0, 10**13)
    assert re.search("GB of memory|length|observations", message_of(call, **{argument: huge}))
