// Settings that Python passes as tuples.
#pragma once

#include <string>
#include <tuple>

#include "numerics/minimise.hpp"
#include "runtime/names.hpp"
#include "runtime/order_range.hpp"
#include "variance/long_run_variance.hpp"

namespace lmcore::binding {

using Pair = std::pair<double, double>;

inline Interval interval(Pair ends) { return {ends.first, ends.second}; }

using Orders = std::tuple<size_t, size_t, double>;

inline OrderRange order_range(Orders orders) {
  return {std::get<0>(orders), std::get<1>(orders), std::get<2>(orders)};
}

inline const Names<BandwidthRule> kBandwidthRules = {
    {"fixed", BandwidthRule::kFixed},
    {"andrews", BandwidthRule::kAndrews},
    {"nw94", BandwidthRule::kNeweyWest},
    {"nw94-integer", BandwidthRule::kNeweyWestInteger}};

using KernelTuple = std::tuple<std::string, std::string, double, bool>;

inline KernelOptions kernel_options(const KernelTuple& kernel) {
  const auto& [window, rule, bandwidth, prewhiten] = kernel;
  return {&lag_window(window), kBandwidthRules(rule), bandwidth, prewhiten};
}

}  // namespace lmcore::binding
