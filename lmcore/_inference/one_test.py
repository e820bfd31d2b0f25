"""A test of the mean on one ordinary series, in Python's own numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core import backend
from .._core.types import Floats, Source
from .._distributions.fixed_b.distribution import FixedB, two_sided_tail
from .._distributions.low_frequency import LowFrequencyNull
from .._distributions.null import Null, one_pvalue
from .._input.batch import Batch
from .._input.status import Status
from .._output.result import assembled
from .plug_in import PlugIn
from .procedure import WARY_METHODS, MeanTest, Options

_Fields = dict[str, Any]
# From the analysis: the standard error, P(|t| > |statistic|), d and the null distribution.
_Judge = Callable[[tuple[float, ...]], tuple[float, float, float, Null] | None]


def plan_one_test(
    batch: Batch, options: Options
) -> Callable[[Floats | Source], _Fields | None] | None:
    """Give a function with the results of `test_fields`, or None where that must warn or raise."""
    test, plug_in = MeanTest.checked(batch.n, options), None
    if test.method in WARY_METHODS:
        return None
    if test.needs_memory:
        plug_in = PlugIn.in_one_pass(batch, options.d, test.options.m_d, options.exponent_d)
        if plug_in is None or test.method == "efb-calibrated":
            return None
    analysis = backend.kernels.one_analysis(batch.n, test.request(plug_in))
    judge = _by_mixture(test) if test.method == "low-frequency" else _by_variance(test, plug_in)
    settled = {"at_bound": False, "status": Status.OK, **test.settings}
    null_mean, alternative = test.null_mean, test.alternative

    def run(series: Floats | Source) -> _Fields | None:
        if (found := analysis(series)) is None or not found[5] or (judged := judge(found)) is None:
            return None
        error, two_sided, d, null = judged
        statistic = (found[0] - null_mean) / error
        return {
            "statistic": statistic,
            "pvalue": one_pvalue(two_sided, statistic, alternative),
            "d": d,
            "mean": found[0],
            "standard_error": error,
            "bandwidth": found[4],
            **settled,
            "_null": null,
        }

    return run


def _by_variance(test: MeanTest, plug_in: PlugIn | None) -> _Judge:
    shared: Any = test.null(plug_in, np.zeros(1), np.zeros(1))
    tail = two_sided_tail(shared) if isinstance(shared, FixedB) else shared.two_sided_tail()
    null_mean, correction = test.null_mean, test.correction
    limit = plug_in.limit if plug_in else 0.0
    follows_d = isinstance(shared, FixedB) and not isinstance(shared.d, float)

    def judge(found: tuple[float, ...]) -> tuple[float, float, float, Null] | None:
        d, error = found[1] if limit else 0.0, found[5] * correction
        if not -limit <= d <= limit:
            return None
        null = assembled(FixedB, {**vars(shared), "d": np.array([d])}) if follows_d else shared
        return error, tail(abs(found[0] - null_mean) / error, d), d, null

    return judge


def _by_mixture(test: MeanTest) -> _Judge:
    def judge(found: tuple[float, ...]) -> tuple[float, float, float, Null] | None:
        null = LowFrequencyNull(test.n, test.horizon, np.array([found[6:]]))
        distance = np.array([(found[0] - test.null_mean) / found[5]])
        ((error, two_sided, d),) = backend.kernels.low_frequency_test(*null, distance, 1).tolist()
        return (error * found[5], two_sided, d, null) if d < 0.5 else None

    return judge
