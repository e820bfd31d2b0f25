#include "inference/memory_and_variance.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "estimators/local_whittle.hpp"
#include "inference/low_frequency_models.hpp"
#include "spectral/cosine_bands.hpp"
#include "spectral/periodogram.hpp"
#include "variance/mac.hpp"

namespace lmcore {
namespace {

constexpr double kLeastDouble = std::numeric_limits<double>::min();
constexpr double kGreatestDouble = std::numeric_limits<double>::max();

size_t frequencies_of(const AnalysisOptions& options) {
  const Mac* mac = options.by<Mac>();
  return std::max({mac ? mac->m : 0, options.whittle ? options.whittle->m : 0,
                   options.own ? options.own->m : 0});
}

class Analysis : public BlockKernel {
 public:
  // With `steady_m`, the centring and the size of the transform do not follow the requests.
  Analysis(size_t n, const std::vector<AnalysisRequest>& requests, bool single, size_t steady_m = 0)
      : n_(n) {
    size_t m = 0;
    for (const auto& [options, _] : requests) m = std::max(m, frequencies_of(options));
    if (m) m = std::max(m, steady_m);
    if (m) periodogram_.emplace(n, m, single), powers_.emplace(m);
    bool in_lanes = periodogram_ && periodogram_->across_series();
    parts_.reserve(requests.size());
    for (const AnalysisRequest& request : requests) {
      Part& part = parts_.emplace_back(request);
      if (request.options.whittle) part.memory = memory_for(*request.options.whittle);
      if (const auto* own = request.options.by<KernelVariance>()) part.kernel.emplace(own->kernel);
      in_lanes |= part.kernel && part.kernel->across_series() && !single && n <= kLongestInLanes;
      if (const auto edges = cosine_edges(request.options, n); !edges.empty()) {
        part.cosines.emplace(n, edges, single);
        in_lanes |= part.cosines->across_series();
      }
    }
    // Users' functions of the series alone need no more than the check of their rows.
    const bool only_own = !m && std::all_of(parts_.begin(), parts_.end(), [](const Part& part) {
      return part.options.own.has_value();
    });
    block_.emplace(n, in_lanes || (steady_m && !only_own && n <= kLongestInLanes));
    needs_rows_ = periodogram_ && !periodogram_->across_series();
    for (const Part& part : parts_) {
      needs_rows_ |= part.options.own.has_value();
      needs_rows_ |= part.kernel && !part.kernel->across_series();
      needs_rows_ |= part.cosines && !part.cosines->across_series();
    }
  }

  void process(size_t first, size_t count, const Rows& rows) override {
    rows_ = rows;
    block_->load(rows, count);
    analyse_block(first, count);
  }

  Vec* lanes() override { return needs_rows_ ? nullptr : block_->lanes(); }

  void process_lanes(size_t first, size_t count) override {
    block_->load_lanes(count);
    analyse_block(first, count);
  }

 private:
  struct Memory {
    WhittleOptions options;
    LocalWhittle estimator;
    WhittleFit fit{};
    Mask without_power{};
  };

  struct Part : AnalysisRequest {
    explicit Part(const AnalysisRequest& request) : AnalysisRequest(request) {}

    size_t memory = 0;  // which, if d is estimated
    std::optional<LongRunVariance> kernel;
    KernelEstimate<Vec> estimate{splat(kNaN), splat(kNaN)};
    std::optional<CosineBands> cosines;
    const Vec* bands = nullptr;
  };

  size_t memory_for(const WhittleOptions& options) {
    for (size_t k = 0; k < memories_.size(); ++k) {
      if (memories_[k].options == options) return k;
    }
    memories_.push_back(
        Memory{options, LocalWhittle(*powers_, options.m, options.lower, options.upper)});
    return memories_.size() - 1;
  }

