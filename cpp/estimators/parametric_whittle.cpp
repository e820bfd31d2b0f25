// The objective is log mean(I_j |1 - z_j|^(2d) |phi(z_j)|^2) over all Fourier frequencies below pi.
// For a given d it is quadratic in phi, and Levinson's recursion minimises it for all orders at
// once.
#include "estimators/parametric_whittle.hpp"

#include "numerics/cholesky.hpp"
#include "runtime/parallel.hpp"
#include "simd/jet.hpp"
#include "spectral/tapered_periodogram.hpp"

namespace lmcore {
namespace {

constexpr double kWhittleSpacing = 0.125;
// Far below the true d the lowest frequency swamps the others, and the equations lose all their
// digits. This share of the variance, added to it, keeps the objective high there.
constexpr double kRidge = 1e-12;

class ParametricWhittle : public Estimator {
 public:
  ParametricWhittle(size_t n, Interval bounds, OrderRange orders, double margin)
      : n_(n),
        m_((n - 1) / 2),
        bounds_(bounds),
        orders_(orders),
        margin_(margin / double(n)),
        periodogram_(n, m_, Taper::kNone),
        frequencies_(ceil_div(m_, kLanes)),
        sums_(3 * (orders.highest + 1)),
        covariances_(orders.highest + 1),
        variances_(orders.highest + 1),
        // Without an AR part the objective is convex.
        grid_(orders.highest ? grid_over(bounds, kWhittleSpacing) : std::vector<double>{0.25}),
        scanned_(grid_.size() * (orders.highest + 1)) {
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      const Vec index = lane_numbers() + double(v * kLanes + 1);
      const Vec turns = min(index, splat(double(m_))) / double(n);
      frequencies_[v] = {unit_circle(turns), 2 * log(2 * sincos_pi(turns).sin),
                         index <= double(m_) ? splat(1 / double(m_)) : Vec{}};
    }
  }

  void load(const Centred& series, size_t) override { periodogram_.load(series); }

  Estimate fit(size_t, double* details) override {
    if (!periodogram_.has_power(m_)) return Estimate::failure(Status::kNoPower);
    for (size_t k = 0; orders_.highest && k < grid_.size(); ++k) {
      solve<1>(grid_[k], orders_.highest);
      for (size_t p = 0; p <= orders_.highest; ++p) {
        scanned_[p * grid_.size() + k] = profile(p).value;
      }
    }
    Minimum best{{kNaN}, HUGE_VAL, false};
    size_t order = orders_.lowest;
    for (size_t p = orders_.lowest; p <= orders_.highest; ++p) {
      const auto objective = [&](const double* d, double* gradient, double* hessian) {
        solve<3>(*d, p);
        return profile(p).report(gradient, hessian);
      };
      Minimum found = orders_.highest ? minimise_from_grid(objective, bounds_, grid_,
                                                           &scanned_[p * grid_.size()], margin_)
                                      : minimise(objective, {bounds_}, grid_, 1);
      if (found.value + orders_.penalty * double(p - order) / double(n_) < best.value) {
        best = std::move(found), order = p;
      }
    }
    if (!std::isfinite(best.value)) return Estimate::failure(Status::kOutOfRange);
    if (order) solve<1>(best.x[0], order);
    details[0] = double(order);
    for (size_t k = 0; k < orders_.highest; ++k) details[1 + k] = k < order ? ar_[k].value : 0;
    const double without_ridge = order ? quadratic_form(details, order, nullptr) : kNaN;
    if (std::isfinite(without_ridge)) best.value = without_ridge;
    return Estimate::at(best, bounds_, standard_error(details + 1, order));
  }

  double objective(size_t, const double* parameters, double* gradient) override {
    sum_covariances<3>(parameters[0], orders_.highest);
    return quadratic_form(parameters, orders_.highest, gradient);
  }

 private:
  // The objective from the covariances at hand, for the coefficients parameters[1..p].
  double quadratic_form(const double* parameters, size_t p, double* gradient) const {
    const auto coefficient = [&](size_t k) { return Jet{k ? -parameters[k] : 1}; };
    Jet variance;
    for (size_t i = 0; i <= p; ++i) {
      Jet row;
      for (size_t k = 0; k <= p; ++k) {
        row = row + coefficient(k) * covariances_[i > k ? i - k : k - i];
      }
      variance = variance + coefficient(i) * row;
      if (gradient) gradient[i] = -2 * row.value;
    }
    for (size_t i = 0; gradient && i <= p; ++i) {
      gradient[i] = (i ? gradient[i] : variance.slope) / variance.value;
    }
    return std::log(variance.value);
  }

