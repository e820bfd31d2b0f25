// (1 - L)^d with zeros before the sample.
#pragma once

#include "fft/right_angle.hpp"
#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

// Each whole order costs a pass over the data, and by 1030 the weights themselves overflow.
inline constexpr int kHighestFilterOrder = 1000;

// A whole order; a negative one gives partial sums. `output` may be `input`.
void whole_difference(const double* input, size_t n, int order, double* output);

// The first n weights, times `factor`.
void filter_weights(double d, size_t n, double factor, double* weights);

// The transform of the first n weights, scaled for RowFft::convolve. `weights` is scratch space.
void filter_spectrum(const RowFft& fft, size_t n, double d, double* weights, CVec* spectrum);

// Filters one series at a time.
class FractionalFilter {
 public:
  // `recurring` says that later calls are likely to ask for the same d, which is then cached.
  FractionalFilter(size_t n, bool recurring) : n_(n), recurring_(recurring) {}

  // `output` may be `input`.
  void operator()(const double* input, double d, double* output);

 private:
  struct Spectrum;

  void convolve(const double* input, double fraction, double* output);

  size_t n_;
  bool recurring_;
  double fraction_ = kNaN;  // that of the spectrum at hand
  std::shared_ptr<const RowFft> fft_;
  std::shared_ptr<const Spectrum> shared_spectrum_;
  Buffer<CVec> own_spectrum_, row_;
  Buffer<double> weights_;
};

// `d` holds one order, or one for each series.
std::unique_ptr<BlockKernel> fracdiff_kernel(size_t n, const double* d, bool one_per_series,
                                             double* output, Status* status);
void fracdiff(const Source& source, const double* d, bool one_per_series, size_t workers,
              double* output, Status* status);

}  // namespace lmcore
