#include "distributions/student_tail.hpp"

namespace lmcore {
namespace {

// The tail is the integral of cos^(df - 1) from asin r to pi / 2, over that from zero. This gives
// it relative to cos^df (asin r), by the tanh-sinh rule, whose nodes crowd to both ends.
double scaled_tail_integral(double r, double df) {
  constexpr double step = 1. / 32;
  const double reach = std::acos(r), slope = r / std::sqrt((1 - r) * (1 + r));
  double sum = 0;
  for (double s = -3.5; s <= 3.5; s += step) {
    const double share = 1 / (1 + std::exp(-kPi * std::sinh(s))), angle = reach * share;
    const double ratio = std::max(std::cos(angle) - slope * std::sin(angle), 0.0);
    sum += std::pow(ratio, df - 1) * share * (1 - share) * std::cosh(s);
  }
  return sum * reach / std::sqrt((1 - r) * (1 + r));
}

}  // namespace

StudentTail::StudentTail(size_t df)
    : least_base(std::exp(-1280 / double(df))),
      df_(df),
      stretch_(0.25 * std::sqrt(double(df)) + 0.5) {
  constexpr size_t terms = std::tuple_size_v<decltype(series_)>;
  const double lowest = 1 / (1 + stretch_), whole = scaled_tail_integral(0, double(df));
  slope_ = 2 / (1 - lowest), shift_ = slope_ - 1;

  std::array<double, terms> angles, values;
  for (size_t i = 0; i < terms; ++i) {
    angles[i] = kPi * (double(i) + 0.5) / terms;
    const double u = (std::cos(angles[i]) + shift_) / slope_;
    values[i] = scaled_tail_integral((1 / u - 1) / stretch_, double(df)) / whole;
  }
  // The coefficients fall fast enough for the series to be summed as a polynomial.
  std::array<double, terms + 1> before{0, 1}, chebyshev{1};
  for (size_t k = 0; k < terms; ++k) {
    double coefficient = 0;
    for (size_t i = 0; i < terms; ++i) coefficient += values[i] * std::cos(double(k) * angles[i]);
    for (size_t p = 0; p <= k; ++p)
      series_[p] += (k ? 2.0 : 1.0) / terms * coefficient * chebyshev[p];
    for (size_t p = 0; p <= terms; ++p) before[p] = (p ? 2 * chebyshev[p - 1] : 0) - before[p];
    std::swap(before, chebyshev);
  }
}

}  // namespace lmcore
