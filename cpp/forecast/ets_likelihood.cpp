// A forward pass carries the derivatives of the states. A backward pass carries those of the
// objective in the states, and so gives the exact Hessian without second derivatives of the states.
#include "forecast/ets_likelihood.hpp"

#include "runtime/parallel.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// Added to each squared error, which keeps an exact fit finite.
constexpr double kLeastSquare = 1e-26;

}  // namespace

void EtsLikelihood::use(const double* y, size_t n, double offset, bool multiplicative) {
  y_ = y, n_ = n, offset_ = offset, multiplicative_ = multiplicative;
  for (Buffer<double>* row : {&forecasts_, &square_slopes_, &slopes_, &curvatures_}) {
    row->at_least(round_up(n, kLanes));
  }
  sensitivities_.at_least(n);
}

// Returns the objective. The slopes and curvatures still lack their terms in the sum of squares.
double EtsLikelihood::weigh_forecasts() {
  const size_t n = n_;
  Vec sum = {}, logs = {};
  Mask impossible = {};
  for (size_t t = 0; t < n; t += kLanes) {
    const Vec inside = lane_numbers() + double(t) < double(n) ? splat(1) : Vec{};
    const Vec forecast = load_within(forecasts_.data(), t, n, 1), y = load_within(y_, t, n, 1);
    Vec error = y - forecast, first = splat(-1), second = {}, inverse = {};
    if (multiplicative_) {
      const Vec size = inside > 0 ? forecast + offset_ : splat(1);
      impossible |= ~(size > 1e-100);
      inverse = 1 / size, error *= inverse;
      first = -(y + offset_) * inverse * inverse, second = -2 * first * inverse;
      logs += log(size);
    }
    sum += error * error;
    store(&square_slopes_[t], 2 * error * first);
    store(&curvatures_[t], 2 * (first * first + error * second));
    store(&slopes_[t], inverse);
  }
  squares = sum_lanes(sum);
  if (any(impossible)) return HUGE_VAL;
  const double unit = multiplicative_ ? std::max(offset_, 1.0) : 1;
  const double total = squares + double(n) * kLeastSquare / (unit * unit), share = 2 / double(n);
  for (size_t t = 0; t < n; t += kLanes) {
    const Vec inverse = load(&slopes_[t]), square_slope = load(&square_slopes_[t]) / total;
    store(&square_slopes_[t], square_slope);
    store(&slopes_[t], square_slope + share * inverse);
    store(&curvatures_[t], load(&curvatures_[t]) * (1 / total) - share * inverse * inverse);
  }
  return std::log(total) + share * sum_lanes(logs);
}

double EtsLikelihood::operator()(const double* parameters, double* gradient, double* hessian) {
  const double alpha = parameters[kAlpha], beta = parameters[kBeta], phi = parameters[kPhi];
  const auto unit = [](size_t parameter, size_t v) {
    return lane_numbers() + double(v * kLanes) == double(parameter) ? splat(1) : Vec{};
  };
  double l = parameters[kLevel], b = parameters[kSlope];
  Vec by_level[kVectors], by_slope[kVectors];
  for (size_t v = 0; v < kVectors; ++v)
    by_level[v] = unit(kLevel, v), by_slope[v] = unit(kSlope, v);
  // What the first states add dies out, and would end in slow subnormal numbers.
  const Vec trickle = splat(1e-100);
  for (size_t t = 0; t < n_; ++t) {
    poll_interrupt_at(t);
    const double forecast = l + phi * b, error = y_[t] - forecast;
    Sensitivity& now = sensitivities_[t];
    LMCORE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const Vec damped = phi * by_slope[v] + (b * unit(kPhi, v) + trickle);
      const Vec by_forecast = by_level[v] + damped;
      now.forecast[v] = by_forecast, now.slope[v] = by_slope[v];
      by_level[v] = (1 - alpha) * by_forecast + error * unit(kAlpha, v);
      by_slope[v] = (damped + error * unit(kBeta, v)) - beta * by_forecast;
    }
    forecasts_[t] = forecast;
    l = forecast + alpha * error, b = phi * b + beta * error;
  }
  level = l, slope = b;
  const double value = weigh_forecasts();
  if (!gradient || !std::isfinite(value)) return value;

  // Rows 0..4 are the products of first derivatives; then those with alpha, beta and phi.
  Vec rows[kEtsParameters + 3][kVectors] = {}, total[kVectors] = {}, of_squares[kVectors] = {};
  for (size_t t = 0; t < n_; ++t) {
    const Sensitivity& now = sensitivities_[t];
    const double* each = reinterpret_cast<const double*>(now.forecast);
    LMCORE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      const Vec weighted = curvatures_[t] * now.forecast[v];
      LMCORE_UNROLL for (size_t i = v * kLanes; i < kEtsParameters; ++i) rows[i][v] +=
          each[i] * weighted;
    }
  }
  double to_level = 0, to_slope = 0;
  for (size_t t = n_; t-- > 0;) {
    poll_interrupt_at(t);
    const Sensitivity& now = sensitivities_[t];
    const double to_forecast = (slopes_[t] - beta * to_slope) + (1 - alpha) * to_level;
    LMCORE_UNROLL for (size_t v = 0; v < kVectors; ++v) {
      total[v] += slopes_[t] * now.forecast[v];
      of_squares[v] += square_slopes_[t] * now.forecast[v];
      rows[kEtsParameters + kAlpha][v] -= to_level * now.forecast[v];
      rows[kEtsParameters + kBeta][v] -= to_slope * now.forecast[v];
      rows[kEtsParameters + kPhi][v] += (to_forecast + to_slope) * now.slope[v];
    }
    to_level = to_forecast, to_slope = phi * (to_forecast + to_slope);
  }
  const auto at = [](const Vec* row, size_t k) { return row[k / kLanes][k % kLanes]; };
  const auto cross = [&](size_t i, size_t k) {
    return i <= kPhi ? at(rows[kEtsParameters + i], k) : 0;
  };
  for (size_t i = 0; i < kEtsParameters; ++i) {
    gradient[i] = at(total, i);
    for (size_t k = 0; k <= i; ++k) {
      hessian[i * kEtsParameters + k] = hessian[k * kEtsParameters + i] =
          at(rows[i], k) + cross(i, k) + cross(k, i) - at(of_squares, i) * at(of_squares, k);
    }
  }
  return value;
}

}  // namespace lmcore
