// The memory and autocorrelation consistent variance of Robinson (2005), one series per lane.
// Formulas: Kruse, Leschinski and Will (2017), section 4.1.
#pragma once

#include "numerics/power_law.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {

// Estimates the variance of n^(1/2 - d) times the mean, for |d| < 1/2.
inline Vec mac_variance(PowerLaw& power_law, const Vec* ordinates, size_t m, size_t n, Vec d) {
  const Vec* powers = power_law(2 * d, m);
  Vec sums[4] = {};
  size_t j = 0;
  for (; j + 4 <= m; j += 4) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) sums[k] += ordinates[j + k] * powers[j + k];
  }
  for (; j < m; ++j) sums[0] += ordinates[j] * powers[j];
  const Vec level = ((sums[0] + sums[1]) + (sums[2] + sums[3])) / double(m) *
                    exp(2 * d * std::log(2 * kPi / double(n)));
  return level * (2 * kPi) * gamma(1 - 2 * d) * sinc(d) / (1 + 2 * d);
}

}  // namespace lmcore
