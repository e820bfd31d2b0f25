// A function of d at one point, with its first two derivatives.
#pragma once

#include <cmath>

namespace lmcore {

struct Jet {
  double value = 0, slope = 0, curvature = 0;

  // In the form of an Objective of one variable.
  double report(double* gradient, double* hessian) const {
    if (gradient) *gradient = slope, *hessian = curvature;
    return value;
  }
};

inline Jet operator+(const Jet& a, const Jet& b) {
  return {a.value + b.value, a.slope + b.slope, a.curvature + b.curvature};
}

inline Jet operator-(const Jet& a, const Jet& b) {
  return {a.value - b.value, a.slope - b.slope, a.curvature - b.curvature};
}

inline Jet operator*(const Jet& a, const Jet& b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope,
          a.curvature * b.value + 2 * a.slope * b.slope + a.value * b.curvature};
}

inline Jet operator/(const Jet& a, const Jet& b) {
  const double inverse = 1 / b.value, value = a.value * inverse;
  const double slope = (a.slope - value * b.slope) * inverse;
  return {value, slope, (a.curvature - 2 * slope * b.slope - value * b.curvature) * inverse};
}

inline Jet log_of(const Jet& a) {
  const double slope = a.slope / a.value;
  return {std::log(a.value), slope, a.curvature / a.value - slope * slope};
}

}  // namespace lmcore
