#include "analysis.hpp"

#include <stdexcept>

#include "local_whittle.hpp"
#include "mac.hpp"
#include "periodogram.hpp"

namespace lmcore {
namespace {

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
    const bool kernel_in_lanes =
        kernel_ && kernel_->across_series() && !options.single && n <= kLongestInLanes;
    block_.emplace(n, kernel_in_lanes || (periodogram_ && periodogram_->across_series()));
  }

  void process(size_t first, size_t count, const Rows& rows) override {
    block_->load(rows, count);
    const Vec gain = block_->gain;
    KernelEstimate<Vec> estimate{splat(kNaN), splat(kNaN)};
    if (kernel_) {
      estimate = (*kernel_)(*block_);
      flag(estimate.variance == 0, Status::kZeroVariance);
      if (!options_.allow_negative) flag(estimate.variance < 0, Status::kNegativeVariance);
    }
    const Vec* ordinates = periodogram_ ? (*periodogram_)(*block_) : nullptr;

    WhittleFit fit{splat(kNaN), splat(kNaN), Mask{}};
    if (whittle_) {
      require_power(ordinates, options_.whittle->m);
      fit = (*whittle_)(ordinates, block_->sound());
      fit.objective -= 2 * log(gain);
    } else if (options_.given_d) {
      fit.d = load_within(options_.given_d + first, 0, count);
    }

    auto& [variance, bandwidth] = estimate;
    Vec rate = splat(1 / double(n_));
    if (options_.mac_m) {
      const Vec limit = splat(options_.mac_d_limit), d = min(max(fit.d, -limit), limit);
      require_power(ordinates, options_.mac_m);
      variance = mac_variance(*powers_, ordinates, options_.mac_m, n_, d);
      bandwidth = splat(double(options_.mac_m));
      rate *= exp(2 * d * std::log(double(n_)));
    }

    const Vec standard_error = sqrt(abs(variance) * rate) / gain;
    for (size_t l = 0, index = first; l < count; ++l, ++index) {
      const Centred& series = block_->series[l];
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
  // A series keeps its first fault.
  void flag(Mask lanes, Status fault) {
    if (!any(lanes)) return;
    lanes &= block_->sound();
    for (size_t l = 0; l < kLanes; ++l) {
      if (lanes[l]) block_->series[l].status = fault;
    }
  }

  void require_power(const Vec* ordinates, size_t m) {
    flag(without_power(ordinates, m, block_->sound()), Status::kNoPower);
  }

  size_t n_;
  AnalysisOptions options_;
  AnalysisOutput output_;
  std::optional<CentredBlock> block_;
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
