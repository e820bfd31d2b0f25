#include "distributions/quadratic_form.hpp"

#include <numeric>
#include <stdexcept>

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

using Numbers = std::vector<double>;

// Row k holds column k of the Cholesky factor, and then that of the last variable.
Numbers transposed_factor(const double* covariance, const double* cross, size_t size) {
  const size_t width = size + 1;
  Numbers factor(width * width), transposed(size * width);
  for (size_t i = 0; i < width; ++i) {
    poll_interrupt();
    const double* given = i < size ? covariance + i * size : cross;
    double* row = &factor[i * width];
    for (size_t k = 0; k < std::min(i + 1, size); ++k) {
      const double rest = given[k] - dot(row, &factor[k * width], k);
      if (k == i && !(rest > 0)) throw std::domain_error("the covariance is not positive definite");
      transposed[k * width + i] = row[k] = k == i ? std::sqrt(rest) : rest / factor[k * width + k];
    }
  }
  return transposed;
}

// Householder reflections from the last row up, so that the last coordinate is never rotated.
// below[i] joins rows i and i + 1.
void tridiagonalise(Numbers& matrix, size_t size, Numbers& diagonal, Numbers& below) {
  Numbers image(size);
  for (size_t i = size - 1; i > 0; --i) {
    poll_interrupt();
    double* mirror = &matrix[i * size];
    diagonal[i] = mirror[i];
    const double square = dot(mirror, mirror, i);
    if (i == 1 || square < 1e-280) {
      below[i - 1] = mirror[i - 1];
      continue;
    }
    below[i - 1] = -std::copysign(std::sqrt(square), mirror[i - 1]);
    const double half_norm = square - mirror[i - 1] * below[i - 1];
    mirror[i - 1] -= below[i - 1];
    for (size_t j = 0; j < i; ++j) image[j] = dot(&matrix[j * size], mirror, i) / half_norm;
    const double along = dot(image.data(), mirror, i) / (2 * half_norm);
    for (size_t j = 0; j < i; ++j) image[j] -= along * mirror[j];
    for (size_t j = 0; j < i; ++j) {
      double* row = &matrix[j * size];
      const double a = mirror[j], b = image[j];
      for (size_t k = 0; k < i; ++k) row[k] -= a * image[k] + b * mirror[k];
    }
  }
  diagonal[0] = matrix[0];
}

// Implicit QR steps with Wilkinson's shift. Returns the last entries of the eigenvectors.
Numbers chase_bulges(Numbers& diagonal, Numbers& below) {
  const size_t size = diagonal.size();
  Numbers entries(size);
  entries[size - 1] = 1;
  double norm = 0;
  for (size_t k = 0; k < size; ++k) norm = std::max(norm, std::abs(diagonal[k]));
  const auto split = [&](size_t k) {
    return std::abs(below[k]) <=
           1e-16 * (std::abs(diagonal[k]) + std::abs(diagonal[k + 1])) + 1e-24 * norm;
  };
  for (size_t high = size - 1, steps = 0; high > 0;) {
    if (split(high - 1)) {
      --high;
      continue;
    }
    if (++steps > 50 * size) throw std::domain_error("the eigenvalues did not converge");
    size_t low = high - 1;
    while (low > 0 && !split(low - 1)) --low;
    const double gap = (diagonal[high - 1] - diagonal[high]) / 2, link = below[high - 1];
    const double shift =
        diagonal[high] - link * (link / (gap + std::copysign(std::hypot(gap, link), gap)));
    double kept = diagonal[low] - shift, bulge = below[low];
    for (size_t k = low; k < high; ++k) {
      const double length = std::hypot(kept, bulge);
      const double cos = length > 0 ? kept / length : 1, sin = length > 0 ? bulge / length : 0;
      if (k > low) below[k - 1] = length;
      const double turned = sin * (diagonal[k + 1] - diagonal[k]) + 2 * cos * below[k];
      diagonal[k] += sin * turned;
      diagonal[k + 1] -= sin * turned;
      kept = below[k] = cos * turned - below[k];
      if (k + 1 < high) bulge = sin * below[k + 1], below[k + 1] *= cos;
      const double entry = entries[k];
      entries[k] = cos * entry + sin * entries[k + 1];
      entries[k + 1] = cos * entries[k + 1] - sin * entry;
    }
  }
  return entries;
}

}  // namespace

DiagonalForm diagonal_form(const double* covariance, const double* cross, const double* form,
                           size_t size) {
  if (size == 0) return {{}, {}, 0};
  const size_t width = size + 1;
  const Numbers columns = transposed_factor(covariance, cross, size);
  Numbers matrix(size * size), image(width);
  DiagonalForm result{{}, {}, 0};
  for (size_t i = 0; i < size; ++i) {
    poll_interrupt();
    const double* column = &columns[i * width];
    result.explained += column[size] * column[size];
    for (size_t r = i; r < width; ++r) image[r] = dot(form + r * width + i, column + i, width - i);
    for (size_t k = i; k < size; ++k) {
      const size_t row = size - 1 - i, place = size - 1 - k;  // the first variable comes last
      matrix[row * size + place] = matrix[place * size + row] =
          dot(&image[k], &columns[k * width + k], width - k);
    }
  }
  Numbers diagonal(size), below(size);
  tridiagonalise(matrix, size, diagonal, below);
  const Numbers entries = chase_bulges(diagonal, below);
  std::vector<size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](size_t a, size_t b) { return diagonal[a] < diagonal[b]; });
  for (const size_t k : order) {
    result.weights.push_back(diagonal[k]);
    result.shares.push_back(entries[k] * entries[k]);
  }
  return result;
}

}  // namespace lmcore
