#include "realized/realized.hpp"

#include "runtime/buffer.hpp"
#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// With fewer, some return has no neighbour but the adjacent ones, which are left out.
constexpr size_t kFewestReturns = 4;
// The set of excluded returns settles in a few passes, but can also cycle.
constexpr int kMostFilterPasses = 100;

// E(|x|^p given |x| > c) / c^p for a standard normal x, by Simpson's rule.
double tail_factor(double p, double c) {
  constexpr int steps = 4000;
  const double width = std::min(10.0, 45 / c) / steps;
  double sums[2] = {};
  for (int k = 0; k <= steps; ++k) {
    const double excess = k * width;
    const double weight = (k % steps == 0 ? 1
                           : k % 2        ? 4
                                          : 2) *
                          std::exp(-excess * (c + excess / 2));
    sums[0] += weight, sums[1] += weight * std::pow(1 + excess / c, p);
  }
  return sums[1] / sums[0];
}

struct TailFactors {
  explicit TailFactors(double c) : first(tail_factor(1, c)), four_thirds(tail_factor(4.0 / 3, c)) {}
  size_t bytes() const { return sizeof *this; }

  double first, four_thirds;
};

class DayMeasures {
 public:
  explicit DayMeasures(const ThresholdOptions& options)
      : options_(options), tails_(cached<TailFactors>(options.threshold)) {
    for (size_t i = 0; i <= options.reach; ++i) {
      kernel_.push_back(std::exp(-0.5 * std::pow(double(i) / double(options.reach), 2)));
    }
  }

  Status operator()(const double* returns, size_t size, double* output) {
    std::fill_n(output, kRealizedColumns, kNaN);
    // Every row has zeros on both sides, as far as the kernel reaches.
    margin_ = round_up(options_.reach, kLanes), stride_ = round_up(size, kLanes) + 2 * margin_;
    std::fill_n(rows_.at_least(kRowCount * stride_), kRowCount * stride_, 0);
    double* sizes = row(kSizes);
    Vec peaks = {}, checks = {};
    for (size_t t = 0; t < size; t += kLanes) {
      const Vec r = abs(load_within(returns, t, size));
      store(sizes + t, r), peaks = max(peaks, r), checks += r * 0;
    }
    n_ = options_.skip_zeros ? size_t(std::remove(sizes, sizes + size, 0.0) - sizes) : size;
    std::fill(sizes + n_, sizes + size, 0);
    const double largest = max_lane(peaks);
    output[kReturnCount] = double(n_);
    if (sum_lanes(checks) != 0) return Status::kNotFinite;
    if (largest > 0 && !(largest > 1e-140 && largest < 1e140)) return Status::kOutOfRange;
    const double unit = largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1,
                 square = unit * unit;
    for (size_t t = 0; t < n_; ++t) sizes[t] *= 1 / unit;

    const double variance = dot(sizes, sizes, n_);
    output[kRealizedVariance] = variance * square;
    output[kBipower] = output[kThresholdBipower] = bipower(sizes) * square;
    if (size < kFewestReturns || (variance > 0 && n_ < kFewestReturns)) return Status::kTooShort;
    if (variance == 0) return Status::kConstant;

    estimate_local_variance();
    double *kept = row(kKeptSquares), *corrected = row(kKept), *powers = row(kLocal);
    for (size_t t = 0; t < n_; t += kLanes) {
      const Vec r = load(sizes + t), limit = options_.threshold * sqrt(load(row(kLocal) + t));
      const Mask small = r <= limit;
      const Vec base = small ? r : limit;
      const Vec power = base > 1e-100 ? exp(4.0 / 3 * log(max(base, splat(1e-100)))) : Vec{};
      store(kept + t, small ? r : Vec{});
      store(corrected + t, small ? r : tails_->first * limit);
      store(powers + t, small ? power : tails_->four_thirds * power);
    }
    output[kThresholdBipower] = bipower(kept) * square;
    const double count = double(n_), lacking = options_.small_sample;
    const double integrated = bipower(corrected) * count / (count - lacking);
    const double triples = sum_vectors(n_, [&](size_t t) {
      return load(powers + t) * load(powers + t - 1) * load(powers + t - 2);
    });
    const double moment = std::cbrt(4.0) * std::tgamma(7.0 / 6) / std::sqrt(kPi);  // E|x|^(4/3)
    const double quarticity = count * count / (count - 2 * lacking) * triples / std::pow(moment, 3);
    const double ratio =
        quarticity > integrated * integrated ? quarticity / integrated / integrated : 1;
    output[kJumpStatistic] =
        (1 - integrated / variance) * std::sqrt(count / ((kPi * kPi / 4 + kPi - 5) * ratio));
    return Status::kOk;
  }

