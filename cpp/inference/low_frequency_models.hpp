// The spectra that the low-frequency test allows for. docs/low-frequency-test.md defines them.
#pragma once

#include <array>
#include <vector>

#include "distributions/student_tail.hpp"
#include "runtime/buffer.hpp"

namespace lmcore {

// The test mixes the stationary ones. The others serve to tell how large d may be.
inline constexpr size_t kStationaryMemories = 16;
inline constexpr std::array<double, 24> kMemories = {
    -0.2, -0.1, 0,     0.05,  0.1,  0.15, 0.2,  0.25, 0.3,  0.35, 0.4,  0.425,
    0.45, 0.47, 0.485, 0.495, 0.52, 0.57, 0.63, 0.7,  0.78, 0.87, 0.97, 1.1};

// For the test of a mean, and of a ratio of losses. Stored results of the first may have come from
// the superseded prior, which rejected too often beyond one step.
enum class Prior { kMean, kRatio, kSuperseded };

// Each d stands for the values from its edge to the next.
double memory_edge(size_t index);

// The edges of the bands of cosine transforms, as CosineBands takes them.
std::vector<size_t> low_frequency_edges(size_t n, size_t horizon);

// A model is a gain and a d. Vectors hold kLanes values of d.
struct LowFrequencyModels {
  static constexpr size_t kGroups = kMemories.size() / kLanes;
  static constexpr size_t kStationaryGroups = kStationaryMemories / kLanes;

  LowFrequencyModels(size_t n, size_t horizon);
  size_t bytes() const { return precisions.bytes() + 6 * even_priors.bytes(); }

  const std::vector<size_t> edges;
  const size_t q, bands, gains;
  const StudentTail tail;
  // By gain, group and band. The variances of a model are scaled to a geometric mean of one, so its
  // likelihood is the power -q / 2 of the weighted sum of squares.
  Buffer<Vec> precisions;
  // By gain and group: the precision of sqrt(n) times the mean; the fitted priors;
  // an even one, for the distribution of d; and that from which many models start.
  Buffer<Vec> mean_precisions, priors[3], even_priors, many_priors;
};

}  // namespace lmcore
