// The discrete Fourier transform of real series at frequencies 2 pi j / n, j = 1..m, for any n.
//
// Even and odd observations are packed as one complex sequence z of half the length. With
// Z(j) = sum_k z_k w^(2jk) and w = exp(2 pi i / n), the transform is
// Z(j) (1 - i w^j) / 2 + conj Z(-j) (1 + i w^j) / 2.
#pragma once

#include <memory>

#include "fft/row_fft.hpp"
#include "series/centred.hpp"

namespace lmcore {

// One series. Z comes from an FFT where the length allows, and otherwise from a chirp-z
// convolution that computes only -m..m.
class RowDft {
 public:
  RowDft(size_t n, size_t m);

  size_t bytes() const;
  size_t scratch_size() const { return fft_->vectors(); }
  // Frequencies 1..m, kLanes to a vector. The last vector's spare lanes hold finite values.
  void transform(const Centred& series, CVec* scratch, CVec* output) const;
  // The m squared moduli, times `factor`, in the units of the data.
  void power(const Centred& series, double factor, CVec* scratch, double* output) const;

 private:
  // Calls use(k, Z(j), Z(-j), w^j) for each vector k of frequencies j below `vectors`.
  template <class Use>
  void for_each_vector(const Centred& series, CVec* scratch, size_t vectors, Use use) const;
  void plan_positions();
  void plan_chirp();

  size_t n_, m_;
  bool direct_;
  std::shared_ptr<const RowFft> fft_;
  Buffer<CVec> chirp_, chirp_spectrum_;
  // The vectors of frequencies in the order in which they are unpacked, and then their w^j.
  std::vector<size_t> order_;
  Buffer<CVec> roots_;
  // In that order, where the FFT leaves Z(j) and Z(-j).
  std::vector<std::array<std::uint32_t, 2>> positions_;
};

// One series per lane, for lengths that supports() accepts.
class LaneDft {
 public:
  static bool supports(size_t n) { return n % 2 == 0 && LaneFft::supports(n / 2); }

  LaneDft(size_t n, size_t m);

  size_t bytes() const { return fft_.bytes() + steps_.size() * sizeof(Step); }
  // The squared modulus at frequencies 1..m, times `factor`. Overwrites the block's lanes.
  void power(CentredBlock& block, double factor, Vec* output) const;
  // The transform itself, times `gain`. Overwrites the n vectors of `series`.
  void transform(Vec* series, Vec gain, CVec* output) const;

 private:
  struct Step {
    std::uint32_t plus, minus;
    Complex<double> root;
  };

  LaneFft fft_;
  std::vector<Step> steps_;
};

}  // namespace lmcore
