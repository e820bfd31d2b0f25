#include "inference/low_frequency.hpp"

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

// A model with a smaller share of the likeliest one's likelihood is left out.
constexpr double kNegligibleLikelihood = 1e-16;
constexpr double kLargestStatistic = 1e100;

Vec tails_at(const StudentTail& tail, double statistic, Vec ratio) {
  const double size = std::min(std::abs(statistic), kLargestStatistic);
  return tail(size * size * ratio);
}

}  // namespace

LowFrequencyMixture::LowFrequencyMixture(size_t n, size_t horizon)
    : n_(n),
      models_(cached<Models>(n, horizon)),
      squares_(models_->gains * Models::kGroups),
      terms_(squares_.size()) {}

void LowFrequencyMixture::weigh_squares(const double* shares) {
  constexpr size_t chains = 8;  // divides the number of gains
  const size_t bands = models_->bands;
  for (size_t first = 0; first < squares_.size(); first += chains) {
    const Vec* precisions = &models_->precisions[first * bands];
    Vec sums[chains] = {};
    for (size_t b = 0; b < bands; ++b) {
      LMCORE_UNROLL for (size_t k = 0; k < chains; ++k) sums[k] +=
          precisions[k * bands + b] * shares[b];
    }
    LMCORE_UNROLL for (size_t k = 0; k < chains; ++k) squares_[first + k] = sums[k];
  }
}

double LowFrequencyMixture::least_squares(size_t first, size_t end) const {
  Vec least = splat(HUGE_VAL);
  for (size_t at = 0; at < squares_.size(); at += Models::kGroups) {
    for (size_t group = first; group < end; ++group) least = min(least, squares_[at + group]);
  }
  return -max_lane(-least);
}

Vec LowFrequencyMixture::likelihood(Vec squares, Vec least) const {
  return half_power(max(least / squares, splat(models_->tail.least_base)), models_->q);
}

void LowFrequencyMixture::load(const double* shares) {
  const Models& models = *models_;
  weigh_squares(shares);
  // The test's weights are relative to the best stationary model, however poor that is.
  const double stationary = least_squares(0, Models::kStationaryGroups);
  const double overall =
      std::min(stationary, least_squares(Models::kStationaryGroups, Models::kGroups));
  const double reach = std::pow(kNegligibleLikelihood, -2 / double(models.q));
  const double stationary_share = likelihood(splat(stationary), splat(overall))[0];

  Vec total = {}, inverse_error = {};
  count_ = 0;
  for (size_t group = 0; group < Models::kGroups; ++group) {
    const bool tested = group < Models::kStationaryGroups;
    const double least = tested ? stationary : overall;
    Vec mass = {};
    for (size_t at = group; at < squares_.size(); at += Models::kGroups) {
      const Mask counts = squares_[at] < least * reach;
      if (!any(counts)) continue;
      const Vec own = counts ? likelihood(squares_[at], splat(least)) : Vec{};
      mass += own * models.even_priors[at];
      if (!tested) continue;
      const Term& term =
          terms_[count_++] = {own * models.priors[at], models.mean_precisions[at] / squares_[at]};
      total += term.weight, inverse_error += term.weight * sqrt(term.ratio);
    }
    memory_[group] = tested ? mass * stationary_share : mass;
  }
  total_ = sum_lanes(total);
  const double error = total_ / sum_lanes(inverse_error);
  for (size_t k = 0; k < count_; ++k) terms_[k].ratio *= error * error / double(models.q);
  standard_error_ = error / std::sqrt(double(n_) * double(models.q));
}

double LowFrequencyMixture::two_sided_pvalue(double statistic) const {
  if (std::isnan(statistic)) return kNaN;
  Vec sum = {};
  for (size_t k = 0; k < count_; ++k) {
    sum += terms_[k].weight * tails_at(models_->tail, statistic, terms_[k].ratio);
  }
  return std::min(sum_lanes(sum) / total_, 1.0);
}

// The secant method on the logarithms, with the Illinois rule that keeps both ends moving.
double LowFrequencyMixture::cutoff(double pvalue) const {
  if (!(pvalue < 1)) return pvalue == 1 ? 0 : kNaN;
  const auto gap = [&](double x) { return std::log(two_sided_pvalue(x) / pvalue); };
  double low = 0, high = 2, at_low = -std::log(pvalue), at_high;
  while ((at_high = gap(high)) > 0) {
    if (high > kLargestStatistic) return HUGE_VAL;
    low = high, at_low = at_high, high *= 2;
  }
  for (int step = 0, side = 0; step < 100; ++step) {
    const double x = low + (high - low) * at_low / (at_low - at_high), found = gap(x);
    if (std::abs(found) < 1e-12) return x;
    if (found > 0) {
      low = x, at_low = found, at_high /= std::exchange(side, 1) == 1 ? 2 : 1;
    } else {
      high = x, at_high = found, at_low /= std::exchange(side, -1) == -1 ? 2 : 1;
    }
  }
  return (low + high) / 2;
}

double LowFrequencyMixture::memory_quantile(double probability) const {
  Vec total = {};
  for (const Vec mass : memory_) total += mass;
  double left = probability * sum_lanes(total);
  for (size_t k = 0; k < kMemories.size(); ++k) {
    const double mass = memory_[k / kLanes][k % kLanes];
    if (left < mass) return memory_edge(k) + left / mass * (memory_edge(k + 1) - memory_edge(k));
    left -= mass;
  }
  return memory_edge(kMemories.size());
}

double LowFrequencyMixture::largest_memory(double statistic, double level) const {
  if (std::isnan(statistic)) return kNaN;
  const Models& models = *models_;
  const double distance = statistic * standard_error_ * std::sqrt(double(n_));
  double pvalues[kStationaryMemories];
  for (size_t group = 0; group < Models::kStationaryGroups; ++group) {
    Vec least = splat(HUGE_VAL), total = {}, sum = {};
    for (size_t at = group; at < squares_.size(); at += Models::kGroups)
      least = min(least, squares_[at]);
    for (size_t at = group; at < squares_.size(); at += Models::kGroups) {
      const Vec weight = likelihood(squares_[at], least) * models.even_priors[at];
      total += weight;
      sum += weight * tails_at(models.tail, distance, models.mean_precisions[at] / squares_[at]);
    }
    store(pvalues + group * kLanes, sum / total);
  }
  size_t k = kStationaryMemories;
  while (k > 0 && pvalues[k - 1] > level) --k;
  if (k == 0 || k == kStationaryMemories) return k ? kMemories[k - 1] : kNaN;
  const double share = (level - pvalues[k - 1]) / (pvalues[k] - pvalues[k - 1]);
  return kMemories[k - 1] + share * (kMemories[k] - kMemories[k - 1]);
}

void for_each_mixture(size_t n, size_t horizon, const double* shares, size_t count, size_t workers,
                      const std::function<void(LowFrequencyMixture&, size_t)>& query) {
  constexpr size_t block = 16, cost = 500;
  for_each_block({count, block, cost}, workers, [&]() -> BlockTask {
    return [&, mixture = std::make_shared<LowFrequencyMixture>(n, horizon)](size_t first,
                                                                            size_t size) {
      for (size_t k = first; k < first + size; ++k) {
        const double* row = shares + k * mixture->bands();
        if (std::isnan(row[0])) continue;
        mixture->load(row);
        query(*mixture, k);
      }
    };
  });
}

}  // namespace lmcore
