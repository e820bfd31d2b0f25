#include "forecast/har.hpp"

#include <map>
#include <stdexcept>

#include "arma/autoregression.hpp"
#include "numerics/cholesky.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

Vec log_or_nan(Vec x) { return ((x > 1e-300) & (x < 1e300)) ? log(x) : splat(kNaN); }

// Element t is the term at time t. Each is summed on its own, so that it depends on its span alone.
void fill_term(const double* values, size_t n, const HarTerm& term, double* output) {
  std::fill_n(output, std::min(n, term.span - 1), kNaN);
  for (size_t t = term.span - 1; t < n; t += kLanes) {
    if (t / kLanes % 1024 == 1023) poll_interrupt();
    Vec sum = {};
    for (size_t lag = 0; lag < term.span; ++lag) sum += load_within(values, t - lag, n - lag, 1);
    Vec value = sum / double(term.span);
    if (term.transform == Transform::kLogMonthly) value = log_or_nan(kMonth * value);
    if (term.transform == Transform::kLog1pMonthly) value = log_or_nan(1 + kMonth * value);
    if (term.transform == Transform::kNegativeMonthly) value = kMonth * (value - abs(value)) / 2;
    if (term.transform == Transform::kLogImplied) value = 2 * log_or_nan(value) - std::log(12.0);
    store_within(output, t, n, value);
  }
}

class Har : public WindowForecaster {
 public:
  explicit Har(HarOptions options)
      : options_(std::move(options)), count_(options_.terms.size()), columns_(count_ + 1) {
    for (const HarTerm& term : options_.terms) longest_ = std::max(longest_, term.span);
  }

  void load(const std::vector<const double*>& rows, size_t n) override {
    y_ = rows[0], n_ = n;
    terms_.at_least(count_ * n);
    for (size_t k = 0; k < count_; ++k) {
      double* term = &terms_[k * n];
      fill_term(rows.at(options_.terms[k].row), n, options_.terms[k], term);
      if (options_.terms[k].transform != Transform::kRootTimesSeries) continue;
      for (size_t t = 0; t < n; ++t) term[t] = std::sqrt(term[t]) * y_[t];
    }
    targets_.clear();
  }

  Status fit_window(Window window, size_t horizon) override {
    if (!options_.direct) horizon = 1;
    if (window.size() < longest_ + horizon + count_ + 1)
      throw std::invalid_argument("short window");
    // Pair t has the terms at t, and the target that ends at t + horizon.
    const size_t pairs = std::min(options_.most_pairs, window.size() - horizon - longest_ + 1);
    const size_t first = window.end - horizon - pairs;
    window_ = window;
    double* design = design_.at_least((count_ + 1) * pairs);
    Status status = Status::kOk;
    for (size_t k = 0; k <= count_; ++k) {
      const Centred& column = columns_[k] =
          centre(k < count_ ? &terms_[k * n_ + first] : target(horizon) + first + horizon, pairs);
      if (k < count_ && !std::isfinite(latest(k))) return Status::kNotFinite;
      if (column.status == Status::kOk) {
        column.copy_to(design + k * pairs);
      } else if (column.status != Status::kConstant) {
        return column.status;
      } else {
        status = k < count_ ? Status::kCollinear : Status::kConstant;
      }
    }
    if (status != Status::kOk) return status;

    const auto product = [&](size_t i, size_t k) {
      return dot(design + i * pairs, design + k * pairs, pairs);
    };
    squares_.resize(count_), slopes_.resize(count_);
    const bool definite = cholesky_.factor(count_, [&](size_t i, size_t k) {
      return i == k ? squares_[i] = product(i, i) : product(i, k);
    });
    if (!definite) return Status::kCollinear;
    for (size_t k = 0; k < count_; ++k) {
      if (cholesky_.pivot(k) < kCollinear * squares_[k]) return Status::kCollinear;
      slopes_[k] = product(k, count_);
    }
    const double rss = product(count_, count_) - cholesky_.forward(slopes_.data());
    cholesky_.backward(slopes_.data(), count_);
    const double gain = columns_[count_].gain;
    sigma_ = std::sqrt(std::max(rss, 0.0) / double(pairs - count_ - 1)) / gain;
    for (size_t k = 0; k < count_; ++k) slopes_[k] *= columns_[k].gain / gain;
    return Status::kOk;
  }

  void save(size_t, double* parameters) const override {
    parameters[0] = fitted([](size_t) { return 0.0; }), parameters[1] = sigma_;
    std::copy(slopes_.begin(), slopes_.end(), parameters + 2);
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    if (options_.direct) {
      means[0] = fitted([&](size_t k) { return latest(k); });
      if (errors) errors[0] = sigma_;
      return;
    }
    const Centred& target = columns_[count_];
    model_.intercept = (fitted([&](size_t) { return target.mean; }) - target.mean) * target.gain;
    model_.sigma = sigma_ * target.gain;
    model_.ar.assign(longest_, 0);
    for (size_t k = 0; k < count_; ++k) {
      const size_t span = options_.terms[k].span;
      const double share = slopes_[k] / double(span);
      for (size_t lag = 0; lag < span; ++lag) model_.ar[lag] += share;
    }
    double* path = design_.at_least(longest_ + horizons.back());
    Centred{y_ + window_.end - longest_, longest_, target.mean, target.gain}.copy_to(path);
    model_.extend(path, longest_, horizons.back());
    for (size_t k = 0; k < horizons.size(); ++k) {
      means[k] = target.mean + path[longest_ + horizons[k] - 1] / target.gain;
    }
    if (!errors) return;
    model_.error_variances(0, horizons, [&](size_t k, double variance) {
      errors[k] = std::sqrt(variance) / target.gain;
    });
  }

 private:
  double latest(size_t term) const { return terms_[term * n_ + window_.end - 1]; }

  // The regression function where term k has the value at(k).
  template <class At>
  double fitted(At at) const {
    double sum = 0;
    for (size_t k = 0; k < count_; ++k) sum += slopes_[k] * (at(k) - columns_[k].mean);
    return columns_[count_].mean + sum;
  }

  const double* target(size_t horizon) {
    if (!options_.direct) return y_;
    // Few targets are kept, since each is as long as the series.
    if (targets_.size() > 16) targets_.clear();
    Buffer<double>& values = targets_[horizon];
    if (!values.size()) fill_term(y_, n_, {0, horizon, options_.target}, values.at_least(n_));
    return values.data();
  }

  HarOptions options_;
  size_t count_, longest_ = 1, n_ = 0;
  Buffer<double> terms_, design_;
  std::map<size_t, Buffer<double>> targets_;
  Window window_{};
  std::vector<Centred> columns_;  // the terms, and then the target
  Cholesky cholesky_;
  std::vector<double> squares_, slopes_;
  double sigma_ = 0;
  ArModel<double> model_;
};

}  // namespace

ForecastModel har_model(HarOptions options) {
  return {2 + options.terms.size(), [options] { return std::make_unique<Har>(options); },
          options.direct};
}

}  // namespace lmcore
