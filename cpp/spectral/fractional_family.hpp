// The series (1 - L)^d x and its derivatives in d, for any d, without a transform for each.
//
// For a fraction of d in [-1/2, 1/2], the filtered series is a smooth function of that fraction. It
// is computed at about 15 Chebyshev nodes and interpolated between them, to about 1e-11. The whole
// part of d is applied to the series at the nodes.
//
// For a long series those tables would take hundreds of megabytes, and recursions replace them.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "spectral/fracdiff.hpp"
#include "spectral/fractional_recursions.hpp"

namespace lmcore {

class FractionalFamily {
 public:
  // Series are read in groups of this many vectors.
  static constexpr size_t kGroup = 4;
  static constexpr size_t kLongestTabulated = size_t{1} << 17;

  // Series are preceded by zeros up to `length`, a whole number of groups; no causal filter sees
  // them.
  // `centre` is a whole d near those that will be asked for.
  FractionalFamily(size_t n, int centre);

  // Write the n observations here, and then call one of the two below.
  double* series() { return series_.data(); }
  void tabulate();
  // Only this d will be asked for; the derivatives read as zeros.
  void fix(double d);

  // The fractions at which no interpolation is needed, in rising order.
  const std::vector<double>& nodes() const;

  void select(double d);
  // Elements start .. start + size - 1 of the selected series and its first Terms - 1 derivatives.
  // Stretches must follow each other from zero on.
  template <size_t Terms>
  void read(size_t start, size_t size, const std::array<double*, Terms>& rows) {
    if (recursions_ && !fixed_) {
      if (start == 0) recursions_->restart();
      return recursions_->advance<Terms>(selected_ + start, size, rows);
    }
    for (size_t t = 0; t < size; t += kGroup * kLanes) {
      Vec sums[Terms][kGroup] = {};
      const double* values = selected_ + start + t;
      for (const auto& weights : weights_) {
        LMCORE_UNROLL for (size_t v = 0; v < kGroup; ++v) {
          const Vec node = in_register(load(values + v * kLanes));
          LMCORE_UNROLL for (size_t r = 0; r < Terms; ++r) sums[r][v] += weights[r] * node;
        }
        values += stride_;
      }
      LMCORE_UNROLL for (size_t r = 0; r < Terms; ++r) {
        LMCORE_UNROLL for (size_t v = 0; v < kGroup; ++v)
            store(rows[r] + t + v * kLanes, sums[r][v]);
      }
    }
  }
  // The whole series at one d. Valid until the next call; it leaves no d selected.
  const double* at(double d);

  const size_t length;

 private:
  struct Plan;

  const double* nodes_of_order(int order);

  size_t n_, stride_;
  int centre_, shifted_order_;
  bool fixed_ = false;
  std::shared_ptr<const Plan> plan_;
  FractionalFilter filter_;
  std::optional<FractionalRecursions> recursions_;
  Buffer<double> series_, central_, shifted_, single_;
  Buffer<CVec> spectrum_, product_;
  const double* selected_ = nullptr;
  std::vector<std::array<double, 3>> weights_;
};

}  // namespace lmcore
