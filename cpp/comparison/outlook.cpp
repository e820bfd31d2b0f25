#include "comparison/outlook.hpp"

#include <numeric>

#include "comparison/loss_profile.hpp"
#include "comparison/outlook_models.hpp"
#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "series/pairs.hpp"

namespace lmcore {
namespace {

constexpr size_t kGroups = OutlookModels::kGroups;
// A block whose two means are further apart has no useful log ratio.
constexpr double kWidestRatio = 1e12;

// A mixture of t distributions: for each of one or two series, one for each model.
class Prediction {
 public:
  Prediction(size_t blocks, double share)
      : regressions_(cached<OutlookRegressions>(blocks, double(blocks) * share)),
        models_(*regressions_->models),
        products_(models_.entries) {}

  void load(const double* series) {
    const size_t blocks = models_.blocks;
    count_ = std::isnan(series[blocks]) ? kGroups : 2 * kGroups;
    origin_ = series[0], unit_ = 0;
    for (size_t t = 0; t < count_ / kGroups * blocks; ++t) {
      unit_ = std::max(unit_, std::abs(series[t] - origin_));
    }
    for (size_t at = 0; at < count_ && unit_ > 0; at += kGroups, series += blocks) add(series, at);
  }

  // The chance of a value above x.
  double beyond(double x) const {
    if (!(unit_ > 0)) return origin_ == x ? 0.5 : origin_ > x;
    return above((x - origin_) / unit_);
  }

  // The secant method, with the Illinois rule, between the ends of a widening search.
  double quantile(double probability) const {
    if (!(unit_ > 0)) return origin_;
    Vec mean = {}, sharpness = {};
    for (size_t k = 0; k < count_; ++k) {
      mean += weights_[k] * centres_[k], sharpness += weights_[k] * slopes_[k];
    }
    const auto gap = [&](double x) { return 1 - probability - above(x); };
    double near = sum_lanes(mean), at_near = gap(near), far = near, at_far = at_near;
    double step =
        std::copysign(0.25 / sum_lanes(sharpness) / std::sqrt(double(models_.q)), -at_near);
    for (; at_far * at_near > 0 && std::isfinite(far); step *= 3) {
      near = far, at_near = at_far, at_far = gap(far += step);
    }
    for (int pass = 0; pass < 100 && std::abs(at_far) > 1e-12; ++pass) {
      const double x = far - at_far * (far - near) / (at_far - at_near), found = gap(x);
      if (found * at_far < 0) {
        near = far, at_near = at_far;
      } else {
        at_near /= 2;
      }
      far = x, at_far = found;
    }
    return origin_ + far * unit_;
  }

 private:
  void add(const double* series, size_t at) {
    const size_t blocks = models_.blocks, q = models_.q, entries = models_.entries;
    double scaled[OutlookModels::kMostBlocks], transforms[OutlookModels::kMostBlocks];
    for (size_t t = 0; t < blocks; ++t) scaled[t] = (series[t] - origin_) / unit_;
    const double mean = std::accumulate(scaled, scaled + blocks, 0.0) / double(blocks);
    for (size_t i = 0; i < q; ++i)
      transforms[i] = dot(scaled, &models_.cosines[i * blocks], blocks);
    double* product = products_.data();
    models_.for_each_entry([&](size_t i, size_t j) { *product++ = transforms[i] * transforms[j]; });

    Vec squares[kGroups], least = splat(HUGE_VAL), total = {};
    for (size_t first = 0; first < kGroups; first += 8) {
      const Vec* precisions = &models_.precisions[first * entries];
      Vec sums[8] = {};
      for (size_t e = 0; e < entries; ++e) {
        LMCORE_UNROLL for (size_t k = 0; k < 8; ++k) sums[k] +=
            precisions[k * entries + e] * products_[e];
      }
      // A series without variation predicts its own value.
      for (size_t k = 0; k < 8; ++k) least = min(least, squares[first + k] = sums[k] + 1e-100);
    }
    const double smallest = -max_lane(-least);
    for (size_t group = 0; group < kGroups; ++group) {
      const Vec logs = log(smallest / squares[group]) * (double(q) / 2);
      total += weights_[at + group] = exp(max(logs, splat(-100)));
      Vec centre = splat(mean);
      for (size_t i = 0; i < q; ++i) centre += regressions_->slopes[group * q + i] * transforms[i];
      centres_[at + group] = centre;
      slopes_[at + group] = 1 / sqrt(regressions_->variances[group] * squares[group]);
    }
    const double factor = double(kGroups) / (double(count_) * sum_lanes(total));
    for (size_t group = 0; group < kGroups; ++group) weights_[at + group] *= factor;
  }

