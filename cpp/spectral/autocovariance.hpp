#pragma once

#include "fft/right_angle.hpp"
#include "series/source.hpp"

namespace lmcore {

// The sums of u[t] u[t - lag], in working units.
class LaggedProducts {
 public:
  // Up to here, direct sums beat an FFT.
  static constexpr size_t kMostDirectLags = 31;

  // Lags 0..max_lag, for max_lag < series.size. Valid until the next call.
  const double* operator()(const Centred& series, size_t max_lag);

 private:
  void sum_directly(const Centred series, size_t max_lag, double* sums);

  std::shared_ptr<const RowFft> fft_;
  Buffer<CVec> spectrum_;
  Buffer<double> padded_, sums_;
};

// Writes max_lag + 1 autocovariances per series, with the divisor n.
void autocovariance(const Source& source, size_t max_lag, size_t workers, double* output,
                    Status* status);

}  // namespace lmcore
