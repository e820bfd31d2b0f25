// The low-frequency test for many models. docs/many-forecasts.md defines it.
#pragma once

#include "comparison/loss_set.hpp"

namespace lmcore {

ProcedureMaker pooled_procedure(size_t horizon);

}  // namespace lmcore