  double above(double x) const {
    Vec sum = {};
    for (size_t first = 0; first < count_; first += kAbreast) {
      Abreast tails;
      LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) tails[k] =
          min(abs(x - centres_[first + k]) * slopes_[first + k], splat(1e90));
      tails = models_.tail(tails);
      LMCORE_UNROLL for (size_t k = 0; k < kAbreast; ++k) sum +=
          weights_[first + k] * (centres_[first + k] < x ? tails[k] / 2 : 1 - tails[k] / 2);
    }
    return std::min(sum_lanes(sum), 1.0);
  }

  std::shared_ptr<const OutlookRegressions> regressions_;
  const OutlookModels& models_;
  Buffer<double> products_;
  size_t count_;
  // The mixture is that of the distance from the origin, in this unit.
  double origin_, unit_;
  // A slope is one over the scale of a t distribution and the root of its degrees of freedom.
  Vec weights_[2 * kGroups], centres_[2 * kGroups], slopes_[2 * kGroups];
};

// The linear form of the log ratio, and the local one if no block is zero.
void log_ratios(const LossProfile& a, const LossProfile& b, const Cells& blocks, double* series) {
  const size_t count = blocks.count;
  double first = 0, second = 0;
  bool local = true;
  for (size_t k = 0; k < count; ++k) {
    first += a.sums[k] / double(blocks.size(k) * count);
    second += b.sums[k] / double(blocks.size(k) * count);
    local &= std::max(a.sums[k], b.sums[k]) / kWidestRatio < std::min(a.sums[k], b.sums[k]);
  }
  const double centre = std::log(first) - std::log(second);
  for (size_t k = 0; k < count; ++k) {
    series[k] = centre + (a.sums[k] / first - b.sums[k] / second) / double(blocks.size(k));
    // The winner of a large lead has a small mean, so one slip would look like a far larger loss.
    if (std::abs(centre) > kStretchFrom && series[k] / centre < -1) series[k] = -centre;
    if (local) series[count + k] = std::log(a.sums[k] / b.sums[k]);
  }
}

class Outlooks {
 public:
  Outlooks(size_t n, size_t horizon, size_t ahead, const OutlookOutput& output)
      : horizon_(horizon),
        output_(output),
        blocks_(n, outlook_blocks(n, horizon)),
        prediction_(blocks_.count, double(ahead) / double(n)) {}

  void operator()(const double* loss1, const double* loss2, size_t k) {
    const size_t n = blocks_.dates(), count = blocks_.count;
    LossProfile a, b;
    a.load(loss1, blocks_), b.load(loss2, blocks_);
    double* series = output_.series + 2 * count * k;
    std::fill_n(series, 2 * count, kNaN);
    output_.probability[k] = output_.ratio[k] = output_.difference[k] = kNaN;
    const Status status = status_of(a, b, n);
    const bool has_ratio = status != Status::kNegativeLoss;
    if ((output_.status[k] = has_ratio ? status : Status::kOk) != Status::kOk) return;
    if (has_ratio && in_proportion(a, b, n)) {
      std::fill_n(series, count, log_ratio(a, b));
      const double doubt = proportion_pvalue(a, b, n, horizon_) / 2;
      output_.probability[k] = a.total > b.total ? 1 - doubt : doubt;
      output_.ratio[k] = a.total / b.total;
      return;
    }
    if (has_ratio) log_ratios(a, b, blocks_, series);
    for (size_t t = 0; t < count && !has_ratio; ++t) {
      series[t] = (a.sums[t] - b.sums[t]) / double(blocks_.size(t));
    }
    prediction_.load(series);
    output_.probability[k] = prediction_.beyond(0);
    const double median = prediction_.quantile(0.5);
    (has_ratio ? output_.ratio : output_.difference)[k] = has_ratio ? std::exp(median) : median;
  }

 private:
  size_t horizon_;
  OutlookOutput output_;
  Cells blocks_;
  Prediction prediction_;
};

}  // namespace

size_t outlook_blocks(size_t n, size_t horizon) {
  return std::min(
      n, std::clamp<size_t>(n / std::max<size_t>(horizon, 4), 8, OutlookModels::kMostBlocks));
}

void outlooks(const Source& pairs, size_t horizon, size_t ahead, size_t workers,
              const OutlookOutput& output) {
  for_each_pair(pairs, workers, [&]() -> PairTask {
    return [own = std::make_shared<Outlooks>(pairs.length / 2, horizon, ahead, output)](
               size_t first, size_t count, const Rows& losses1, const Rows& losses2) {
      for (size_t l = 0; l < count; ++l) (*own)(losses1[l], losses2[l], first + l);
    };
  });
}

void outlook_quantiles(const double* series, size_t count, size_t blocks, double share,
                       double probability, double* output) {
  const auto prediction = std::make_unique<Prediction>(blocks, share);
  for (size_t k = 0; k < count; ++k, series += 2 * blocks) {
    if (k % 256 == 255) poll_interrupt();
    prediction->load(series);
    output[k] = prediction->quantile(probability);
  }
}

}  // namespace lmcore
