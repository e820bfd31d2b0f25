#include "spectral/fractional_dft.hpp"

#include "numerics/laplace_nodes.hpp"
#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/jet.hpp"
#include "simd/shuffle.hpp"
#include "spectral/fracdiff.hpp"

namespace lmcore {
namespace {

// Vectors of states that advance together, enough to hide the latency of their recursions.
constexpr size_t kChains = kLanes == 8 ? 4 : 8;
// After this many e-folds a term is lost in rounding error.
constexpr double kForgotten = 38;
// Beyond this size the table of gains would not stay in cache, and they are computed as needed.
constexpr size_t kLargestTable = 1 << 20;

}  // namespace

struct FractionalDft::Plan {
  Plan(size_t n, size_t most) : frequencies(ceil_div(most, kLanes)) {
    const std::vector<LaplaceNode> rule = laplace_nodes(n);
    count = rule.size();
    // From the fastest decay to the slowest, so that the padding at the front costs least.
    const size_t padded = round_up(count, kChains * kLanes);
    first = padded - count;
    poles.resize(padded), leaks.resize(padded), logs.resize(padded), widths.resize(padded);
    lags.resize(padded);
    for (size_t k = first; k < padded; ++k) {
      const auto [rate, width] = rule[padded - 1 - k];
      poles[k] = std::exp(-rate), leaks[k] = -std::expm1(-rate);
      logs[k] = std::log(std::expm1(rate)), widths[k] = width * poles[k];
      lags[k] = size_t(std::min(double(n), kForgotten / rate + 1));
    }
    for (size_t v = 0; v < frequencies.size(); ++v) {
      const Vec turns = min((lane_numbers() + double(v * kLanes + 1)) / double(n), splat(0.5));
      const auto [sine, cosine] = sincos_pi(turns);
      frequencies[v] = {{-2 * sine * sine, 2 * sine * cosine}, log(2 * sine), turns - 0.5};
    }
    if (frequencies.size() * count * sizeof(Vec) > kLargestTable) return;
    gains = Buffer<Vec>(frequencies.size() * count);
    for (size_t v = 0; v < frequencies.size(); ++v) write_gains(v, &gains[v * count]);
  }

  // 1 / |1 - r z|^2 for each node.
  void write_gains(size_t v, Vec* output) const {
    const Vec distance = -2 * frequencies[v].step.re;
    for (size_t k = first; k < first + count; ++k) {
      *output++ = 1 / (leaks[k] * leaks[k] + poles[k] * distance);
    }
  }

  size_t bytes() const { return frequencies.bytes() + gains.bytes() + 40 * poles.size(); }

  struct Frequency {
    CVec step;                    // z - 1
    Vec log_modulus, half_turns;  // of 1 - z
  };

