// The squares of the lowest cosine transforms of a series, summed over bands:
//
//   X_j = sqrt(2 / n) sum_t x_t cos(pi j (t - 1/2) / n),   j = 1..q.
//
// They come from one real DFT of the same length (Makhoul 1980).
#pragma once

#include <vector>

#include "fft/real_dft.hpp"

namespace lmcore {

class CosineBands {
 public:
  // Band b holds the transforms after edges[b], up to edges[b + 1] < n; edges[0] is zero. `single`
  // says that no block will hold more than one series.
  CosineBands(size_t n, std::vector<size_t> edges, bool single);

  size_t bands() const { return sums_.size(); }
  size_t transforms() const { return q_; }
  bool across_series() const { return lanes_ != nullptr; }

  // In working units, with one series per lane. With across_series(), the block must be in lanes.
  // The result is valid until the next call.
  const Vec* operator()(CentredBlock& block);
  // Without across_series(): the transforms themselves. `output` needs room for a vector more.
  void transforms_of(const Centred& series, double* output);

 private:
  struct Turns;

  void in_lanes(CentredBlock& block);
  void along(const Centred& series, size_t lane);

  size_t n_;
  std::vector<size_t> edges_;
  size_t q_, m_;  // the transforms, and the Fourier frequencies that they need
  std::shared_ptr<const Turns> turns_;
  std::shared_ptr<const LaneDft> lanes_;
  std::shared_ptr<const RowDft> row_;
  Buffer<Vec> folded_, sums_;
  Buffer<double> folded_row_, squares_;
  Buffer<CVec> scratch_, transform_;
};

}  // namespace lmcore
