// An outcome and two forecasts with memory: Kruse, Leschinski and Will (2017), section 5.
#pragma once

#include <string>

#include "series/source.hpp"

namespace lmcore {

// One series of equation (11): mean + a / sd(a), where a = own + loading common.
struct Ingredients {
  SourcePtr own;
  double loading, mean;
};

struct ForecastPairs {
  std::array<Ingredients, 3> series;  // the outcome, then the forecasts
  SourcePtr common;                   // may be null
  bool volatility;                    // whether exp(a / 2) replaces a
};

// The three series end to end, as one of thrice the length.
SourcePtr forecast_pair_source(ForecastPairs pairs);

// The two forecasts' losses end to end, the first times a factor. QLIKE counts from a perfect
// forecast.
SourcePtr loss_pair_source(ForecastPairs pairs, std::string loss, double factor);

// z - centre + deviations sd(z) for their loss differential z: equation (12).
SourcePtr shifted_differential_source(ForecastPairs pairs, std::string loss, double centre,
                                      double deviations);

}  // namespace lmcore
