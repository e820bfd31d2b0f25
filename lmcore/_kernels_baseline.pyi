"""The bindings of src/. Every instruction set has the same ones."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from ._core.types import Codes, Flags, Floats

_Rows: TypeAlias = tuple[Floats, Codes]
_Pair: TypeAlias = tuple[float, float]
_Counts: TypeAlias = Sequence[int]
_Numbers: TypeAlias = Sequence[float]
_Orders: TypeAlias = tuple[int, int, float]
_Kernel: TypeAlias = tuple[str, str, float, bool]
_Null: TypeAlias = tuple[float, bool]
_Arfima: TypeAlias = tuple[_Orders, _Orders, _Pair]
_Thresholds: TypeAlias = tuple[float, float, int, bool, bool]
_Forecasts: TypeAlias = tuple[Sequence[Source], _Numbers, _Numbers, Source | None, bool]
_Request: TypeAlias = tuple[
    tuple[int, float, float] | None,
    Floats | None,
    int,
    float,
    _Kernel | None,
    bool,
    int,
    tuple[int, int, int] | None,
]
_Analysis: TypeAlias = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Flags, Codes, Floats]

c_api: Any
c_api_version: tuple[int, int]
compiler: str
lanes: int
version: str

# Limits and constants
highest_degree: int
highest_filter_order: int
hou_perron_weight_range: _Pair
lpwn_noise_range: _Pair
month: int
most_iterations: int
shared_columns: int
table_rows_read: int
widest_bound: float

# The names of choices; in a dict, with the numbers that stand for them in results
bandwidth_rules: dict[str, int]
ets_trends: dict[str, int]
kernel_names: tuple[str, ...]
levels: dict[str, int]
losses: tuple[str, ...]
mean_methods: dict[str, int]
smoothing_kernels: dict[str, int]
spurious_kinds: dict[str, int]
statuses: dict[str, int]
tapers: dict[str, int]

# The names of columns
bootstrap_columns: tuple[str, ...]
ets_parameters: tuple[str, ...]
profile_columns: tuple[str, ...]
realized_columns: tuple[str, ...]

def cached_bytes() -> int: ...
def cpu_instruction_sets() -> list[str]: ...

class Source:
    @property
    def count(self) -> int: ...
    @property
    def length(self) -> int: ...

def array_source(array: Any, /) -> Source: ...
def collect(source: Source, workers: int, /) -> Floats: ...
def filtered_source(
    innovations: Source,
    d: float,
    ar: _Numbers,
    ma: _Numbers,
    sigma: float,
    stationary: bool,
    burn_in: int,
    /,
) -> Source: ...
def forecast_pair_source(pairs: _Forecasts, /) -> Source: ...
def gaussian_source(
    key: int, first: int, count: int, length: int, fgn: bool, d: float, /
) -> Source: ...
def loss_differential(
    loss: str, actual: Source, first: Source, second: Source, rounding: float, /
) -> Source: ...
def noise_autocovariances(fgn: bool, d: float, lags: int, /) -> Floats: ...
def philox(key: int, words: _Counts, /) -> list[int]: ...
def random_coefficient_source(z: Source, drift: Source, bound: float, ma: bool, /) -> Source: ...
def shifted_differential_source(
    pairs: _Forecasts, loss: str, centre: float, deviations: float, /
) -> Source: ...
def spurious_source(
    kind: str, inputs: Sequence[Source], threshold: float, burn_in: int, /
) -> Source: ...
def student_source(key: int, first: int, count: int, length: int, df: float, /) -> Source: ...
def switching_arma_source(z: Source, ar: Floats, ma: Floats, sigma: Floats, /) -> Source: ...
def trend_source(z: Source, trend: Floats, sigma: float, /) -> Source: ...
def volatility_source(model: str, z: Source, other: Source, burn_in: int, /) -> Source: ...

# Statistics

def analyse(
    source: Source, requests: Sequence[_Request], single: bool, workers: int, steady: bool, /
) -> list[_Analysis]: ...
def autocovariance(source: Source, max_lag: int, workers: int, /) -> _Rows: ...
def fracdiff(source: Source, d: float | Floats, workers: int, /) -> _Rows: ...
def kernel_weights(name: str, x: Floats, /) -> Floats: ...
def low_frequency_cutoffs(
    n: int, horizon: int, shares: Floats, pvalues: Floats, workers: int, /
) -> Floats: ...
def low_frequency_largest_memory(
    n: int, horizon: int, shares: Floats, statistics: Floats, level: float, /
) -> Floats: ...
def low_frequency_memory(
    n: int, horizon: int, shares: Floats, probabilities: Floats, workers: int, /
) -> Floats: ...
def low_frequency_pvalues(
    n: int, horizon: int, shares: Floats, statistics: Floats, workers: int, /
) -> Floats: ...
def low_frequency_test(
    n: int, horizon: int, shares: Floats, distances: Floats, workers: int, /
) -> Floats: ...
def periodogram(source: Source, m: int, single: bool, workers: int, /) -> _Rows: ...
def studentised_means(source: Source, kernel: _Kernel, workers: int, /) -> Floats: ...

# Distributions

def diagonal_form(
    covariance: Floats, cross: Floats, form: Floats, /
) -> tuple[Floats, Floats, float]: ...
def power_sums(values: Floats, /) -> list[tuple[int, int]]: ...
def ratio_tail(
    eigenvalues: Floats,
    loadings: Floats,
    rest_mean: float,
    rest_variance: float,
    cutoffs: Floats,
    floor: float,
    /,
) -> Floats: ...
def tail_cutoffs(
    rows: _Pair,
    columns: _Pair,
    logits: Floats,
    log_scales: Floats,
    values: Floats,
    d: Floats | None,
    workers: int,
    /,
) -> Floats: ...
def tail_probabilities(
    rows: _Pair,
    columns: _Pair,
    logits: Floats,
    log_scales: Floats,
    values: Floats,
    d: Floats | None,
    workers: int,
    /,
) -> Floats: ...

# Estimators

class Method: ...

class SeriesObjective:
    def __init__(self, source: Source, method: Method, /) -> None: ...
    def __call__(self, points: Floats, with_gradient: bool, /) -> tuple[Floats, Floats]: ...
    @property
    def status(self) -> int: ...

def adaptive_whittle_method(n: int, steps: Sequence[_Orders], bounds: _Pair, /) -> Method: ...
def arfima_method(
    n: int,
    p: _Orders,
    q: _Orders,
    bounds: _Pair,
    fixed_d: Floats,
    demean: bool,
    residuals: bool,
    iterations: int,
    /,
) -> Method: ...
def estimate(
    source: Source, method: Method, single: bool, workers: int, /
) -> tuple[Floats, Flags, Flags, Codes]: ...
def estimate_mean(
    source: Source, method: str, d: Floats, one_per_series: bool, single: bool, workers: int, /
) -> _Rows: ...
def exact_whittle_method(n: int, m: _Counts, bounds: _Pair, level: str, /) -> Method: ...
def gph_method(n: int, m: _Counts, /) -> Method: ...
def hou_perron_method(
    n: int, m: _Counts, bounds: _Pair, noise: bool, iterations: int, /
) -> Method: ...
def local_whittle_method(n: int, m: _Counts, bounds: _Pair, taper: str, /) -> Method: ...
def lpwn_method(
    n: int, m: _Counts, bounds: _Pair, short: int, noise: int, iterations: int, /
) -> Method: ...
def parametric_whittle_method(n: int, bounds: _Pair, p: _Orders, margin: float, /) -> Method: ...
def polynomial_whittle_method(n: int, m: _Counts, bounds: _Pair, order: int, /) -> Method: ...
def two_step_method(n: int, m: _Counts, bounds: _Pair, trend: int, /) -> Method: ...
def whittle_standard_error(m: int, short: int, noise: int, d: float, /) -> float: ...

# Forecasts

class ForecastModel: ...

def autoregressive_model(
    in_lanes: bool, shortest: int, orders: Sequence[_Orders], /
) -> ForecastModel: ...
def ets_model(
    additive: bool, multiplicative: bool, trends: Sequence[str], fixed: _Numbers, /
) -> ForecastModel: ...
def fit_models(
    data: Sequence[Source], model: ForecastModel, horizon: int, workers: int, /
) -> _Rows: ...
def flat_model(last: bool, /) -> ForecastModel: ...
def forecast(
    data: Sequence[Source],
    model: ForecastModel,
    origins: _Counts,
    horizons: _Counts,
    parameters: Floats | None,
    workers: int,
    /,
) -> tuple[Floats, Floats, Codes]: ...
def fractional_model(
    d: float, in_lanes: bool, shortest: int, orders: Sequence[_Orders], methods: Sequence[Method], /
) -> ForecastModel: ...
def har_model(
    terms: Sequence[tuple[int, int, str]], direct: bool, target: str, most_pairs: int, /
) -> ForecastModel: ...
def realized_days(
    returns: Floats, starts: _Counts, options: _Thresholds, workers: int, /
) -> _Rows: ...
def realized_equal_days(days: Source, options: _Thresholds, workers: int, /) -> _Rows: ...

# Diagnostics

class Task:
    @property
    def columns(self) -> int: ...

def arch_task(n: int, demean: bool, lags: int, /) -> Task: ...
def augmented_lm_task(n: int, null: _Null, p: int, /) -> Task: ...
def breaks_task(n: int, min_size: int, most: int, choice: str, critical: _Numbers, /) -> Task: ...
def breitung_hassler_task(n: int, null: _Null, p: int, /) -> Task: ...
def differenced_task(n: int, estimator: Method, /) -> Task: ...
def hcl_task(n: int, null: _Null, k: int, lags: int, /) -> Task: ...
def qu_limit_task(m: int, first: int, /) -> Task: ...
def qu_test(
    source: Source, m: int, first: int, bounds: _Pair, single: bool, workers: int, /
) -> _Rows: ...
def rescaled_residual_task(
    n: int, model: _Arfima, min_size: int, critical: _Numbers, /
) -> Task: ...
def robust_lm_task(n: int, null: _Null, skipped: int, kernel: _Kernel, /) -> Task: ...
def run_task(source: Source, task: Task, workers: int, /) -> _Rows: ...
def short_memory_task(n: int, model: _Arfima, /) -> Task: ...
def sup_f_limit_task(n: int, min_size: int, /) -> Task: ...
def tanaka_task(n: int, null: _Null, p: int, /) -> Task: ...
def task_source(source: Source, task: Task, /) -> Source: ...
def time_varying_residual_task(
    n: int, kernel: str, bandwidth: float, attractor: bool, /
) -> Task: ...
def time_varying_task(n: int, kernel: str, bandwidth: float, /) -> Task: ...
def variance_profile_task(n: int, demean: bool, kernel: _Kernel, profile: bool, /) -> Task: ...
def wild_bootstrap_task(
    n: int, null: _Null, p: _Orders, q: _Orders, draws: int, key: int, /
) -> Task: ...
