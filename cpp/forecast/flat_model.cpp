#include "forecast/flat_model.hpp"

namespace lmcore {
namespace {

class Flat : public WindowForecaster {
 public:
  explicit Flat(bool last) : last_(last) {}

  Status fit_window(Window window, size_t) override {
    series_ = centred(window);
    return series_.status == Status::kConstant ? Status::kOk : series_.status;
  }

  void save(size_t, double* parameters) const override {
    parameters[0] = value(), parameters[1] = sigma();
  }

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

ForecastModel flat_model(bool last) {
  return {2, [last] { return std::make_unique<Flat>(last); }};
}

}  // namespace lmcore
