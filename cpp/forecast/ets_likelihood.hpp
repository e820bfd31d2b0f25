// The likelihood of non-seasonal exponential smoothing (Hyndman, Koehler, Snyder and Grose 2002).
//
//   forecast = level + phi slope,   error = y - forecast,
//   level <- forecast + alpha error,   slope <- phi slope + beta error.
//
// The states move alike whether the errors are additive or multiplicative. Without a trend, beta
// and the slope are zero; without damping, phi is one.
#pragma once

#include "runtime/buffer.hpp"

namespace lmcore {

enum EtsParameter : size_t { kAlpha, kBeta, kPhi, kLevel, kSlope, kEtsParameters };
inline constexpr std::array kEtsParameterNames = {"alpha", "beta", "phi", "level", "slope"};

class EtsLikelihood {
 public:
  // `y` is in working units, in which zero lies at -offset.
  void use(const double* y, size_t n, double offset, bool multiplicative);

  // An Objective of all five parameters: -2 / n times the log-likelihood, less a constant.
  double operator()(const double* parameters, double* gradient, double* hessian);

  // Of the last evaluation: the sum of the squared, and for that type relative, errors, and the
  // final states.
  double squares = 0, level = 0, slope = 0;

 private:
  // One lane for each parameter.
  static constexpr size_t kVectors = ceil_div(kEtsParameters, kLanes);
  struct Sensitivity {
    Vec forecast[kVectors], slope[kVectors];
  };

  double weigh_forecasts();

  const double* y_ = nullptr;
  size_t n_ = 0;
  double offset_ = 0;
  bool multiplicative_ = false;
  // At each time: the forecast, and derivatives in it of the sum of squares and of the objective.
  Buffer<double> forecasts_, square_slopes_, slopes_, curvatures_;
  Buffer<Sensitivity> sensitivities_;
};

}  // namespace lmcore
