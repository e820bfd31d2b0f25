#include "estimators/spectral_model.hpp"

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

// Exponents within this leave room for the squares of their exponentials.
constexpr double kLargestExponent = 300;

}  // namespace

void SpectralModel::use(const Band& band, const SpectralTerms& terms, PolynomialBasis basis) {
  const size_t order = std::max(terms.short_order, terms.noise_order);
  const size_t vectors = ceil_div(band.size, kLanes);
  const size_t needed = (kFixedRows + 1 + order + terms.size()) * vectors;
  const bool tables_hold = band.size == band_.size && basis == basis_ && order <= order_ &&
                           needed + (order_ - order) * vectors <= rows_.size();
  band_ = band, terms_ = terms;
  tilts_.resize(terms.size());
  if (tables_hold) return;
  order_ = order, vectors_ = vectors, basis_ = basis;
  rows_.at_least(needed);
  tabulate();
}

void SpectralModel::tabulate() {
  const double last = band_.log_frequencies[band_.size - 1];
  const bool powers = basis_ == PolynomialBasis::kPowers;
  Vec sum = {};
  for (size_t v = 0; v < vectors_; ++v) {
    // Spare lanes repeat the last frequency, with no weight.
    const Mask inside = lane_numbers() + double(v * kLanes) < double(band_.size);
    const Vec logs = inside ? load(band_.log_frequencies + v * kLanes) : splat(last);
    row(kWeight)[v] = inside ? splat(1 / double(band_.size)) : Vec{};
    sum += row(kWeight)[v] * logs;
    regressor(0)[v] = -2 * logs;
    const Vec square = exp(2 * logs), x = powers ? square : square * std::exp(-2 * last);
    row(kShift)[v] = 1 / (square * double(n_));
    for (size_t r = 1; r <= order_; ++r) {
      const Vec previous = regressor(r - 1)[v];
      if (r == 1) {
        regressor(r)[v] = x;
      } else if (powers) {
        regressor(r)[v] = previous * x;
      } else {
        regressor(r)[v] = r == 2 ? (2 * x - 1) * x : (4 * x - 2) * previous - regressor(r - 2)[v];
      }
    }
  }
  mean_log_ = sum_lanes(sum);
}

double SpectralModel::operator()(const double* parameters, double* gradient, double* hessian) {
  const SpectralTerms terms = terms_;
  const bool mixture = terms.shifts || terms.noise;
  const double theta = terms.shifts ? parameters[terms.theta()] : 0;
  const double rho = terms.noise ? parameters[terms.rho()] : 0;
  const Vec limit = splat(kLargestExponent);
  Vec ratios = {}, logs = {};
  Mask beyond = {};
  // A term of a mixture may vanish, but none may overflow.
  const auto within_range = [&](Vec exponent) {
    beyond |= ~((mixture ? exponent : abs(exponent)) < limit);
    return min(max(exponent, -limit), limit);
  };
  for (size_t v = 0; v < vectors_; ++v) {
    poll_interrupt_at(v);
    Vec exponent = {};
    for (size_t r = 0; r <= terms.short_order; ++r) exponent += parameters[r] * regressor(r)[v];
    exponent = within_range(exponent);
    Vec inverse, share = splat(1), noise = splat(1);
    if (mixture) {
      if (terms.noise_order) {
        Vec sum = {};
        for (size_t r = 1; r <= terms.noise_order; ++r) {
          sum += parameters[terms.rho() + r] * regressor(r)[v];
        }
        noise = exp(within_range(sum));
      }
      const Vec signal = exp(exponent), g = signal + theta * row(kShift)[v] + rho * noise;
      beyond |= ~((g > 1e-300) & (g < 1e300));
      inverse = 1 / g, share = signal * inverse, exponent = log(g);
    } else {
      inverse = exp(-exponent);
    }
    const Vec weight = row(kWeight)[v];
    ratios += row(kRatio)[v] = weight * load(band_.ordinates + v * kLanes) * inverse;
    logs += weight * exponent;
    if (!gradient) continue;
    for (size_t r = 0; r <= terms.short_order; ++r) score(r)[v] = share * regressor(r)[v];
    if (terms.shifts) score(terms.theta())[v] = row(kShift)[v] * inverse;
    if (terms.noise) score(terms.rho())[v] = noise *= inverse;
    for (size_t r = 1; r <= terms.noise_order; ++r) {
      score(terms.rho() + r)[v] = rho * noise * regressor(r)[v];
    }
  }
  const double total = sum_lanes(ratios);
  if (any(beyond) || !std::isnormal(total)) return HUGE_VAL;
  // Weights that do not sum to one tilt the objective.
  const double tilt = 2 * (1 - band_.weight) * mean_log_;
  if (gradient) differentiate(total, gradient, hessian), gradient[0] += tilt;
  return std::log(total * band_.weight) + sum_lanes(logs) + tilt * parameters[0];
}

// With weights w, shares s of the ratios I / g, and scores y, the gradient is sum (w - s) y and the
// Hessian is sum (w - s) g'' / g + sum (2s - w) y y' - (sum s y)(sum s y)'.
void SpectralModel::differentiate(double total, double* gradient, double* hessian) {
  Vec *shares = row(kRatio), *first = row(kFirstFactor), *second = row(kSecondFactor);
  const Vec* weights = row(kWeight);
  for (size_t v = 0; v < vectors_; ++v) {
    shares[v] *= 1 / total;
    first[v] = weights[v] - shares[v], second[v] = shares[v] - first[v];
  }
  const auto sum = [&](auto term) {
    return sum_vectors(vectors_ * kLanes, [&](size_t j) { return term(j / kLanes); });
  };
  const size_t size = terms_.size(), rho = terms_.rho();
  for (size_t k = 0; k < size; ++k) {
    const Vec* y = score(k);
    gradient[k] = sum([&](size_t v) { return first[v] * y[v]; });
    tilts_[k] = sum([&](size_t v) { return shares[v] * y[v]; });
    for (size_t i = 0; i <= k; ++i) {
      const Vec* other = score(i);
      // g'' is not zero only where parameter k is in the exponent of the term that holds i.
      const Vec* x = k <= terms_.short_order ? regressor(k)
                     : k > rho && i >= rho   ? regressor(k - rho)
                                             : nullptr;
      const double entry =
          x ? sum([&](size_t v) { return other[v] * (second[v] * y[v] + first[v] * x[v]); })
            : sum([&](size_t v) { return other[v] * second[v] * y[v]; });
      hessian[i * size + k] = hessian[k * size + i] = entry - tilts_[i] * tilts_[k];
    }
    if (vectors_ > 4096) poll_interrupt();
  }
}

void SpectralModel::to_powers(const double* coefficients, size_t order, double* powers) const {
  std::fill_n(powers, order, 0);
  const double unit = std::exp(-2 * band_.log_frequencies[band_.size - 1]);
  for (size_t k = 0; k < order; ++k) {
    // The coefficients of T_k(2x - 1) follow one another by a ratio.
    double term = (k % 2 ? -1 : 1) * coefficients[k] * unit;
    for (size_t r = 0; r <= k; ++r) {
      powers[r] += term;
      term *= -2 * unit * double((k + r) * (k - r)) / double((r + 1) * (2 * r + 1));
    }
  }
}

}  // namespace lmcore
