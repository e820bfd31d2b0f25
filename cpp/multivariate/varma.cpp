#include "multivariate/varma.hpp"

#include "runtime/parallel.hpp"
#include "simd/simd.hpp"

namespace lmcore {

void varma_filter(const Varma& filter, size_t count, size_t n, size_t workers, double* values) {
  const size_t q = filter.series;
  const BlockTask task = [&](size_t system, size_t) {
    double* x = values + system * q * n;
    const auto add_lags = [&](const std::vector<double>& matrices, size_t t) {
      poll_interrupt_at(t * q);
      for (size_t lag = 1; lag <= std::min(t, matrices.size() / (q * q)); ++lag) {
        const double* entry = &matrices[(lag - 1) * q * q];
        for (size_t a = 0; a < q; ++a) {
          double sum = 0;
          for (size_t b = 0; b < q; ++b) sum += *entry++ * x[b * n + t - lag];
          x[a * n + t] += sum;
        }
      }
    };
    // Backwards, so that the lags are still those of the input.
    for (size_t t = n; t-- > 0 && !filter.ma.empty();) add_lags(filter.ma, t);
    for (size_t t = 0; t < n && !filter.ar.empty(); ++t) add_lags(filter.ar, t);
  };
  for_each_block({count, 1, q * n}, workers, [&] { return task; });
}

}  // namespace lmcore
