#include "forecast/arfima_forecaster.hpp"

#include "arma/exact_fit.hpp"

namespace lmcore {
namespace {

constexpr RegressionOptions kWithMean = {Likelihood::kRestricted, true, false};
constexpr size_t kOwnParameters = 3;

class ArfimaForecaster : public WindowForecaster {
 public:
  explicit ArfimaForecaster(ArfimaOptions options)
      : options_(std::move(options)),
        layout_(options_.p, options_.q, 1),
        parameters_(kOwnParameters + layout_.residuals) {}

  Status fit_window(Window window, size_t) override {
    series_ = centred(window);
    if (series_.status != Status::kOk) return series_.status;
    if (std::exchange(length_, window.size()) != window.size()) {
      fit_ = exact_arfima_method(length_, options_, kWithMean, {}).estimator();
    }
    // In working units, since the variance of very small or large data has no double.
    working_.resize(length_);
    series_.copy_to(working_.data());
    double* details = &parameters_[kOwnParameters];
    fit_->load(centre(working_.data(), length_), 0);
    const Estimate found = fit_->fit(0, details);
    parameters_[0] = std::sqrt(details[layout_.variance]) / series_.gain;
    parameters_[1] = found.d, parameters_[2] = found.at_bound;
    details[layout_.mean] = series_.mean + details[layout_.mean] / series_.gain;
    return found.status;
  }

  void save(size_t, double* parameters) const override {
    std::copy_n(parameters_.begin(), kOwnParameters + layout_.covariance, parameters);
  }

  void restore_window(Window window, const double* parameters) override {
    series_ = centred(window);
    std::copy_n(parameters, kOwnParameters + layout_.covariance, parameters_.begin());
  }

  void predict(const Horizons& horizons, double* means, double* errors) override {
    const size_t ahead = horizons.back();
    std::vector<double> path(2 * ahead, kNaN);
    ArfimaRegression regression(series_.size, ahead, options_.q.highest, kWithMean);
    regression.load(series_, {});
    regression.predict(layout_.read_model(parameters_[1], &parameters_[kOwnParameters]),
                       parameters_[0], path.data(), errors ? &path[ahead] : nullptr);
    for (size_t k = 0; k < horizons.size(); ++k) {
      means[k] = path[horizons[k] - 1];
      if (errors) errors[k] = path[ahead + horizons[k] - 1];
    }
  }

 private:
  ArfimaOptions options_;
  ArfimaLayout layout_;
  std::vector<double> parameters_, working_;
  size_t length_ = 0;
  std::unique_ptr<Estimator> fit_;
  Centred series_;
};

}  // namespace

ForecastModel arfima_model(ArfimaOptions options) {
  return {kOwnParameters + ArfimaLayout(options.p, options.q, 1).covariance,
          [=] { return std::make_unique<ArfimaForecaster>(options); }};
}

}  // namespace lmcore
