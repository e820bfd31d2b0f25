"""The choices of options that several functions have, for type checkers.

A test holds each `Literal` in a public signature to the choices that the function accepts.
"""

from typing import Literal, TypeAlias

Alternative: TypeAlias = Literal["two-sided", "greater", "less"]
BandwidthRule: TypeAlias = Literal["andrews", "nw94", "nw94-integer"]
BlockKind: TypeAlias = Literal["stationary", "circular", "moving"]
Criterion: TypeAlias = Literal["aic", "bic"]
# Those that take a sequence of bandwidths, and then all.
LocalEstimatorName: TypeAlias = Literal[
    "exact-local-whittle", "gph", "hou-perron", "local-polynomial-whittle", "local-whittle", "lpwn",
    "trimmed-gph", "two-step-local-whittle",
]  # fmt: skip
EstimatorName: TypeAlias = Literal[
    LocalEstimatorName,
    "adaptive-local-polynomial-whittle",
    "fit-arfima",
    "global-whittle",
    "whittle",
]
KernelName: TypeAlias = Literal[
    "rectangular", "truncated", "bartlett", "parzen", "qs", "quadratic-spectral", "tukey-hanning",
    "mqs", "daniell", "bohman", "trapezoid", "trapezoid-quarter",
]  # fmt: skip
LagRule: TypeAlias = Literal["andrews", "hobijn"]
KernelLoss: TypeAlias = Literal["mse", "mae", "qlike"]
LossName: TypeAlias = Literal["mse", "mae", "qlike", "brier", "log-score", "mape", "mspe", "smape"]
LossFamily: TypeAlias = Literal["pinball", "patton"]
MeanTestMethod: TypeAlias = Literal[
    "dm", "hln", "hac", "fixed-b", "mac", "efb", "efb-calibrated", "low-frequency", "ewc", "fixed-m"
]
PrewhiteningName: TypeAlias = Literal["qu", "kruse", "extended", "random-coefficient"]
SetMethod: TypeAlias = Literal["low-frequency", "bootstrap"]
