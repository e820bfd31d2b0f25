// An in-place FFT of one sequence per lane.
//
// A sequence is read as a polynomial and evaluated at exp(2 pi i (f + shift) / size) for every f,
// by reducing it modulo ever smaller factors of x^size - exp(2 pi i shift). Each reduction has one
// set of twiddles for its whole block. The values come out in digit-reversed order, which a
// convolution never needs to undo and a periodogram undoes only for the frequencies it uses.
#pragma once

#include <vector>

#include "runtime/buffer.hpp"
#include "simd/complex.hpp"

namespace lmcore {

class LaneFft {
 public:
  // True if no prime factor exceeds 13.
  static bool supports(size_t size);

  LaneFft(size_t size, double shift);

  size_t size() const { return size_; }
  size_t bytes() const { return (size_ + levels_.size()) * sizeof(Complex<double>); }

  void forward(CVec* data) const { descend(data, 0, 0); }
  // Undoes forward() up to the factor size().
  void inverse(CVec* data) const { ascend(data, 0, 0); }

  // Where forward() leaves each frequency f.
  size_t position(size_t frequency) const;
  // The frequency at each position.
  std::vector<size_t> frequencies() const;

 private:
  using Pass = void (*)(CVec* data, size_t blocks, size_t stride, const Complex<double>* twiddles);

  struct Level {
    size_t radix, stride;
    Pass forward, inverse;
    Buffer<Complex<double>> twiddles;
  };

  void descend(CVec* data, size_t depth, size_t block) const;
  void ascend(CVec* data, size_t depth, size_t block) const;
  void run(const Level& level, Pass pass, CVec* data, size_t length, size_t block) const;

  size_t size_;
  std::vector<Level> levels_;
};

}  // namespace lmcore
