#pragma once

#include "runtime/buffer.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {

// Sums of `width` neighbours, over all n + width - 1 windows that touch the series. Their products,
// over the width, are the sums of lagged products with Bartlett's weights.
class WindowSums {
 public:
  WindowSums(size_t n, size_t width) : size(n + width - 1), n_(n), width_(width), sums_(size) {}

  const double* operator()(const double* values, double gain) {
    double* sums = sums_.data();
    partial_sums(values, n_, 0, gain, sums);
    std::fill(sums + n_, sums + size, sums[n_ - 1]);
    size_t end = size;
    for (; end >= width_ + kLanes; end -= kLanes) {
      store(sums + end - kLanes, load(sums + end - kLanes) - load(sums + end - kLanes - width_));
    }
    for (; end > width_; --end) sums[end - 1] -= sums[end - 1 - width_];
    return sums;
  }

  const size_t size;

 private:
  size_t n_, width_;
  Buffer<double> sums_;
};

}  // namespace lmcore
