// The low-frequency test for many models. docs/many-forecasts.md defines it.
#pragma once

#include "comparison/loss_set.hpp"

namespace lmcore {

// With `ratios`, a set in which no loss is negative gets the loss-ratio test.
ProcedureMaker pooled_procedure(size_t horizon, bool ratios);

}  // namespace lmcore
