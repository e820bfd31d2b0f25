"""Lagrange multiplier tests of a value of the memory parameter."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from .._core import backend
from .._core.arguments import at_most, boolean, choice, integer, random_key, real, whole_if_close
from .._core.choices import Alternative, BandwidthRule, Criterion, KernelName
from .._core.planners import defaults
from .._core.public import public_in
from .._core.types import Columns, PerSeries, Seed, Task
from .._core.warnings import warn_ignored
from .._distributions.null import ALTERNATIVES, ChiSquare, Student, pvalues
from .._estimators.arfima import arma_orders
from .._estimators.design import named_columns, whole_numbers
from .._estimators.settings import WIDEST_BOUND, OrderRange
from .._inference.analysis import KernelSpec
from .._input.batch import Batch
from .._input.tasks import run_task
from .._output.axes import Varying
from .._output.hypothesis import HypothesisTest
from .._output.result import record
from .._routes.procedure import Plan, procedure

# With the options that each uses.
_METHODS = {
    "robust": ("s", "kernel", "bandwidth"),
    "tanaka": ("p",),
    "breitung-hassler": ("p",),
    "hcl": ("c",),
    "augmented": ("p", "s"),
    "wild-bootstrap": ("p", "q", "max_p", "max_q", "draws"),
}
_MIN_LENGTH, _HIGHEST_ORDER, _SCRATCH = 8, 1000, 48


@public_in("lmcore")
@record
class LmTestResult(HypothesisTest[PerSeries]):
    """The result of `lm_test`. A batch has arrays in the fields up to ``status``.

    Attributes
    ----------
    statistic : float
        Standard normal under the null hypothesis, and large if d is higher. The two-sided
        Breitung-Hassler test has its square, and the bootstrap has its own null distribution.
    pvalue : float
        For the chosen alternative.
    status : Status
        Why a series has NaN.
    method, alternative, d
        As used.
    lags : int or None
        How many lags the robust and the HCL test leave out.
    p, q : int or None
        The ARMA orders of the other tests; one for each series if they were chosen.
    n : int
        The length of the series.

    References
    ----------
    Will (2018), chapter 3.

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> result = lm.lm_test(x)
    >>> result.method, result.alternative, round(result.statistic, 1)
    ('robust', 'greater', 4.0)
    """

    alternative: str
    d: float
    lags: int | None = None
    p: Varying = None
    q: Varying = None

    @property
    def _side(self) -> str:
        return "greater" if _is_squared(self.method, self.alternative) else self.alternative

    def _distribution(self) -> Any:
        if _is_squared(self.method, self.alternative):
            return ChiSquare(1)
        return None if self.method == "wild-bootstrap" else Student()


@public_in("lmcore")
@procedure(_MIN_LENGTH)
def lm_test(
    x: Batch,
    method: Literal[
        "robust", "tanaka", "breitung-hassler", "hcl", "augmented", "wild-bootstrap"
    ] = "robust",
    demean: bool = True,
    *,
    d: float = 0.0,
    alternative: Alternative | None = None,
    s: float | None = None,
    kernel: KernelName = "qs",
    bandwidth: float | BandwidthRule = "andrews",
    c: float = 1.0,
    p: int | Criterion | None = None,
    q: int | Criterion | None = None,
    max_p: int = 1,
    max_q: int = 1,
    draws: int = 499,
    rng: Seed = None,
) -> Plan[LmTestResult]:
    """Test a value of d, by default short memory against long; see Will (2018), chapter 3.

    A method ignores the options that belong to other methods.

    Parameters
    ----------
    x : array_like
        One series or a batch.
    method : str
        - "robust": Will's S*, valid under changing short-run dynamics and heteroskedasticity.
        - "tanaka": Tanaka (1999), for white noise or an AR(1).
        - "breitung-hassler": Breitung and Hassler (2002), for an AR(p).
        - "hcl": Harris, McCabe and Leybourne (2008), for any fixed short-run dynamics.
        - "augmented": Demetrescu, Kuzin and Hassler (2008), the same under heteroskedasticity.
        - "wild-bootstrap": Cavaliere, Nielsen and Taylor (2015), for a heteroskedastic ARMA.
    demean : bool
        Remove the mean, by `estimate_mean` at the null value of d. This costs much power, but a
        series whose mean is not zero would otherwise reject for that reason alone.
    d : float
        The value under the null hypothesis, within -10 and 10.
    alternative : {"greater", "less", "two-sided"}, optional
        By default "greater", but "two-sided" for "breitung-hassler".
    s : float, optional
        "robust" leaves out floor(s (n / 100)^(1/4)) lags, by default with s = 8. "augmented" has
        that many lags, by default with s = 4.
    kernel, bandwidth
        For the variance of "robust"; see `long_run_variance`.
    c : float
        "hcl" starts at lag floor(sqrt(c n)).
    p, q : int or {"aic", "bic"}, optional
        The AR order: by default 0, and for "augmented" that from ``s``. "wild-bootstrap" also has
        an MA order, and can choose both; it does so by BIC if neither is given.
    max_p, max_q : int
        The highest orders that a criterion tries.
    draws : int
        The number of bootstrap samples.
    rng : int or numpy.random.Generator, optional
        Their seed. Each series of a batch has its own signs.
    axis, nan_policy, workers
        As in `periodogram`.

    Returns
    -------
    LmTestResult

    References
    ----------
    Will (2018), chapter 3; Tanaka (1999); Breitung and Hassler (2002); Harris, McCabe and Leybourne
    (2008); Demetrescu, Kuzin and Hassler (2008); Cavaliere, Nielsen and Taylor (2015).

    Examples
    --------
    >>> x = lm.simulate.arfima(2000, d=0.3, rng=4)
    >>> lm.lm_test(x).pvalue < 0.05, lm.lm_test(x, d=0.3).pvalue < 0.05
    (True, False)
    """
    given, name = dict(locals()), choice("method", method, _METHODS)
    usual = "two-sided" if name == "breitung-hassler" else "greater"
    side = choice("alternative", usual if alternative is None else alternative, ALTERNATIVES)
    if abs(real("d", d)) > WIDEST_BOUND:
        raise ValueError(f"d must lie between -{WIDEST_BOUND:g} and {WIDEST_BOUND:g}.")
    n, kernels = x.n, backend.kernels
    null = (n, (float(d), boolean("demean", demean)))
    options = ("s", "kernel", "bandwidth", "c", "p", "q", "max_p", "max_q", "draws")
    warn_ignored(defaults(lm_test), name, given, (k for k in options if k not in _METHODS[name]))

    own: dict[str, Any] = {"method": name, "alternative": side, "d": float(d)}
    if name == "wild-bootstrap":
        default = "bic" if p is None and q is None else 0
        orders = arma_orders(
            n, default if p is None else p, default if q is None else q, max_p, max_q
        )
        if integer("draws", draws, 1) >= 2**32:
            raise ValueError(f"draws must be below 2**32; got {draws}.")
        task_with = partial(kernels.wild_bootstrap_task, *null, *orders, draws)
        return partial(_bootstrap, task_with, orders, draws, rng, own)
    if name == "robust":
        own["lags"] = _schwert_lags(n, 8 if s is None else s, n - 5)
        spec = KernelSpec.checked(n - own["lags"] - 1, kernel, bandwidth, False)
        task = kernels.robust_lm_task(*null, own["lags"], spec)
    elif name == "hcl":
        first = int(whole_if_close(math.sqrt(max(real("c", c), 0)) * math.sqrt(n)))
        at_most("sqrt(c n)", integer("floor(sqrt(c n))", first, 1), n - 2, n)
        own["lags"], task = first - 1, kernels.hcl_task(*null, first, int(2 / 3 * n**0.48))
    else:
        own["p"] = _ar_order(name, n, p, s)
        tasks = {
            "tanaka": kernels.tanaka_task,
            "breitung-hassler": kernels.breitung_hassler_task,
            "augmented": kernels.augmented_lm_task,
        }
        task = tasks[name](*null, own["p"])

    def run(batch: Batch) -> LmTestResult:
        rows, codes = run_task(batch, task, _SCRATCH)
        statistic = rows[:, 0] ** (1 + _is_squared(name, side))
        pvalue = pvalues(Student(), rows[:, 0], side)
        return LmTestResult._of(batch, statistic=statistic, pvalue=pvalue, status=codes, **own)

    return run


def _bootstrap(
    task_with: Callable[[int], Task],
    orders: tuple[OrderRange, OrderRange],
    draws: int,
    rng: Seed,
    own: Columns,
    batch: Batch,
) -> LmTestResult:
    # The key is drawn for each call, since plans are kept.
    rows, codes = run_task(batch, task_with(random_key(rng)), _SCRATCH)
    found = named_columns(backend.kernels.bootstrap_columns, rows)
    for name, order in zip("pq", orders, strict=True):
        found[name] = whole_numbers(found[name]) if order.penalty else order.highest
    pvalue = (1 + found[own["alternative"]]) / (1 + draws)
    return LmTestResult._of(batch, pvalue=pvalue, status=codes, **found | own)


def _is_squared(method: str, alternative: str) -> bool:
    return method == "breitung-hassler" and alternative == "two-sided"


def _schwert_lags(n: int, s: Any, limit: int) -> int:
    if real("s", s) < 0:
        raise ValueError(f"s must not be negative; got {s}.")
    lags = int(whole_if_close(min(s, 1e15) * (n / 100) ** 0.25))
    at_most(f"The number of lags, from s={s},", lags, limit, n)
    return lags


def _ar_order(method: str, n: int, p: Any, s: Any) -> int:
    limit = min((n - 4) // 2, _HIGHEST_ORDER)
    if p is None:
        return _schwert_lags(n, 4 if s is None else s, limit) if method == "augmented" else 0
    order = integer("p", p, 0)
    if method == "tanaka" and order > 1:
        raise ValueError(f"p must be 0 or 1 for Tanaka's test; got {p}. Use 'breitung-hassler'.")
    at_most("p", order, limit, n)
    return order
