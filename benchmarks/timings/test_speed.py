import numpy as np
import pytest
from cases import headline
from cases.case import LOOPED
from cases.jobs import CASES, HEADLINE_TARGETS
from references import lanes_reference, numba_reference

import lmcore as lm
from timings.timing import least_seconds

pytestmark = pytest.mark.filterwarnings("ignore")


def require_same_mean(squares, inflation=1):
    error = np.sqrt(sum(inflation * values.var() / values.size for values in squares))
    assert abs(squares[0].mean() - squares[1].mean()) < 4 * error


def require_agreement(case, name, ours, theirs):
    if case.random:
        # Differences have little memory, so even one series gives a precise mean square.
        require_same_mean([np.diff(answer) ** 2 for answer in (ours, theirs)], inflation=2)
        # Levels show the low frequencies. Their error comes from independent series.
        if min(len(ours), len(theirs)) > LOOPED:
            require_same_mean([np.mean(answer**2, axis=1) for answer in (ours, theirs)])
    elif case.minimised:
        excess = ours[: len(theirs)] - theirs
        assert excess.max() < case.tolerance
        assert excess.max() > -1000 * case.tolerance
        if case.n < 20_000:  # from there on, SciPy's LPWN stops further above our minimum
            assert np.median(abs(excess)) < case.tolerance
    elif name in case.local:
        assert np.mean(abs(ours[: len(theirs)] - theirs) > case.tolerance) <= 1 / 8
    else:
        bound = case.tolerance * abs(theirs).max()
        np.testing.assert_allclose(ours[: len(theirs)], theirs, rtol=0, atol=bound)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.name} T={case.n}")
def test_case(benchmark, report, case):
    answers = {name: contender() for name, contender in case.contenders.items()}
    assert np.isfinite(answers["lmcore"]).all()
    for name in answers.keys() - {"lmcore", *case.floors}:
        require_agreement(case, name, answers["lmcore"], answers[name])
    seconds = benchmark.pedantic(least_seconds, (case.contenders,))
    benchmark.extra_info |= {name: seconds[name] / len(answers[name]) for name in answers}
    report.ratios(case.name, case.n, benchmark.extra_info, case.targets)


@pytest.mark.parametrize("n", HEADLINE_TARGETS)
def test_headline_jobs_agree_on_the_same_innovations(n):
    innovations = lm.simulate.arfima(n, 0.0, size=32, kind="truncated", rng=1)
    ours = headline.with_lmcore(n, 32)
    np.testing.assert_allclose(headline.numpy_statistics(innovations), ours, rtol=1e-8)
    padded = numba_reference.padded(innovations, headline.padded_length(n))
    np.testing.assert_allclose(headline.numba_statistics(padded, n), ours, rtol=1e-8)
    in_lanes = lanes_reference.statistics_of(innovations, headline.D, *headline.bandwidths(n))
    np.testing.assert_allclose(in_lanes, ours, rtol=1e-8)
