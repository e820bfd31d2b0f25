// Estimators of the mean under long memory: Hassler and Pohle (2022), section 4.
#pragma once

#include "runtime/status.hpp"
#include "series/source.hpp"
#include "simd/jet.hpp"

namespace lmcore {

enum class MeanMethod { kArithmetic, kShimotsu, kRobinson };

// What Shimotsu (2010) puts on the first observation; the rest goes on the arithmetic mean.
inline Jet first_value_weight(double d) {
  if (d <= 0.5 || d >= 0.75) return {d > 0.5 ? 1.0 : 0.0};
  const double rate = 4 * kPi, cosine = std::cos(rate * d);
  return {(1 - cosine) / 2, rate * std::sin(rate * d) / 2, rate * rate * cosine / 2};
}

// `d` holds one value for each series, within -10 and 10 or NaN. Without `one_per_series` they
// are all the same number.
void estimate_mean(const Source& source, MeanMethod method, const double* d, bool one_per_series,
                   bool single, size_t workers, double* output, Status* status);

}  // namespace lmcore
