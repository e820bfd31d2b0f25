#include "estimators/whittle_family.hpp"

#include "estimators/lane_estimators.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// Hurvich and Chen (2000) replace m by the sum of the squared, centred logarithms of the
// frequencies, which is far smaller unless m is large.
double hurvich_chen_error(size_t m) {
  double sum = 0, squares = 0;
  for (size_t j = 0; j < m; j += kLanes) {
    const Vec logs =
        lane_numbers() < double(m - j) ? log(lane_numbers() + (double(j) + 1.5)) : Vec{};
    sum += sum_lanes(logs), squares += sum_lanes(logs * logs);
  }
  return 0.5 / std::sqrt(squares - sum * sum / double(m));
}

// Chooses the last step whose estimate is within the tolerance of every earlier one.
class AdaptiveWhittle : public ConvexWhittle {
 public:
  AdaptiveWhittle(size_t n, size_t most, Interval bounds, std::vector<AdaptiveStep> steps)
      : ConvexWhittle(n, most, bounds, {}), steps_(std::move(steps)) {}

  Estimate fit(size_t, double* details) override {
    if (!periodogram_.has_power(steps_[0].m)) return Estimate::failure(Status::kNoPower);
    Estimate chosen;
    Interval agreed = {-HUGE_VAL, HUGE_VAL};
    Minimum latest{{0.25}, 0, true};
    bool converged = true;
    for (size_t k = 0; k < steps_.size() && agreed.lower <= agreed.upper; ++k) {
      const auto [m, order, tolerance] = steps_[k];
      latest = fit_convex(m, order, std::move(latest.x));
      converged &= latest.converged;
      const double d = latest.x[0];
      if (agreed.lower <= d && d <= agreed.upper) {
        chosen = Estimate::at(latest, bounds_, whittle_standard_error(m, {order}, d));
        details[0] = double(k);
      }
      agreed = {std::max(agreed.lower, d - tolerance), std::min(agreed.upper, d + tolerance)};
    }
    chosen.converged = converged;
    return chosen;
  }

 private:
  std::vector<AdaptiveStep> steps_;
};

}  // namespace

// The information on d is four times the squared distance of log x, on (0, 1), from the span of 1
// and the powers x^e that the other terms contribute. Muentz's formula gives it as a product, which
// unlike the usual matrix form holds when two exponents meet.
double whittle_standard_error(size_t m, const SpectralTerms& terms, double d) {
  double error = 0.5 / std::sqrt(double(m));
  for (size_t r = 1; r <= terms.short_order; ++r) error *= 1 + 0.5 / double(r);
  for (size_t r = 0; terms.noise && r <= terms.noise_order; ++r) error *= 1 + 0.5 / (d + double(r));
  return error;
}

Minimum ConvexWhittle::fit_convex(size_t m, size_t order, std::vector<double> start) {
  model_.use(periodogram_.band(m), {order}, PolynomialBasis::kChebyshev);
  std::vector<Interval> box(1 + order, {-HUGE_VAL, HUGE_VAL});
  const double shift = periodogram_.differences();
  box[0] = {bounds_.lower - shift, bounds_.upper - shift};
  start.resize(box.size());
  start[0] -= shift;
  Minimum found = minimise(std::ref(model_), box, std::move(start), 1);
  double& d = found.x[0];
  d = d == box[0].lower ? bounds_.lower : d == box[0].upper ? bounds_.upper : d + shift;
  return found;
}

Estimate ConvexWhittle::fit(size_t m, double* details) {
  if (!periodogram_.has_power(m)) return Estimate::failure(Status::kNoPower);
  const Minimum found = fit_convex(m, terms_.short_order);
  model_.to_powers(found.x.data() + 1, terms_.short_order, details);
  const double error = periodogram_.differences() ? hurvich_chen_error(m)
                                                  : whittle_standard_error(m, terms_, found.x[0]);
  return Estimate::at(found, bounds_, error * std::sqrt(periodogram_.variance_factor()));
}

double ConvexWhittle::objective(size_t m, const double* parameters, double* gradient) {
  model_.use(periodogram_.band(m), terms_, PolynomialBasis::kPowers);
  std::vector<double> point(parameters, parameters + terms_.size());
  std::vector<double> hessian(point.size() * point.size());
  point[0] -= periodogram_.differences();
  return model_(point.data(), gradient, hessian.data());
}

Method local_whittle_method(size_t n, Bandwidths bandwidths, Interval bounds, Taper taper) {
  Method method{n, bandwidths, 0, 1, [=, most = widest(bandwidths)] {
                  return std::make_unique<ConvexWhittle>(n, most, bounds, SpectralTerms{}, taper);
                }};
  if (taper == Taper::kNone) {
    method.in_lanes = [=](const EstimateTable& table, bool single) {
      return local_whittle_kernel(n, bandwidths, bounds, table, single);
    };
  }
  return method;
}

Method polynomial_whittle_method(size_t n, Bandwidths bandwidths, Interval bounds, size_t order) {
  return {n, bandwidths, order, 1 + order, [=, most = widest(bandwidths)] {
            return std::make_unique<ConvexWhittle>(n, most, bounds, SpectralTerms{order});
          }};
}

Method adaptive_whittle_method(size_t n, std::vector<AdaptiveStep> steps, Interval bounds) {
  const size_t most = steps.at(steps.size() - 1).m;
  return {
      n, {most}, 1, 1, [=] { return std::make_unique<AdaptiveWhittle>(n, most, bounds, steps); }};
}

}  // namespace lmcore
