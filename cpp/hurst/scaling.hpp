// How a measure of fluctuation grows with the size of a block: the points of the classic estimators
// of the Hurst exponent. Series go one to a lane.
#pragma once

#include <vector>

#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

enum class Scaling { kDetrended, kRescaledRange, kAggregatedVariance, kWavelet };

inline constexpr size_t kHighestDetrending = 3;

struct ScalingOptions {
  Scaling kind;
  std::vector<size_t> sizes;   // of the blocks; for wavelets, the rising octaves
  size_t order;                // of the polynomials of DFA
  bool both_ends;              // whether DFA also counts blocks from the end
  std::vector<double> filter;  // the wavelet's low-pass filter
};

// For each series and size, writes the logarithm of F(s), of the mean R/S, of the variance of the
// block means, or of the mean squared wavelet coefficient; in the units of the data.
void scaling_points(const Source& source, const ScalingOptions& options, size_t workers,
                    double* output, Status* status);

}  // namespace lmcore
