// Where in time a loss lies, and what that does to the ratio of two mean losses.
// docs/loss-ratios.md defines all of it.
#pragma once

#include <array>

#include "runtime/status.hpp"
#include "simd/simd.hpp"

namespace lmcore {

// A log ratio counts for more beyond this, the logarithm of 4.
inline constexpr double kStretchFrom = 1.3862943611198906;

inline double stretched(double log_ratio) {
  return log_ratio * std::max(1.0, std::abs(log_ratio) / kStretchFrom);
}

// The dates in nearly equal parts.
struct Cells {
  static constexpr size_t kMost = 60;

  Cells(size_t n, size_t wanted);
  size_t dates() const { return edges[count]; }
  size_t size(size_t cell) const { return edges[cell + 1] - edges[cell]; }

  size_t count;
  std::array<size_t, kMost + 1> edges;
};

// One loss, summed over cells. Its status is kOk, kNotFinite, kOutOfRange or kNegativeLoss.
struct LossProfile {
  void load(const double* losses, const Cells& cells);
  // Quicker, but leaves the sums zero. False unless the loss is sound and too even for an episode.
  bool load_if_even(const double* losses, const Cells& cells);
  // Whether one window holds so much of the loss that its dates need more weight.
  bool has_episode(const Cells& cells) const;

  const double* values;
  double total, mean;
  Status status;
  std::array<double, Cells::kMost> sums;
};

// The first fault of the two; kConstant if they are the same but for rounding.
Status status_of(const LossProfile& first, const LossProfile& second, size_t n);

inline double log_ratio(const LossProfile& first, const LossProfile& second) {
  const double ratio = first.total / second.total;
  return std::isnormal(ratio) ? std::log(ratio) : std::log(first.total) - std::log(second.total);
}

// Whether one loss is a multiple of the other, perhaps zero times it.
bool in_proportion(const LossProfile& first, const LossProfile& second, size_t n);
// The two-sided p-value of such a pair: a sign test on the periods in which there is any loss.
double proportion_pvalue(const LossProfile& first, const LossProfile& second, size_t n,
                         size_t horizon);

// Writes each date's influence on the log of the ratio of the means.
void influence(const LossProfile& first, const LossProfile& second, const Cells& cells,
               double* output);

}  // namespace lmcore
