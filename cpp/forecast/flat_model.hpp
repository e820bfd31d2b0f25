#pragma once

#include "forecast/forecaster.hpp"

namespace lmcore {

// The mean of the window, or with `last` its last value. Parameters: that value, and sigma.
ForecastModel flat_model(bool last);

}  // namespace lmcore
