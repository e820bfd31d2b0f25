#include "comparison/one_forecast.hpp"

#include "comparison/window_sums.hpp"

namespace lmcore {
namespace {

class OneForecastTask : public SeriesTask {
 public:
  OneForecastTask(size_t n, SourcePtr forecasts)
      : n_(n), forecasts_(std::move(forecasts)), reader_(forecasts_->reader()), storage_(n) {}

  // A gap in the forecast outranks constant outcomes, and no scale is out of range.
  bool takes_unsound() const final { return true; }

  Status operator()(const Centred& actual, size_t index, double* row) final {
    const Centred forecast = centre(reader_->read(index, 1, storage_.data())[0], n_);
    for (const Status fault : {Status::kNotFinite, Status::kConstant}) {
      if (actual.status == fault || forecast.status == fault) return fault;
    }
    return test(actual, forecast, row) ? Status::kOk : Status::kConstant;
  }

 protected:
  // Returns whether the row is defined.
  virtual bool test(const Centred& actual, const Centred& forecast, double* row) = 0;

  const size_t n_;

 private:
  SourcePtr forecasts_;
  std::unique_ptr<Reader> reader_;
  Buffer<double> storage_;
};

struct MeanAndUnit {
  double mean, unit;
};

// Writes a series in working units, even one that is out of range.
MeanAndUnit to_working_units(Centred series, size_t n, double* output) {
  double factor = 1;
  if (series.status == Status::kOutOfRange) {
    const double* values = series.values;
    const bool huge = std::any_of(values, values + n, [](double x) { return std::abs(x) > 1; });
    factor = huge ? 0x1p-128 : 0x1p128;
    for (size_t t = 0; t < n; ++t) output[t] = values[t] * factor;
    series = centre(output, n);
  }
  series.copy_to(output);
  return {series.mean / factor, 1 / series.gain / factor};
}

class MincerZarnowitz : public OneForecastTask {
 public:
  static constexpr size_t kColumns = 6;

  MincerZarnowitz(size_t n, SourcePtr forecasts, size_t lags, bool classical)
      : OneForecastTask(n, std::move(forecasts)),
        width_(lags + 1),
        classical_(classical),
        x_(n),
        y_(n),
        first_(n, width_),
        second_(n, width_) {}

 private:
  bool test(const Centred& actual, const Centred& forecast, double* row) override {
    double *x = x_.data(), *y = y_.data();
    const auto [x_mean, x_unit] = to_working_units(forecast, n_, x);
    const auto [y_mean, y_unit] = to_working_units(actual, n_, y);
    const double n = double(n_), squares = dot(x, x, n_), total = dot(y, y, n_);
    const double slope = dot(x, y, n_) / squares;
    double *residuals = y, *products = x;
    for (size_t t = 0; t < n_; t += kLanes) {
      const Vec regressor = load_within(x, t, n_);
      const Vec residual = load_within(y, t, n_) - slope * regressor;
      store_within(residuals, t, n_, residual);
      store_within(products, t, n_, residual * regressor);
    }
    const double left = dot(residuals, residuals, n_);
    if (!(left > 1e-24 * total)) return false;

    // The covariance of the slope and of the line's height at the mean forecast.
    double aa = left / (n - 2) / n, ab = 0, bb = left / (n - 2) / squares;
    if (!classical_) {
      const double root = std::sqrt(double(width_));
      const double *a = first_(residuals, 1 / (n * root)),
                   *b = second_(products, 1 / (squares * root));
      aa = dot(a, a, first_.size), ab = dot(a, b, first_.size), bb = dot(b, b, first_.size);
    }
    // It is singular if all the residuals lie at one value of the forecast.
    const double determinant = aa * bb - ab * ab;
    if (determinant < 1e-12 * aa * (bb + 1e-12 * left / n / squares)) return false;

    const double level = (y_mean - x_mean) / y_unit, excess = slope - x_unit / y_unit;
    const double origin = x_mean / x_unit;
    row[0] = (level * level * bb - 2 * level * excess * ab + excess * excess * aa) / determinant;
    row[1] = y_mean - slope * y_unit * origin;
    row[2] = slope * y_unit / x_unit;
    row[3] = y_unit * std::sqrt(aa - 2 * origin * ab + origin * origin * bb);
    row[4] = std::sqrt(bb) * y_unit / x_unit;
    row[5] = 1 - left / total;
    return std::all_of(row, row + kColumns, [](double value) { return std::isfinite(value); });
  }

  size_t width_;
  bool classical_;
  Buffer<double> x_, y_;
  WindowSums first_, second_;
};

class PesaranTimmermann : public OneForecastTask {
 public:
  static constexpr size_t kColumns = 3;

  using OneForecastTask::OneForecastTask;

 private:
  bool test(const Centred& actual, const Centred& forecast, double* row) override {
    Vec counts[3] = {};
    for (size_t t = 0; t < n_; t += kLanes) {
      const Vec y = load_within(actual.values, t, n_) > 0 ? splat(1) : Vec{};
      const Vec f = load_within(forecast.values, t, n_) > 0 ? splat(1) : Vec{};
      counts[0] += y, counts[1] += f, counts[2] += abs(y - f);
    }
    const double n = double(n_), a = sum_lanes(counts[0]) / n, b = sum_lanes(counts[1]) / n;
    const double hits = (n - sum_lanes(counts[2])) / n, chance = a * b + (1 - a) * (1 - b);
    // The published difference of two variances comes to this.
    const double variance = 4 * a * b * (1 - a) * (1 - b) * (n - 1) / (n * n);
    row[0] = (hits - chance) / std::sqrt(variance), row[1] = hits, row[2] = chance;
    return variance > 0;
  }
};

}  // namespace

Task mincer_zarnowitz_task(SourcePtr forecasts, size_t lags, bool classical) {
  return task_of<MincerZarnowitz>(forecasts->length, MincerZarnowitz::kColumns, forecasts, lags,
                                  classical);
}

Task pesaran_timmermann_task(SourcePtr forecasts) {
  return task_of<PesaranTimmermann>(forecasts->length, PesaranTimmermann::kColumns, forecasts);
}

}  // namespace lmcore
