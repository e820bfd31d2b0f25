// Independent innovations. Draw t of replication r is a function of (key, r, t) alone.
#pragma once

#include <tuple>

#include "runtime/buffer.hpp"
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

// While one of these lives, those sources draw the scales of a block only once on this thread. They
// cannot hand them to one another, since each is read through a filter of its own.
class SharedScales {
 public:
  SharedScales();
  ~SharedScales();
  SharedScales(const SharedScales&) = delete;
  SharedScales& operator=(const SharedScales&) = delete;

  // Series after series.
  const double* of(Replications block, size_t length, double df);

 private:
  SharedScales* outer_;
  std::tuple<std::uint64_t, std::uint64_t, size_t, size_t, double> held_;
  Buffer<double> scales_;
};

}  // namespace lmcore
