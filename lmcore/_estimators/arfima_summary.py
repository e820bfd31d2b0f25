"""The tables of an ARFIMA fit."""

from typing import Any

import numpy as np

from .._core.arguments import at_most, integer
from .._distributions.null import Student
from .._output.table import Table, tidy
from .._spectral.second_order import autocovariance
from .result import normal_interval

_LIKELIHOODS = {
    "css": "the conditional sum of squares",
    "ml": "exact maximum likelihood",
    "reml": "restricted maximum likelihood",
    "mpl": "the modified profile likelihood",
}


def residual_checks(fit: Any, lags: Any) -> Table:
    """Give `ArfimaFit.checks`."""
    from scipy.special import chdtrc

    _require_one(fit)
    if fit.status:
        raise ValueError("The fit has failed, so it has no residuals to check; see status.")
    if fit.residuals is None:
        raise ValueError("The checks need the residuals. Fit again, with residuals=True.")
    e = np.asarray(fit.residuals)
    e = e[np.argmax(e[:3] != 0) :] / np.sqrt(fit.sigma2)
    n, fitted = e.size, fit.p + fit.q + int(fit.se != 0)
    count = (
        min(max(min(20, n // 5), fitted + 1), n - 1)
        if lags is None
        else integer("lags", lags, fitted + 1)
    )
    at_most("lags", count, n - 1, n)

    def ljung_box(x: Any) -> float:
        gamma = autocovariance(x, count)
        return float(
            n * (n + 2) * np.sum((gamma[1:] / gamma[0]) ** 2 / (n - np.arange(1, count + 1)))
        )

    z = (e - e.mean()) / e.std()
    with np.errstate(invalid="ignore"):
        tests = {
            "Ljung-Box": (ljung_box(e), count - fitted),
            "Ljung-Box of squares": (ljung_box(e**2), count),
            "Jarque-Bera": (n * (np.mean(z**3) ** 2 / 6 + (np.mean(z**4) - 3) ** 2 / 24), 2),
        }
    records = [
        {"test": name, "statistic": statistic, "df": df, "pvalue": chdtrc(df, statistic)}
        for name, (statistic, df) in tests.items()
    ]
    return tidy(records, f"Residual checks, with {count} lags")


def summary_table(fit: Any, confidence_level: float) -> Table:
    """Give `ArfimaFit.summary`."""
    _require_one(fit)
    rows = list(zip(fit.regressors, fit.beta, fit.beta_se, strict=True)) if fit.regressors else []
    rows.append(("d", fit.d, fit.se))
    for stem, values, errors in (("ar", fit.ar, fit.ar_se), ("ma", fit.ma, fit.ma_se)):
        rows += [(f"{stem}.L{k + 1}", values[k], errors[k]) for k in range(values.size)]
    records = []
    for name, value, error in rows:
        se = error if 0 < error < np.inf else np.nan
        low, high = normal_interval(value, se, confidence_level)
        record = {"parameter": name, "coef": value, "std err": se, "z": value / se}
        records.append(
            record | {"P>|z|": 2 * Student().sf(abs(value / se)), "low": low, "high": high}
        )
    records.append({"parameter": "sigma2", "coef": fit.sigma2})
    notes = [f"Log-likelihood {fit.loglike:.3f}, AIC {fit.aic:.3f}, BIC {fit.bic:.3f}."]
    if fit.at_bound:
        notes.append("The estimate lies on a bound, where the usual standard errors do not hold.")
    if fit.d >= 0.5:
        notes.append("With d of 1/2 or more the series is not stationary, and has no mean.")
    notes += [
        f"Another maximum has d = {mode.d:.3f}, and a log-likelihood of {mode.loglike:.3f}."
        for mode in fit.modes[1:]
    ]
    if fit.residuals is not None and not fit.status:
        notes += [
            f"{row['test']}: {row['statistic']:.2f}, p = {row['pvalue']:.3f}."
            for row in fit.checks()
        ]
    title = f"ARFIMA({fit.p}, d, {fit.q}) by {_LIKELIHOODS[fit.likelihood]}, n = {fit.n}"
    return tidy(records, f"{title}; {100 * confidence_level:g}% intervals", "\n".join(notes))


def _require_one(fit: Any) -> None:
    if np.ndim(fit.d):
        raise ValueError("This table is for one series, and the fit is of a batch. Use take(k).")
