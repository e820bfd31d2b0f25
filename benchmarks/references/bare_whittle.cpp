// Local Whittle straight from the kernel, in this process's instruction set.
#include "distributions/student_tail.cpp"
#include "estimators/local_whittle.cpp"
#include "fft/lane_fft.cpp"
#include "fft/real_dft.cpp"
#include "fft/row_fft.cpp"
#include "inference/low_frequency_models.cpp"
#include "inference/memory_and_variance.cpp"
#include "numerics/power_law.cpp"
#include "runtime/cache.cpp"
#include "runtime/parallel.cpp"
#include "series/centred.cpp"
#include "series/source.cpp"
#include "spectral/autocovariance.cpp"
#include "spectral/cosine_bands.cpp"
#include "spectral/periodogram.cpp"
#include "variance/bartlett.cpp"
#include "variance/lag_window.cpp"
#include "variance/long_run_variance.cpp"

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