  void analyse_block(size_t first, size_t count) {
    // These come first, because the periodogram overwrites the lanes.
    for (Part& part : parts_) {
      if (part.kernel) part.estimate = (*part.kernel)(*block_);
      if (part.cosines) part.bands = (*part.cosines)(*block_);
    }
    const Vec* ordinates = periodogram_ ? (*periodogram_)(*block_) : nullptr;
    const Mask sound = block_->sound();
    for (Memory& memory : memories_) {
      memory.without_power = without_power(ordinates, memory.options.m, sound);
      memory.fit = memory.estimator(ordinates, sound & ~memory.without_power);
      memory.fit.objective -= 2 * log(block_->gain);
    }
    for (const Part& part : parts_) finish(part, ordinates, sound, first, count);
  }

  void finish(const Part& part, const Vec* ordinates, Mask sound, size_t first, size_t count) {
    const AnalysisOptions& options = part.options;
    Status status[kLanes];
    for (size_t l = 0; l < kLanes; ++l) status[l] = block_->series[l].status;
    // A series keeps its first fault.
    const auto flag = [&](Mask lanes, Status fault) {
      if (!any(lanes &= sound)) return;
      for (size_t l = 0; l < kLanes; ++l) status[l] = lanes[l] ? fault : status[l];
      sound &= ~lanes;
    };
    auto [variance, bandwidth] = part.estimate;
    if (part.kernel) {
      flag(variance == 0, Status::kZeroVariance);
      if (!options.by<KernelVariance>()->allow_negative)
        flag(variance < 0, Status::kNegativeVariance);
    }
    WhittleFit fit{splat(options.known_d), splat(kNaN), Mask{}};
    if (options.whittle) {
      fit = memories_[part.memory].fit;
      flag(memories_[part.memory].without_power, Status::kNoPower);
    } else if (options.given_d) {
      fit.d = load_within(options.given_d + first, 0, count);
      flag(~(abs(fit.d) <= kGreatestDouble), Status::kNoMemoryEstimate);
    }
    const Vec limit = splat(options.d_limit);
    const Vec clipped = fit.d > limit ? limit : fit.d < -limit ? -limit : fit.d;
    fit.at_bound |= abs(fit.d) > limit;
    Vec rate = splat(1 / double(n_));
    if (const Mac* mac = options.by<Mac>()) {
      const Vec d = clipped == clipped ? clipped : Vec{};
      flag(without_power(ordinates, mac->m, sound), Status::kNoPower);
      variance = mac_variance(*powers_, ordinates, mac->m, n_, d);
      bandwidth = splat(double(mac->m));
      rate *= exp(2 * d * log_n_);
    }

    const AnalysisOutput& output = part.output;
    if (part.cosines) {
      const size_t bands = part.cosines->bands();
      variance = std::accumulate(part.bands, part.bands + bands, Vec{});
      flag(variance < kNoPower * double(n_), Status::kNoPower);
      bandwidth = splat(double(part.cosines->transforms())), rate = splat(1);
      const Vec inverse = sound ? 1 / variance : splat(kNaN);
      for (size_t b = 0; b < bands; ++b) {
        const Vec share = part.bands[b] * inverse;
        for (size_t l = 0; l < count; ++l) output.shares[(first + l) * bands + b] = share[l];
      }
    }

    const Vec unit = 1 / block_->gain, unscaled = variance * unit * unit;
    if (options.variance_in_range) {
      flag((abs(unscaled) < kLeastDouble) | (abs(unscaled) > kGreatestDouble), Status::kOutOfRange);
    }
    const auto write = [&](double* column, Vec values) {
      store_within(column + first, 0, count, sound ? values : splat(kNaN));
    };
    write(output.d, clipped);
    if (output.unclipped_d) write(output.unclipped_d, fit.d);
    write(output.objective, fit.objective);
    write(output.variance, unscaled);
    write(output.bandwidth, bandwidth);
    write(output.standard_error, sqrt(abs(variance) * rate) * unit);
    for (size_t l = 0; l < count; ++l) {
      const Centred& series = block_->series[l];
      output.status[first + l] = status[l];
      output.at_bound[first + l] = sound[l] && fit.at_bound[l];
      output.mean[first + l] = series.size ? series.mean : kNaN;
    }
    if (options.own) call(*options.own, output, ordinates, first, count);
  }

