// The rule of laplace_nodes.hpp makes the weights a sum of about 70 exponentials: a linear system
// with a diagonal transition. Projecting the system on the span of its own states leaves fewer than
// half of them, and squares the error.
#include "numerics/exponential_sum.hpp"

#include "numerics/laplace_nodes.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

using Vector = std::vector<double>;
using Matrix = std::vector<Vector>;

double inner(const Vector& a, const Vector& b) { return dot(a.data(), b.data(), a.size()); }

void remove_component(Vector& vector, const Vector& unit) {
  const double length = inner(vector, unit);
  for (size_t k = 0; k < vector.size(); ++k) vector[k] -= length * unit[k];
}

void normalise(Vector& vector) {
  const double factor = 1 / std::sqrt(inner(vector, vector));
  for (double& value : vector) value *= factor;
}

// An orthonormal basis for `states` by pivoted Gram-Schmidt. It starts along states[0].
Matrix basis_of(Matrix states, double tolerance) {
  for (Vector& state : states) normalise(state);
  Matrix basis;
  for (size_t pivot = 0;;) {
    Vector next = states[pivot];
    for (const Vector& earlier : basis) remove_component(next, earlier);
    normalise(next);
    basis.push_back(next);
    double largest = 0;
    for (size_t k = 0; k < states.size(); ++k) {
      remove_component(states[k], next);
      const double remainder = inner(states[k], states[k]);
      if (remainder > largest) largest = remainder, pivot = k;
    }
    if (largest < tolerance) return basis;
  }
}

// Jacobi's method. Leaves the eigenvalues on the diagonal; returns the eigenvectors' first entries.
Vector diagonalise(Matrix& matrix) {
  const size_t size = matrix.size();
  Vector first_entries(size);
  first_entries[0] = 1;
  for (bool rotated = true; std::exchange(rotated, false);) {
    for (size_t p = 0; p < size; ++p) {
      for (size_t q = p + 1; q < size; ++q) {
        const double pp = matrix[p][p], qq = matrix[q][q], pq = matrix[p][q];
        if (pq * pq <= 1e-32 * std::abs(pp * qq)) continue;
        rotated = true;
        const double cot = (qq - pp) / (2 * pq);
        const double tan = std::copysign(1.0, cot) / (std::abs(cot) + std::sqrt(1 + cot * cot));
        const double cos = 1 / std::sqrt(1 + tan * tan), sin = tan * cos;
        const auto rotate = [&](double& a, double& b) {
          const double new_a = cos * a - sin * b;
          b = sin * a + cos * b;
          a = new_a;
        };
        rotate(first_entries[p], first_entries[q]);
        for (size_t k = 0; k < size; ++k) rotate(matrix[p][k], matrix[q][k]);
        for (size_t k = 0; k < size; ++k) matrix[k][p] = matrix[p][k], matrix[k][q] = matrix[q][k];
        matrix[p][p] = pp - tan * pq;
        matrix[q][q] = qq + tan * pq;
        matrix[p][q] = matrix[q][p] = 0;
      }
    }
  }
  return first_entries;
}

// output[t] = carried[t] + the contribution of Count exponentials.
template <size_t Count>
void add_exponentials(const double* poles, const double* weights, Vec* states, const Vec* input,
                      const Vec* carried, size_t size, Vec* output) {
  Vec pole[Count], weight[Count], state[Count];
  LMCORE_UNROLL for (size_t k = 0; k < Count; ++k) {
    pole[k] = splat(poles[k]), weight[k] = splat(weights[k]), state[k] = states[k];
  }
  _Pragma("GCC unroll 2") for (size_t t = 0; t < size; ++t) {
    const Vec innovation = input[t];
    Vec sum = carried[t];
    LMCORE_UNROLL for (size_t k = 0; k < Count; ++k) {
      sum = multiply_add(weight[k], state[k], sum);
      state[k] = multiply_add(state[k], pole[k], innovation);
    }
    output[t] = sum;
  }
  LMCORE_UNROLL for (size_t k = 0; k < Count; ++k) states[k] = state[k];
}

}  // namespace

