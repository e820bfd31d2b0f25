#include "comparison/pooled_tests.hpp"

#include "comparison/loss_profile.hpp"
#include "inference/low_frequency.hpp"
#include "runtime/parallel.hpp"
#include "series/layout.hpp"
#include "spectral/cosine_bands.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

// Beyond this many differentials, an even selection of them finds the prior.
constexpr size_t kMostPooled = 1000;
// The differentials of one benchmark share its noise, and so support fewer passes.
constexpr size_t kMostPasses = 20, kMostPassesForBenchmark = 5;
constexpr double kKept = 0.1;

// The loss of one model less that of another.
struct ModelPair {
  size_t first, second;
  double statistic = 0, pvalue = 0;  // against the hypothesis that the first is no worse
};

class PooledTests : public Procedure {
 public:
  PooledTests(size_t n, size_t horizon, bool ratios)
      : horizon_(horizon),
        ratios_(ratios),
        cells_(n, Cells::kMost),
        edges_(low_frequency_edges(n, horizon)),
        cosines_(n, edges_, true),
        mixture_(n, horizon),
        prior_(mixture_.vectors()),
        average_(mixture_.vectors()) {}

  Finding confidence_set(const LossSet& set, const ModelList& models, double* pvalues) override {
    pairs_.clear();
    for (const size_t i : models) {
      for (const size_t j : models) {
        if (std::pair{set.means[i], i} > std::pair{set.means[j], j}) pairs_.push_back({i, j});
      }
    }
    const Finding found =
        test_pairs(set, models, std::min(3 * (models.size() - 2) / 2, kMostPasses));
    std::vector<bool> removed(set.models);
    double left = double(models.size()), largest = 0;
    for (const ModelPair& pair : pairs_) {
      if (removed[pair.first] || removed[pair.second]) continue;
      largest = std::max(largest, std::min(left * (left - 1) * pair.pvalue, 1.0));
      pvalues[pair.first] = largest, removed[pair.first] = true, --left;
    }
    return found;
  }

  Finding step_down(const LossSet& set, size_t benchmark, const ModelList& rivals,
                    double* pvalues) override {
    pairs_.clear();
    for (const size_t rival : rivals) pairs_.push_back({benchmark, rival});
    ModelList models = rivals;
    models.push_back(benchmark);
    const Finding found =
        test_pairs(set, models, std::min(models.size() - 2, kMostPassesForBenchmark));
    double left = double(rivals.size()), largest = 0;
    for (const ModelPair& pair : pairs_) {
      pvalues[pair.second] = largest = std::max(largest, std::min(left-- * pair.pvalue, 1.0));
    }
    return found;
  }

 private:
  size_t bands() const { return edges_.size() - 1; }

  // Leaves the pairs in the order of their p-values.
  Finding test_pairs(const LossSet& set, const ModelList& models, size_t passes) {
    by_ratio_ = ratios_ && find_profiles(set, models);
    mixture_.use(by_ratio_ ? Prior::kRatio : Prior::kMean);
    find_bands(set, models);
    // Ratios keep the single test's prior. A learnt one takes their heavy tails for a lack of
    // memory, and then drops equally good models two to five times too often.
    find_prior(by_ratio_ ? 2 : models.size(), by_ratio_ ? 0 : passes);
    std::vector<double> memories;
    for (size_t p = 0; p < pairs_.size(); ++p) {
      if (p % 256 == 255) poll_interrupt();
      ModelPair& pair = pairs_[p];
      const double gap = by_ratio_
                             ? stretched(log_ratio(profiles_[pair.first], profiles_[pair.second]))
                             : set.means[pair.first] - set.means[pair.second];
      if (totals_[p] == 0) {
        const double half = pvalue_without_spectrum(pair, gap) / 2;
        pair.statistic = half < 0.5 ? gap * HUGE_VAL : 0, pair.pvalue = gap > 0 ? half : 1 - half;
        continue;
      }
      mixture_.load(&shares_[p * bands()], prior_.data());
      pair.statistic = gap / std::sqrt(totals_[p]) / mixture_.standard_error();
      const double half = mixture_.two_sided_pvalue(pair.statistic) / 2;
      pair.pvalue = gap > 0 ? half : 1 - half;
      memories.push_back(mixture_.memory_quantile(0.5));
    }
    std::sort(pairs_.begin(), pairs_.end(), [](const ModelPair& a, const ModelPair& b) {
      return std::pair{a.pvalue, -a.statistic} < std::pair{b.pvalue, -b.statistic};
    });
    std::sort(memories.begin(), memories.end());
    return {pairs_[0].statistic, memories.empty() ? kNaN : memories[(memories.size() - 1) / 2],
            by_ratio_};
  }

  // False if a loss has no ratio to the others.
  bool find_profiles(const LossSet& set, const ModelList& models) {
    profiles_.resize(set.models), episodes_.resize(set.models);
    for (const size_t i : models) {
      profiles_[i].load(set.series[i].values, cells_);
      if (profiles_[i].status != Status::kOk) return false;
      episodes_[i] = profiles_[i].has_episode(cells_);
    }
    return true;
  }

  bool is_proportion(const ModelPair& pair) const {
    return by_ratio_ &&
           in_proportion(profiles_[pair.first], profiles_[pair.second], cells_.dates());
  }

