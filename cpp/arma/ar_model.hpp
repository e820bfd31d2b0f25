// A fitted autoregression, in either layout.
#pragma once

#include "runtime/parallel.hpp"
#include "spectral/windows.hpp"

namespace lmcore {

template <class T>
struct ArModel {
  T intercept = {}, sigma = {}, order = {};
  std::vector<T> ar;  // with zeros beyond a lane's order

  // Writes values[size .. size + steps - 1], where size is at least the order.
  void extend(T* values, size_t size, size_t steps) const {
    const size_t p = ar.size();
    for (size_t t = size; t < size + steps; ++t) {
      if ((t - size) % 1024 == 1023) poll_interrupt();
      // Two chains, by the parity of the lag, and the newest value last.
      T even = intercept, odd = {};
      if (p % 2) odd = ar[p - 1] * values[t - p];
      for (size_t lag = p - p % 2; lag > 0; lag -= 2) {
        even += ar[lag - 1] * values[t - lag];
        odd += ar[lag - 2] * values[t - lag + 1];
      }
      values[t] = even + odd;
    }
  }

  // Calls write(k, variance) for horizon k of (1 - L)^-d applied to this process.
  template <class Write>
  void error_variances(T d, const std::vector<size_t>& horizons, Write write) const {
    std::vector<T> weights(horizons.back());
    filter_weights(-d, weights.size(), 1, weights.data());
    T squares = {};
    for (size_t t = 0, k = 0; t < weights.size(); ++t) {
      if (t % 1024 == 1023) poll_interrupt();
      for (size_t lag = std::min(ar.size(), t); lag > 0; --lag) {
        weights[t] += ar[lag - 1] * weights[t - lag];
      }
      squares += weights[t] * weights[t];
      if (t + 1 == horizons[k]) write(k++, sigma * sigma * squares);
    }
  }
};

}  // namespace lmcore
