// Fractional filters and lagged products of windows, in the two layouts of series/layout.hpp.
#pragma once

#include <optional>
#include <vector>

#include "series/layout.hpp"
#include "spectral/autocovariance.hpp"
#include "spectral/fracdiff.hpp"

namespace lmcore {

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