  double pvalue_without_spectrum(const ModelPair& pair, double gap) const {
    const size_t n = cells_.dates();
    if (is_proportion(pair))
      return proportion_pvalue(profiles_[pair.first], profiles_[pair.second], n, horizon_);
    // An exact cycle, whose mean is known to within one observation.
    return std::abs(gap) * double(n) <= 4;
  }

  // The transforms are linear, so each model needs one. Only an episode gives a pair its own.
  void find_bands(const LossSet& set, const ModelList& models) {
    const size_t q = edges_.back(), stride = q + kLanes;
    double* transforms = transforms_.at_least((set.models + 2) * stride);
    double *of_pair = transforms + set.models * stride, *zeros = of_pair + stride;
    std::fill_n(zeros, stride, 0.0);
    std::vector<double> energies(set.models);
    for (const size_t i : models) {
      poll_interrupt();
      Centred series = set.series[i];
      if (by_ratio_) series.gain = series.mean > 0 ? 1 / series.mean : 0;
      cosines_.transforms_of(series, transforms + i * stride);
      energies[i] = sum_vectors(set.n, [&](size_t t) { return series.at(t) * series.at(t); });
    }
    shares_.resize(pairs_.size() * bands()), totals_.resize(pairs_.size());
    for (size_t p = 0; p < pairs_.size(); ++p) {
      if (p % 256 == 255) poll_interrupt();
      const double *a = transforms + pairs_[p].first * stride,
                   *b = transforms + pairs_[p].second * stride;
      const bool exact = is_proportion(pairs_[p]);
      if (by_ratio_ && !exact && (episodes_[pairs_[p].first] || episodes_[pairs_[p].second])) {
        poll_interrupt();
        double* own = influence_.at_least(set.n);
        influence(profiles_[pairs_[p].first], profiles_[pairs_[p].second], cells_, own);
        cosines_.transforms_of({own, set.n}, of_pair);
        a = of_pair, b = zeros;
      }
      double *shares = &shares_[p * bands()], total = 0;
      for (size_t band = 0; band < bands(); ++band) {
        Vec sum = {};
        for (size_t j = edges_[band], end = edges_[band + 1]; j < end; j += kLanes) {
          const Vec gap = load_within(a, j, end) - load_within(b, j, end);
          sum += gap * gap;
        }
        total += shares[band] = sum_lanes(sum);
      }
      const double noise = kNoPower * (energies[pairs_[p].first] + energies[pairs_[p].second]);
      totals_[p] = !exact && total > noise && std::isnormal(total) ? total : 0;
      for (size_t band = 0; band < bands(); ++band) shares[band] /= total;
    }
  }

  // The EM algorithm for the distribution of the spectra over the pairs, stopped early. The share
  // `kept` stays with the starting prior, so that no spectrum is ruled out for any pair.
  void find_prior(size_t models, size_t passes) {
    const size_t size = mixture_.vectors();
    mixture_.blend_priors(models == 2   ? 1
                          : models == 3 ? 0.5
                          : models == 4 ? 0.1
                                        : 0,
                          prior_.data());
    if (passes == 0) return;
    const double kept = kKept / double(models);
    const std::vector<Vec> own(prior_.data(), prior_.data() + size);
    const size_t count = find_likelihoods();
    for (size_t pass = 0; pass < passes && count; ++pass) {
      poll_interrupt();
      std::fill_n(average_.data(), size, Vec{});
      for (size_t p = 0; p < count; ++p) {
        const Vec* likelihoods = &likelihoods_[p * size];
        const double factor =
            1 / (sum_lanes(dot(likelihoods, prior_.data(), size)) * double(count));
        for (size_t k = 0; k < size; ++k) average_[k] += likelihoods[k] * factor;
      }
      for (size_t k = 0; k < size; ++k) {
        prior_[k] = (1 - kept) * average_[k] * prior_[k] + kept * own[k];
      }
    }
  }

  // The selection does not depend on the order of the models.
  size_t find_likelihoods() {
    std::vector<size_t> order;
    for (size_t p = 0; p < pairs_.size(); ++p) {
      if (totals_[p] > 0) order.push_back(p);
    }
    std::sort(order.begin(), order.end(),
              [&](size_t a, size_t b) { return shares_[a * bands()] < shares_[b * bands()]; });
    const size_t count = std::min(order.size(), kMostPooled), size = mixture_.vectors();
    Vec* likelihoods = likelihoods_.at_least(count * size);
    for (size_t p = 0; p < count; ++p) {
      const size_t chosen = order[(2 * p + 1) * order.size() / (2 * count)];
      mixture_.likelihoods(&shares_[chosen * bands()], likelihoods + p * size);
    }
    return count;
  }

  size_t horizon_;
  bool ratios_, by_ratio_ = false;
  Cells cells_;
  std::vector<LossProfile> profiles_;
  std::vector<bool> episodes_;
  std::vector<size_t> edges_;
  CosineBands cosines_;
  LowFrequencyMixture mixture_;
  std::vector<ModelPair> pairs_;
  std::vector<double> shares_, totals_;
  Buffer<double> transforms_, influence_;
  Buffer<Vec> prior_, average_, likelihoods_;
};

}  // namespace

ProcedureMaker pooled_procedure(size_t horizon, bool ratios) {
  return [=](size_t n) { return std::make_unique<PooledTests>(n, horizon, ratios); };
}

}  // namespace lmcore
