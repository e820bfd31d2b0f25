// The forecasting methods of Hassler and Pohle (2022), section 5.
#pragma once

#include "estimator.hpp"
#include "forecaster.hpp"
#include "order_range.hpp"

namespace lmcore {

// Settings that depend on the length of the window: element k is for the length `shortest` + k.
struct ByLength {
  size_t shortest;
  std::vector<OrderRange> orders;
  std::vector<Method> estimators;  // of d; none if it is fixed
};

// Parameters: d, whether it is on a bound, the mean, sigma, p and the AR coefficients.
ForecastModel fractional_model(double d, ByLength settings);

// Parameters: the intercept, sigma, p and the AR coefficients.
ForecastModel autoregressive_model(ByLength settings);

// The mean of the window, or with `last` its last value. Parameters: that value, and sigma.
ForecastModel flat_model(bool last);

}  // namespace lmcore
