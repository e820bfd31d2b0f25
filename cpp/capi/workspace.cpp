#include "capi/workspace.hpp"

#include <stdexcept>

#include "estimators/contaminated_whittle.hpp"
#include "estimators/exact_whittle.hpp"
#include "estimators/parametric_whittle.hpp"
#include "lmcore_api.h"
#include "simulate/arfima_filter.hpp"
#include "simulate/circulant.hpp"
#include "spectral/fracdiff.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

constexpr size_t kLongestSeries = size_t{1} << 30;

// The C interface returns a Status as it is.
static_assert(LMCORE_OK == int(Status::kOk) && LMCORE_NOT_FINITE == int(Status::kNotFinite) &&
              LMCORE_CONSTANT == int(Status::kConstant) &&
              LMCORE_NO_POWER == int(Status::kNoPower) &&
              LMCORE_NEGATIVE_VARIANCE == int(Status::kNegativeVariance) &&
              LMCORE_ZERO_VARIANCE == int(Status::kZeroVariance) &&
              LMCORE_OUT_OF_RANGE == int(Status::kOutOfRange) &&
              LMCORE_NO_MEMORY_ESTIMATE == int(Status::kNoMemoryEstimate));

void require(bool condition) {
  if (!condition) throw std::invalid_argument("bad argument");
}

constexpr auto kNothing = [](size_t, size_t) {};

// A variance can leave the range of doubles although its series is inside.
Status checked_variances(Status status, double* variance, size_t count) {
  for (size_t k = 0; k < count; ++k) {
    if (std::isnan(variance[k]) || std::isnormal(variance[k])) continue;
    variance[k] = kNaN;
    if (status == Status::kOk) status = Status::kOutOfRange;
  }
  return status;
}

class LowFrequencyKernel : public BlockKernel {
 public:
  static constexpr size_t kColumns = 4;

  LowFrequencyKernel(size_t n, size_t horizon, double null_mean, int alternative, bool single,
                     double* results, Status* status)
      : null_mean_(null_mean),
        alternative_(alternative),
        results_(results),
        status_(status),
        mixture_(n, horizon),
        shares_(kLanes * mixture_.bands()) {
    AnalysisOptions options;
    options.variance = LowFrequencyBands{horizon};
    const AnalysisOutput output{means_, unused_, unused_, unused_,       unused_,
                                sizes_, flags_,  status,  shares_.data()};
    analysis_ = analysis_kernel(n, {{options, output}}, single);
  }

  void process(size_t, size_t count, const Rows& rows) override {
    analysis_->process(0, count, rows);
    for (size_t l = 0; l < count; ++l) {
      if (status_[l] != Status::kOk) continue;
      mixture_.load(&shares_[l * mixture_.bands()]);
      double* row = results_ + l * kColumns;
      row[2] = mixture_.standard_error() * sizes_[l];
      row[0] = (means_[l] - null_mean_) / row[2];
      row[1] = sided(mixture_.two_sided_pvalue(row[0]), row[0], alternative_);
      row[3] = mixture_.memory_quantile(0.5);
    }
  }

 private:
  double null_mean_;
  int alternative_;
  double* results_;
  const Status* status_;
  LowFrequencyMixture mixture_;
  Buffer<double> shares_;
  double means_[kLanes], sizes_[kLanes], unused_[kLanes];
  bool flags_[kLanes];
  std::unique_ptr<BlockKernel> analysis_;
};

}  // namespace

const LagWindow& lag_window_of(int kernel) {
  constexpr std::pair<int, std::string_view> names[] = {
      {LMCORE_RECTANGULAR, "rectangular"},
      {LMCORE_BARTLETT, "bartlett"},
      {LMCORE_PARZEN, "parzen"},
      {LMCORE_QS, "qs"},
      {LMCORE_TUKEY_HANNING, "tukey-hanning"},
      {LMCORE_MQS, "mqs"},
      {LMCORE_DANIELL, "daniell"},
      {LMCORE_BOHMAN, "bohman"},
      {LMCORE_TRAPEZOID, "trapezoid"},
      {LMCORE_TRAPEZOID_QUARTER, "trapezoid-quarter"}};
  for (const auto& [code, name] : names) {
    if (code == kernel) return lag_window(name);
  }
  throw std::invalid_argument("unknown kernel");
}

Workspace::Workspace(size_t n) : n_(n) { require(n >= 1 && n <= kLongestSeries); }

template <class Make>
void Workspace::prepare(Slot& slot, const Settings& settings, size_t columns, Make make) {
  if (slot.kernel && slot.settings == settings) return;
  slot.kernel.reset();
  slot.kernel = make(slot.results.at_least(kLanes * columns));
  slot.settings = settings;
}

