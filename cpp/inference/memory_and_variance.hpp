// One pass over a batch that estimates whichever of the memory and the variance of the mean are
// asked for. They share the centring and the periodogram, and a block never leaves the cache.
#pragma once

#include <optional>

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

struct AnalysisOptions {
  // The memory is estimated, or given for each series, or not needed.
  std::optional<WhittleOptions> whittle;
  const double* given_d = nullptr;
  // The variance comes from MAC with this many frequencies, or from a kernel, or is not needed.
  size_t mac_m = 0;
  double mac_d_limit = 0;  // MAC clips d to plus or minus this, and takes no d as zero
  std::optional<KernelOptions> kernel;
  bool allow_negative = false;
  // If set, the bands of the low-frequency test at this horizon take the place of a variance. The
  // standard error is then the root of their sum.
  size_t horizon = 0;
  // If set, its results take the place of the shares.
  std::optional<OwnStatistic> own = {};
  // If set, one band of so many cosine transforms takes the place of those of a horizon.
  size_t cosines = 0;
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
