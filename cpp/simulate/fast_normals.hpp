// Normals of single precision, by the method of Box and Muller (1958), one replication per lane.
#pragma once

#include "simulate/random.hpp"

namespace lmcore {

// Draw t of replication r is a function of (key, r, t) alone. None lies beyond 6.66.
SourcePtr fast_normal_source(Replications replications, size_t length);

}  // namespace lmcore
