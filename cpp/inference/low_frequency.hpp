// The low-frequency test of the mean: a mixture of t tests, one for each model of the spectrum.
#pragma once

#include <functional>
#include <memory>

#include "inference/low_frequency_models.hpp"

namespace lmcore {

// The models, weighed by the bands of one series. It fills the lanes with models, so a series gives
// the same bits alone as in a batch. One object per thread.
class LowFrequencyMixture {
 public:
  LowFrequencyMixture(size_t n, size_t horizon, Prior prior = Prior::kMean);

  void use(Prior prior) { prior_ = &models_->priors[size_t(prior)]; }

  size_t bands() const { return models_->bands; }

  // Takes each band's share of the sum of squares of the transforms. A `prior` replaces the
  // test's own.
  void load(const double* shares, const Vec* prior = nullptr);

  // A prior, and the likelihoods, are so many vectors with a value for each stationary model.
  size_t vectors() const { return models_->gains * Models::kStationaryGroups; }
  // Mixes this share of the test's own prior with that for many models. It sums to one.
  void blend_priors(double share, Vec* prior) const;
  // Relative to the largest. This leaves no series loaded.
  void likelihoods(const double* shares, Vec* output);

  // The weighted harmonic mean of the models' standard errors of the mean, over the root of that
  // sum of squares. The statistic divides by it, and so is the weighted mean of their t statistics.
  double standard_error() const { return standard_error_; }
  double two_sided_pvalue(double statistic) const;
  // Inverts two_sided_pvalue().
  double cutoff(double pvalue) const;
  // Of the distribution of d under the even prior.
  double memory_quantile(double probability) const;
  // The largest d whose models, taken alone, give a two-sided p-value of at most the level; or NaN.
  double largest_memory(double statistic, double level) const;

 private:
  using Models = LowFrequencyModels;

  // The vectors of models that count, by their place in squares_.
  struct Places {
    const size_t* at;
    size_t count;
  };

  static size_t among_stationary(size_t at) {
    return at / Models::kGroups * Models::kStationaryGroups + at % Models::kGroups;
  }
  void weigh_squares(const double* shares);
  double least_squares(size_t first_group, size_t end_group) const;
  Places select(size_t first_group, size_t end_group, double least);
  template <class Use>
  void for_each_likelihood(Places places, Vec least, Use use) const;
  // The sum of the weights times the two-sided p-values.
  Vec weighted_tails(const Vec* weights, const Vec* slopes, size_t count, double statistic) const;

  size_t n_;
  std::shared_ptr<const Models> models_;
  const Buffer<Vec>* prior_;
  Buffer<Vec> squares_;
  Buffer<size_t> places_;
  // For each vector of models in the test: its weights, and t / sqrt q for a unit of sqrt(n) mean.
  Buffer<Vec> weights_, slopes_;
  double reach_;  // how far above the least sum of squares a model still counts
  size_t count_ = 0;
  double total_, standard_error_;
  Vec memory_[Models::kGroups];
};

// Calls query(mixture, k) with the mixture loaded for each row k of `shares` that is not NaN.
void for_each_mixture(size_t n, size_t horizon, Prior prior, const double* shares, size_t count,
                      size_t workers,
                      const std::function<void(LowFrequencyMixture&, size_t)>& query);

}  // namespace lmcore
