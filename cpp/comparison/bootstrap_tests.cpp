// The order in which models are removed does not depend on any one draw. So the steps run
// backwards, and each adds one model to the maxima of the draws.
#include "comparison/bootstrap_tests.hpp"

#include <numeric>

#include "runtime/parallel.hpp"
#include "spectral/autocovariance.hpp"

namespace lmcore {
namespace {

struct Step {
  size_t model;  // its place in the list
  double statistic, pvalue = 1;
};

class BootstrapTests : public Procedure {
 public:
  explicit BootstrapTests(BootstrapTestOptions options)
      : options_(options), resampler_(options.resampling), maxima_(resampler_.stride()) {}

  Finding confidence_set(const LossSet& set, const ModelList& models, double* pvalues) override {
    resample(set, models);
    return conclude(options_.range ? by_range() : by_max(), models, pvalues);
  }

  Finding step_down(const LossSet& set, size_t benchmark, const ModelList& rivals,
                    double* pvalues) override {
    ModelList models = rivals;
    models.push_back(benchmark);
    resample(set, models);
    const double n = double(set.n), threshold = std::sqrt(2 * std::max(std::log(std::log(n)), 0.0));
    std::vector<Step> steps;
    std::vector<double> scales, shifts;
    for (size_t i = 0; i < rivals.size(); ++i) {
      const double gap = means_.back() - means_[i];
      const double inverse = std::sqrt(n / long_run_variance(set, benchmark, rivals[i]));
      const bool poor =
          options_.recentring == Recentring::kLower
              ? gap < 0
              : options_.recentring == Recentring::kConsistent && gap * inverse < -threshold;
      scales.push_back(options_.studentise ? inverse : std::sqrt(n) / set.series[benchmark].gain);
      shifts.push_back(poor ? gap : 0);
      steps.push_back({i, gap * scales[i]});
    }
    std::stable_sort(steps.begin(), steps.end(),
                     [](const Step& a, const Step& b) { return a.statistic > b.statistic; });
    forget_maxima();
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      const size_t i = step->model;
      raise_maxima([&](size_t b) {
        return (error(rivals.size(), b) - error(i, b) + shifts[i]) * scales[i];
      });
      step->pvalue = share_above(step->statistic);
    }
    return conclude(steps, rivals, pvalues);
  }

 private:
  void resample(const LossSet& set, const ModelList& models) {
    resampler_.load(set, models);
    errors_ = resampler_.mean_errors();
    means_.clear();
    for (const size_t model : models) means_.push_back(set.means[model]);
  }

  LMCORE_INLINE Vec error(size_t model, size_t draw) const {
    return load(errors_ + model * maxima_.size() + draw);
  }

  // One over the root mean square of the draws.
  template <class Draws>
  double inverse_deviation(Draws draws) const {
    const double squares =
        sum_vectors(maxima_.size(), [&](size_t b) { return draws(b) * draws(b); });
    return 1 / std::sqrt(std::max(squares, 1e-300) / double(resampler_.options.draws));
  }

  void forget_maxima() { std::fill_n(maxima_.data(), maxima_.size(), -HUGE_VAL); }

  template <class Draws>
  void raise_maxima(Draws draws) {
    for (size_t b = 0; b < maxima_.size(); b += kLanes) {
      store(&maxima_[b], max(load(&maxima_[b]), draws(b)));
    }
  }

  double share_above(double statistic) const {
    const size_t draws = resampler_.options.draws;
    const auto above = [=](double value) { return value > statistic; };
    return double(std::count_if(maxima_.data(), maxima_.data() + draws, above)) / double(draws);
  }

  std::vector<Step> by_range() {
    const size_t k = means_.size();
    struct Gap {
      size_t worse, better;
      double statistic;
    };
    std::vector<Gap> gaps;
    std::vector<double> scales(k * k);
    for (size_t i = 0; i < k; ++i) {
      poll_interrupt();
      for (size_t j = 0; j < i; ++j) {
        scales[i * k + j] = scales[j * k + i] =
            inverse_deviation([&](size_t b) { return error(i, b) - error(j, b); });
        const double statistic = (means_[i] - means_[j]) * scales[i * k + j];
        gaps.push_back(statistic >= 0 ? Gap{i, j, statistic} : Gap{j, i, -statistic});
      }
    }
    std::sort(gaps.begin(), gaps.end(),
              [](const Gap& a, const Gap& b) { return a.statistic > b.statistic; });
    std::vector<Step> steps;
    std::vector<bool> removed(k);
    ModelList left(1);
    for (const auto& [worse, better, statistic] : gaps) {
      if (removed[worse] || removed[better]) continue;
      steps.push_back({worse, statistic}), removed[worse] = true, left[0] = better;
    }
    forget_maxima();
    for (auto step = steps.rbegin(); step != steps.rend(); left.push_back(step++->model)) {
      poll_interrupt();
      const size_t i = step->model;
      for (const size_t j : left) {
        raise_maxima([&](size_t b) { return abs(error(i, b) - error(j, b)) * scales[i * k + j]; });
      }
      step->pvalue = share_above(step->statistic);
    }
    return steps;
  }

