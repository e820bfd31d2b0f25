// Settings that Python passes as tuples.
#pragma once

#include <stdexcept>
#include <string>
#include <tuple>

#include "long_run_variance.hpp"
#include "minimise.hpp"
#include "order_range.hpp"

namespace lmcore::binding {

using Pair = std::pair<double, double>;

inline Interval interval(Pair ends) { return {ends.first, ends.second}; }

using Orders = std::tuple<size_t, size_t, double>;

inline OrderRange order_range(Orders orders) {
  return {std::get<0>(orders), std::get<1>(orders), std::get<2>(orders)};
}

inline BandwidthRule bandwidth_rule(std::string_view name) {
  if (name == "fixed") return BandwidthRule::kFixed;
  if (name == "andrews") return BandwidthRule::kAndrews;
  if (name == "nw94") return BandwidthRule::kNeweyWest;
  if (name == "nw94-integer") return BandwidthRule::kNeweyWestInteger;
  throw std::invalid_argument("unknown bandwidth rule");
}

using KernelTuple = std::tuple<std::string, std::string, double, bool>;

inline KernelOptions kernel_options(const KernelTuple& kernel) {
  const auto& [window, rule, bandwidth, prewhiten] = kernel;
  return {&lag_window(window), bandwidth_rule(rule), bandwidth, prewhiten};
}

}  // namespace lmcore::binding
