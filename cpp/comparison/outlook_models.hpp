// The processes that the outlook allows for the block means. docs/loss-ratios.md defines them.
#pragma once

#include <memory>

#include "distributions/student_tail.hpp"
#include "runtime/buffer.hpp"

namespace lmcore {

// What depends only on the number of blocks. Vectors hold kLanes models.
struct OutlookModels {
  static constexpr size_t kGroups = 64 / kLanes, kMostBlocks = 48;

  explicit OutlookModels(size_t blocks);
  size_t bytes() const { return precisions.bytes() + cosines.bytes(); }

  // Calls use(i, j) for j <= i of the same parity. Odd and even transforms are uncorrelated.
  template <class Use>
  LMCORE_INLINE void for_each_entry(Use use) const {
    for (size_t i = 0; i < q; ++i) {
      for (size_t j = i % 2; j <= i; j += 2) use(i, j);
    }
  }

  const size_t blocks, q, entries;
  const StudentTail tail;
  Buffer<double> cosines;  // by transform and block
  // By group and entry: the inverse covariances, doubled off the diagonal. They are scaled to a
  // determinant of one, so a model's likelihood is the power -q / 2 of its quadratic form.
  Buffer<Vec> precisions;
  // The weights of the fractional part and of the two noises, on that scale.
  Vec parts[kGroups][3];
};

// The regression of the future mean, less the sample's, on the transforms.
struct OutlookRegressions {
  // The future is so many blocks long.
  OutlookRegressions(size_t blocks, double ahead);
  size_t bytes() const { return slopes.bytes(); }

  const std::shared_ptr<const OutlookModels> models;
  Buffer<Vec> slopes;  // by group and transform
  Vec variances[OutlookModels::kGroups];
};

}  // namespace lmcore
