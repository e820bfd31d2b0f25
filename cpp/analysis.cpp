#include "analysis.hpp"

#include <stdexcept>

#include "local_whittle.hpp"
#include "mac.hpp"
#include "periodogram.hpp"
#include "shuffle.hpp"

namespace lmcore {
namespace {

// In working units, ordinates this small are the FFT's rounding error.
constexpr double kNoPower = 1e-28;

class Analysis : public BlockKernel {
 public:
  Analysis(size_t n, const AnalysisOptions& options, const AnalysisOutput& output)
      : n_(n), options_(options), output_(output) {
    const auto& whittle = options.whittle;
    if (const size_t m = std::max(options.mac_m, whittle ? whittle->m : 0)) {
      periodogram_.emplace(n, m, options.single);
      powers_.emplace(m);
    }
    if (whittle) whittle_.emplace(*powers_, whittle->m, whittle->lower, whittle->upper);
    if (options.kernel) kernel_.emplace(*options.kernel);
  }

  void process(size_t first, size_t count, const Rows& rows) override {
    block_ = centre(rows, count, n_);
    const Vec gain = from_lanes([&](size_t l) { return block_[l].gain; });
    const Vec* ordinates = periodogram_ ? (*periodogram_)(block_) : nullptr;

    WhittleFit fit{splat(kNaN), splat(kNaN), Mask{}};
    if (whittle_) {
      fit = (*whittle_)(ordinates, require_power(ordinates, options_.whittle->m));
      fit.objective -= 2 * log(gain);
    } else if (options_.given_d) {
      fit.d = load_within(options_.given_d + first, 0, count);
    }

    Vec variance = splat(kNaN), bandwidth = splat(kNaN), rate = splat(1 / double(n_));
    if (options_.mac_m) {
      const Vec limit = splat(options_.mac_d_limit), d = min(max(fit.d, -limit), limit);
      require_power(ordinates, options_.mac_m);
      variance = mac_variance(*powers_, ordinates, options_.mac_m, n_, d);
      bandwidth = splat(double(options_.mac_m));
      rate *= exp(2 * d * std::log(double(n_)));
    } else if (kernel_) {
      for (size_t l = 0; l < count; ++l) {
        if (block_[l].status != Status::kOk) continue;
        const KernelEstimate estimate = (*kernel_)(block_[l]);
        variance[l] = estimate.variance;
        bandwidth[l] = estimate.bandwidth;
        if (estimate.variance == 0) block_[l].status = Status::kZeroVariance;
        if (estimate.variance < 0 && !options_.allow_negative) {
          block_[l].status = Status::kNegativeVariance;
        }
      }
    }

    const Vec standard_error = sqrt(abs(variance) * rate) / gain;
    for (size_t l = 0, index = first; l < count; ++l, ++index) {
      const Centred& series = block_[l];
      const bool ok = series.status == Status::kOk;
      output_.status[index] = series.status;
      output_.at_bound[index] = ok && fit.at_bound[l];
      output_.mean[index] = series.size ? series.mean : kNaN;
      output_.d[index] = ok ? fit.d[l] : kNaN;
      output_.objective[index] = ok ? fit.objective[l] : kNaN;
      output_.variance[index] = ok ? series.unscaled_square(variance[l]) : kNaN;
      output_.bandwidth[index] = ok ? bandwidth[l] : kNaN;
      output_.standard_error[index] = ok ? standard_error[l] : kNaN;
    }
  }

 private:
  // Flags the series that have nothing at their first m frequencies; returns the sound lanes.
  Mask require_power(const Vec* ordinates, size_t m) {
    Mask silent = ~Mask{};
    for (size_t j = 0; j < m && any(silent); ++j) silent &= ordinates[j] < kNoPower;
    Mask sound = {};
    for (size_t l = 0; l < kLanes; ++l) {
      if (silent[l] && block_[l].status == Status::kOk) block_[l].status = Status::kNoPower;
      sound[l] = block_[l].status == Status::kOk ? -1 : 0;
    }
    return sound;
  }

  size_t n_;
  AnalysisOptions options_;
  AnalysisOutput output_;
  CentredBlock block_;
  std::optional<Periodogram> periodogram_;
  std::optional<PowerLaw> powers_;
  std::optional<LocalWhittle> whittle_;
  std::optional<LongRunVariance> kernel_;
};

}  // namespace

void analyse(const Source& source, const AnalysisOptions& options, size_t workers,
             const AnalysisOutput& output) {
  if (source.length < 2) throw std::invalid_argument("a series needs two observations");
  run_kernel<Analysis>(source, workers, source.length, options, output);
}

}  // namespace lmcore
