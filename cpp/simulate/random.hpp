// Independent innovations. Draw t of replication r is a function of (key, r, t) alone.
#pragma once

#include "series/source.hpp"

namespace lmcore {

struct Replications {
  std::uint64_t key;
  std::uint64_t first;
  size_t count;
};

// Refuses a length that the counters cannot reach.
size_t checked_length(size_t length);

SourcePtr normal_source(Replications replications, size_t length);

// Student's t, scaled to unit variance; df > 2.
SourcePtr student_source(Replications replications, size_t length, double df);

// The same as normals times a scale. Sources with one `scale_key` share the scale at each date, and
// so are multivariate t.
SourcePtr shared_student_source(Replications replications, size_t length, double df,
                                std::uint64_t scale_key);

}  // namespace lmcore