  size_t first, count;
  std::vector<double> poles, leaks, logs, widths;  // r, 1 - r, log(1 / r - 1), and r ds
  std::vector<size_t> lags;
  Buffer<Frequency> frequencies;
  Buffer<Vec> gains;
};

FractionalDft::FractionalDft(size_t n, size_t most)
    : n_(n),
      plan_(cached<Plan>(n, most)),
      dft_(cached<RowDft>(n, most)),
      series_(n),
      differenced_(n),
      scratch_(dft_->scratch_size()),
      output_(3 * plan_->frequencies.size()),
      coefficients_(6 * plan_->poles.size() / kLanes),
      gains_(plan_->count) {}

void FractionalDft::reset() {
  for (auto& [number, order] : orders_) order.ready = false;
}

const FractionalDft::Order& FractionalDft::whole_order(int number) {
  Order& order = orders_[number];
  if (order.ready) return order;
  const double* values = series_.data();
  if (number != 0) {
    whole_difference(values, n_, number, differenced_.data());
    values = differenced_.data();
  }
  // A constant has no transform at these frequencies, but would leave rounding error.
  dft_->transform({values, n_, values[n_ / 2]}, scratch_.data(),
                  order.transform.at_least(plan_->frequencies.size()));
  sum_states(values, order.states.at_least(plan_->poles.size() / kLanes));
  order.ready = true;
  return order;
}

void FractionalDft::sum_states(const double* values, Vec* states) const {
  for (size_t k = 0; k < plan_->poles.size(); k += kChains * kLanes) {
    Vec pole[kChains], state[kChains] = {};
    LMCORE_UNROLL for (size_t c = 0; c < kChains; ++c) pole[c] =
        load(&plan_->poles[k + c * kLanes]);
    for (size_t t = n_ - plan_->lags[k + kChains * kLanes - 1]; t < n_; ++t) {
      LMCORE_UNROLL for (size_t c = 0; c < kChains; ++c) state[c] = state[c] * pole[c] + values[t];
    }
    std::copy_n(state, kChains, states + k / kLanes);
    if (n_ > 65536) poll_interrupt();
  }
}

template <size_t Terms>
void FractionalDft::evaluate(const Order& order, double fraction, size_t m) {
  const Plan& plan = *plan_;
  const size_t padded = plan.poles.size();
  // r z / (1 - r z) = r (z - 1 + 1 - r) / |1 - r z|^2, so there are two sums for each derivative.
  double* coefficients = reinterpret_cast<double*>(coefficients_.data());
  const auto [sine, cosine] = sincos_pi(splat(fraction));
  const Jet factor = {sine[0] / kPi, cosine[0], -kPi * sine[0]};
  for (size_t k = plan.first / kLanes * kLanes; k < padded; k += kLanes) {
    const Vec logs = load(&plan.logs[k]);
    const Vec base = load(&plan.widths[k]) * order.states[k / kLanes] * exp(fraction * logs);
    const Vec slope = factor.slope + factor.value * logs;
    const Vec by_term[] = {splat(factor.value), slope,
                           factor.curvature + (factor.slope + slope) * logs};
    LMCORE_UNROLL for (size_t term = 0; term < Terms; ++term) {
      store(coefficients + 2 * term * padded + k, base * by_term[term]);
      store(coefficients + (2 * term + 1) * padded + k,
            base * by_term[term] * load(&plan.leaks[k]));
    }
  }
  coefficients += plan.first;

  constexpr size_t kWays = Terms == 1 ? 4 : 1;
  for (size_t v = 0; v * kLanes < m; ++v) {
    if (v % 4096 == 4095) poll_interrupt();
    const Vec* gains = plan.gains.size() ? &plan.gains[v * plan.count] : gains_.data();
    if (!plan.gains.size()) plan.write_gains(v, gains_.data());
    Vec sums[kWays][2 * Terms] = {};
    const auto add = [&](size_t way, size_t k) {
      LMCORE_UNROLL for (size_t s = 0; s < 2 * Terms; ++s) {
        sums[way][s] += coefficients[s * padded + k] * gains[k];
      }
    };
    size_t k = 0;
    for (; k + kWays <= plan.count; k += kWays) {
      LMCORE_UNROLL for (size_t way = 0; way < kWays; ++way) add(way, k + way);
    }
    for (; k < plan.count; ++k) add(0, k);
    LMCORE_UNROLL for (size_t way = 1; way < kWays; ++way) {
      LMCORE_UNROLL for (size_t s = 0; s < 2 * Terms; ++s) sums[0][s] += sums[way][s];
    }

    const Plan::Frequency& at = plan.frequencies[v];
    const auto [sin, cos] = sincos_pi(fraction * at.half_turns);
    // RowDft counts time from zero, and the states from one.
    const CVec transform = order.transform[v] + order.transform[v] * at.step;
    CVec filtered = scaled(transform * CVec{cos, sin}, exp(fraction * at.log_modulus));
    LMCORE_UNROLL for (size_t term = 0; term < Terms; ++term) {
      CVec& output = output_[Terms * v + term];
      output = filtered + scaled(at.step, sums[0][2 * term]);
      output.re += sums[0][2 * term + 1];
      filtered = filtered * CVec{at.log_modulus, kPi * at.half_turns};
    }
  }
}

CVec* FractionalDft::operator()(double d, size_t m, size_t terms) {
  const double whole = std::nearbyint(d);
  const Order& order = whole_order(int(whole));
  terms == 1 ? evaluate<1>(order, d - whole, m) : evaluate<3>(order, d - whole, m);
  return output_.data();
}

}  // namespace lmcore
