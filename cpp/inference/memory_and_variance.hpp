// One pass over a batch that estimates whichever of the memory and the variance of the mean are
// asked for. They share the centring and the periodogram, and a block never leaves the cache.
#pragma once

#include <limits>
#include <optional>
#include <variant>

#include "variance/long_run_variance.hpp"

namespace lmcore {

struct WhittleOptions {
  size_t m;
  double lower, upper;

  bool operator==(const WhittleOptions& other) const {
    return m == other.m && lower == other.lower && upper == other.upper;
  }
};

// A user's function of one series, its first m ordinates and d. It writes its results, and returns
// zero if it succeeds.
struct OwnStatistic {
  using Function = int (*)(const double* x, size_t n, const double* ordinates, size_t m, double d,
                           double* results);
  Function function;
  size_t m, columns;
};

// MAC with m frequencies. It takes no d as zero.
struct Mac {
  size_t m;
};

struct KernelVariance {
  KernelOptions kernel;
  bool allow_negative = false;
};

// The sum of so many squared cosine transforms. The standard error is its root.
struct CosineSum {
  size_t count;
};

// The same, in the bands of the low-frequency test at a horizon.
struct LowFrequencyBands {
  size_t horizon;
};

using Variance = std::variant<std::monostate, Mac, KernelVariance, CosineSum, LowFrequencyBands>;

struct AnalysisOptions {
  // The memory is estimated, or given for each series, or the same for all, or not needed.
  std::optional<WhittleOptions> whittle;
  const double* given_d = nullptr;
  double known_d = kNaN;
  // A d beyond plus or minus this is clipped, and counts as on a bound.
  double d_limit = std::numeric_limits<double>::infinity();
  Variance variance = {};
  // Whether a variance that overflows or underflows fails. Tests need only its root, which does
  // not.
  bool variance_in_range = false;
  std::optional<OwnStatistic> own = {};

  template <class Kind>
  const Kind* by() const {
    return std::get_if<Kind>(&variance);
  }
};

// The edges of the bands that the options ask for; none if they ask for none.
std::vector<size_t> cosine_edges(const AnalysisOptions& options, size_t n);

// One element per series in each. Whatever is not asked for, or has failed, is NaN.
struct AnalysisOutput {
  double *mean, *d, *objective, *variance, *bandwidth;
  double* standard_error;  // of the mean, from the absolute value of the variance
  bool* at_bound;
  Status* status;
  double* shares = nullptr;  // of the bands in their sum, a row for each series
  double* unclipped_d = nullptr;
  double* own = nullptr;  // the results of a user's function, a row for each series
};

struct AnalysisRequest {
  AnalysisOptions options;
  AnalysisOutput output;
};

// Requests with the same options for local Whittle share one estimate. `single` says that no block
// will hold more than one series.
std::unique_ptr<BlockKernel> analysis_kernel(size_t n, const std::vector<AnalysisRequest>& requests,
                                             bool single);

void analyse(const Source& source, const std::vector<AnalysisRequest>& requests, bool single,
             size_t workers);

// The same, but the bits of a result do not depend on the other requests, so a study can grow.
void analyse_steadily(const Source& source, const std::vector<AnalysisRequest>& requests,
                      size_t workers);

// The mean over its standard error by a kernel: the statistic whose distribution is fixed-b.
void studentised_means(const Source& source, const KernelOptions& kernel, size_t workers,
                       double* output);

}  // namespace lmcore