 private:
  enum Row : size_t { kSizes, kKeptSquares, kKept, kLocal, kRowCount };

  double* row(size_t index) { return rows_.data() + index * stride_ + margin_; }
  double bipower(const double* sizes) const { return kPi / 2 * dot(sizes, sizes - 1, n_); }

  // A kernel average of the squares around each return, without its neighbours, and without the
  // returns that the previous pass found too large.
  void estimate_local_variance() {
    double *squares = row(kKeptSquares), *kept = row(kKept), *local = row(kLocal);
    std::fill_n(local, round_up(n_, kLanes), HUGE_VAL);
    const double limit = options_.local_threshold * options_.local_threshold;
    for (int pass = 0; pass < kMostFilterPasses; ++pass) {
      Mask changed = {};
      for (size_t t = 0; t < n_; t += kLanes) {
        const Vec r = load(row(kSizes) + t), square = r * r;
        const Mask inside = lane_numbers() + double(t) < double(n_);
        const Vec keep = (inside & (square <= limit * load(local + t))) ? splat(1) : Vec{};
        changed |= keep != load(kept + t);
        store(kept + t, keep), store(squares + t, keep * square);
      }
      if (!any(changed)) return;
      // The first pass keeps every return, so its weights depend on their number alone.
      const bool known = pass == 0 && n_ == weighted_n_;
      Vec* first_weights = first_weights_.at_least(ceil_div(n_, kLanes));
      for (size_t t = 0; t < n_; t += kLanes) {
        if (t % 4096 == 4096 - kLanes) poll_interrupt();
        const Vec weight = known ? first_weights[t / kLanes] : smoothed(kept + t);
        if (pass == 0) first_weights[t / kLanes] = weight;
        store(local + t, weight > 0 ? smoothed(squares + t) / weight : splat(HUGE_VAL));
      }
      weighted_n_ = n_;
    }
  }

  LMCORE_INLINE Vec smoothed(const double* around) const {
    Vec before = {}, after = {};
    for (size_t i = 2; i <= options_.reach; ++i) {
      before += kernel_[i] * load(around - i), after += kernel_[i] * load(around + i);
    }
    return before + after;
  }

  ThresholdOptions options_;
  std::shared_ptr<const TailFactors> tails_;
  std::vector<double> kernel_;
  size_t n_ = 0, margin_ = 0, stride_ = 0, weighted_n_ = 0;
  Buffer<double> rows_;
  Buffer<Vec> first_weights_;
};

class EqualDays : public BlockKernel {
 public:
  EqualDays(size_t n, const ThresholdOptions& options, double* output, Status* status)
      : n_(n), measures_(options), output_(output), status_(status) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0, day = first; l < count; ++l, ++day) {
      status_[day] = measures_(rows[l], n_, output_ + day * kRealizedColumns);
    }
  }

 private:
  size_t n_;
  DayMeasures measures_;
  double* output_;
  Status* status_;
};

}  // namespace

void realized_measures(const Source& days, const ThresholdOptions& options, size_t workers,
                       double* output, Status* status) {
  run_kernel<EqualDays>(days, workers, days.length, options, output, status);
}

void realized_measures(const double* returns, const std::vector<size_t>& starts,
                       const ThresholdOptions& options, size_t workers, double* output,
                       Status* status) {
  const size_t days = starts.size() - 1, cost = starts.back() / std::max<size_t>(days, 1);
  for_each_block({days, 1, cost}, workers, [&]() -> BlockTask {
    return [&, measures = std::make_shared<DayMeasures>(options)](size_t day, size_t) {
      status[day] = (*measures)(returns + starts[day], starts[day + 1] - starts[day],
                                output + day * kRealizedColumns);
    };
  });
}

}  // namespace lmcore
