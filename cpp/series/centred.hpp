// A series less its mean, in units of a power of two near its spread. Kernels work in these units,
// so squares neither overflow nor underflow and no result depends on the scale of the data.
#pragma once

#include "runtime/buffer.hpp"
#include "runtime/status.hpp"
#include "series/source.hpp"

namespace lmcore {

struct Centred {
  const double* values = nullptr;
  size_t size = 0;
  double mean = 0;
  double gain = 1;  // data times gain are in working units
  Status status = Status::kOk;

  // Elements t .. t + kLanes - 1, which must exist.
  LMCORE_INLINE Vec inside(size_t t) const { return (load(values + t) - mean) * gain; }
  // The same, with zeros past the end.
  LMCORE_INLINE Vec at(size_t t) const {
    return (load_within(values, t, size, mean) - mean) * gain;
  }

  void copy_to(double* output) const {
    for (size_t t = 0; t < size; t += kLanes) store_within(output, t, size, at(t));
  }

  // A variance or an ordinate in the units of the data.
  template <class T>
  LMCORE_INLINE T unscaled_square(T value) const {
    const double unit = 1 / gain;
    return value * unit * unit;
  }
  // The status of results that are squares of at most `largest` in working units. The zeros of a
  // constant series are valid results.
  Status status_of_squares(double largest) const {
    if (status != Status::kOk) return status == Status::kConstant ? Status::kOk : status;
    const bool fits =
        std::isnormal(unscaled_square(largest)) && std::isnormal(unscaled_square(1e-16));
    return fits ? Status::kOk : Status::kOutOfRange;
  }
};

// A series that is not finite or out of range comes back empty, which reads as zeros.
Centred centre(const double* values, size_t size);

// Up to kLanes centred series and, if asked for, a copy of them with one series per lane.
class CentredBlock {
 public:
  CentredBlock(size_t length, bool in_lanes) : length(length), lanes_(in_lanes ? length : 0) {}

  void load(const Rows& rows, size_t count);
  // For series that were written straight to lanes(). Their `values` are then null.
  void load_lanes(size_t count);

  // The lanes that hold a series with Status::kOk.
  Mask sound() const;

  // Element t holds observation t less the first one. Times `gain`, less `offset`, it is centred.
  // Spare lanes repeat the first series.
  Vec* lanes() { return lanes_.data(); }

  const size_t length;
  std::array<Centred, kLanes> series;  // empty past the count
  Vec gain, offset;

 private:
  void set_units(size_t count, Vec mean);

  Buffer<Vec> lanes_;
};

}  // namespace lmcore
