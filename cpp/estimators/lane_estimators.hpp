// The two estimators that cost little beyond their periodogram, with one series per lane.
#pragma once

#include "estimators/estimator.hpp"

namespace lmcore {

std::unique_ptr<BlockKernel> local_whittle_kernel(size_t n, const std::vector<size_t>& bandwidths,
                                                  Interval bounds, const EstimateTable& table,
                                                  bool single);

// The log-periodogram regression of Geweke and Porter-Hudak (1983). Its objective is the mean
// squared residual.
Method gph_method(size_t n, std::vector<size_t> bandwidths);

}  // namespace lmcore
