#include "inference/low_frequency_models.hpp"

#include <numeric>
#include <stdexcept>

#include "fft/real_dft.hpp"
#include "inference/low_frequency_prior.hpp"
#include "runtime/cache.hpp"

namespace lmcore {
namespace {

using Spectrum = std::vector<double>;  // at j = 0..q

// The variance is multiplied by (1 + (j / (knee q))^2)^power, and then `noise` times its value at q
// is added.
struct ShortRunShape {
  double knee, power, noise;
};

constexpr ShortRunShape kShapes[] = {
    {1, 0, 0},      {1.4, -1, 0},   {0.7, -1, 0},    {0.35, -1, 0},  {0.18, -1, 0}, {0.09, -1, 0},
    {0.045, -1, 0}, {0.2, -0.3, 0}, {0.06, -0.3, 0}, {1.4, 1, 0},    {0.6, 1, 0},   {1, 0, 1},
    {1, 0, 3},      {1, 0, 9},      {0.18, -1, 3},   {0.045, -1, 20}};
constexpr size_t kShapeCount = std::size(kShapes), kOverlaps = 3;
constexpr double kPriorKnots[] = {4, 10, 25, 64, 160, 400, 1024};
// More transforms would tell d apart more finely than its grid does.
constexpr double kMostTransforms = 1024;
// From here on, the variances stay in the same ratio to the spectrum.
constexpr size_t kLongestExact = 4096;
// Leakage fills the zeros of a moving average's gain.
constexpr double kLeastOverlapGain = 0.01;
// In the even prior, the weight of no short-run dynamics against each other shape.
constexpr double kFlatShapeWeight = 15;

// The density of the prior for many models. Their p-values lie far out in the tail, where any
// weight near d = 1/2 would decide them, so it ends at 0.47. The figures were searched for on the
// designs of docs/many-forecasts.md, for the most power within limits on the size.
double many_models_weight(double d, ShortRunShape shape) {
  const double by_memory = d > 0.47    ? 0
                           : d == 0.47 ? 1.15
                           : d == 0.45 ? 11.5
                           : d >= 0.3  ? 0.75
                           : d >= 0.1  ? 1
                                       : 0.2;
  if (shape.power != 0 || shape.noise > 3) return 0.002 * by_memory;
  return (shape.noise == 0 ? 1 : shape.noise == 1 ? 1.6 : 0.22) * by_memory;
}

// The variances of the transforms of FI(d), up to a factor. With the autocorrelations r_l they are
// 1 + (2 / n) sum_l r_l ((n - l) cos l w - sin l w / sin w), at w = pi j / n. For j > 0 the formula
// continues to d > 1/2, where the factor is negative.
Spectrum fractional_variances(size_t length, double d, size_t q) {
  const size_t n = std::min(length, kLongestExact);
  Spectrum plain(2 * n), weighted(2 * n), variances(q + 1);
  double correlation = 1;
  for (size_t lag = 1; lag < n; ++lag) {
    plain[lag] = correlation *= (double(lag) - 1 + d) / (double(lag) - d);
    weighted[lag] = correlation * double(n - lag);
  }
  const auto dft = cached<RowDft>(2 * n, q);
  Buffer<CVec> scratch(dft->scratch_size()), sines(ceil_div(q, kLanes)), cosines(sines.size());
  dft->transform({plain.data(), 2 * n}, scratch.data(), sines.data());
  dft->transform({weighted.data(), 2 * n}, scratch.data(), cosines.data());
  for (size_t j = 0; j <= q; ++j) {
    double sum = 0, stretch = double(length) / double(n);
    if (j == 0) {
      sum = std::accumulate(weighted.begin(), weighted.end(), 0.0);
    } else {
      const size_t k = (j - 1) / kLanes, l = (j - 1) % kLanes;
      const double angle = kPi * double(j) / double(n);
      sum = cosines[k].re[l] - sines[k].im[l] / std::sin(angle);
      stretch = std::sin(angle / 2) / std::sin(angle / (2 * stretch));
    }
    variances[j] = std::abs(1 + 2 * sum / double(n)) * std::pow(stretch, 2 * d);
  }
  return variances;
}

// The gain of the autocorrelations (1 - l / h)^power; none for the power 0.
Spectrum overlap_gains(size_t n, size_t horizon, size_t power, size_t q) {
  Spectrum gains(q + 1, 1.0);
  for (size_t j = 0; j <= q && power; ++j) {
    for (size_t lag = 1; lag < horizon; ++lag) {
      const double left = 1 - double(lag) / double(horizon);
      gains[j] +=
          2 * (power == 1 ? left : left * left) * std::cos(kPi * double(j * lag) / double(n));
    }
  }
  for (size_t j = q + 1; j-- > 0;) gains[j] = std::max(gains[j] / gains[0], kLeastOverlapGain);
  return gains;
}

// The logarithm of the prior has a term for each stationary d; a level and a slope in d for each
// shape; a term for each overlap; and for each overlap but none, a slope in d and terms for shapes
// with noise and with a fall. They are linear in log q between the knots. The tables
// are for a mean and for a ratio, each at one step and then further, and last the superseded one.
class FittedPrior {
 public:
  FittedPrior(Prior prior, size_t q, size_t horizon) {
    constexpr size_t knots = std::size(kPriorKnots);
    size_t k = 0;
    while (k + 2 < knots && kPriorKnots[k + 1] < double(q)) ++k;
    const double share = std::max(
        std::log(double(q) / kPriorKnots[k]) / std::log(kPriorKnots[k + 1] / kPriorKnots[k]), 0.0);
    const bool further = horizon > 1;
    const size_t table = prior == Prior::kRatio  ? 2 + further
                         : prior == Prior::kMean ? further
                                                 : 4 * further;
    const auto* rows = kLowFrequencyPrior + table * knots + k;
    for (size_t f = 0; f < kTerms; ++f) terms_[f] = rows[0][f] + share * (rows[1][f] - rows[0][f]);
  }

