"""From the kernel's rows to the fields of an ARFIMA fit."""

import math
from dataclasses import dataclass

import numpy as np

from .._core import backend
from .._core.types import Columns
from .._input.status import Status
from .arfima_result import ArfimaMode
from .design import named_columns, whole_numbers
from .regressors import RegressionData
from .settings import Bounds, OrderRange, numbered

_SMALLEST = np.finfo(np.float64).smallest_normal
_FAILED = {"f": np.nan, "b": False}
_MOST_MODES = backend.kernels.most_modes


@dataclass
class Layout:
    """Where the kernel puts its details; see cpp/arma/arfima_model.hpp."""

    ar: OrderRange
    ma: OrderRange
    residuals: bool
    likelihood: str
    data: RegressionData
    counted: int  # the estimated parameters that are not ARMA coefficients

    @property
    def regressors(self) -> tuple[str, ...]:
        """The names of the coefficients that are estimated with the likelihood."""
        _, constant, differenced = self.data.exact
        first = ("drift" if differenced else "const",) * (constant and self.likelihood != "css")
        return (*first, *self.data.regressors)

    @property
    def size(self) -> int:
        """The number of d and the coefficients."""
        return 1 + self.ar.highest + self.ma.highest

    @property
    def names(self) -> dict[str, Bounds]:
        """The ARMA coefficients."""
        return numbered("ar", self.ar.highest) | numbered("ma", self.ma.highest)

    def fields(self, found: Columns) -> Columns:
        """Give the result's own fields."""
        details, size, p_most = found["details"], self.size, self.ar.highest
        if (lost := (details[:, 3] < _SMALLEST) | (details[:, 3] == np.inf)).any():
            for name, column in found.items():
                column[lost] = (
                    Status.OUT_OF_RANGE if name == "status" else _FAILED[column.dtype.kind]
                )
        p, q, mean, sigma2 = details[:, :4].T.copy()
        ends = np.cumsum(
            [4, size - 1, size**2, size**2, _MOST_MODES * (size + 1), *[len(self.regressors)] * 2]
        )
        _, coefficients, plain, robust, modes, beta, beta_se, residuals = np.split(
            details, ends, axis=1
        )
        plain, robust = (part.reshape(-1, size, size).copy() for part in (plain, robust))
        errors, robust_errors = (np.sqrt(np.diagonal(part, 0, 1, 2)) for part in (plain, robust))
        diff = int(self.data.exact[2])
        n, counted = self.data.x.n - diff, self.counted + p + q
        deviance = n * (found["objective"] + math.log(2 * math.pi) + 1)
        local_maxima = [
            ArfimaMode(x[:, 1], x[:, 2 : 2 + p_most], x[:, 2 + p_most :], x[:, 0] - deviance / 2)
            for x in modes.reshape(-1, _MOST_MODES, size + 1).swapaxes(0, 1).copy()
        ]
        return {
            "m": None,
            "parameters": named_columns(self.names, coefficients),
            "p": whole_numbers(p) if self.ar.penalty else p_most,
            "q": whole_numbers(q) if self.ma.penalty else self.ma.highest,
            "mean": mean,
            "sigma2": sigma2,
            "residuals": residuals if self.residuals else None,
            "robust_se": robust_errors[:, 0],
            "loglikelihood": -deviance / 2,
            "aic": deviance + 2 * counted,
            "bic": deviance + math.log(n) * counted,
            "likelihood": self.likelihood,
            "diff": diff,
            "regressors": self.regressors,
            "_modes": tuple(local_maxima),
            "_data": self.data.snapshot() if self.residuals else None,
            "beta": beta,
            "beta_se": beta_se,
            "ar": coefficients[:, :p_most].copy(),
            "ma": coefficients[:, p_most:].copy(),
            "covariance": plain,
            "robust_covariance": robust,
            "ar_se": errors[:, 1 : 1 + p_most],
            "ma_se": errors[:, 1 + p_most :],
            "ar_robust_se": robust_errors[:, 1 : 1 + p_most],
            "ma_robust_se": robust_errors[:, 1 + p_most :],
        }
