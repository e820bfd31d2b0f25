"""The one table of public names. It is read as text, and never run; see `_core.public`."""

from . import (
    datasets as datasets,
    forecast as forecast,
    montecarlo as montecarlo,
    multivariate as multivariate,
    plot as plot,
    realized as realized,
    simulate as simulate,
)
from ._comparison.compare import compare as compare, compare_losses as compare_losses
from ._comparison.conditional import (
    FluctuationResult as FluctuationResult,
    fluctuation_test as fluctuation_test,
    giacomini_white_test as giacomini_white_test,
)
from ._comparison.dm_test import dm_test as dm_test, loss_differential as loss_differential
from ._comparison.encompassing import (
    EncompassingResult as EncompassingResult,
    clark_west_test as clark_west_test,
    encompassing_test as encompassing_test,
)
from ._comparison.frames import compare_frame as compare_frame
from ._comparison.loss_ratio import (
    LossRatioResult as LossRatioResult,
    loss_ratio_test as loss_ratio_test,
)
from ._comparison.loss_sets import losses as losses
from ._comparison.multi_horizon import (
    MultiHorizonResult as MultiHorizonResult,
    multi_horizon_test as multi_horizon_test,
)
from ._comparison.one_forecast import (
    DirectionTestResult as DirectionTestResult,
    MincerZarnowitzResult as MincerZarnowitzResult,
    mincer_zarnowitz as mincer_zarnowitz,
    pesaran_timmermann_test as pesaran_timmermann_test,
)
from ._comparison.outlook import Outlook as Outlook, outlook as outlook
from ._comparison.pooling import pool_losses as pool_losses
from ._comparison.ranking import Ranking as Ranking
from ._comparison.result import Comparison as Comparison
from ._comparison.selection import (
    model_confidence_set as model_confidence_set,
    spa_test as spa_test,
)
from ._comparison.selection_result import (
    ModelConfidenceSet as ModelConfidenceSet,
    SpaTestResult as SpaTestResult,
)
from ._comparison.transmission import (
    loss_differential_memory as loss_differential_memory,
    product_memory as product_memory,
)
from ._core.backend import build_info as build_info, c_api as c_api, get_include as get_include
from ._core.warnings import (
    BoundaryWarning as BoundaryWarning,
    CheckpointWarning as CheckpointWarning,
    ConvergenceWarning as ConvergenceWarning,
    DegenerateSeriesWarning as DegenerateSeriesWarning,
    IgnoredOptionWarning as IgnoredOptionWarning,
    LmcoreWarning as LmcoreWarning,
    LongMemoryWarning as LongMemoryWarning,
    MemoryRangeWarning as MemoryRangeWarning,
    NearTieWarning as NearTieWarning,
    NoLimitWarning as NoLimitWarning,
    NonStationaryWarning as NonStationaryWarning,
    TimeAxisWarning as TimeAxisWarning,
)
from ._diagnostics.breaks import Breaks as Breaks, bai_perron as bai_perron
from ._diagnostics.heteroskedasticity import (
    ArchTestResult as ArchTestResult,
    ProfileTest as ProfileTest,
    VarianceProfile as VarianceProfile,
    arch_test as arch_test,
    variance_profile as variance_profile,
)
from ._diagnostics.lm_test import LmTestResult as LmTestResult, lm_test as lm_test
from ._diagnostics.prewhitening import qu_prewhiten as qu_prewhiten
from ._diagnostics.qu import QuTestResult as QuTestResult, qu_test as qu_test
from ._diagnostics.report import MemoryReport as MemoryReport, memory_report as memory_report
from ._diagnostics.time_varying import (
    Band as Band,
    TimeVaryingAR as TimeVaryingAR,
    time_varying_ar as time_varying_ar,
)
from ._distributions.fixed_b.distribution import FixedB as FixedB, fixed_b as fixed_b
from ._estimators.adaptive import (
    adaptive_local_polynomial_whittle as adaptive_local_polynomial_whittle,
)
from ._estimators.arfima import fit_arfima as fit_arfima
from ._estimators.arfima_result import ArfimaFit as ArfimaFit, ArfimaMode as ArfimaMode
from ._estimators.contaminated import (
    hou_perron as hou_perron,
    lpwn as lpwn,
    lpwn_standard_error as lpwn_standard_error,
)
from ._estimators.exact import (
    exact_local_whittle as exact_local_whittle,
    two_step_local_whittle as two_step_local_whittle,
)
from ._estimators.local import (
    gph as gph,
    local_polynomial_whittle as local_polynomial_whittle,
    local_whittle as local_whittle,
    trimmed_gph as trimmed_gph,
)
from ._estimators.objective import Objective as Objective, objective as objective
from ._estimators.parametric import global_whittle as global_whittle, whittle as whittle
from ._estimators.result import MemoryEstimate as MemoryEstimate
from ._hurst.estimate import HurstEstimate as HurstEstimate, hurst as hurst
from ._hurst.partial_sum_tests import (
    PartialSumTestResult as PartialSumTestResult,
    kpss_test as kpss_test,
    lo_test as lo_test,
    vs_test as vs_test,
)
from ._inference.estimate_mean import estimate_mean as estimate_mean
from ._inference.mean_test import mean_test as mean_test
from ._inference.result import (
    ForecastTestResult as ForecastTestResult,
    MeanTestResult as MeanTestResult,
)
from ._inference.variance import (
    LongRunVariance as LongRunVariance,
    MacVariance as MacVariance,
    long_run_variance as long_run_variance,
    mac_variance as mac_variance,
)
from ._input.panel import Panel as Panel, panel as panel
from ._input.status import Status as Status
from ._output.hypothesis import HypothesisTest as HypothesisTest
from ._output.panel_result import PanelResult as PanelResult
from ._output.result import ConfidenceInterval as ConfidenceInterval, Result as Result
from ._output.table import Table as Table
from ._spectral.fracdiff import fracdiff as fracdiff
from ._spectral.second_order import (
    Periodogram as Periodogram,
    autocovariance as autocovariance,
    periodogram as periodogram,
)
