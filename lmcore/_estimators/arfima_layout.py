"""From the kernel's rows to the fields of an ARFIMA fit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core import backend
from .._core.types import Floats
from .._input.batch import ArrayBatch
from .._input.status import Status
from .arfima_result import ArfimaMode
from .design import Estimates, Shaper, named_columns, whole_numbers
from .regressors import RegressionData
from .settings import Bounds, OrderRange, numbered

_SMALLEST = np.finfo(np.float64).smallest_normal
_MOST_MODES = backend.kernels.most_modes


@dataclass
class Layout:
    """Where the kernel puts its details; see cpp/arma/arfima_model.hpp."""

    batch: ArrayBatch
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

    def fields(self, found: Estimates, shape: Shaper) -> dict[str, Any]:
        """Give the result's own fields."""
        batch, size, counted = self.batch, self.size, self.counted
        lost = (found.details[:, 3] < _SMALLEST) | (found.details[:, 3] == np.inf)
        found.status[lost], found.numbers[lost] = Status.OUT_OF_RANGE, np.nan
        found.at_bound[lost] = found.converged[lost] = False
        found.rivals[lost] = np.nan
        p, q, mean, sigma2 = found.details[:, :4].T.copy()
        ends = np.cumsum(
            [4, size - 1, size**2, size**2, _MOST_MODES * (size + 1), *[len(self.regressors)] * 2]
        )
        _, coefficients, plain, robust, modes, beta, beta_se, residuals = np.split(
            found.details, ends, axis=1
        )

        kept_p, kept_q = self.ar.highest, self.ma.highest
        if not batch.shape and found.status[0] == Status.OK:
            kept_p, kept_q = int(p[0]), int(q[0])
        kept = np.r_[: 1 + kept_p, 1 + self.ar.highest + np.arange(kept_q)]
        coefficients = coefficients[:, kept[1:] - 1]
        plain, robust = (
            part.reshape(-1, size, size)[:, kept][:, :, kept] for part in (plain, robust)
        )
        errors, robust_errors = (np.sqrt(np.diagonal(part, 0, 1, 2)) for part in (plain, robust))

        def arrays(**parts: Floats) -> dict[str, Floats]:
            return {
                name: part.reshape(*batch.shape, *part.shape[1:]) for name, part in parts.items()
            }

        diff = int(self.data.exact[2])
        deviance = (batch.n - diff) * (found.numbers[:, 2] + math.log(2 * math.pi) + 1)
        local_maxima = [
            ArfimaMode(
                shape(mode[:, 1].copy()),
                **arrays(ar=mode[:, 1 + kept[1 : 1 + kept_p]], ma=mode[:, 1 + kept[1 + kept_p :]]),
                loglike=shape(mode[:, 0] - deviance / 2),
            )
            for mode in modes.reshape(-1, _MOST_MODES, size + 1).swapaxes(0, 1)
            if batch.shape or not np.isnan(mode[0, 0])
        ]
        names = [*numbered("ar", kept_p), *numbered("ma", kept_q)]
        return {
            "m": None,
            "parameters": named_columns(names, coefficients, shape),
            "p": shape(whole_numbers(p)) if self.ar.penalty else self.ar.highest,
            "q": shape(whole_numbers(q)) if self.ma.penalty else self.ma.highest,
            "mean": shape(mean),
            "sigma2": shape(sigma2),
            "residuals": batch.along_time(residuals) if self.residuals else None,
            "robust_se": shape(robust_errors[:, 0]),
            "loglikelihood": shape(-deviance / 2),
            "aic": shape(deviance + 2 * (counted + p + q)),
            "bic": shape(deviance + math.log(batch.n - diff) * (counted + p + q)),
            "likelihood": self.likelihood,
            "diff": diff,
            "regressors": self.regressors,
            "_modes": tuple(local_maxima),
            "_data": self.data.snapshot() if self.residuals else None,
            **arrays(
                beta=beta,
                beta_se=beta_se,
                ar=coefficients[:, :kept_p],
                ma=coefficients[:, kept_p:],
                covariance=plain,
                robust_covariance=robust,
                ar_se=errors[:, 1 : 1 + kept_p],
                ma_se=errors[:, 1 + kept_p :],
                ar_robust_se=robust_errors[:, 1 : 1 + kept_p],
                ma_robust_se=robust_errors[:, 1 + kept_p :],
            ),
        }