  std::vector<Step> by_max() {
    ModelList left(means_.size());
    std::iota(left.begin(), left.end(), 0);
    std::vector<Step> steps;
    Buffer<Vec> centres(maxima_.size() / kLanes);
    while (left.size() > 1) {
      poll_interrupt();
      const double share = 1 / double(left.size());
      double centre = 0;
      std::fill_n(centres.data(), centres.size(), Vec{});
      for (const size_t i : left) {
        centre += share * means_[i];
        for (size_t v = 0; v < centres.size(); ++v) centres[v] += share * error(i, v * kLanes);
      }
      Step step{left[0], -HUGE_VAL};
      forget_maxima();
      for (const size_t i : left) {
        const auto centred = [&](size_t b) { return error(i, b) - centres[b / kLanes]; };
        const double scale = inverse_deviation(centred), statistic = (means_[i] - centre) * scale;
        raise_maxima([&](size_t b) { return centred(b) * scale; });
        if (statistic > step.statistic) step = {i, statistic};
      }
      step.pvalue = share_above(step.statistic);
      steps.push_back(step);
      left.erase(std::find(left.begin(), left.end(), step.model));
    }
    return steps;
  }

  static Finding conclude(const std::vector<Step>& steps, const ModelList& models,
                          double* pvalues) {
    double largest = 0;
    for (const Step& step : steps)
      pvalues[models[step.model]] = largest = std::max(largest, step.pvalue);
    return {steps[0].statistic};
  }

  // What the stationary bootstrap gives on average (Politis and Romano 1994).
  double long_run_variance(const LossSet& set, size_t first, size_t second) {
    const size_t n = set.n;
    if (weights_.empty()) {
      const double stay = 1 - 1 / double(options_.resampling.length), length = double(n);
      weights_.assign(n, 0), weights_[0] = 1 / length;
      double power = stay;
      for (size_t lag = 1; lag < n && power > 1e-100; ++lag, power *= stay) {
        const double weight = 2 * (1 - double(lag) / length) * power / length;
        weights_[lag] += weight, weights_[n - lag] += weight;
      }
    }
    double* z = differential_.at_least(n);
    for (size_t t = 0; t < n; t += kLanes) {
      store_within(z, t, n, set.series[first].at(t) - set.series[second].at(t));
    }
    return std::max(dot(products_({z, n}, n - 1), weights_.data(), n), 1e-290);
  }

  BootstrapTestOptions options_;
  Resampler resampler_;
  const double* errors_ = nullptr;
  std::vector<double> means_, weights_;
  Buffer<double> maxima_, differential_;
  LaggedProducts products_;
};

// The smallest studentised mean of one draw. Its variance comes from its own whole blocks.
double least_studentised(Resampler& resampler, size_t draw, size_t n) {
  const auto& blocks = resampler.blocks_of(draw);
  const size_t length = resampler.options.length, whole = n / length;
  Vec least = splat(HUGE_VAL);
  for (size_t v = 0; v < resampler.vectors(); ++v) {
    Vec total = {}, squares = {};
    for (size_t b = 0; b < whole; ++b) {
      const Vec sum = resampler.sum(blocks[b], v);
      total += sum, squares += sum * sum;
    }
    const Vec mean = (total + (n % length ? resampler.sum(blocks[whole], v) : Vec{})) / double(n);
    const Vec level = mean * double(length);
    const Vec variance =
        (squares - level * (2 * total - level * double(whole))) / double(whole * length);
    least = min(least, mean * sqrt(double(n) / max(variance, splat(1e-290))));
  }
  return -max_lane(-least);
}

}  // namespace

ProcedureMaker bootstrap_procedure(BootstrapTestOptions options) {
  return [=](size_t) { return std::make_unique<BootstrapTests>(options); };
}

void multi_horizon_pvalues(const LossArray& differentials, Resampling resampling,
                           const double* statistics, size_t workers, double* pvalues) {
  const size_t k = differentials.models, n = differentials.n;
  ModelList all(k);
  std::iota(all.begin(), all.end(), 0);
  for_each_block({differentials.count, 1, n * resampling.draws}, workers, [&]() -> BlockTask {
    return [&](size_t number, size_t) {
      if (std::isnan(pvalues[number] = statistics[number])) return;
      LossSet set(k, n);
      Resampler resampler(resampling);
      set.load(differentials.values + number * k * n, differentials.first + number);
      resampler.load(set, all);
      size_t above = 0;
      for (size_t draw = 0; draw < resampling.draws; ++draw) {
        if (draw % 16 == 0) poll_interrupt();
        above += least_studentised(resampler, draw, n) > statistics[number];
      }
      pvalues[number] = double(above) / double(resampling.draws);
    };
  });
}

}  // namespace lmcore
