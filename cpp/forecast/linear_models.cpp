#include "forecast/linear_models.hpp"

#include "arma/autoregression.hpp"

namespace lmcore {
namespace {

using Settings = std::shared_ptr<const LinearSettings>;

// An autoregression of the windows, or of what a derived class makes of them.
template <class T>
class Autoregressive : public Forecaster {
 public:
  explicit Autoregressive(Settings settings)
      : settings_(std::move(settings)), windows_(settings_->estimators.empty()) {}

  void fit(const WindowGroup& group, const Horizons& horizons, Status* status) override {
    take(group, horizons);
    for (size_t l = 0; l < count_; ++l) status[l] = windows_.series[l].status;
    fit_ar(true, status);
  }

  void save(size_t l, double* parameters) const override {
    parameters[0] = lane(model_.intercept, l) / windows_.series[l].gain + drift(l);
    save_ar(l, parameters + 1);
  }

  void restore(const WindowGroup& group, const Horizons& horizons, const Rows& rows) override {
    take(group, horizons);
    restore_ar(rows, 1);
    model_.intercept = gather<T>(
        count_, [&](size_t l) { return (rows[l][0] - drift(l)) * windows_.series[l].gain; });
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    write(horizons, T{}, means, errors, [&](size_t size) { return windows_.values[size - 1]; });
  }

 protected:
  void take(const WindowGroup& group, const Horizons& horizons) {
    n_ = group.first.size(), count_ = group.count;
    windows_.load(group.values, count_, n_, horizons.back());
  }

  void fit_ar(bool intercept, Status* status) {
    if (!any_ok(status, count_)) return;
    const OrderRange orders = settings_->orders.at(n_ - settings_->shortest);
    autoregression_.fit(windows_, n_, intercept, orders, model_);
    for (size_t l = 0; l < count_; ++l) {
      if (status[l] == Status::kOk && lane(model_.order, l) < 0) status[l] = Status::kCollinear;
    }
  }

  // sigma in the units of the data, p, and the coefficients.
  void save_ar(size_t l, double* parameters) const {
    parameters[0] = lane(model_.sigma, l) / windows_.series[l].gain;
    parameters[1] = lane(model_.order, l);
    for (size_t k = 0; k < model_.ar.size(); ++k) parameters[2 + k] = lane(model_.ar[k], l);
  }

  void restore_ar(const Rows& rows, size_t first) {
    model_.sigma =
        gather<T>(count_, [&](size_t l) { return rows[l][first] * windows_.series[l].gain; });
    double order = 0;
    for (size_t l = 0; l < count_; ++l) order = std::max(order, rows[l][first + 1]);
    model_.ar.resize(size_t(order));
    for (size_t k = 0; k < model_.ar.size(); ++k) {
      model_.ar[k] = gather<T>(count_, [&](size_t l) { return rows[l][first + 2 + k]; });
    }
  }

  // forecast(size) gives the forecast of observation `size`, from the extended windows.
  template <class Forecast>
  void write(const Horizons& horizons, T d, double* means, double* errors, Forecast forecast) {
    const size_t columns = horizons.size();
    const auto& series = windows_.series;
    const T unit = 1 / gather<T>(count_, [&](size_t l) { return series[l].gain; });
    model_.extend(windows_.values.data(), n_, horizons.back());
    for (size_t k = 0; k < columns; ++k) {
      if (k % 64 == 63) poll_interrupt();
      const T value = forecast(n_ + horizons[k]) * unit;
      for (size_t l = 0; l < count_; ++l) means[l * columns + k] = series[l].mean + lane(value, l);
    }
    if (!errors) return;
    model_.error_variances(d, horizons, [&](size_t k, T variance) {
      for (size_t l = 0; l < count_; ++l) {
        errors[l * columns + k] = std::sqrt(lane(variance, l)) * lane(unit, l);
      }
    });
  }

  Settings settings_;
  Windows<T> windows_;
  size_t n_ = 0, count_ = 0;

 private:
  // What the mean of a window adds to the intercept.
  double drift(size_t l) const {
    double rest = 1;
    for (const T& coefficient : model_.ar) rest -= lane(coefficient, l);
    return windows_.series[l].mean * rest;
  }

  Autoregression autoregression_;
  ArModel<T> model_;
};

// Any estimator of d, for one group at a time.
class WindowMemory {
 public:
  WindowMemory(const Method& method, bool single)
      : n(method.n),
        columns_(EstimateTable::kShared + method.details),
        numbers_(kLanes * columns_) {
    kernel_ = estimate_kernel(
        method, {numbers_.data(), method.details, at_bound, converged_, status}, single);
  }

  void estimate(const WindowGroup& group) { kernel_->process(0, group.count, group.values); }
  double d(size_t l) const { return numbers_[l * columns_]; }