  double operator()(size_t overlap, size_t shape, size_t memory) const {
    const double *levels = terms_ + kStationaryMemories, *slopes = levels + kShapeCount;
    const double* overlaps = slopes + kShapeCount;
    const double d = 4 * kMemories[memory] - 1;
    double sum = terms_[memory] + levels[shape] + slopes[shape] * d + overlaps[overlap];
    if (overlap) {
      const double* own = overlaps + kOverlaps + 3 * (overlap - 1);
      sum += own[0] * d + own[1] * (kShapes[shape].noise > 0) + own[2] * (kShapes[shape].power < 0);
    }
    return std::exp(sum);
  }

 private:
  static constexpr size_t kTerms =
      kStationaryMemories + 2 * kShapeCount + kOverlaps + 3 * (kOverlaps - 1);
  static_assert(std::size(kLowFrequencyPrior[0]) == kTerms);
  double terms_[kTerms];
};

}  // namespace

double memory_edge(size_t index) {
  if (index == kStationaryMemories) return 0.5;
  if (index == 0) return (3 * kMemories[0] - kMemories[1]) / 2;
  if (index == kMemories.size()) return (3 * kMemories[index - 1] - kMemories[index - 2]) / 2;
  return (kMemories[index - 1] + kMemories[index]) / 2;
}

std::vector<size_t> low_frequency_edges(size_t n, size_t horizon) {
  if (n < 4 || horizon < 1 || horizon >= n) throw std::invalid_argument("need 1 <= horizon < n");
  const double length = double(n), apart = std::max(1.8 * length / double(horizon), 4.0);
  const auto q =
      size_t(std::min({2 * std::pow(length, 0.65), length - 1, apart, kMostTransforms}) + 1e-9);
  // A band is a third as wide as it is high. An overlap makes the spectrum steep at the top.
  const size_t widest = horizon == 1 ? q : q / 12;
  std::vector<size_t> edges = {0};
  for (size_t edge = 0; edge < q; edges.push_back(edge)) {
    edge = std::min(q, edge + std::max<size_t>(1, std::min(edge / 3, widest)));
  }
  return edges;
}

LowFrequencyModels::LowFrequencyModels(size_t n, size_t horizon)
    : edges(low_frequency_edges(n, horizon)),
      q(edges.back()),
      bands(edges.size() - 1),
      gains(kShapeCount * (horizon > 1 ? kOverlaps : 1)),
      tail(q),
      precisions(gains * kGroups * bands),
      mean_precisions(gains * kGroups),
      priors{Buffer<Vec>(gains * kGroups), Buffer<Vec>(gains * kGroups),
             Buffer<Vec>(gains * kGroups)},
      even_priors(gains * kGroups),
      many_priors(gains * kGroups) {
  std::vector<Spectrum> memories;
  for (const double d : kMemories) memories.push_back(fractional_variances(n, d, q));
  const FittedPrior fitted[] = {
      {Prior::kMean, q, horizon}, {Prior::kRatio, q, horizon}, {Prior::kSuperseded, q, horizon}};
  Spectrum shaped(q + 1), overlapped, means(bands);

  for (size_t gain = 0; gain < gains; ++gain) {
    const size_t overlap = gain / kShapeCount, shape = gain % kShapeCount;
    const auto [knee, power, noise] = kShapes[shape];
    if (shape == 0) overlapped = overlap_gains(n, horizon, overlap, q);
    for (size_t j = 0; j <= q; ++j) {
      shaped[j] = std::pow(1 + std::pow(double(j) / (knee * double(q)), 2), power);
    }
    for (size_t k = 0; k < kMemories.size(); ++k) {
      const double added = noise * memories[k][q] * shaped[q];
      const auto variance = [&](size_t j) {
        return (memories[k][j] * shaped[j] + added) * overlapped[j];
      };
      double logs = 0;
      for (size_t b = 0; b < bands; ++b) {
        const double width = double(edges[b + 1] - edges[b]);
        means[b] = 0;
        for (size_t j = edges[b] + 1; j <= edges[b + 1]; ++j) means[b] += variance(j) / width;
        logs += width * std::log(means[b]);
      }
      const double scale = std::exp(logs / double(q));
      const bool stationary = k < kStationaryMemories;
      const size_t at = gain * kGroups + k / kLanes, l = k % kLanes;
      for (size_t b = 0; b < bands; ++b) precisions[at * bands + b][l] = scale / means[b];
      mean_precisions[at][l] = stationary ? scale / variance(0) : 0;
      for (size_t p = 0; p < 3; ++p)
        priors[p][at][l] = stationary ? fitted[p](overlap, shape, k) : 0;
      many_priors[at][l] =
          many_models_weight(kMemories[k], kShapes[shape]) * (memory_edge(k + 1) - memory_edge(k));
      even_priors[at][l] = (memory_edge(k + 1) - memory_edge(k)) * (shape ? 1 : kFlatShapeWeight);
    }
  }
}

}  // namespace lmcore