void ExponentialSum::add_to(Vec* states, const Vec* input, const Vec* carried, size_t size,
                            Vec* output) const {
  static constexpr decltype(&add_exponentials<1>) by_count[] = {
      add_exponentials<1>, add_exponentials<2>, add_exponentials<3>,
      add_exponentials<4>, add_exponentials<5>, add_exponentials<6>};
  for (size_t done = 0, count; done < poles.size(); done += count) {
    const size_t left = poles.size() - done;
    count = ceil_div(left, ceil_div(left, std::size(by_count)));
    by_count[count - 1](&poles[done], &weights[done], states + done, input, done ? output : carried,
                        size, output);
  }
}

void ExponentialSum::filter_one(Vec* states, const Vec* input, size_t size, Vec* output) const {
  const size_t count = poles.size();
  const double *pole_of = poles.data(), *weight_of = weights.data();
  const auto advance = [&](size_t t, auto steps) {
    Vec sum = from_lanes([&](size_t l) { return input[t + (l < steps ? l : 0)][0]; });
    for (size_t first = 0; first < count; first += kLanes) {
      const Vec pole = load_within(pole_of, first, count);
      Vec state = states[first / kLanes], history[kLanes];
      LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) {
        history[l] = state;
        if (l < steps) state = multiply_add(state, pole, input[t + l]);
      }
      states[first / kLanes] = state;
      transpose(history);
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) {
        if (first + k < count) sum = multiply_add(splat(weight_of[first + k]), history[k], sum);
      }
    }
    for (size_t l = 0; l < steps; ++l) output[t + l] = splat(sum[l]);
  };
  size_t t = 0;
  for (; t + kLanes <= size; t += kLanes) advance(t, std::integral_constant<size_t, kLanes>{});
  if (t < size) advance(t, size - t);
}

ExponentialSum::ExponentialSum(size_t n, double d, double tolerance) {
  Vector rates, amplitudes;
  for (const auto [s, width] : laplace_nodes(n)) {
    rates.push_back(s);
    amplitudes.push_back(std::sqrt(width * std::exp(-s) * std::pow(std::expm1(s), -d)));
  }
  const size_t nodes = rates.size();

  // Weight j + k is the product of the states after j and k steps, so half the lags suffice.
  Matrix states;
  for (double lag = 0; lag < 0.7 * double(n); lag = std::max(lag + 1, std::floor(lag * 1.15))) {
    Vector& state = states.emplace_back(nodes);
    for (size_t k = 0; k < nodes; k += kLanes) {
      const Vec decay = exp(max(load_within(rates.data(), k, nodes) * -lag, splat(-100)));
      store_within(state.data(), k, nodes, load_within(amplitudes.data(), k, nodes) * decay);
    }
  }
  const Matrix basis = basis_of(std::move(states), tolerance);

  // One minus the transition, which keeps the digits of the poles near one.
  Vector leak(nodes), leaked(nodes);
  for (size_t k = 0; k < nodes; ++k) leak[k] = -std::expm1(-rates[k]);
  Matrix projected(basis.size(), Vector(basis.size()));
  for (size_t p = 0; p < basis.size(); ++p) {
    for (size_t k = 0; k < nodes; ++k) leaked[k] = leak[k] * basis[p][k];
    for (size_t q = 0; q <= p; ++q) projected[p][q] = projected[q][p] = inner(leaked, basis[q]);
  }
  const Vector shares = diagonalise(projected);
  for (size_t p = 0; p < basis.size(); ++p) {
    poles.push_back(1 - projected[p][p]);
    weights.push_back(d * shares[p] * shares[p]);  // they sum to psi_1 = d
  }
}

}  // namespace lmcore
