#pragma once

#include "real_dft.hpp"
#include "source.hpp"

namespace lmcore {

using CentredBlock = std::array<Centred, kLanes>;

// Lanes past `count` are empty.
CentredBlock centre(const Rows& rows, size_t count, size_t length);

// Ordinates 1..m of a block, in working units, with one series per lane.
class Periodogram {
 public:
  // `single` says that no block will hold more than one series.
  Periodogram(size_t n, size_t m, bool single);

  bool across_series() const { return lanes_ != nullptr; }
  // Valid until the next call; readable up to a whole number of vectors of ordinates.
  const Vec* operator()(const CentredBlock& block);
  // Without across_series(): one series, kLanes consecutive ordinates to a vector.
  template <class Store>
  void along(const Centred& series, Store store) {
    row_->transform(series, scratch_.data(), transform_.data());
    for (size_t k = 0; k < transform_.size(); ++k) {
      store(k * kLanes, squared_modulus(transform_[k]) * factor_);
    }
  }

 private:
  size_t m_;
  double factor_;
  std::shared_ptr<const LaneDft> lanes_;
  std::shared_ptr<const RowDft> row_;
  Buffer<CVec> scratch_, transform_;
  Buffer<Vec> ordinates_;
};

// Writes m ordinates per series, in the units of the data.
void periodogram(const Source& source, size_t m, bool single, size_t workers, double* output,
                 Status* status);

}  // namespace lmcore
