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
from ._comparison.named_losses import Loss
from ._core.types import Several
from ._estimators.prediction import Forecast as Forecast
from ._forecast.arfima import ARFIMA as ARFIMA
from ._forecast.ets import ETS as ETS
from ._forecast.har import HAR as HAR
from ._forecast.har import har_rv as har_rv
from ._forecast.har import har_rv_tcj as har_rv_tcj
from ._forecast.har import har_rv_tcj_l as har_rv_tcj_l
from ._forecast.har import harq as harq
from ._forecast.linear import AR as AR
from ._forecast.linear import FI as FI
from ._forecast.linear import Mean as Mean
from ._forecast.linear import NoChange as NoChange
from ._forecast.model import FittedModel as FittedModel
from ._forecast.model import Model as Model
from ._forecast.pairwise import PairwiseTests as PairwiseTests
from ._forecast.result import Backtest as Backtest
__all__ = ['AR', 'ARFIMA', 'ETS', 'FI', 'HAR', 'Backtest', 'FittedModel', 'Forecast', 'Mean', 'Model', 'NoChange', 'PairwiseTests', 'backtest', 'har_rv', 'har_rv_tcj', 'har_rv_tcj_l', 'harq']
_T0 = TypeVar("_T0", bound=Data)
@overload
def backtest(y: _Panel, models: Mapping[str, Any], window: int=180, horizons: int | Sequence[int]=1, *, expanding: bool=False, start: Any=None, exog: Several=None, target: Literal['value', 'average', 'log-monthly'] | None=None, loss: Loss='mse', within_range: bool=False, progress: bool | None=None, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> _PanelResult: ...
@overload
def backtest(y: _T0, models: Mapping[str, Any], window: int=180, horizons: int | Sequence[int]=1, *, expanding: bool=False, start: Any=None, exog: Several=None, target: Literal['value', 'average', 'log-monthly'] | None=None, loss: Loss='mse', within_range: bool=False, progress: bool | None=None, axis: int | None=None, nan_policy: NanPolicy='raise', workers: int=1) -> Backtest: ...
