// All the filters commute, so every first and second derivative of the residuals is a lag of one of
// a few series. They are made a tile at a time, within the first-level cache.
#include "arma/css.hpp"

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

constexpr size_t kCssTile = 192;

}  // namespace

SumOfSquares::SumOfSquares(FractionalFamily& family, size_t n, size_t p, size_t q)
    : size(1 + p + q),
      family_(family),
      n_(n),
      p_(p),
      q_(q),
      halo_(round_up(std::max(p, q) + q + 1, kMaxLanes)),
      stride_(halo_ + kCssTile),
      rows_(kRows * stride_) {}

SumOfSquares::Column SumOfSquares::first_derivative(size_t i) {
  if (i == 0) return {row(kE1), 1};
  return {i <= p_ ? row(kA0) - i : row(kPhiB0) - (i - p_), -1};
}

SumOfSquares::Column SumOfSquares::second_derivative(size_t i, size_t k) {
  if (k == 0) return {row(kE2), 1};
  if (k <= p_) return {i == 0 ? row(kA1) - k : nullptr, -1};
  const size_t lag = k - p_;
  if (i == 0) return {row(kPhiB1) - lag, -1};
  if (i <= p_) return {row(kB0) - (i + lag), 1};
  return {row(kPhiC0) - (i - p_ + lag), 2};
}

// Six recursions advance together, with their first lags in registers.
void SumOfSquares::divide_by_theta(const double* theta, size_t count) {
  double* rows[6];
  double last[6];
  LMCORE_UNROLL for (size_t r = 0; r < 6; ++r) rows[r] = row(r), last[r] = rows[r][-1];
  const double first = theta[0];
  const auto advance = [&](size_t t, const double* earlier) {
    LMCORE_UNROLL for (size_t r = 0; r < 6; ++r) {
      const double input = r <= kA2 ? rows[r][t] : last[r == kC0 ? size_t{kB0} : r - kB0];
      rows[r][t] = last[r] = (earlier ? input - earlier[r] : input) - first * last[r];
    }
  };
  if (q_ == 1) {
    for (size_t t = 0; t < count; ++t) advance(t, nullptr);
    return;
  }
  for (size_t t = 0; t < count; ++t) {
    double earlier[6] = {};
    for (size_t lag = q_; lag > 1; --lag) {
      LMCORE_UNROLL for (size_t r = 0; r < 6; ++r) earlier[r] +=
          theta[lag - 1] * *(rows[r] + t - lag);
    }
    advance(t, earlier);
  }
}

template <class Visit>
void SumOfSquares::for_each_tile(const double* parameters, Visit visit) {
  family_.select(parameters[0]);
  const size_t used = q_ ? 6 : 3;
  for (size_t r = 0; r < kRows; ++r) std::fill_n(row(r) - halo_, halo_, 0);
  for (size_t start = 0, tiles = 0; start < family_.length; start += kCssTile) {
    if (++tiles % 64 == 0) poll_interrupt();
    const size_t count = std::min(kCssTile, family_.length - start);
    family_.read<3>(start, count, {row(kA0), row(kA1), row(kA2)});
    if (q_) divide_by_theta(parameters + 1 + p_, count);
    for (size_t r = 0; r < used; ++r) {
      const double* input = row(r);
      double* output = row(kE0 + r);
      if (p_ == 0) std::copy_n(input, count, output);
      for (size_t lag = 1; lag <= p_; ++lag) {
        const double phi = parameters[lag], *sum = lag == 1 ? input : output;
        for (size_t t = 0; t < count; t += kLanes) {
          store(output + t, load(sum + t) - phi * load(input + t - lag));
        }
      }
    }
    visit(start, count);
    for (size_t r = 0; r < kRows; ++r) {
      if (r % kE0 < used) std::memmove(row(r) - halo_, row(r) + count - halo_, 8 * halo_);
    }
  }
}

double SumOfSquares::operator()(const double* parameters, double* gradient, double* hessian) {
  double squares = 0;
  if (gradient) std::fill_n(gradient, size, 0), std::fill_n(hessian, size * size, 0);
  for_each_tile(parameters, [&](size_t, size_t count) {
    const double* e = row(kE0);
    const auto product = [&](const double* a, const double* b) {
      return sum_vectors(count, [&](size_t t) { return load(a + t) * load(b + t); });
    };
    squares += product(e, e);
    for (size_t k = 0; gradient && k < size; ++k) {
      const Column column = first_derivative(k);
      gradient[k] += column.factor * product(e, column.values);
      for (size_t i = 0; i <= k; ++i) {
        const Column other = first_derivative(i), second = second_derivative(i, k);
        double& entry = hessian[k * size + i];
        entry += column.factor * other.factor * product(column.values, other.values);
        if (second.values) entry += second.factor * product(e, second.values);
      }
    }
  });
  for (size_t k = 0; gradient && k < size; ++k) {
    gradient[k] *= 2 / squares;
    for (size_t i = 0; i <= k; ++i) {
      hessian[i * size + k] = hessian[k * size + i] =
          2 * hessian[k * size + i] / squares - gradient[i] * gradient[k];
    }
  }
  return std::log(squares / double(n_));
}

double SumOfSquares::describe(const double* parameters, double* plain, double* weighted,
                              double* residuals) {
  double squares = 0;
  std::fill_n(plain, size * size, 0), std::fill_n(weighted, size * size, 0);
  const size_t padding = family_.length - n_;
  for_each_tile(parameters, [&](size_t start, size_t count) {
    const double* e = row(kE0);
    squares += dot(e, e, count);
    const size_t skipped = start ? 0 : padding;
    if (residuals) std::copy(e + skipped, e + count, residuals + start + skipped - padding);
    for (size_t k = 0; k < size; ++k) {
      for (size_t i = 0; i <= k; ++i) {
        const Column a = first_derivative(k), b = first_derivative(i);
        plain[i * size + k] = plain[k * size + i] +=
            a.factor * b.factor * dot(a.values, b.values, count);
        weighted[i * size + k] = weighted[k * size + i] +=
            a.factor * b.factor * sum_vectors(count, [&](size_t t) {
              return load(a.values + t) * load(b.values + t) * (load(e + t) * load(e + t));
            });
      }
    }
  });
  return squares / double(n_);
}

}  // namespace lmcore
