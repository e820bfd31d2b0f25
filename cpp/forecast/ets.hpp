// Non-seasonal exponential smoothing by maximum likelihood, with its form chosen by AICc.
#pragma once

#include <array>

#include "forecast/ets_likelihood.hpp"
#include "forecast/forecaster.hpp"

namespace lmcore {

enum class Trend { kNone, kAdditive, kDamped };

struct EtsOptions {
  bool additive, multiplicative;  // the errors tried
  std::vector<Trend> trends;
  std::array<double, kEtsParameters> fixed;  // NaN where estimated
};

// Parameters: whether the errors are multiplicative, the trend, the five of EtsParameter, sigma,
// the sum of squared errors and the AICc.
ForecastModel ets_model(EtsOptions options);

}  // namespace lmcore
