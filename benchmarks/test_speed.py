import headline
import numba_reference
import numpy as np
import pytest
from cases import CASES, LENGTHS

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore")

# Contenders take turns, so that a slow spell of the machine does not fall on one of them alone.
TURNS = 8


def case_id(case):
    return f"{case.name} T={case.n}"


@pytest.mark.parametrize("case", [case for case in CASES if case.n], ids=case_id)
def test_answers_agree(case):
    ours, *others = (contender() for contender in case.contenders.values())
    for theirs in others:
        if case.random:
            squares = [np.mean(answer**2, axis=1) for answer in (ours, theirs)]
            error = np.sqrt(sum(values.var() / values.size for values in squares))
            assert abs(squares[0].mean() - squares[1].mean()) < 4 * error
        elif case.minimised:
            excess = ours[: len(theirs)] - theirs
            assert excess.max() < case.tolerance
            assert np.median(abs(excess)) < case.tolerance
        else:
            bound = case.tolerance * abs(theirs).max()
            np.testing.assert_allclose(ours[: len(theirs)], theirs, rtol=0, atol=bound)


@pytest.mark.parametrize("n", LENGTHS)
def test_headline_jobs_agree_on_the_same_innovations(n):
    innovations = np.random.default_rng(1).standard_normal((32, n))
    x = lm.simulate.arfima(n, headline.D, kind="truncated", innovations=innovations)
    ours = headline.lmcore_statistics(x)
    np.testing.assert_allclose(headline.numpy_statistics(innovations), ours, rtol=1e-8)
    for tuned in (False, True):
        padded = numba_reference.padded(innovations, headline.padded_length(n))
        np.testing.assert_allclose(headline.numba_statistics(padded, n, tuned), ours, rtol=1e-8)


@pytest.mark.parametrize(
    ("case", "contender"),
    [
        pytest.param(case, contender, id=f"{case_id(case)} {contender} {turn}")
        for turn in range(TURNS)
        for case in CASES
        for contender in case.contenders
    ],
)
def test_time(benchmark, best_times, case, contender):
    answer = benchmark.pedantic(case.contenders[contender], rounds=4, warmup_rounds=1)
    assert np.isfinite(answer).all()
    best_times.add(case, contender, benchmark.stats.stats.min / len(answer))
