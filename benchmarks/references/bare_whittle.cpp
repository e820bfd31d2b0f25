// Local Whittle straight from the kernel, in this process's instruction set.
#include "analysis.cpp"
#include "autocovariance.cpp"
#include "bartlett.cpp"
#include "cache.cpp"
#include "centred.cpp"
#include "lag_window.cpp"
#include "lane_fft.cpp"
#include "local_whittle.cpp"
#include "long_run_variance.cpp"
#include "parallel.cpp"
#include "periodogram.cpp"
#include "power_law.cpp"
#include "real_dft.cpp"
#include "row_fft.cpp"
#include "source.cpp"

extern "C" void rolling_memory(const double* x, size_t windows, size_t n, size_t m, double* d) {
  using namespace lmcore;
  AnalysisOptions options;
  options.whittle = {m, -1, 2.2};
  double unused, found;
  bool at_bound;
  Status status;
  const AnalysisOutput output{&unused, &found,  &unused,   &unused,
                              &unused, &unused, &at_bound, &status};
  const auto kernel = analysis_kernel(n, {{options, output}}, true);
  for (size_t start = 0; start < windows; ++start) {
    kernel->process(0, 1, Rows{x + start});
    d[start] = found;
  }
}