template <class Before>
Status Workspace::run(Slot& slot, const double* x, size_t count, size_t columns, double* output,
                      Before before) {
  require(count == 0 || (x && output));
  Status found = Status::kOk;
  const size_t block = block_for(n_);
  for (size_t first = 0; first < count; first += block) {
    const size_t size = std::min(block, count - first);
    Rows rows{};
    for (size_t l = 0; l < size; ++l) rows[l] = x + (first + l) * n_;
    before(first, size);
    slot.kernel->process(0, size, rows);
    std::copy_n(slot.results.data(), size * columns, output + first * columns);
    for (size_t l = 0; l < size; ++l) {
      if (status_[l] == Status::kOk) continue;
      std::fill_n(output + (first + l) * columns, columns, kNaN);
      if (found == Status::kOk) found = status_[l];
    }
  }
  return found;
}

Status Workspace::periodogram(const double* x, size_t count, size_t m, double* ordinates) {
  require(m >= 1 && m <= n_ / 2);
  prepare(periodogram_, {double(m), double(count == 1)}, m,
          [&](double* results) { return periodogram_kernel(n_, m, count == 1, results, status_); });
  return run(periodogram_, x, count, m, ordinates, kNothing);
}

Status Workspace::fracdiff(const double* x, size_t count, double d, double* output) {
  require(std::abs(d) <= kHighestFilterOrder);
  // With a d for each series, the kernel keeps the last spectrum and leaves the shared cache alone.
  prepare(fracdiff_, {}, n_,
          [&](double* results) { return fracdiff_kernel(n_, given_d_, true, results, status_); });
  std::fill_n(given_d_, kLanes, d);
  return run(fracdiff_, x, count, n_, output, kNothing);
}

Status Workspace::local_whittle(const double* x, size_t count, size_t m, Interval bounds,
                                double* d) {
  const auto [lower, upper] = bounds;
  require(m >= 2 && m <= n_ / 2 && -kWidestBound <= lower && lower < upper &&
          upper <= kWidestBound);
  prepare(whittle_, {double(m), bounds.lower, bounds.upper, double(count == 1)}, 1,
          [&](double* results) {
            AnalysisOptions options;
            options.whittle = {m, bounds.lower, bounds.upper};
            const AnalysisOutput output{unused_, results, unused_, unused_,
                                        unused_, unused_, flags_,  status_};
            return analysis_kernel(n_, {{options, output}}, count == 1);
          });
  return run(whittle_, x, count, 1, d, kNothing);
}

std::unique_ptr<BlockKernel> Workspace::variance_kernel(const AnalysisOptions& options, bool single,
                                                        double* variance) {
  const AnalysisOutput output{unused_, unused_, unused_, variance,
                              unused_, unused_, flags_,  status_};
  return analysis_kernel(n_, {{options, output}}, single);
}

Status Workspace::hac_variance(const double* x, size_t count, int kernel, double bandwidth,
                               bool prewhiten, double* variance) {
  const BandwidthRule rule = bandwidth == LMCORE_ANDREWS        ? BandwidthRule::kAndrews
                             : bandwidth == LMCORE_NW94         ? BandwidthRule::kNeweyWest
                             : bandwidth == LMCORE_NW94_INTEGER ? BandwidthRule::kNeweyWestInteger
                                                                : BandwidthRule::kFixed;
  require(n_ >= 3);
  require(rule != BandwidthRule::kFixed || (bandwidth >= 0 && bandwidth <= double(n_)));
  prepare(hac_, {double(kernel), bandwidth, double(prewhiten), double(count == 1)}, 1,
          [&](double* results) {
            AnalysisOptions options;
            options.variance = KernelVariance{{&lag_window_of(kernel), rule, bandwidth, prewhiten}};
            return variance_kernel(options, count == 1, results);
          });
  return checked_variances(run(hac_, x, count, 1, variance, kNothing), variance, count);
}

Status Workspace::mac_variance(const double* x, size_t count, size_t m, const double* d,
                               double* variance) {
  require(m >= 1 && m <= n_ / 2 && (d || count == 0));
  prepare(mac_, {double(m), double(count == 1)}, 1, [&](double* results) {
    AnalysisOptions options;
    options.given_d = given_d_, options.variance = Mac{m};
    return variance_kernel(options, count == 1, results);
  });
  Status status = run(mac_, x, count, 1, variance, [&](size_t first, size_t size) {
    for (size_t l = 0; l < size; ++l) given_d_[l] = std::abs(d[first + l]) < 0.5 ? d[first + l] : 0;
  });
  for (size_t k = 0; k < count; ++k) {
    if (std::abs(d[k]) < 0.5) continue;
    variance[k] = kNaN;
    if (status == Status::kOk) status = Status::kNoMemoryEstimate;
  }
  return checked_variances(status, variance, count);
}

