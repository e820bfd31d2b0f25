#pragma once

#include "fft/real_dft.hpp"
#include "series/source.hpp"

namespace lmcore {

// In working units, ordinates this small are the FFT's rounding error.
inline constexpr double kNoPower = 1e-28;

// Those of the `lanes` whose first m ordinates are all that small.
inline Mask without_power(const Vec* ordinates, size_t m, Mask lanes) {
  for (size_t j = 0; j < m && any(lanes); ++j) lanes &= ordinates[j] < kNoPower;
  return lanes;
}

// Ordinates 1..m of a block, in working units, with one series per lane.
class Periodogram {
 public:
  // `single` says that no block will hold more than one series.
  Periodogram(size_t n, size_t m, bool single);

  bool across_series() const { return lanes_ != nullptr; }
  // With across_series(), the block must be in lanes, and they are overwritten.
  // The result is valid until the next call.
  Vec* operator()(CentredBlock& block);
  // Without across_series(): the ordinates of one series, in the units of its data.
  void along(const Centred& series, double* output) {
    row_->power(series, factor_, scratch_.data(), output);
  }

 private:
  size_t m_;
  double factor_;
  std::shared_ptr<const LaneDft> lanes_;
  std::shared_ptr<const RowDft> row_;
  Buffer<CVec> scratch_, transform_;
  Buffer<Vec> ordinates_;
};

// Both write m ordinates per series, in the units of the data.
std::unique_ptr<BlockKernel> periodogram_kernel(size_t n, size_t m, bool single, double* output,
                                                Status* status);
void periodogram(const Source& source, size_t m, bool single, size_t workers, double* output,
                 Status* status);

}  // namespace lmcore