  struct Frequency {
    CVec z;
    Vec log_gain;  // log |1 - z|^2
    Vec weight;
  };

  // Lags 0..p of the series filtered in the frequency domain, with Terms - 1 derivatives.
  template <size_t Terms>
  void sum_covariances(double d, size_t p) {
    Vec* sums = sums_.data();
    std::fill_n(sums, Terms * (p + 1), Vec{});
    const double* ordinates = periodogram_.band(m_).ordinates;
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      if (v % 4096 == 4095) poll_interrupt();
      const Frequency at = frequencies_[v];
      Vec term = at.weight * lmcore::load(ordinates + v * kLanes) * exp(d * at.log_gain);
      Vec previous = term * at.z.re;
      for (size_t lag = 0; lag <= p; ++lag) {
        sums[Terms * lag] += term;
        if constexpr (Terms == 3) {
          sums[3 * lag + 1] += term * at.log_gain;
          sums[3 * lag + 2] += term * (at.log_gain * at.log_gain);
        }
        previous = std::exchange(term, 2 * at.z.re * term - previous);
      }
    }
    for (size_t lag = 0; lag <= p; ++lag, sums += Terms) {
      covariances_[lag] = {sum_lanes(sums[0])};
      if constexpr (Terms == 3) {
        covariances_[lag].slope = sum_lanes(sums[1]);
        covariances_[lag].curvature = sum_lanes(sums[2]);
      }
    }
  }

  // The innovation variances of orders 0..p, and the coefficients of order p.
  template <size_t Terms>
  void solve(double d, size_t p) {
    sum_covariances<Terms>(d, p);
    variances_[0] = covariances_[0] * Jet{1 + kRidge};
    ar_.clear();
    for (size_t k = 1; k <= p; ++k) {
      Jet rest = covariances_[k];
      for (size_t i = 1; i < k; ++i) rest = rest - ar_[i - 1] * covariances_[k - i];
      const Jet partial = rest / variances_[k - 1];
      variances_[k] = variances_[k - 1] - partial * rest;
      earlier_ar_ = ar_;
      for (size_t i = 1; i < k; ++i) ar_[i - 1] = ar_[i - 1] - partial * earlier_ar_[k - i - 1];
      ar_.push_back(partial);
    }
  }

  Jet profile(size_t p) const {
    return variances_[p].value > 0 ? log_of(variances_[p]) : Jet{HUGE_VAL};
  }

  // From the information matrix: the products of the derivatives of the log spectrum, summed over
  // the frequencies. The variance comes first, then the coefficients, then d.
  double standard_error(const double* ar, size_t p) {
    const size_t size = p + 2;
    Vec* products = products_.at_least(size * size + size);
    Vec* scores = products + size * size;
    std::fill_n(products, size * size, Vec{});
    for (size_t v = 0; v < frequencies_.size(); ++v) {
      if (v % 256 == 255) poll_interrupt();
      const Frequency at = frequencies_[v];
      CVec polynomial = {};
      for (size_t k = p; k-- > 0;) polynomial = CVec{polynomial.re - ar[k], polynomial.im} * at.z;
      polynomial.re += 1;
      CVec ratio = scaled(CVec{polynomial.re, -polynomial.im}, 2 / squared_modulus(polynomial));
      scores[0] = splat(1), scores[p + 1] = at.log_gain;
      for (size_t k = 1; k <= p; ++k) scores[k] = (ratio = ratio * at.z).re;
      for (size_t i = 0; i < size; ++i) {
        for (size_t k = 0; k <= i; ++k) products[i * size + k] += at.weight * scores[i] * scores[k];
      }
    }
    const auto information = [&](size_t i, size_t k) {
      return double(m_) * sum_lanes(products[i * size + k]);
    };
    if (!cholesky_.factor(size, information)) return HUGE_VAL;
    std::vector<double> unit(size);
    unit.back() = 1;
    return std::sqrt(cholesky_.forward(unit.data()));
  }

  size_t n_, m_;
  Interval bounds_;
  OrderRange orders_;
  double margin_;
  TaperedPeriodogram periodogram_;
  Buffer<Frequency> frequencies_;
  Buffer<Vec> sums_, products_;
  std::vector<Jet> covariances_, variances_, ar_, earlier_ar_;
  std::vector<double> grid_, scanned_;
  Cholesky cholesky_;
};

}  // namespace

Method parametric_whittle_method(size_t n, Interval bounds, OrderRange orders, double margin) {
  return {n, {(n - 1) / 2}, 1 + orders.highest, 1 + orders.highest, [=] {
            return std::make_unique<ParametricWhittle>(n, bounds, orders, margin);
          }};
}

}  // namespace lmcore
