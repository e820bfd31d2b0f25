#pragma once

#include <string_view>

#include "runtime/names.hpp"
#include "series/source.hpp"

namespace lmcore {

// The relative error that a computed loss may carry.
inline constexpr double kLossRounding = 0x1p-44;

using LossDifferential = void (*)(const double* actual, const double* first, const double* second,
                                  size_t n, double* output);

struct Loss {
  // The loss of each observation. Numbers outside its domain give what IEEE arithmetic does.
  void (*values)(const double* actual, const double* forecast, size_t n, double* output);
  LossDifferential differential;
  double (*reach)(double actual, double first, double second);
};

const Names<Loss>& losses();

// loss(first) - loss(second). QLIKE is NaN unless the forecasts are positive. A series that
// relative errors of `rounding` in the inputs could make zero or constant comes out so.
SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second, double rounding);

}  // namespace lmcore
