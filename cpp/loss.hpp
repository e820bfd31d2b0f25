#pragma once

#include <string_view>

#include "source.hpp"

namespace lmcore {

// loss(first) - loss(second) for "mse", "mae" or "qlike"; the last needs positive forecasts.
SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second);

}  // namespace lmcore
