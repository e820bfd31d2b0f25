#pragma once

#include <string_view>

#include "source.hpp"

namespace lmcore {

using LossDifferential = void (*)(const double* actual, const double* first, const double* second,
                                  size_t n, double* output);

// "mse", "mae" or "qlike".
LossDifferential loss_named(std::string_view loss);

// loss(first) - loss(second) for "mse", "mae" or "qlike"; the last needs positive forecasts.
SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second);

}  // namespace lmcore
