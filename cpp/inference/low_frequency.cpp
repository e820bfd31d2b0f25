#include "inference/low_frequency.hpp"

#include <numeric>

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

// A model with a smaller share of the likeliest one's likelihood is left out.
constexpr double kNegligibleLikelihood = 1e-13;
constexpr double kLargestStatistic = 1e60;

}  // namespace

LowFrequencyMixture::LowFrequencyMixture(size_t n, size_t horizon, Prior prior)
    : n_(n),
      models_(cached<Models>(n, horizon)),
      squares_(models_->gains * Models::kGroups),
      places_(squares_.size()),
      weights_(squares_.size()),
      slopes_(squares_.size()),
      reach_(std::pow(kNegligibleLikelihood, -2 / double(models_->q))) {
  use(prior);
}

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

double LowFrequencyMixture::least_squares(size_t first_group, size_t end_group) const {
  Vec least = splat(HUGE_VAL);
  for (size_t at = 0; at < squares_.size(); at += Models::kGroups) {
    for (size_t group = first_group; group < end_group; ++group)
      least = min(least, squares_[at + group]);
  }
  return -max_lane(-least);
}

LowFrequencyMixture::Places LowFrequencyMixture::select(size_t first_group, size_t end_group,
                                                        double least) {
  size_t count = 0;
  for (size_t gain = 0; gain < squares_.size(); gain += Models::kGroups) {
    for (size_t at = gain + first_group; at < gain + end_group; ++at) {
      places_[count] = at;
      count += any(squares_[at] < least * reach_);
    }
  }
  return {places_.data(), count};
}

// Calls use(k, the likelihood relative to `least`, one over the sum of squares) for each place.
template <class Use>
LMCORE_INLINE void LowFrequencyMixture::for_each_likelihood(Places places, Vec least,
                                                            Use use) const {
  const Vec lowest = splat(models_->tail.least_base);
  for (size_t first = 0; first < places.count; first += kAbreast) {
    Abreast inverses, bases;
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) {
      inverses[k] = 1 / squares_[places.at[std::min(first + k, places.count - 1)]];
      bases[k] = max(least * inverses[k], lowest);
    }
    bases = half_power(bases, models_->q);
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) {
      if (first + k < places.count) use(first + k, bases[k], inverses[k]);
    }
  }
}

void LowFrequencyMixture::blend_priors(double share, Vec* prior) const {
  const auto total = [](const Buffer<Vec>& weights) {
    return sum_lanes(std::accumulate(weights.data(), weights.data() + weights.size(), Vec{}));
  };
  const double own = share / total(*prior_), other = (1 - share) / total(models_->many_priors);
  for (size_t at = 0; at < squares_.size(); ++at) {
    if (at % Models::kGroups >= Models::kStationaryGroups) continue;
    prior[among_stationary(at)] = own * (*prior_)[at] + other * models_->many_priors[at];
  }
}

void LowFrequencyMixture::likelihoods(const double* shares, Vec* output) {
  weigh_squares(shares);
  const double least = least_squares(0, Models::kStationaryGroups);
  const Places places = select(0, Models::kStationaryGroups, least);
  std::fill_n(output, vectors(), Vec{});
  for_each_likelihood(places, splat(least), [&](size_t k, Vec likelihood, Vec) {
    output[among_stationary(places.at[k])] =
        likelihood > kNegligibleLikelihood ? likelihood : Vec{};
  });
}

void LowFrequencyMixture::load(const double* shares, const Vec* prior) {
  const Models& models = *models_;
  constexpr size_t tested = Models::kStationaryGroups, groups = Models::kGroups;
  weigh_squares(shares);
  std::fill_n(memory_, groups, Vec{});

  // The test's weights are relative to the best stationary model, however poor that is.
  const double stationary = least_squares(0, tested);
  Places places = select(0, tested, stationary);
  Vec total = {}, inverse_error = {};
  for_each_likelihood(places, splat(stationary), [&](size_t k, Vec likelihood, Vec inverse) {
    const size_t at = places.at[k];
    likelihood = likelihood > kNegligibleLikelihood ? likelihood : Vec{};
    memory_[at % groups] += likelihood * models.even_priors[at];
    total += weights_[k] = likelihood * (prior ? prior[among_stationary(at)] : (*prior_)[at]);
    inverse_error += weights_[k] * (slopes_[k] = sqrt(models.mean_precisions[at] * inverse));
  });
  count_ = places.count, total_ = sum_lanes(total);
  standard_error_ = total_ / (sum_lanes(inverse_error) * std::sqrt(double(n_) * double(models.q)));

  const double overall = std::min(stationary, least_squares(tested, groups));
  if (overall < stationary) {
    const double share = std::pow(overall / stationary, double(models.q) / 2);
    for (size_t group = 0; group < tested; ++group) memory_[group] *= share;
  }
  places = select(tested, groups, overall);
  for_each_likelihood(places, splat(overall), [&](size_t k, Vec likelihood, Vec) {
    memory_[places.at[k] % groups] += likelihood * models.even_priors[places.at[k]];
  });
}

Vec LowFrequencyMixture::weighted_tails(const Vec* weights, const Vec* slopes, size_t count,
                                        double statistic) const {
  const double size =
      std::min(std::abs(statistic), kLargestStatistic) * standard_error_ * std::sqrt(double(n_));
  Vec sum = {};
  for (size_t first = 0; first < count; first += kAbreast) {
    Abreast tails;
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) tails[k] =
        size * slopes[std::min(first + k, count - 1)];
    tails = models_->tail(tails);
    LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) {
      if (first + k < count) sum += weights[first + k] * tails[k];
    }
  }
  return sum;
}

double LowFrequencyMixture::two_sided_pvalue(double statistic) const {
  if (std::isnan(statistic)) return kNaN;
  return std::min(
      sum_lanes(weighted_tails(weights_.data(), slopes_.data(), count_, statistic)) / total_, 1.0);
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
  std::vector<size_t> places(models.gains);
  Buffer<Vec> weights(models.gains), slopes(models.gains);
  double pvalues[kStationaryMemories];
  for (size_t group = 0; group < Models::kStationaryGroups; ++group) {
    Vec least = splat(HUGE_VAL), total = {};
    for (size_t gain = 0; gain < models.gains; ++gain) {
      least = min(least, squares_[places[gain] = gain * Models::kGroups + group]);
    }
    for_each_likelihood({places.data(), places.size()}, least,
                        [&](size_t k, Vec likelihood, Vec inverse) {
                          total += weights[k] = likelihood * models.even_priors[places[k]];
                          slopes[k] = sqrt(models.mean_precisions[places[k]] * inverse);
                        });
    store(pvalues + group * kLanes,
          weighted_tails(weights.data(), slopes.data(), models.gains, statistic) / total);
  }
  size_t k = kStationaryMemories;
  while (k > 0 && pvalues[k - 1] > level) --k;
  if (k == 0 || k == kStationaryMemories) return k ? kMemories[k - 1] : kNaN;
  const double share = (level - pvalues[k - 1]) / (pvalues[k] - pvalues[k - 1]);
  return kMemories[k - 1] + share * (kMemories[k] - kMemories[k - 1]);
}

void for_each_mixture(size_t n, size_t horizon, Prior prior, const double* shares, size_t count,
                      size_t workers,
                      const std::function<void(LowFrequencyMixture&, size_t)>& query) {
  constexpr size_t block = 16, cost = 500;
  for_each_block({count, block, cost}, workers, [&]() -> BlockTask {
    return [&, mixture = std::make_shared<LowFrequencyMixture>(n, horizon, prior)](size_t first,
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
