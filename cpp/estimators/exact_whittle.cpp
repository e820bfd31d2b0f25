#include "estimators/exact_whittle.hpp"

#include "estimators/mean_estimate.hpp"
#include "estimators/whittle_family.hpp"
#include "spectral/fractional_dft.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

// A level or a trend that dwarfs the noise digs a narrow well at a whole d. Both grids hold those.
constexpr double kGridSpacing = 0.125, kTwoStepSpacing = 0.0625;
// The two-sided 1% point of the normal distribution.
constexpr double kFirstStepErrors = 2.576;
// In working units: what is left of an exact polynomial.
constexpr double kNoResidual = 1e-13;

class ExactWhittle : public Estimator {
 public:
  ExactWhittle(size_t length, size_t most, Interval bounds, Level level)
      : length_(length), bounds_(bounds), level_(level), dft_(length, most) {}

  void load(const Centred& series, size_t) override {
    const bool first = level_ == Level::kFirst;
    const double level = first ? series.values[0] : level_ == Level::kMean ? series.mean : 0;
    Centred{series.values + first, length_, level, series.gain}.copy_to(dft_.series());
    dft_.reset();
  }

  Estimate fit(size_t m, double*) override { return search(m, bounds_, kGridSpacing); }

  double objective(size_t m, const double* d, double* gradient) override {
    double curvature;
    return at(*d, m, gradient).report(gradient, &curvature);
  }

 protected:
  virtual const CVec* transform(double d, size_t m, size_t terms) { return dft_(d, m, terms); }

  // Scans the window, and descends from its local minima.
  Estimate search(size_t m, Interval window, double spacing) {
    const std::vector<double> grid = grid_over(window, spacing);
    std::vector<double> values;
    for (const double d : grid) values.push_back(at(d, m, false).value);
    const auto objective = [&](const double* d, double* gradient, double* hessian) {
      return at(*d, m, true).report(gradient, hessian);
    };
    const Minimum found = minimise_from_grid(objective, bounds_, grid, values.data(), 0);
    if (found.value + 2 * found.x[0] * mean_log(m) < std::log(kNoPower)) {
      return Estimate::failure(Status::kNoPower);
    }
    return Estimate::at(found, bounds_, 0.5 / std::sqrt(double(m)));
  }

  size_t length_;
  Interval bounds_;
  Level level_;
  FractionalDft dft_;

 private:
  double mean_log(size_t m) {
    if (std::exchange(logged_m_, m) != m) {
      const double sum = sum_vectors(m, [&](size_t j) {
        const Vec index = lane_numbers() + double(j + 1);
        return index <= double(m) ? log(index * (2 * kPi / double(length_))) : Vec{};
      });
      mean_log_ = sum / double(m);
    }
    return mean_log_;
  }

  Jet at(double d, size_t m, bool derivatives) {
    const size_t terms = derivatives ? 3 : 1;
    const CVec* u = transform(d, m, terms);
    Vec sums[3] = {};
    for (size_t j = 0; j < m; j += kLanes, u += terms) {
      const Vec inside = lane_numbers() + double(j) < double(m) ? splat(1) : Vec{};
      sums[0] += inside * squared_modulus(u[0]);
      if (!derivatives) continue;
      sums[1] += inside * times_conjugate(u[0], u[1]).re;
      sums[2] += inside * (squared_modulus(u[1]) + times_conjugate(u[0], u[2]).re);
    }
    const double factor = 1 / (2 * kPi * double(length_) * double(m));
    // The floor keeps an exact fit finite; it is reported as having no power.
    const Jet power = {std::max(factor * sum_lanes(sums[0]), 1e-100),
                       2 * factor * sum_lanes(sums[1]), 2 * factor * sum_lanes(sums[2])};
    return log_of(power) - Jet{2 * d * mean_log(m), 2 * mean_log(m)};
  }

  size_t logged_m_ = 0;
  double mean_log_ = 0;
};

