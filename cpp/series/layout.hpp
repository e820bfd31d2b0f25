// Code that is written once for two layouts: with T = Vec an array holds one series in each lane,
// and with T = double it holds a single series, which the operations below vectorise along time.
#pragma once

#include "simd/shuffle.hpp"

namespace lmcore {

template <class T>
inline constexpr size_t kWidth = sizeof(T) / sizeof(double);

inline double lane(double value, size_t) { return value; }
inline double lane(Vec value, size_t l) { return value[l]; }
inline bool any(bool condition) { return condition; }

// The values of(0), of(1), ...; lanes from `count` on repeat the first.
template <class T, class Of>
T gather(size_t count, Of of) {
  if constexpr (kWidth<T> == 1) {
    return of(0);
  } else {
    return from_lanes([&](size_t l) { return double(of(l < count ? l : 0)); });
  }
}

inline Vec dot(const Vec* a, const Vec* b, size_t size) {
  Vec sums[4] = {};
  size_t t = 0;
  for (; t + 4 <= size; t += 4) {
    LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) sums[k] += a[t + k] * b[t + k];
  }
  for (; t < size; ++t) sums[0] += a[t] * b[t];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace lmcore