Status Workspace::low_frequency_test(const double* x, size_t count, size_t horizon,
                                     double null_mean, int alternative, double* results) {
  constexpr size_t columns = LowFrequencyKernel::kColumns;
  require(std::isfinite(null_mean) && alternative >= LMCORE_LESS && alternative <= LMCORE_GREATER);
  prepare(low_frequency_, {double(horizon), null_mean, double(alternative), double(count == 1)},
          columns, [&](double* block) {
            return std::make_unique<LowFrequencyKernel>(n_, horizon, null_mean, alternative,
                                                        count == 1, block, status_);
          });
  return run(low_frequency_, x, count, columns, results, kNothing);
}

Method Workspace::objective_method(int kind, size_t m, size_t order, size_t noise_order) const {
  const bool has_order = kind != LMCORE_EXACT_LOCAL_WHITTLE && kind != LMCORE_HOU_PERRON;
  require(n_ >= 4 && order <= kHighestDegree * has_order &&
          noise_order <= kHighestDegree * (kind == LMCORE_LPWN));
  const Interval bounds{-1, 2.2};  // they play no part in the objective
  if (kind == LMCORE_WHITTLE) {
    require(order + 2 <= (n_ - 1) / 2);
    return parametric_whittle_method(n_, bounds, {order, order, 0}, 0);
  }
  require(m >= 2 && m <= n_ / 2);
  if (kind == LMCORE_LOCAL_WHITTLE) return polynomial_whittle_method(n_, {m}, bounds, order);
  if (kind == LMCORE_LPWN) return lpwn_method(n_, {m}, bounds, order, noise_order, 1);
  if (kind == LMCORE_HOU_PERRON) return hou_perron_method(n_, {m}, bounds, false, 1);
  require(kind == LMCORE_EXACT_LOCAL_WHITTLE);
  return exact_whittle_method(n_, {m}, bounds, Level::kMean);
}

Status Workspace::load_objective(const double* x, int kind, size_t m, size_t order,
                                 size_t noise_order) {
  log_gain_.reset();
  require(x);
  const Settings settings{double(kind), double(m), double(order), double(noise_order)};
  if (!estimator_ || settings != objective_settings_) {
    const Method method = objective_method(kind, m, order, noise_order);
    estimator_ = method.estimator();
    objective_settings_ = settings, parameters_ = method.parameters;
  }
  const Centred series = centre(x, n_);
  if (series.status != Status::kOk) return series.status;
  estimator_->load(series, 0);
  log_gain_ = std::log(series.gain);
  return Status::kOk;
}

double Workspace::objective(const double* parameters, size_t size, double* gradient) {
  require(log_gain_ && parameters && size == parameters_);
  require(std::all_of(parameters, parameters + size, [](double x) { return std::isfinite(x); }));
  const size_t m = size_t(objective_settings_[1]);
  return objective_in_data_units(*estimator_, m, parameters, size, *log_gain_, gradient);
}

void Workspace::plan_simulation(const ArfimaProcess& process) {
  const auto& [key, kind, d, ar, ma, p, q, burn_in] = process;
  const bool same = reader_ && key == process_.key && kind == process_.kind && d == process_.d &&
                    burn_in == process_.burn_in && std::equal(ar, ar + p, ar_.begin(), ar_.end()) &&
                    std::equal(ma, ma + q, ma_.begin(), ma_.end());
  if (same) return;
  reader_.reset();
  process_ = process, ar_.assign(ar, ar + p), ma_.assign(ma, ma + q);
  const bool truncated = kind == LMCORE_TRUNCATED;
  const Noise noise = kind == LMCORE_FGN ? Noise::kFractionalGaussian : Noise::kFractional;
  const Replications all{key, 0, std::numeric_limits<size_t>::max()};
  source_ = filtered_source(gaussian_source(all, n_ + burn_in, noise, truncated ? 0 : d),
                            {truncated ? d : 0, ar_, ma_, 1, false, burn_in});
  reader_ = source_->reader();
}

Status Workspace::simulate(const ArfimaProcess& process, std::uint64_t first, size_t count,
                           double* output) {
  const bool stationary = process.kind == LMCORE_STATIONARY || process.kind == LMCORE_FGN;
  require(stationary
              ? std::abs(process.d) < 0.5
              : process.kind == LMCORE_TRUNCATED && std::abs(process.d) <= kHighestFilterOrder);
  require((output || !count) && (process.ar || !process.p) && (process.ma || !process.q) &&
          process.burn_in <= kLongestSeries);
  plan_simulation(process);
  Status found = Status::kOk;
  for (size_t done = 0, size; done < count; done += size) {
    size = std::min(source_->block(), count - done);
    const Rows rows = reader_->read(first + done, size, output + done * n_);
    for (size_t l = 0; l < size; ++l) {
      double* row = output + (done + l) * n_;
      if (rows[l] != row) std::copy_n(rows[l], n_, row);
      // A recursion that has overflowed stays so.
      if (!std::isfinite(row[n_ - 1])) std::fill_n(row, n_, kNaN), found = Status::kOutOfRange;
    }
  }
  return found;
}

}  // namespace lmcore
