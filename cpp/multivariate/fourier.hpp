// w_j = (2 pi n)^(-1/2) sum_t x_t exp(i t lambda_j), for t = 1..n and j = 1..m.
#pragma once

#include "fft/real_dft.hpp"
#include "series/series_task.hpp"

namespace lmcore {

class FourierTransform {
 public:
  FourierTransform(size_t n, size_t m);

  size_t vectors() const { return turns_.size(); }
  // In working units, with zeros past m.
  void operator()(const Centred& series, CVec* output);

 private:
  std::shared_ptr<const RowDft> dft_;
  Buffer<CVec> turns_, scratch_;
};

// Columns: the real and the imaginary part of each w_j in turn, in the units of the data.
Task fourier_task(size_t n, size_t m);

}  // namespace lmcore
