// The autoregressive forecasting methods of Hassler and Pohle (2022), section 5.
#pragma once

#include "estimators/estimator.hpp"
#include "forecast/forecaster.hpp"
#include "runtime/order_range.hpp"

namespace lmcore {

struct LinearSettings {
  bool in_lanes;  // take a window in each lane, not one at a time
  // Element k of these is for windows of the length `shortest` + k.
  size_t shortest;
  std::vector<OrderRange> orders;
  std::vector<Method> estimators;  // of d; none if it is fixed
};

// Parameters: d, whether it is on a bound, the mean, sigma, p and the AR coefficients.
ForecastModel fractional_model(double d, LinearSettings settings);

// Parameters: the intercept, sigma, p and the AR coefficients.
ForecastModel autoregressive_model(LinearSettings settings);

}  // namespace lmcore
