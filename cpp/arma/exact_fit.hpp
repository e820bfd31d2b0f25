// Fits a regression with ARFIMA errors by an exact likelihood, and forecasts from it.
#pragma once

#include "arma/arfima_fit.hpp"
#include "arma/arfima_regression.hpp"
#include "series/series_task.hpp"

namespace lmcore {

// Each source holds one series for all, or one for each.
using Regressors = std::vector<SourcePtr>;

// The details are those of ArfimaLayout. The objective is minus twice the log-likelihood over the
// number of observations, less 1 + log 2 pi.
Method exact_arfima_method(size_t n, ArfimaOptions options, RegressionOptions regression,
                           Regressors regressors);

// A row of `parameters` has sigma, d, p AR and q MA coefficients. The regressors go on for `ahead`
// steps. The task gives so many forecasts, and then their standard errors.
Task arfima_forecast_task(size_t n, size_t ahead, size_t p, size_t q,
                          std::vector<double> parameters, RegressionOptions regression,
                          Regressors regressors);

}  // namespace lmcore
