// Multivariate local Whittle estimation (Shimotsu 2007), alone or jointly with a cointegrating
// vector.
#pragma once

#include "numerics/minimise.hpp"
#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

struct SystemOptions {
  size_t series, m;
  Interval bounds;
  bool joint;    // the first series is replaced by its error, x_1 less beta' the others
  size_t first;  // the frequency from which the MLWS statistic looks

  // d, and then beta.
  size_t parameters() const { return joint ? 2 * series - 1 : series; }
  // The objective, whether a d is at a bound, whether it converged, the MLWS statistic; the
  // parameters; their covariance matrix; and the correlation matrix of G.
  size_t columns() const { return 4 + parameters() * (1 + parameters()) + series * series; }
};

// The source holds the series of one system after another. The row of one that fails is NaN.
void system_whittle(const Source& source, SystemOptions options, size_t workers, double* output,
                    Status* status);

}  // namespace lmcore