  void call(const OwnStatistic& own, const AnalysisOutput& output, const Vec* ordinates,
            size_t first, size_t count) {
    own_ordinates_.resize(own.m);
    for (size_t l = 0; l < count; ++l) {
      Status& status = output.status[first + l];
      // Only the spectrum needs a series that varies.
      if (status == Status::kConstant && !own.m) status = Status::kOk;
      const double unit = 1 / block_->gain[l];
      for (size_t j = 0; j < own.m; ++j) own_ordinates_[j] = ordinates[j][l] * unit * unit;
      double* results = output.own + (first + l) * own.columns;
      std::fill_n(results, own.columns, kNaN);
      if (status == Status::kOk &&
          own.function(rows_[l], n_, own_ordinates_.data(), own.m, output.d[first + l], results)) {
        std::fill_n(results, own.columns, kNaN);
      }
    }
  }

  size_t n_;
  bool needs_rows_;
  double log_n_ = std::log(double(n_));
  std::optional<CentredBlock> block_;
  std::optional<Periodogram> periodogram_;
  std::optional<PowerLaw> powers_;
  std::vector<Memory> memories_;
  std::vector<Part> parts_;
  Rows rows_{};
  std::vector<double> own_ordinates_;
};

}  // namespace

std::vector<size_t> cosine_edges(const AnalysisOptions& options, size_t n) {
  if (const auto* sum = options.by<CosineSum>()) return {0, sum->count};
  const auto* bands = options.by<LowFrequencyBands>();
  return bands ? low_frequency_edges(n, bands->horizon) : std::vector<size_t>{};
}

std::unique_ptr<BlockKernel> analysis_kernel(size_t n, const std::vector<AnalysisRequest>& requests,
                                             bool single) {
  if (n < 2) throw std::invalid_argument("a series needs two observations");
  return std::make_unique<Analysis>(n, requests, single);
}

void analyse(const Source& source, const std::vector<AnalysisRequest>& requests, bool single,
             size_t workers) {
  for_each_block(source, workers, [&] { return analysis_kernel(source.length, requests, single); });
}

void analyse_steadily(const Source& source, const std::vector<AnalysisRequest>& requests,
                      size_t workers) {
  const size_t n = source.length;
  if (n < 2) throw std::invalid_argument("a series needs two observations");
  // The rounding of a transform along a series depends on its number of frequencies. So all take
  // as many as MAC does by default, and a request for more has a pass of its own.
  const bool in_lanes = n <= kLongestInLanes && LaneDft::supports(n);
  const size_t usual = in_lanes ? 1 : std::min(n / 2, size_t(std::pow(double(n), 0.8)) + 1);
  std::map<size_t, std::vector<AnalysisRequest>> passes;
  for (const AnalysisRequest& request : requests) {
    passes[in_lanes ? usual : std::max(usual, frequencies_of(request.options))].push_back(request);
  }
  for (const auto& [m, own] : passes) run_kernel<Analysis>(source, workers, n, own, false, m);
}

void studentised_means(const Source& source, const KernelOptions& kernel, size_t workers,
                       double* output) {
  const size_t count = source.count;
  Buffer<double> unused(count), errors(count);
  Buffer<bool> at_bound(count);
  Buffer<Status> status(count);
  AnalysisOptions options;
  options.variance = KernelVariance{kernel, true};
  const AnalysisOutput columns{output,        unused.data(), unused.data(),   unused.data(),
                               unused.data(), errors.data(), at_bound.data(), status.data()};
  analyse(source, {{options, columns}}, false, workers);
  for (size_t k = 0; k < count; ++k) output[k] /= errors[k];
}

}  // namespace lmcore
