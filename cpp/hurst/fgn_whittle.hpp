// Whittle's estimator of the Hurst exponent, with the exact spectrum of fractional Gaussian noise.
#pragma once

#include "numerics/minimise.hpp"
#include "series/series_task.hpp"

namespace lmcore {

inline constexpr Interval kHurstRange = {0.01, 0.99};

// Columns: H and its standard error.
Task fgn_whittle_task(size_t n);

}  // namespace lmcore