  const size_t n;
  bool at_bound[kLanes];
  Status status[kLanes];

 private:
  size_t columns_;
  std::vector<double> numbers_;
  bool converged_[kLanes];
  std::unique_ptr<BlockKernel> kernel_;
};

// Filters by (1 - L)^d, removes Robinson's mean, fits an AR without an intercept to what is left,
// and integrates its forecasts: equations (4) to (6).
template <class T>
class Fractional : public Autoregressive<T> {
  using Base = Autoregressive<T>;
  using Base::count_, Base::n_, Base::settings_, Base::windows_;

 public:
  Fractional(Settings settings, double d) : Base(std::move(settings)), d_(d - T{}) {}

  void fit(const WindowGroup& group, const Horizons& horizons, Status* status) override {
    this->take(group, horizons);
    for (size_t l = 0; l < count_; ++l) status[l] = windows_.series[l].status;
    if (!settings_->estimators.empty()) estimate_memory(group, status);
    if (any_ok(status, count_)) filter();
    this->fit_ar(false, status);
  }

  void save(size_t l, double* parameters) const override {
    const Centred& series = windows_.series[l];
    parameters[0] = lane(d_, l), parameters[1] = memory_ && memory_->at_bound[l];
    parameters[2] = series.mean + lane(level_, l) / series.gain;
    this->save_ar(l, parameters + 3);
  }

  void restore(const WindowGroup& group, const Horizons& horizons, const Rows& rows) override {
    this->take(group, horizons);
    if (!settings_->estimators.empty())
      d_ = gather<T>(count_, [&](size_t l) { return rows[l][0]; });
    this->restore_ar(rows, 3);
    filter();
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    const size_t total = windows_.values.size();
    if (any(d_ != integrated_d_) || integral_.size() != total) {
      integral_.resize(total);
      filter_weights(-d_, total, 1, integral_.data());
      std::reverse(integral_.begin(), integral_.end());
      integrated_d_ = d_;
    }
    this->write(horizons, d_, means, errors, [&](size_t size) {
      return level_ + dot(windows_.values.data(), &integral_[total - size], size);
    });
  }

 private:
  void estimate_memory(const WindowGroup& group, Status* status) {
    if (!memory_ || memory_->n != n_) {
      const Method& method = settings_->estimators.at(n_ - settings_->shortest);
      memory_ = std::make_unique<WindowMemory>(method, kWidth<T> == 1);
    }
    memory_->estimate(group);
    for (size_t l = 0; l < count_; ++l) {
      status[l] = memory_->status[l];
      if (status[l] == Status::kOk && std::abs(memory_->d(l)) > 10) status[l] = Status::kOutOfRange;
    }
    d_ = gather<T>(count_, [&](size_t l) { return status[l] == Status::kOk ? memory_->d(l) : 0; });
  }

  void filter() {
    windows_.filter(d_);
    // (1 - L)^d applied to ones gives the weights of (1 - L)^(d - 1).
    if (any(d_ != ones_d_) || ones_.size() != n_) {
      ones_.resize(n_);
      filter_weights(d_ - 1, n_, 1, ones_.data());
      ones_d_ = d_, ones_squared_ = dot(ones_.data(), ones_.data(), n_);
    }
    T* __restrict values = windows_.values.data();
    const T* __restrict ones = ones_.data();
    const T level = level_ = dot(ones, values, n_) / ones_squared_;
    for (size_t t = 0, n = n_; t < n; ++t) values[t] -= level * ones[t];
  }

  T d_, ones_d_ = {}, integrated_d_ = {}, ones_squared_ = {}, level_ = {};
  std::unique_ptr<WindowMemory> memory_;
  std::vector<T> ones_, integral_;
};

template <template <class> class Kind, class... Arguments>
ForecastModel linear_model(size_t leading, LinearSettings given, Arguments... arguments) {
  const auto settings = std::make_shared<const LinearSettings>(std::move(given));
  const auto make = [=]() -> std::unique_ptr<Forecaster> {
    if (settings->in_lanes) return std::make_unique<Kind<Vec>>(settings, arguments...);
    return std::make_unique<Kind<double>>(settings, arguments...);
  };
  return {leading + 2 + settings->orders.at(0).highest, make, false,
          settings->in_lanes ? kLanes : 1};
}

}  // namespace

ForecastModel fractional_model(double d, LinearSettings settings) {
  settings.in_lanes &= !(d < -1.5);
  return linear_model<Fractional>(3, std::move(settings), d);
}

ForecastModel autoregressive_model(LinearSettings settings) {
  return linear_model<Autoregressive>(1, std::move(settings));
}

}  // namespace lmcore
