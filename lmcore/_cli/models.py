"""The commands fit and forecast."""

from argparse import Namespace
from typing import Any

import numpy as np

from .. import fit_arfima, plot
from .._core.types import Floats
from .._estimators.arfima_result import ArfimaFit
from .._files.series import Columns
from .._output.table import tidy
from .analyses import analysed, transformed
from .output import Output

_HISTORY_SHOWN = 120


def order(text: str) -> int | str:
    """Read --p or --q."""
    return text.lower() if text.lower() in ("aic", "bic") else int(text)


def run_fit(options: Namespace) -> Output:
    """Fit ARFIMA to one column."""
    if options.exog and options.column is None:
        raise ValueError("--exog needs --column, to say which column is explained.")
    return analysed(options, options.column and [options.column, *options.exog], _fit)


def run_forecast(options: Namespace) -> Output:
    """Forecast one column."""
    return analysed(options, options.column and [options.column], _forecast)


def _fitted(options: Namespace, columns: Columns) -> tuple[Floats, ArfimaFit, dict[str, Any]]:
    x, (name, *regressors) = transformed(options, columns), columns.names
    exog = {
        key: values[-x.size :] for key, values in zip(regressors, columns.values[1:], strict=True)
    }
    # In a short series, the orders that a criterion tries are few.
    most = min(2, max((x.size - len(exog) - 3) // 3, 0))
    # A criterion for one order serves the other too, unless that is given.
    criterion: Any = next((k for k in (options.p, options.q) if isinstance(k, str)), "bic")
    p, q = (criterion if k is None else k for k in (options.p, options.q))
    try:
        fit = fit_arfima(x, p, q, options.method, exog, trend=options.trend, max_p=most, max_q=most)
    except ValueError as error:
        raise ValueError(f"With {name!r} as x: {error}") from None
    data = {"column": name, "method": fit.likelihood, "coefficients": list(fit.summary())}
    data |= {
        key: getattr(fit, key)
        for key in ("n", "p", "q", "d", "se", "sigma2", "loglike", "aic", "bic")
    }
    return (
        x,
        fit,
        data | {"modes": [mode._asdict() for mode in fit.modes], "checks": list(fit.checks())},
    )


def _fit(options: Namespace, columns: Columns) -> Output:
    _, fit, data = _fitted(options, columns)

    def draw(figure: Any) -> None:
        figure.figure.set_size_inches(11, 4)
        first, second = figure.subplots(1, 2)
        first.plot(fit.residuals, linewidth=0.7)
        first.set(xlabel="time", ylabel="residual")
        plot.autocorrelations(fit.residuals, ax=second)

    return Output(str(fit.summary()), data, draw)


def _forecast(options: Namespace, columns: Columns) -> Output:
    x, fit, data = _fitted(options, columns)
    ahead = fit.forecast(options.horizon, options.confidence)
    fields = {"forecast": ahead.mean, "se": ahead.se, "lower": ahead.lower, "upper": ahead.upper}
    subject = (
        f"{'the change in ' * options.diff}{'the logarithm of ' * options.log}{data['column']}"
    )
    table = tidy(
        [
            {"step": k + 1} | {key: x[k] for key, x in fields.items()}
            for k in np.arange(options.horizon)
        ],
        f"Forecasts of {subject} by ARFIMA({fit.p}, {fit.d:.3f}, {fit.q}), with "
        f"{100 * options.confidence:g}% intervals",
    )
    data |= {"of": subject, "confidence": options.confidence, "forecasts": list(table)}
    return Output(
        str(table),
        data,
        lambda figure: plot.forecast(ahead, x[-_HISTORY_SHOWN:], ax=figure.subplots()),
    )
