// Convolution of series of one length with fixed weights, through the FFT.
#pragma once

#include "fft/right_angle.hpp"

namespace lmcore {

class Convolution {
 public:
  // Output t is the sum of weights[k] x[t + lead - k], for t < n.
  Convolution(size_t n, const std::vector<double>& weights, size_t lead)
      : n_(n),
        lead_(lead),
        fft_(right_angle_fft(n + std::max(lead, weights.size() - 1 - lead))),
        spectrum_(fft_->vectors()) {
    fold(*fft_, {weights.data(), weights.size(), 0, 1 / double(fft_->size())}, spectrum_.data());
    fft_->forward(spectrum_.data());
  }

  size_t bytes() const { return spectrum_.bytes(); }

  // The result lies in `output`.
  const double* operator()(const Centred& x, Buffer<CVec>& scratch, Buffer<double>& output) const {
    CVec* row = scratch.at_least(fft_->vectors());
    fold(*fft_, x, row);
    fft_->convolve(row, spectrum_.data());
    unfold(*fft_, row, 1, n_ + lead_, output.at_least(n_ + lead_));
    return output.data() + lead_;
  }

 private:
  size_t n_, lead_;
  std::shared_ptr<const RowFft> fft_;
  Buffer<CVec> spectrum_;
};

}  // namespace lmcore
