#pragma once

#include <string_view>

#include "runtime/names.hpp"
#include "series/source.hpp"

namespace lmcore {

using LossDifferential = void (*)(const double* actual, const double* first, const double* second,
                                  size_t n, double* output);

const Names<LossDifferential>& losses();

// loss(first) - loss(second). QLIKE needs positive forecasts.
SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second);

}  // namespace lmcore
