"""lmcore's own statistics, whose plans run on the draws as the kernels make them."""

from collections.abc import Callable, Hashable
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
from .._simulate.replications import Pairs
from .callables import unwrapped
from .compiled import CompiledStatistic
from .statistics import OF_PAIRS, further_fields, status_causes
from .tally import Outcome


def takes_pairs(function: Any) -> bool:
    """Tell those statistics, with options that their plans can take."""
    inner, arguments, keywords = unwrapped(function)
    ours = any(inner is known for known in OF_PAIRS.values())
    return ours and not arguments and not keywords.keys() & {"axis", "loss1", "loss2"}


def is_fusable(function: Any) -> bool:
    """Tell compiled statistics, `mean_test`, estimators of d and those of pairs from the rest."""
    if isinstance(function, CompiledStatistic) or takes_pairs(function):
        return True
    inner, arguments, keywords = unwrapped(function)
    if inner is mean_test:
        return not arguments and keywords.keys() <= MEAN_TEST_OPTIONS
    return bool(OwnEstimator.recognised("statistics", function)) and "axis" not in keywords


def fused_for(statistics: dict[str, Any], drawn: Any) -> "Fused | FusedPairs":
    """Plan fusable statistics for what a process gives: a source, `Pairs` or arrays."""
    if isinstance(drawn, tuple):
        shapes = [part.shape for part in drawn]
    elif isinstance(drawn, Pairs):
        shapes = [(drawn.source.count, drawn.source.length // 2)] * 2
    else:
        shapes = [(drawn.count, drawn.length)]
    for name, function in statistics.items():
        count, what = 1, "one series"
        remedy = "For outcomes and forecasts, use dm_test."
        if takes_pairs(function):
            count, what, remedy = 2, "two series of losses", "Return them as a tuple."
        if len(shapes) != count or len(shapes[0]) != 2 or shapes[0] != shapes[-1]:
            raise ValueError(
                f"The statistic {name!r} takes {what} for each replication, but process gave "
                f"{' and '.join(map(str, shapes))}. {remedy}"
            )
    if (n := shapes[0][1]) < MIN_LENGTH:
        raise ValueError(f"process gives {n} observation(s), and needs {MIN_LENGTH}.")
    return (FusedPairs if len(shapes) == 2 else Fused)(statistics, n)


def _plans_of(statistics: dict[str, Any], n: int, planner: Callable[..., Any]) -> dict[str, Any]:
    plans = {}
    for name, function in statistics.items():
        try:
            plans[name] = planner(function, Batch("the process", (1,), n, None))
        except (TypeError, ValueError) as error:
            error.add_note(f"In the statistic {name!r}.")
            raise
    return plans


class FusedPairs:
    """Statistics for pairs of losses of length n. A kernel reads each block where it was drawn."""

    def __init__(self, statistics: dict[str, Any], n: int) -> None:
        """Check their settings."""

        def planned(function: Any, layout: Batch) -> Any:
            inner, _, keywords = unwrapped(function)
            return plan_of(inner, layout, **keywords)

        self._plans = _plans_of(statistics, n, planned)
        self.in_one_pass = len(statistics) == 1

    def of_arrays(self, data: tuple[Floats, ...]) -> dict[str, Outcome]:
        """Compute the statistics for pairs that are held in memory."""
        first, second = map(backend.kernels.array_source, data)
        return self.of_source(Pairs(backend.kernels.pair_of(first, second)))

    def of_source(self, drawn: Any) -> dict[str, Outcome]:
        """Compute them for `Pairs` that are drawn as the kernel goes."""
        pairs, outcomes = drawn.source, {}
        batch = Batch("the process", (pairs.count,), pairs.length // 2, None)
        for name, plan in self._plans.items():
            result = plan.result(batch, plan.kernel(pairs, False, 1))
            outcomes[name] = _with_further_fields(result, result._main(), batch.count)
        return outcomes


class Fused:
    """Fusable statistics for series of length n."""

    def __init__(self, statistics: dict[str, Any], n: int) -> None:
        """Check their settings."""
        planned = _plans_of(statistics, n, _planned)
        self._plans = {name: plan for name, (plan, _) in planned.items()}
        # What the shared pass is asked, unless an estimator must run first or alone.
        self._options = {name: options for name, (_, options) in planned.items() if options}

    @property
    def in_one_pass(self) -> bool:
        """Whether no statistic needs the series a second time."""
        return len(self._options) == len(self._plans)

    def of_arrays(self, data: tuple[Floats, ...]) -> dict[str, Outcome]:
        """Compute the statistics for series that are held in memory."""
        batch = as_batch(data[0], "the process", -1, MIN_LENGTH)
        return self._outcomes(batch, batch.source())

    def of_source(self, source: Any) -> dict[str, Outcome]:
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
    return _with_further_fields(
        result, {name: getattr(result, name) for name in names}, batch.count
    )


def _with_further_fields(result: Any, main: Columns, count: int) -> Outcome:
    return Outcome(count, main, status_causes(result.status), further_fields(result, main))
