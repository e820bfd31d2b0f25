"""Tests of the mean and estimators of d, computed together so that they share their work."""

from collections.abc import Callable, Hashable
from typing import Any

from .._core.types import Floats, Source
from .._estimators.design import Design, Estimates
from .._estimators.lookup import OwnEstimator
from .._inference.analysis import Request, WhittleSpec, analyse_source
from .._inference.mean_test import mean_test
from .._inference.plug_in import PlugIn, is_one_number
from .._inference.procedure import MIN_LENGTH, PUBLIC_OPTIONS, MeanTest, Options
from .._input.batch import Batch, as_batch
from .callables import unwrapped
from .compiled import CompiledStatistic
from .statistics import status_causes
from .tally import Outcome

# Local Whittle in the same pass; another of our estimators; or what `PlugIn.checked` takes.
_Memory = WhittleSpec | Design | Any


def is_fusable(function: Any) -> bool:
    """Tell compiled statistics, `mean_test` and lmcore's estimators of d from the rest."""
    if isinstance(function, CompiledStatistic):
        return True
    inner, arguments, keywords = unwrapped(function)
    if inner is mean_test:
        return not arguments and keywords.keys() <= PUBLIC_OPTIONS
    return bool(OwnEstimator.recognised("statistics", function)) and "axis" not in keywords


class Fused:
    """Fusable statistics for series of length n."""

    def __init__(self, statistics: dict[str, Any], n: int) -> None:
        """Check their settings."""
        if n < MIN_LENGTH:
            raise ValueError(f"process gives {n} observation(s), and needs {MIN_LENGTH}.")
        self._like = Batch("the process", (1,), n, None)
        self._members: dict[str, tuple[MeanTest | None, _Memory]] = {}
        self._compiled: dict[str, tuple[tuple[str, ...], Request]] = {}
        for name, function in statistics.items():
            try:
                if isinstance(function, CompiledStatistic):
                    self._compiled[name] = function.fields, function._request(n)
                else:
                    self._members[name] = self._member(function)
            except (TypeError, ValueError) as error:
                error.add_note(f"In the statistic {name!r}.")
                raise

    def _member(self, function: Callable[..., Any]) -> tuple[MeanTest | None, _Memory]:
        inner, _, keywords = unwrapped(function)
        if inner is not mean_test:
            return None, self._estimator(OwnEstimator(inner, keywords))
        test = MeanTest.checked(self._like.n, Options(**keywords))
        options = test.options
        if not test.needs_memory:
            return test, None
        if options.d is None:
            return test, PlugIn.checked(self._like, None, options.m_d, options.exponent_d, 1).d
        if own := OwnEstimator.recognised("d", options.d):
            return test, self._estimator(own, m=options.m_d, exponent=options.exponent_d)
        if is_one_number(options.d):
            return test, PlugIn.checked(self._like, options.d, None, None, 1).known
        if not callable(options.d):
            raise TypeError("In a Monte Carlo study, d must be one number or an estimator.")
        return test, options.d

    def _estimator(self, own: OwnEstimator, **defaults: Any) -> WhittleSpec | Design:
        design = own.design(self._like, residuals=False, **defaults)
        if design.name == "local_whittle" and "none" in design.method.args:  # the taper
            return WhittleSpec(design.bandwidths.counts[0], *design.box["d"])
        return design

    @property
    def in_one_pass(self) -> bool:
        """Whether no statistic needs the series a second time."""
        return not any(
            isinstance(memory, Design) or callable(memory) for _, memory in self._members.values()
        )

    def of_array(self, rows: Floats) -> dict[str, Outcome]:
        """Compute the statistics for series that are held in memory."""
        batch = as_batch(rows, "the process", -1, MIN_LENGTH)
        return self._outcomes(batch, batch.source())

    def of_source(self, source: Source) -> dict[str, Outcome]:
        """Compute them, if `in_one_pass`, for series that are drawn as the kernel goes."""
        return self._outcomes(Batch("the process", (source.count,), source.length, None), source)

    def _outcomes(self, batch: Batch, source: Source) -> dict[str, Outcome]:
        shared: dict[Hashable, Any] = {}
        outcomes: dict[str, Outcome] = {}
        pending: dict[str, tuple[MeanTest | None, Any]] = {}
        for name, (test, memory) in self._members.items():
            found = None if memory is None else _estimated(batch, memory, shared)
            if test is None and isinstance(found, Estimates):
                own = {"d": found.numbers[:, 0], "at_bound": found.at_bound}
                own["converged"] = found.converged
                outcomes[name] = Outcome(batch.count, own, status_causes(found.status))
            else:
                pending[name] = test, PlugIn.of(found) if isinstance(found, Estimates) else found
        requests = [
            test.request(plug_in) if test else Request(plug_in.d)
            for test, plug_in in pending.values()
        ]
        requests += [request for _, request in self._compiled.values()]
        results = analyse_source(source, requests, 1, steady=True) if requests else []
        for name, result in zip(self._compiled, results[len(pending) :], strict=True):
            own = dict(zip(self._compiled[name][0], result.shares.T.copy(), strict=True))
            outcomes[name] = Outcome(batch.count, own, status_causes(result.status))
        for (name, (test, plug_in)), result in zip(pending.items(), results, strict=False):
            own = {"d": result.d, "at_bound": result.at_bound}
            if test:
                statistic, pvalue, own["d"], *_ = test.conclude(result, plug_in, 1)
                own = {"statistic": statistic, "pvalue": pvalue} | (
                    own if test.gives_memory else {}
                )
            outcomes[name] = Outcome(batch.count, own, status_causes(result.status))
        return outcomes


def _estimated(batch: Batch, memory: _Memory, shared: dict[Hashable, Any]) -> Any:
    """Run each distinct estimator once, and give its `Estimates` or a `PlugIn`."""
    if isinstance(memory, WhittleSpec):
        return PlugIn.by_whittle(memory)
    own = isinstance(memory, Design)
    key = repr(memory.method) if own else id(memory)
    if key not in shared:
        shared[key] = memory.run(batch, 1) if own else PlugIn.checked(batch, memory, None, None, 1)
    return shared[key]