// The polynomials of degree 1..trend that are orthonormal on n even steps.
Buffer<double> trend_basis(size_t n, size_t trend) {
  Buffer<double> basis(n * trend);
  const double size = double(n);
  const auto link = [&](double k) {
    return k * std::sqrt((size * size - k * k) / (16 * k * k - 4));
  };
  for (size_t k = 0; k < trend; ++k) {
    const double below = k ? link(double(k)) : 0, above = link(double(k + 1));
    for (size_t t = 0; t < n; ++t) {
      const auto earlier = [&](size_t lag) {
        return lag > k ? 1 / std::sqrt(size) : basis[(k - lag) * n + t];
      };
      basis[k * n + t] = ((double(t) - (size - 1) / 2) * earlier(1) - below * earlier(2)) / above;
    }
  }
  return basis;
}

class TwoStepWhittle : public ExactWhittle {
 public:
  TwoStepWhittle(size_t n, size_t most, Interval bounds, size_t trend)
      : ExactWhittle(n, most, bounds, Level::kMean),
        first_step_limit_(std::min(most, (n - 1) / 2 - 1)),
        first_step_(n, first_step_limit_, bounds, {}, Taper::kHurvichChen),
        ones_(n, most),
        trends_(trend_basis(n, trend)) {
    std::fill_n(ones_.series(), n, 1.0);
  }

  void load(const Centred& series, size_t index) override {
    ExactWhittle::load(series, index);
    double* y = dft_.series();
    for (size_t start = 0; start < trends_.size(); start += length_) {
      const double* trend = &trends_[start];
      const double size = dot(y, trend, length_);
      for (size_t t = 0; t < length_; ++t) y[t] -= size * trend[t];
    }
    exact_trend_ = std::all_of(y, y + length_, [](double x) { return std::abs(x) < kNoResidual; });
    first_step_.load({y, length_}, index);
  }

  Estimate fit(size_t m, double*) override {
    if (exact_trend_) return Estimate::failure(Status::kNoPower);
    const Estimate first = first_step_.fit(std::min(m, first_step_limit_), nullptr);
    if (first.status != Status::kOk) return first;
    const double reach = kFirstStepErrors * first.se;
    return search(
        m, {std::max(bounds_.lower, first.d - reach), std::min(bounds_.upper, first.d + reach)},
        kTwoStepSpacing);
  }

 private:
  // That of the series less a share of its first value.
  const CVec* transform(double d, size_t m, size_t terms) override {
    CVec* u = dft_(d, m, terms);
    if (d <= 0.5) return u;
    const Jet level = first_value_weight(d) * Jet{dft_.series()[0]};
    const CVec* one = ones_(d, m, terms);
    for (size_t k = 0; k < terms * ceil_div(m, kLanes); k += terms) {
      u[k] = u[k] - scaled(one[k], level.value);
      if (terms == 1) continue;
      u[k + 1] = u[k + 1] - scaled(one[k + 1], level.value) - scaled(one[k], level.slope);
      u[k + 2] = u[k + 2] - scaled(one[k + 2], level.value) - scaled(one[k + 1], 2 * level.slope) -
                 scaled(one[k], level.curvature);
    }
    return u;
  }

  size_t first_step_limit_;
  ConvexWhittle first_step_;
  FractionalDft ones_;
  Buffer<double> trends_;
  bool exact_trend_ = false;
};

}  // namespace

Method exact_whittle_method(size_t n, std::vector<size_t> bandwidths, Interval bounds,
                            Level level) {
  return {n, bandwidths, 0, 1, [=, most = widest(bandwidths)] {
            return std::make_unique<ExactWhittle>(n - (level == Level::kFirst), most, bounds,
                                                  level);
          }};
}

Method two_step_method(size_t n, std::vector<size_t> bandwidths, Interval bounds, size_t trend) {
  return {n, bandwidths, 0, 1, [=, most = widest(bandwidths)] {
            return std::make_unique<TwoStepWhittle>(n, most, bounds, trend);
          }};
}

}  // namespace lmcore
