#include "linear_models.hpp"

#include <optional>

#include "autoregression.hpp"
#include "fracdiff.hpp"
#include "parallel.hpp"

namespace lmcore {
namespace {

using Settings = std::shared_ptr<const ByLength>;

// sigma in the units of the data, p, and the coefficients.
void save_ar(const ArModel& model, double gain, double* parameters) {
  parameters[0] = model.sigma / gain, parameters[1] = double(model.ar.size());
  std::copy(model.ar.begin(), model.ar.end(), parameters + 2);
}

ArModel restored_ar(const double* parameters, double gain) {
  return {0, parameters[0] * gain, {parameters + 2, parameters + 2 + size_t(parameters[1])}};
}

class Autoregressive : public Forecaster {
 public:
  explicit Autoregressive(Settings settings) : settings_(std::move(settings)) {}

  Status fit(Window window, size_t) override {
    series_ = centred(window);
    if (series_.status != Status::kOk) return series_.status;
    const size_t n = series_.size;
    series_.copy_to(values_.at_least(n));
    const OrderRange orders = settings_->orders.at(n - settings_->shortest);
    return autoregression_.fit(values_.data(), n, true, orders, model_) ? Status::kOk
                                                                        : Status::kCollinear;
  }

  void save(double* parameters) const override {
    parameters[0] = model_.intercept_for(series_);
    save_ar(model_, series_.gain, parameters + 1);
  }

  void restore(Window window, const double* parameters) override {
    series_ = centred(window);
    model_ = restored_ar(parameters + 1, series_.gain);
    model_.intercept = (parameters[0] - model_.intercept_for(series_)) * series_.gain;
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    model_.predict(series_, horizons, values_, means, errors);
  }

 private:
  Settings settings_;
  Centred series_;
  Buffer<double> values_;
  Autoregression autoregression_;
  ArModel model_;
};

// Any estimator of d, for one window at a time.
class WindowMemory {
 public:
  explicit WindowMemory(const Method& method)
      : n(method.n), numbers_(EstimateTable::kShared + method.details) {
    kernel_ = estimate_kernel(
        method, {numbers_.data(), method.details, &at_bound, &converged_, &status}, true);
  }

  double operator()(const double* window) {
    kernel_->process(0, 1, Rows{window});
    return numbers_[0];
  }

  const size_t n;
  bool at_bound = false;
  Status status = Status::kOk;

 private:
  std::vector<double> numbers_;
  bool converged_ = false;
  std::unique_ptr<BlockKernel> kernel_;
};

// Filters by (1 - L)^d, removes Robinson's mean, fits an AR without an intercept to what is left,
// and integrates its forecasts: equations (4) to (6).
class Fractional : public Forecaster {
 public:
  Fractional(double d, Settings settings) : d_(d), settings_(std::move(settings)) {}

  Status fit(Window window, size_t) override {
    series_ = centred(window);
    if (series_.status != Status::kOk) return series_.status;
    const size_t n = series_.size, index = n - settings_->shortest;
    if (!settings_->estimators.empty()) {
      if (!memory_ || memory_->n != n) {
        memory_ = std::make_unique<WindowMemory>(settings_->estimators.at(index));
      }
      d_ = (*memory_)(series_.values);
      if (memory_->status != Status::kOk) return memory_->status;
      if (!(std::abs(d_) <= 10)) return Status::kOutOfRange;
    }
    filter();
    return autoregression_.fit(values_.data(), n, false, settings_->orders.at(index), model_)
               ? Status::kOk
               : Status::kCollinear;
  }

  void save(double* parameters) const override {
    parameters[0] = d_, parameters[1] = memory_ && memory_->at_bound;
    parameters[2] = series_.mean + level_ / series_.gain;
    save_ar(model_, series_.gain, parameters + 3);
  }

