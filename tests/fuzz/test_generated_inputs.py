"""Generated inputs give the right answer or a clear refusal. `./dev fuzz` tries many more."""

import inspect
from collections import Counter

import numpy as np
import pytest
from calls import SCALE_FREE
from generated import Inputs
from oracle_cases import CASES
from public import FUNCTIONS, call_of

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")
NUMBERS = [0, 1, 2, 3, 7, 60, 119, 120, 121, -1, 0.0, 1e-9, 0.01, 0.3, 0.499, 0.5, 0.99, -0.5, 2.5]


@pytest.fixture
def sweep(request, record_property):
    """Try one input after the other, each of which says how it ended."""

    def run(attempt, share=1.0):
        counts = Counter()
        for number in range(max(6, int(share * request.config.getoption("generated")))):
            try:
                counts[attempt(Inputs(number))] += 1
            except Exception as error:
                error.add_note(f"The input is Inputs({number}).")
                raise
        record_property("inputs", dict(counts))
        return counts

    return run


def refusal(error):
    """Our own errors are sentences, which those of NumPy and the bindings are not."""
    if not str(error).endswith((".", "?")) or "broadcast" in str(error):
        raise error
    return "refused"


@pytest.mark.parametrize("name", CASES)
def test_against_the_oracle(name, sweep):
    case, tolerance = CASES[name]

    def attempt(g):
        try:
            with np.errstate(divide="ignore", invalid="ignore"):
                found, expected = map(np.asarray, case(g))
        except ValueError as error:
            return refusal(error)
        assert found.shape == expected.shape
        assert abs(found - expected).max() <= tolerance * max(1, abs(expected).max())
        return "equal to the oracle"

    counts = sweep(attempt)
    assert counts["refused"] <= counts.total() / 3


@pytest.mark.parametrize("name", SCALE_FREE)
def test_company_layout_and_units_do_not_matter(name, sweep):
    def attempt(g):
        x = g.series(48, 300)
        try:
            expected = SCALE_FREE[name](x)
        except ValueError as error:
            return refusal(error)
        assert g.through(SCALE_FREE[name], x) == pytest.approx(expected, rel=1e-7, abs=1e-7)
        return "equal to the plain call"

    counts = sweep(attempt, 1 / 10)
    assert counts["refused"] <= counts.total() / 3


def spoiled(g, x):
    """Give data of this shape, and often such that a method may have no answer."""
    rows = np.array([g.of_length(x.shape[-1]) for _ in range(x.size // x.shape[-1])])
    way, at = g.integers(10), g.integers(x.shape[-1])
    if way == 0:
        rows[:, at:] = rows[0, at]
    elif way == 1:
        rows[:, at] = g.pick([np.nan, np.inf, 1e300, 5e-324])
    elif way == 2:
        rows[:] = np.arange(x.shape[-1]) % g.pick([2, 4, 1000])
    elif way == 3:
        rows[:] = np.arange(x.shape[-1]) == at
    elif way == 4:
        rows = np.exp(rows / abs(rows).max()) * 10.0 ** g.pick([-300, -100, 0, 100, 300])
    return rows.reshape(x.shape)


@pytest.mark.once
@pytest.mark.parametrize("name", FUNCTIONS)
def test_odd_data_and_options_give_a_result_or_a_refusal(name, sweep):
    call = call_of(name)
    parameters = inspect.signature(call.func).parameters
    options = [
        key
        for key, parameter in parameters.items()
        if key not in ("workers", "checkpoint", "ax") and parameter.kind != parameter.VAR_KEYWORD
        if isinstance(call.keywords.get(key, parameter.default), int | float | None)
    ]

    def attempt(g):
        stop = g.pick([None, None, g.whole(1, 120)])
        changed = {
            key: spoiled(g, value)[..., :stop]
            for key, value in call.keywords.items()
            if isinstance(value, np.ndarray) and value.dtype == float
        }
        if options and (not changed or g.random() < 0.5):
            changed[g.pick(options)] = g.pick(NUMBERS)
        try:
            repr(result := call(**changed))
        except (ValueError, TypeError, MemoryError, OverflowError) as error:
            return refusal(error)
        finally:
            if "ax" in parameters:
                call.keywords["ax"].clear()
                call.keywords["ax"].relim()
        if isinstance(pvalue := getattr(result, "pvalue", None), float):
            assert 0 <= pvalue <= 1 or getattr(result, "status", 0) != 0
        return "answered, without an oracle"

    sweep(attempt, 1 / 500 if "ax" in parameters else 1 / 20)
