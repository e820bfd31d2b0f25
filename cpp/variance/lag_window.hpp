// The kernels of long-run variance estimation, here called lag windows.
#pragma once

#include <string_view>
#include <vector>

#include "simd/simd.hpp"

namespace lmcore {

struct LagWindow {
  std::string_view name;
  Vec (*shape)(Vec x);  // for x >= 0 within the support
  bool compact;         // zero beyond x = 1
  int order;            // q in the bandwidth rules
  double constant;      // c in the bandwidth rules
  double pilot_rate;    // of the pilot lag of Newey and West (1994)

  Vec operator()(Vec x) const {
    return compact ? (x <= 1 ? shape(min(x, splat(1))) : Vec{}) : shape(x);
  }
  // The last lag below `size` that can have weight.
  size_t last_lag(double bandwidth, size_t size) const {
    return compact && bandwidth < double(size - 1) ? size_t(bandwidth) : size - 1;
  }
};

const std::vector<LagWindow>& lag_windows();

// Throws std::invalid_argument for an unknown name.
const LagWindow& lag_window(std::string_view name);

}  // namespace lmcore