  void restore(Window window, const double* parameters) override {
    series_ = centred(window);
    d_ = parameters[0], model_ = restored_ar(parameters + 3, series_.gain);
    filter();
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    const size_t n = series_.size, total = n + horizons.back();
    if (values_.size() < total) values_.resize(total);
    model_.extend(values_.data(), n, horizons.back());
    if (d_ != integrated_d_ || integral_.size() < total) {
      integral_.resize(std::max(total, padded_ + horizons.back()));
      filter_weights(-d_, integral_.size(), 1, integral_.data());
      std::reverse(integral_.begin(), integral_.end());
      integrated_d_ = d_;
    }
    for (size_t k = 0; k < horizons.size(); ++k) {
      if (k % 64 == 63) poll_interrupt();
      const size_t size = n + horizons[k];
      const double sum = dot(values_.data(), &integral_[integral_.size() - size], size);
      means[k] = series_.mean + (level_ + sum) / series_.gain;
    }
    if (!errors) return;
    model_.forecast_errors(d_, horizons, errors);
    for (size_t k = 0; k < horizons.size(); ++k) errors[k] /= series_.gain;
  }

 private:
  void filter() {
    // Zeros after the window change nothing in it, and let growing windows share a filter.
    const size_t n = series_.size;
    if (const size_t padded = right_angle_size(2 * n); padded != padded_) {
      padded_ = padded;
      filter_.emplace(padded_, settings_->estimators.empty());
      ones_.resize(padded_), ones_d_ = kNaN;
    }
    if (values_.size() < padded_) values_.resize(padded_);
    double* values = values_.data();
    series_.copy_to(values);
    std::fill(values + n, values + padded_, 0);
    (*filter_)(values, d_, values);
    // (1 - L)^d applied to ones gives the weights of (1 - L)^(d - 1).
    if (std::exchange(ones_d_, d_) != d_) filter_weights(d_ - 1, padded_, 1, ones_.data());
    const double* ones = ones_.data();
    const double level = level_ = dot(ones, values, n) / dot(ones, ones, n);
    for (size_t t = 0; t < n; ++t) values[t] -= level * ones[t];
  }

  double d_;
  Settings settings_;
  Centred series_;
  std::unique_ptr<WindowMemory> memory_;
  size_t padded_ = 0;
  std::optional<FractionalFilter> filter_;
  std::vector<double> values_, ones_, integral_;
  double ones_d_ = kNaN, integrated_d_ = kNaN, level_ = 0;
  Autoregression autoregression_;
  ArModel model_;
};

class Flat : public Forecaster {
 public:
  explicit Flat(bool last) : last_(last) {}

  Status fit(Window window, size_t) override {
    series_ = centred(window);
    return series_.status == Status::kConstant ? Status::kOk : series_.status;
  }

  void save(double* parameters) const override { parameters[0] = value(), parameters[1] = sigma(); }
  void restore(Window window, const double*) override { fit(window, 1); }

  // The errors are those of a random walk, or of independent draws.
  void predict(const Horizons& horizons, double* means, double* errors) override {
    std::fill_n(means, horizons.size(), value());
    const double unit = errors ? sigma() : 0;
    for (size_t k = 0; errors && k < horizons.size(); ++k) {
      errors[k] = unit * std::sqrt(last_ ? double(horizons[k]) : 1 + 1 / double(series_.size));
    }
  }

 private:
  double value() const { return last_ ? series_.values[series_.size - 1] : series_.mean; }

  double sigma() const {
    const size_t n = series_.size;
    const double* y = series_.values;
    const double squares = sum_vectors(n - last_, [&](size_t t) {
      const Vec error =
          last_ ? (load_within(y + 1, t, n - 1) - load_within(y, t, n - 1)) * series_.gain
                : series_.at(t);
      return error * error;
    });
    return std::sqrt(squares / double(n - 1)) / series_.gain;
  }

  bool last_;
  Centred series_;
};

}  // namespace

ForecastModel fractional_model(double d, ByLength settings) {
  const size_t parameters = 5 + settings.orders.at(0).highest;
  return {parameters, false, [d, shared = std::make_shared<const ByLength>(std::move(settings))] {
            return std::make_unique<Fractional>(d, shared);
          }};
}

ForecastModel autoregressive_model(ByLength settings) {
  const size_t parameters = 3 + settings.orders.at(0).highest;
  return {parameters, false, [shared = std::make_shared<const ByLength>(std::move(settings))] {
            return std::make_unique<Autoregressive>(shared);
          }};
}

ForecastModel flat_model(bool last) {
  return {2, false, [last] { return std::make_unique<Flat>(last); }};
}

}  // namespace lmcore
