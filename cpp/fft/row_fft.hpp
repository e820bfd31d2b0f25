// An in-place FFT of one sequence that fills all lanes, kLanes consecutive elements to a vector.
// LaneFft reduces it to polynomials of one vector each; a transposed last step finishes those.
#pragma once

#include "fft/lane_fft.hpp"

namespace lmcore {

class RowFft {
 public:
  static bool supports(size_t size) {
    return size % kLanes == 0 && LaneFft::supports(size / kLanes);
  }
  // A fast size of at least `minimum`. It is the same for every instruction set.
  static size_t good_size(size_t minimum);

  // Evaluates at exp(2 pi i (f + shift) / size), as LaneFft does.
  RowFft(size_t size, double shift);

  size_t size() const { return lanes_.size() * kLanes; }
  // The vectors in a working array: size() / kLanes, rounded up to whole transposes.
  size_t vectors() const { return round_up(lanes_.size(), kLanes); }
  size_t bytes() const { return lanes_.bytes() + twiddles_.bytes(); }

  void forward(CVec* data) const;
  // The same, but with the two parts of each value side by side, to be picked one at a time. Only
  // the frequencies within `reach` of zero are needed.
  void forward_in_pairs(CVec* data, size_t reach) const;
  // Undoes forward() up to the factor size().
  void inverse(CVec* data) const;
  // forward(), a product with `spectrum`, and inverse(), with the middle steps in one pass.
  void convolve(CVec* data, const CVec* spectrum) const;

  // The element in which forward() leaves a frequency.
  size_t position(size_t frequency) const;
  // The pair of doubles in which forward_in_pairs() leaves it.
  size_t pair_position(size_t frequency) const;

 private:
  template <bool Forward, bool Inverse, bool InPairs = false, bool OnlyEnds = false>
  void last_step(CVec* data, const CVec* spectrum) const;

  LaneFft lanes_;
  Buffer<CVec> twiddles_;
};

}  // namespace lmcore
