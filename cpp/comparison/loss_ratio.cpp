#include "comparison/loss_ratio.hpp"

#include <numeric>

#include "comparison/loss_profile.hpp"
#include "inference/low_frequency.hpp"
#include "series/pairs.hpp"
#include "spectral/cosine_bands.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

class LossRatioTests {
 public:
  LossRatioTests(size_t n, size_t horizon, bool single, size_t block, const LossRatioOutput& output)
      : n_(n),
        horizon_(horizon),
        output_(output),
        cells_(n, Cells::kMost),
        cosines_(n, low_frequency_edges(n, horizon), single),
        block_(n, cosines_.across_series()),
        mixture_(n, horizon, Prior::kRatio),
        influences_(block * n) {}

  void operator()(size_t first, size_t count, const Rows& losses1, const Rows& losses2) {
    Rows rows{};
    size_t pairs[kLanes], tested = 0;
    double log_ratios[kLanes];
    for (size_t l = 0; l < count; ++l) {
      LossProfile a, b;
      if (!a.load_if_even(losses1[l], cells_) || !b.load_if_even(losses2[l], cells_)) {
        a.load(losses1[l], cells_), b.load(losses2[l], cells_);
      }
      if (!needs_spectrum(a, b, first + l)) continue;
      double* row = &influences_[tested * n_];
      influence(a, b, cells_, row);
      rows[tested] = row, pairs[tested] = first + l;
      log_ratios[tested++] = log_ratio(a, b);
    }
    if (!tested) return;
    block_.load(rows, tested);
    const Vec* bands = cosines_(block_);
    const Vec squares = std::accumulate(bands, bands + cosines_.bands(), Vec{});
    for (size_t l = 0; l < tested; ++l) {
      const size_t k = pairs[l];
      if (block_.series[l].status != Status::kOk || squares[l] < kNoPower * double(n_)) {
        output_.status[k] = Status::kNoPower;
        continue;
      }
      double* shares = output_.shares + k * cosines_.bands();
      const double inverse = 1 / squares[l];
      for (size_t b = 0; b < cosines_.bands(); ++b) shares[b] = bands[b][l] * inverse;
      mixture_.load(shares);
      const double error = mixture_.standard_error() * std::sqrt(squares[l]) / block_.gain[l];
      output_.standard_error[k] = error;
      output_.statistic[k] = stretched(log_ratios[l]) / error;
      output_.pvalue[k] = mixture_.two_sided_pvalue(output_.statistic[k]);
      output_.d[k] = mixture_.memory_quantile(0.5);
    }
  }

 private:
  // Settles a pair that has a fault, or whose ratio is the same on all dates.
  bool needs_spectrum(const LossProfile& a, const LossProfile& b, size_t k) {
    const Status status = output_.status[k] = status_of(a, b, n_);
    output_.statistic[k] = output_.pvalue[k] = output_.standard_error[k] = output_.d[k] = kNaN;
    std::fill_n(output_.shares + k * cosines_.bands(), cosines_.bands(), kNaN);
    output_.ratio[k] = status == Status::kOk ? a.total / b.total : kNaN;
    if (status != Status::kOk) return false;
    if (!in_proportion(a, b, n_)) return true;
    output_.statistic[k] = std::copysign(HUGE_VAL, a.total - b.total);
    output_.standard_error[k] = 0, output_.pvalue[k] = proportion_pvalue(a, b, n_, horizon_);
    return false;
  }

  size_t n_, horizon_;
  LossRatioOutput output_;
  Cells cells_;
  CosineBands cosines_;
  CentredBlock block_;
  LowFrequencyMixture mixture_;
  Buffer<double> influences_;
};

}  // namespace

void loss_ratio_tests(const Source& pairs, size_t horizon, bool single, size_t workers,
                      const LossRatioOutput& output) {
  const size_t n = pairs.length / 2, block = std::min(block_for(n), pairs.count);
  for_each_pair(pairs, workers, [&]() -> PairTask {
    return [tests = std::make_shared<LossRatioTests>(n, horizon, single, block, output)](
               auto... arguments) { (*tests)(arguments...); };
  });
}

}  // namespace lmcore
