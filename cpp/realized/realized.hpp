// Realized measures of one day's variation, and the C-Tz test for jumps (Corsi, Pirino and Reno
// 2010).
#pragma once

#include <vector>

#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

struct ThresholdOptions {
  double threshold;        // c: a return beyond this many local standard deviations is suspect
  double local_threshold;  // the same, while the local variance is estimated
  size_t reach;            // L: how many returns to each side enter the local variance
  bool skip_zeros;
  bool small_sample;  // the test allows for the products that its sums lack at the start
};

enum RealizedColumn : size_t {
  kRealizedVariance,
  kBipower,
  kThresholdBipower,
  kJumpStatistic,
  kReturnCount,
  kRealizedColumns
};
inline constexpr std::array kRealizedColumnNames = {"variance", "bipower", "threshold_bipower",
                                                    "statistic", "count"};

// One day in each series. A day that is too short or has no variation gets its sums, but no test.
void realized_measures(const Source& days, const ThresholdOptions& options, size_t workers,
                       double* output, Status* status);

// The same for days of any lengths: day k holds the returns from starts[k] up to starts[k + 1].
void realized_measures(const double* returns, const std::vector<size_t>& starts,
                       const ThresholdOptions& options, size_t workers, double* output,
                       Status* status);

}  // namespace lmcore
