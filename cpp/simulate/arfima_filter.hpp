#pragma once

#include <vector>

#include "series/source.hpp"

namespace lmcore {

struct ArfimaFilter {
  double d = 0;
  std::vector<double> ar, ma;  // 1 - ar[0] L - ..., 1 + ma[0] L + ...
  double sigma = 1;
  // Whether the fractional part starts in its stationary state (|d| < 1/2) or from zeros.
  bool stationary = false;
  size_t burn_in = 0;  // leading outputs to drop
  bool fast = false;   // half the recursions, and an error of about 1e-6
};

// The innovations passed through the filter, one series per lane.
SourcePtr filtered_source(SourcePtr innovations, ArfimaFilter filter);

}  // namespace lmcore
