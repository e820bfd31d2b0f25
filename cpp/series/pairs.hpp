// Two series on the same dates travel as one source of twice the length, end to end.
#pragma once

#include "series/source.hpp"

namespace lmcore {

// The two must have the same shape. Kernels of pairs read them without a copy.
SourcePtr pair_of(SourcePtr first, SourcePtr second);

using PairTask = std::function<void(size_t first, size_t count, const Rows&, const Rows&)>;

// Each thread makes its own task.
void for_each_pair(const Source& pairs, size_t workers, const std::function<PairTask()>& make_task);

}  // namespace lmcore
