// Least squares on a few long columns, by the modified Gram-Schmidt method.
#pragma once

#include <vector>

#include "simd/simd.hpp"

namespace lmcore {

// Column k lies at columns + k * stride.
class GramSchmidt {
 public:
  // Makes the columns orthogonal, without scaling them.
  void factor(double* columns, size_t count, size_t length, size_t stride) {
    columns_ = columns, count_ = count, length_ = length, stride_ = stride;
    squares.resize(count), shares_.resize(count * count);
    for (size_t k = 0; k < count; ++k) {
      double* column = columns + k * stride;
      project_out(column, k, &shares_[k * count]);
      squares[k] = dot(column, column, length);
    }
  }

  // Takes the first `leading` columns out of another, and writes how much of each.
  void project_out(double* column, size_t leading, double* shares) const {
    for (size_t i = 0; i < leading; ++i) {
      const double* other = columns_ + i * stride_;
      const double share = shares[i] =
          squares[i] > 0 ? dot(other, column, length_) / squares[i] : 0;
      for (size_t t = 0; t < length_; ++t) column[t] -= share * other[t];
    }
  }

  // The coefficients of the last column on the others, from number `first` on.
  std::vector<double> coefficients(size_t first = 0) const {
    std::vector<double> b(&shares_[(count_ - 1) * count_], &shares_[count_ * count_ - 1]);
    for (size_t k = b.size(); k-- > first;) {
      for (size_t i = first; i < k; ++i) b[i] -= shares_[k * count_ + i] * b[k];
    }
    return {b.begin() + first, b.end()};
  }

  // The variance of a' b for those coefficients b, if the errors have the variance one.
  double variance_of(std::vector<double> a, size_t first = 0) const {
    double sum = 0;
    for (size_t k = 0; k < a.size(); ++k) {
      for (size_t i = 0; i < k; ++i) a[k] -= shares_[(first + k) * count_ + first + i] * a[i];
      sum += a[k] * a[k] / squares[first + k];
    }
    return sum;
  }

  std::vector<double> squares;  // of what is left of each column

 private:
  double* columns_ = nullptr;
  size_t count_ = 0, length_ = 0, stride_ = 0;
  std::vector<double> shares_;
};

}  // namespace lmcore
