// Exact forecasts from an ARFIMA model with a mean, fitted by the restricted likelihood.
#pragma once

#include "arma/arfima_fit.hpp"
#include "forecast/forecaster.hpp"

namespace lmcore {

// Parameters: sigma, d, whether that is at a bound, and the details of ArfimaLayout up to the last
// coefficient.
ForecastModel arfima_model(ArfimaOptions options);

}  // namespace lmcore
