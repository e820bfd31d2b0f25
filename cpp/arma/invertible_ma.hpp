// An MA polynomial by its partial correlations. It is invertible exactly where they lie in (-1, 1),
// which turns that constraint into a box.
#pragma once

#include <algorithm>
#include <vector>

#include "numerics/minimise.hpp"

namespace lmcore {

// Replaces q partial correlations by the coefficients.
inline void partials_to_ma(double* values, std::size_t q) {
  for (std::size_t k = 1; k < q; ++k) {
    for (std::size_t low = 0, high = k - 1; 2 * low < k; ++low, --high) {
      const double a = values[low], b = values[high];
      values[low] = a + values[k] * b, values[high] = b + values[k] * a;
    }
  }
}

// Undoes partials_to_ma(), and keeps each partial correlation within the limit.
inline void ma_to_partials(double* values, std::size_t q, double limit) {
  for (std::size_t k = q; k-- > 0;) {
    const double r = values[k] = std::clamp(values[k], -limit, limit), left = 1 - r * r;
    for (std::size_t low = 0, high = k - 1; 2 * low < k && left > 0; ++low, --high) {
      const double a = values[low], b = values[high];
      values[low] = (a - r * b) / left, values[high] = (b - r * a) / left;
    }
  }
}

// An Objective whose last q variables are MA coefficients, as a function of their partials.
class InPartials {
 public:
  InPartials(Objective objective, std::size_t size, std::size_t q)
      : objective_(std::move(objective)), size_(size), first_(size - q) {}

  double operator()(const double* x, double* gradient, double* hessian) {
    const std::size_t size = size_, first = first_;
    if (size - first < 2) return objective_(x, gradient, hessian);
    const std::vector<double> point = moved(x, size, size);
    std::vector<double> inner_gradient(size), inner_hessian(size * size);
    const double value = objective_(point.data(), inner_gradient.data(), inner_hessian.data());

    // The coefficients are linear in each partial, so unit differences are exact derivatives.
    std::vector<std::vector<double>> steps(size);
    for (std::size_t i = 0; i < size; ++i) {
      steps[i] = moved(x, i, size);
      for (std::size_t a = 0; a < size; ++a) steps[i][a] -= point[a];
      gradient[i] = inner(inner_gradient.data(), steps[i]);
    }
    std::vector<double> bent(size);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t a = 0; a < size; ++a) bent[a] = inner(&inner_hessian[a * size], steps[i]);
      for (std::size_t k = 0; k <= i; ++k) {
        double entry = inner(bent.data(), steps[k]);
        if (k >= first && k < i) {
          std::vector<double> both = moved(x, i, k);
          for (std::size_t a = 0; a < size; ++a) both[a] -= point[a] + steps[i][a] + steps[k][a];
          entry += inner(inner_gradient.data(), both);
        }
        hessian[i * size + k] = hessian[k * size + i] = entry;
      }
    }
    return value;
  }

 private:
  // The inner variables after adding one to variables i and k, where those exist.
  std::vector<double> moved(const double* x, std::size_t i, std::size_t k) const {
    std::vector<double> point(x, x + size_);
    if (i < size_) point[i] += 1;
    if (k < size_) point[k] += 1;
    partials_to_ma(point.data() + first_, size_ - first_);
    return point;
  }

  static double inner(const double* a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t k = 0; k < b.size(); ++k) sum += a[k] * b[k];
    return sum;
  }

  Objective objective_;
  std::size_t size_, first_;
};

}  // namespace lmcore
