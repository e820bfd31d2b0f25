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
  LowFrequencyMixture(size_t n, size_t horizon);

  size_t bands() const { return models_->bands; }

  // Takes each band's share of the sum of squares of the transforms.
  void load(const double* shares);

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

  void weigh_squares(const double* shares);
  double least_squares(size_t first, size_t end) const;
  Vec likelihood(Vec squares, Vec least) const;

  size_t n_;
  std::shared_ptr<const Models> models_;
  Buffer<Vec> squares_;
  // The vectors of models that have weight: that, and t^2 / q for a statistic of one.
  struct Term {
    Vec weight, ratio;
  };
  Buffer<Term> terms_;
  size_t count_ = 0;
  double total_, standard_error_;
  Vec memory_[Models::kGroups];
};

// Calls query(mixture, k) with the mixture loaded for each row k of `shares` that is not NaN.
void for_each_mixture(size_t n, size_t horizon, const double* shares, size_t count, size_t workers,
                      const std::function<void(LowFrequencyMixture&, size_t)>& query);

}  // namespace lmcore
