// Code that is written once for two layouts: with T = Vec an array holds one series in each lane,
// and with T = double it holds a single series, which the operations below vectorise along time.
#pragma once

#include <optional>
#include <vector>

#include "autocovariance.hpp"
#include "fracdiff.hpp"
#include "shuffle.hpp"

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

void filter_weights(Vec d, size_t n, double factor, Vec* weights);

// Windows of equal length in working units, and what is done to the whole of them.
template <class T>
class Windows;

template <>
class Windows<double> {
 public:
  // `recurring` is that of FractionalFilter.
  explicit Windows(bool recurring) : recurring_(recurring) {}

  // Leaves room for `extra` values after the window.
  void load(const Rows& rows, size_t count, size_t n, size_t extra);
  void filter(double d);
  // The sums of values[t] values[t - lag], for lags up to `highest`.
  void lagged_products(size_t highest, Vec* sums);

  std::array<Centred, 1> series;
  std::vector<double> values;

 private:
  bool recurring_;
  size_t n_ = 0, padded_ = 0;
  std::optional<FractionalFilter> filter_;
  LaggedProducts products_;
};

template <>
class Windows<Vec> {
 public:
  explicit Windows(bool recurring) : recurring_(recurring) {}

  void load(const Rows& rows, size_t count, size_t n, size_t extra);
  void filter(Vec d);
  void lagged_products(size_t highest, Vec* sums);

  std::array<Centred, kLanes> series;
  std::vector<Vec> values;

 private:
  bool recurring_;
  size_t n_ = 0;
  std::optional<CentredBlock> block_;
  std::shared_ptr<const LaneFft> fft_;
  Buffer<CVec> spectrum_, row_;
  Vec spectrum_d_ = splat(kNaN);
};

}  // namespace lmcore
