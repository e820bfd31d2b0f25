# Written by tools/write_stubs.py; to renew it, run ./dev stubs.
# mypy: disable-error-code="overload-overlap, overload-cannot-match"
# pyright: reportOverlappingOverload=false, reportInvalidTypeVarUse=false
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, overload
from ._core import kinds as _k
from ._core.types import Data, DataFrame, Floats, NanPolicy, Series
from ._input.panel import Panel as _Panel
from ._output.panel_result import PanelResult as _PanelResult
from typing import Literal
from ._realized.monthly import MONTH
from ._realized.measures import RealizedMeasures as RealizedMeasures
from ._realized.sampling import IntradayReturns as IntradayReturns
from ._realized.sampling import intraday_returns as intraday_returns
__all__ = ['IntradayReturns', 'RealizedMeasures', 'intraday_returns', 'measures', 'monthly', 'variance_risk_premium']
_T0 = TypeVar("_T0", bound=_k.AnyShape)
_T1 = TypeVar("_T1", bound=_k.OneSeries)
_T2 = TypeVar("_T2", bound=_k.ManySeries)
_T3 = TypeVar("_T3", bound=Series | _k.OneSeries)
_T4 = TypeVar("_T4", bound=DataFrame)
_T5 = TypeVar("_T5", bound=Data | IntradayReturns)
_T6 = TypeVar("_T6", bound=Data)
_T7 = TypeVar("_T7", bound=_k.OneSeries | _k.ManySeries)
_T8 = TypeVar("_T8", bound=_k.AnyShape)
_T9 = TypeVar("_T9", bound=_k.OneSeries)
_T10 = TypeVar("_T10", bound=_k.ManySeries)
_T11 = TypeVar("_T11", bound=Series | _k.OneSeries)
_T12 = TypeVar("_T12", bound=DataFrame | Series | _k.OneSeries)
_T13 = TypeVar("_T13", bound=DataFrame)
_T14 = TypeVar("_T14", bound=Data)
@overload
def measures(returns: _Panel, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> _PanelResult: ...
@overload
def measures(returns: _T0, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[_k.FloatOrArray]: ...
@overload
def measures(returns: _T1, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[float]: ...
@overload
def measures(returns: _T2, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[Floats]: ...
@overload
def measures(returns: _T3, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[float]: ...
@overload
def measures(returns: _T4, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[Series]: ...
@overload
def measures(returns: _T5, *, level: float=0.001, threshold: float=3.0, local_threshold: float=3.0, reach: int=25, skip_zeros: bool=False, small_sample: bool=False, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> RealizedMeasures[Any]: ...
@overload
def monthly(x: _Panel, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Series: ...
@overload
def monthly(x: _T0, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def monthly(x: _T1, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def monthly(x: _T2, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def monthly(x: _T3, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Series: ...
@overload
def monthly(x: _T4, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> DataFrame: ...
@overload
def monthly(x: _T6, days: int=MONTH, *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Any: ...
@overload
def variance_risk_premium(vix: _Panel, variance: _Panel, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Series: ...
@overload
def variance_risk_premium(vix: _T7, variance: _T8, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def variance_risk_premium(vix: _T1, variance: _T9, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def variance_risk_premium(vix: _T7, variance: _T10, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Floats: ...
@overload
def variance_risk_premium(vix: _T3, variance: _T11, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Series: ...
@overload
def variance_risk_premium(vix: _T12, variance: _T13, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> DataFrame: ...
@overload
def variance_risk_premium(vix: _T6, variance: _T14, kind: Literal['variance', 'log', 'volatility']='variance', *, axis: int | None=None, nan_policy: NanPolicy='raise') -> Any: ...
