// Real convolutions of length 2N by a complex FFT of length N.
//
// A real polynomial modulo x^(2N) + 1 is a complex one modulo x^N - i: coefficient t + N becomes
// the imaginary part of coefficient t. Terms that pass 2N wrap around with their sign changed.
#pragma once

#include "fft/row_fft.hpp"
#include "runtime/cache.hpp"
#include "series/centred.hpp"

namespace lmcore {

// The N for which products of up to `terms` coefficients do not wrap around.
inline size_t right_angle_size(size_t terms) { return RowFft::good_size(ceil_div(terms, 2)); }

inline std::shared_ptr<const RowFft> right_angle_fft(size_t terms) {
  return cached<RowFft>(right_angle_size(terms), 0.25);
}

inline void fold(const RowFft& fft, const Centred series, CVec* __restrict row) {
  const size_t half = fft.size();
  for (size_t t = 0; t < half; t += kLanes, ++row) {
    row->re = t < series.size ? series.at(t) : Vec{};
    row->im = t + half < series.size ? series.at(t + half) : Vec{};
  }
}

// The first `size` coefficients, times `factor`.
inline void unfold(const RowFft& fft, const CVec* __restrict row, double factor, size_t size,
                   double* __restrict output) {
  const size_t half = fft.size();
  for (size_t t = 0; t < size; t += kLanes) {
    const Vec value = t < half ? row[t / kLanes].re : row[(t - half) / kLanes].im;
    store_within(output, t, size, value * factor);
  }
}

}  // namespace lmcore
