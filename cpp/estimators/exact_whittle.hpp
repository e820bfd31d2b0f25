// Exact local Whittle (Shimotsu and Phillips 2005) and its two-step form (Shimotsu 2010).
#pragma once

#include "estimators/estimator.hpp"

namespace lmcore {

// What is subtracted first. The first observation is then dropped too.
enum class Level { kNone, kMean, kFirst };

Method exact_whittle_method(size_t n, std::vector<size_t> bandwidths, Interval bounds, Level level);

// `trend` is the degree of the polynomial removed.
Method two_step_method(size_t n, std::vector<size_t> bandwidths, Interval bounds, size_t trend);

}  // namespace lmcore
