// The prediction of how two losses will compare over the dates to come, after Mueller and Watson
// (2016).
#pragma once

#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

size_t outlook_blocks(size_t n, size_t horizon);

// One element per pair in each. Of the two medians, one is NaN: losses that can be negative have a
// difference, and the others a ratio. `series` has a row of two series of block means, from which
// the prediction follows; the second is NaN if there is only one.
struct OutlookOutput {
  double *probability, *ratio, *difference, *series;
  Status* status;
};

// The future has `ahead` dates.
void outlooks(const Source& pairs, size_t horizon, size_t ahead, size_t workers,
              const OutlookOutput& output);

// A quantile of the log ratio, or of the difference, for each row of series. `share` is the length
// of the future over that of the sample.
void outlook_quantiles(const double* series, size_t count, size_t blocks, double share,
                       double probability, double* output);

}  // namespace lmcore
