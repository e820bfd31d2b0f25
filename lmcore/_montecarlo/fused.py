"""Tests of the mean and estimators of d, whose plans run together and share their work."""

from collections.abc import Hashable
from typing import Any

from .._core import backend
from .._core.types import AnalysisOptions, Columns, Floats, Source
from .._estimators.design import Design, named_columns
from .._estimators.lookup import OwnEstimator
from .._inference.mean_plan import MIN_LENGTH, MeanTest
from .._inference.mean_test import MEAN_TEST_OPTIONS, mean_test
from .._inference.plug_in import with_estimates
from .._input.batch import Batch, as_batch
from .._routes.procedure import plan_of
from .callables import unwrapped
from .compiled import CompiledStatistic
from .statistics import further_fields, status_causes
from .tally import Outcome


def is_fusable(function: Any) -> bool:
    """Tell compiled statistics, `mean_test` and lmcore's estimators of d from the rest."""
    if isinstance(function, CompiledStatistic):
        return True
    inner, arguments, keywords = unwrapped(function)
    if inner is mean_test:
        return not arguments and keywords.keys() <= MEAN_TEST_OPTIONS
    return bool(OwnEstimator.recognised("statistics", function)) and "axis" not in keywords


class Fused:
    """Fusable statistics for series of length n."""

    def __init__(self, statistics: dict[str, Any], n: int) -> None:
        """Check their settings."""
        if n < MIN_LENGTH:
            raise ValueError(f"process gives {n} observation(s), and needs {MIN_LENGTH}.")
        self._plans: dict[str, MeanTest[Any] | Design[Any] | CompiledStatistic] = {}
        # What the shared pass is asked, unless an estimator must run first or alone.
        self._options: dict[str, AnalysisOptions] = {}
        for name, function in statistics.items():
            try:
                self._plans[name], options = _planned(function, Batch("the process", (1,), n, None))
            except (TypeError, ValueError) as error:
                error.add_note(f"In the statistic {name!r}.")
                raise
            if options:
                self._options[name] = options

    @property
    def in_one_pass(self) -> bool:
        """Whether no statistic needs the series a second time."""
        return len(self._options) == len(self._plans)

    def of_array(self, rows: Floats) -> dict[str, Outcome]:
        """Compute the statistics for series that are held in memory."""
        batch = as_batch(rows, "the process", -1, MIN_LENGTH)
        return self._outcomes(batch, batch.source())

    def of_source(self, source: Source) -> dict[str, Outcome]:
        """Compute them, if `in_one_pass`, for series that are drawn as the kernel goes."""
        return self._outcomes(Batch("the process", (source.count,), source.length, None), source)

    def _outcomes(self, batch: Batch, source: Source) -> dict[str, Outcome]:
        asked, estimates = dict(self._options), {}
        distinct: dict[Hashable, Columns] = {}
        for name, plan in self._plans.items():
            if name not in asked:
                estimates[name] = _estimated(batch, plan, distinct)
                if isinstance(plan, MeanTest):
                    asked[name] = plan.options.with_d(estimates[name]["d"])
        passed = backend.kernels.analyse_steadily(source, list(asked.values())) if asked else []
        columns = dict(zip(asked, passed, strict=True))
        return {
            name: _outcome(batch, plan, columns.get(name, {}), estimates.get(name))
            for name, plan in self._plans.items()
        }


def _planned(function: Any, layout: Batch) -> tuple[Any, AnalysisOptions | None]:
    if isinstance(function, CompiledStatistic):
        return function, function._options(layout.n)
    inner, _, keywords = unwrapped(function)
    if inner is not mean_test:
        design = OwnEstimator(inner, keywords).design(layout, residuals=False)
        return design, design.shared_pass() if design.in_one_pass else None
    test = plan_of(mean_test, layout, **keywords)
    if not (test.memory.given is None or callable(test.memory.given)):
        raise TypeError("In a Monte Carlo study, d must be one number or an estimator.")
    return test, test.options if test.memory.in_one_pass else None


def _estimated(batch: Batch, plan: Any, distinct: dict[Hashable, Columns]) -> Columns:
    """Run each distinct estimator once."""
    design = plan if isinstance(plan, Design) else plan.memory.design
    if (key := repr(design.method) if design else id(plan.memory.given)) not in distinct:
        distinct[key] = design.columns(batch) if design else plan.memory.estimates(batch)
    return dict(distinct[key])


def _outcome(batch: Batch, plan: Any, found: Columns, estimates: Columns | None) -> Outcome:
    """Finish a plan. Stored studies have the main fields that are chosen here."""
    if isinstance(plan, CompiledStatistic):
        own = named_columns(plan.fields, found["own"])
        return Outcome(batch.count, own, status_causes(found["status"]))
    if isinstance(plan, Design):
        found, names = estimates or plan.from_shared_pass(found), ["d", "at_bound"]
        names += ["converged"] * (not plan.in_one_pass)
    else:
        found = with_estimates(found, estimates) if estimates else found
        names = ["statistic", "pvalue"] + ["d", "at_bound"] * plan.gives_memory
    result = plan.result(batch, found)
    main = {name: getattr(result, name) for name in names}
    return Outcome(batch.count, main, status_causes(result.status), further_fields(result, main))
