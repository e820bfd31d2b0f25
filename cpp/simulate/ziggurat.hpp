// Standard normals by the ziggurat of Marsaglia and Tsang (2000), from Philox.
#pragma once

#include "simulate/philox.hpp"

namespace lmcore {

// Writes n draws of `count` replications from `first` on, one after the other.
void fill_normals(const Philox& philox, std::uint64_t first, size_t count, size_t n,
                  double* output);

}  // namespace lmcore
