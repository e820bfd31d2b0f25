// Small symmetric systems. Matrices are square and row-major, and only the lower half is read.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace lmcore {

class Cholesky {
 public:
  // Factorises the matrix entry(i, j). False if it is not positive definite.
  template <class Entry>
  bool factor(std::size_t size, Entry entry) {
    size_ = size;
    lower_.resize(size * size);
    for (std::size_t i = 0; i < size; ++i) {
      double* row = &lower_[i * size];
      for (std::size_t j = 0; j <= i; ++j) {
        const double* earlier = &lower_[j * size];
        double rest = entry(i, j);
        for (std::size_t k = 0; k < j; ++k) rest -= row[k] * earlier[k];
        if (j == i && !(rest > 0)) return false;
        row[j] = j < i ? rest * earlier[j] : 1 / std::sqrt(rest);
      }
    }
    return true;
  }

  // What is left of a diagonal entry after the earlier variables.
  double pivot(std::size_t i) const { return std::pow(lower_[i * size_ + i], -2); }

  // Replaces b by L^-1 b, and returns its squared length.
  double forward(double* b) const {
    double squares = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t k = 0; k < i; ++k) b[i] -= lower_[i * size_ + k] * b[k];
      b[i] *= lower_[i * size_ + i];
      squares += b[i] * b[i];
    }
    return squares;
  }

  // After forward(), this solves the system of the first `leading` rows and columns.
  void backward(double* b, std::size_t leading) const {
    for (std::size_t i = leading; i-- > 0;) {
      for (std::size_t k = i + 1; k < leading; ++k) b[i] -= lower_[k * size_ + i] * b[k];
      b[i] *= lower_[i * size_ + i];
    }
  }

  void solve(double* b) const {
    forward(b);
    backward(b, size_);
  }

 private:
  std::size_t size_ = 0;
  std::vector<double> lower_;  // with the reciprocals on the diagonal
};

}  // namespace lmcore
