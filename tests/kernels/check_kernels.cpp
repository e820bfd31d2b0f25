// Tests the kernels without Python, as under Wine.
#include <complex>
#include <cstdio>
#include <numeric>
#include <stdexcept>

#include "arma/exact_fit.hpp"
#include "capi/workspace.hpp"
#include "comparison/bootstrap_tests.hpp"
#include "comparison/pooled_tests.hpp"
#include "diagnostics/breaks.hpp"
#include "estimators/contaminated_whittle.hpp"
#include "estimators/exact_whittle.hpp"
#include "estimators/lane_estimators.hpp"
#include "forecast/ets.hpp"
#include "hurst/partial_sum_tests.hpp"
#include "lmcore_api.h"
#include "multivariate/system_whittle.hpp"
#include "numerics/power_sums.hpp"
#include "realized/realized.hpp"
#include "runtime/parallel.hpp"
#include "runtime/processor.hpp"
#include "series/array_source.hpp"
#include "simulate/fast_normals.hpp"
#include "simulate/seed.hpp"

namespace {

using namespace lmcore;
using Values = std::vector<double>;

constexpr size_t kCount = 11;  // fills the lanes once, and then in part
int passed = 0, failed = 0;

void check(const char* what, double found, double expected, double tolerance = 1e-10) {
  if (std::abs(found - expected) <= tolerance * (1 + std::abs(expected))) return void(++passed);
  if (++failed < 20) std::printf("%s: %.17g, expected %.17g\n", what, found, expected);
}

Values simulated(size_t n, size_t count, double d, int kind = LMCORE_STATIONARY) {
  Values x(n * count);
  Workspace(n).simulate({key_of_seed(1), kind, d, nullptr, nullptr, 0, 0, 0}, 0, count, x.data());
  return x;
}

SourcePtr source_of(const Values& x, size_t count) {
  const std::ptrdiff_t rows = count, n = x.size() / count;
  return array_source({reinterpret_cast<const char*>(x.data()), 'f', 8, {rows, n}, {8 * n, 8}});
}

Values centred(const double* x, size_t n) {
  Values u(x, x + n);
  const double mean = std::accumulate(x, x + n, 0.0) / n;
  for (double& value : u) value -= mean;
  return u;
}

double bartlett_variance(const Values& u, size_t bandwidth) {
  double sum = 0;
  for (size_t lag = 0; lag < bandwidth; ++lag) {
    const double products = std::inner_product(u.begin() + lag, u.end(), u.begin(), 0.0);
    sum += (lag ? 2 : 1) * (1 - double(lag) / bandwidth) * products;
  }
  return sum / u.size();
}

// The values are those that lmcore.simulate gives on Linux for rng=1.
void seeded_draws() {
  check("key", key_of_seed(1) == 9441442522235856127u, true, 0);
  check("normals", simulated(200, kCount, 0).back(), -0.17289845077325977);
  check("truncated", simulated(200, kCount, 0.3, LMCORE_TRUNCATED).back(), -0.6610644761784934);
  check("stationary", simulated(200, kCount, 0.3).back(), -1.1716106231474543);
  check("fgn", simulated(200, kCount, 0.3, LMCORE_FGN).back(), -0.9707122648604127);
  Values fast(200 * kCount);
  collect(*fast_normal_source({key_of_seed(1), 0, kCount}, 200), 1, fast.data());
  check("fast normals", fast.back(), 0.39994847774505615, 1e-6);
}

void against_formulas(size_t n, size_t count) {
  const size_t m = std::min<size_t>(n / 2, 40);
  const Values x = simulated(n, count, 0.3), memories(count, 0.2);
  Values ordinates(count * m), filtered(x.size()), d(count), hac(count), mac(count);
  Workspace workspace(n);
  workspace.periodogram(x.data(), count, m, ordinates.data());
  workspace.fracdiff(x.data(), count, 0.4, filtered.data());
  workspace.local_whittle(x.data(), count, m, {-10, 10}, d.data());
  workspace.hac_variance(x.data(), count, LMCORE_BARTLETT, 5, false, hac.data());
  workspace.mac_variance(x.data(), count, m, memories.data(), mac.data());
  for (size_t s = 0; s < count; ++s) {
    const double* row = &x[s * n];
    double level = 0, weights = 0, weighted_logs = 0, logs = 0;
    for (size_t j = 1; j <= m; ++j) {
      std::complex<double> sum;
      for (size_t t = 0; t < n; ++t) sum += row[t] * std::polar(1.0, 2 * kPi * (j * t % n) / n);
      const double ordinate = std::norm(sum) / (2 * kPi * n);
      check("periodogram", ordinates[s * m + j - 1], ordinate);
      const double weight = std::pow(j, 2 * d[s]) * ordinate;
      weights += weight, weighted_logs += weight * std::log(j), logs += std::log(j);
      level += std::pow(2 * kPi * j / n, 0.4) * ordinate / m;
    }
    check("the score of local Whittle", weighted_logs / weights, logs / m, 1e-8);
    check("MAC", mac[s], level * 2 * std::tgamma(0.6) * std::sin(0.2 * kPi) / (0.2 * 1.4));
    check("HAC", hac[s], bartlett_variance(centred(row, n), 5));
    double last = 0, weight = 1;
    for (size_t k = 0; k < n; ++k) last += weight * row[n - 1 - k], weight *= (k - 0.4) / (k + 1);
    check("fracdiff", filtered[s * n + n - 1], last);
  }
}

void other_topics(size_t n) {
  const Values x = simulated(n, kCount, 0.3);
  const SourcePtr source = source_of(x, kCount);
  const Task breaks = breaks_task(n, {10, 1, BreakOptions::kMost, {}});
  Values kpss(2 * kCount), dates(breaks.columns * kCount), days(kRealizedColumns * kCount);
  Values smoothed(kCount);
  Status status[kCount];
  run_task(*source, partial_sum_task(n, PartialSumTest::kKpss, false, LagRule::kGiven, 4), 1,
           kpss.data(), status);
  run_task(*source, breaks, 1, dates.data(), status);
  realized_measures(*source, {3, 3, 25, false, false}, 1, days.data(), status);
  forecast({source}, ets_model({true, false, {Trend::kNone}, {0.3, kNaN, kNaN, 0, kNaN}}),
           {n, 1, n}, {1}, nullptr, 1, {smoothed.data(), nullptr, status});
  for (size_t s = 0; s < kCount; ++s) {
    const double* row = &x[s * n];
    const Values u = centred(row, n);
    double sum = 0, squares = 0, best = 0, date = 0, level = 0;
    for (size_t t = 1; t <= n; ++t) {
      sum += u[t - 1], squares += sum * sum, level += 0.3 * (row[t - 1] - level);
      if (t < 10 || t > n - 10) continue;
      if (const double gain = sum * sum / (t * (n - t)); gain > best) best = gain, date = t;
    }
    check("KPSS", kpss[2 * s], squares / (n * n * bartlett_variance(u, 5)));
    check("break date", dates[s * breaks.columns + 1], date, 0);
    check("realized", days[s * kRealizedColumns], std::inner_product(row, row + n, row, 0.0));
    check("smoothing", smoothed[s], level);
  }
  const auto sums = power_sums(Values{0x1p70, 3, -0x1p70}.data(), 3);
  double cubes = 0;
  for (size_t k = sums[2].digits.size(); k--;) cubes = std::ldexp(cubes, 32) + sums[2].digits[k];
  check("exact sums", std::ldexp(cubes, sums[2].exponent), 27, 0);
}

// Each estimator finds d to four standard errors, and gives the same bits on four threads.
void searches() {
  const size_t n = 2000, count = 64;
  const Values x = simulated(n, count, 0.3);
  const SourcePtr source = source_of(x, count);
  const Interval bounds{-0.49, 0.499};
  const ArfimaOptions orders{{0, 1, std::log(n)}, {0, 0, 0}, bounds, {}, true, false, 500};
  for (const Method& method :
       {gph_method(n, {200}), exact_whittle_method(n, {200}, bounds, Level::kMean),
        polynomial_whittle_method(n, {400}, bounds, 1),
        hou_perron_method(n, {400}, bounds, false, 500), arfima_method(n, orders),
        exact_arfima_method(n, orders, {Likelihood::kRestricted, true, false}, {})}) {
    const size_t columns = EstimateTable::kShared + method.details;
    Values one(count * columns), four(one);
    bool flags[count], converged[count];
    Status status[count];
    estimate(*source, method, false, 1, {one.data(), method.details, flags, converged, status});
    estimate(*source, method, false, 4, {four.data(), method.details, flags, converged, status});
    for (size_t at = 0; at < one.size(); at += columns) {
      check("estimate", (one[at] - 0.3) / one[at + 1], 0, 4);
      check("threads", four[at], one[at], 0);
    }
  }
  const SystemOptions pairs{2, 200, bounds, false, 1};
  Values systems(count / 2 * pairs.columns());
  Status status[count / 2];
  system_whittle(*source, pairs, 2, systems.data(), status);
  for (size_t at = 0; at < systems.size(); at += pairs.columns()) {
    check("system", (systems[at + 4] - 0.3) * 2 * std::sqrt(200), 0, 4);
  }
}

// A model whose losses are higher by one standard deviation leaves the set, and the best stays.
void confidence_sets() {
  const size_t n = 500;
  Values losses = simulated(n, 3, 0), row(selection_columns(3));
  for (size_t t = 0; t < n; ++t) losses[t] += 1;
  const Resampling resampling{Blocks::kStationary, 5, 999, 1};
  for (const auto& procedure :
       {pooled_procedure(1, true), bootstrap_procedure({resampling, true, {}, true})}) {
    select_models({losses.data(), 0, 1, 3, n}, {}, procedure, 1, row.data());
    check("excluded", row[0], 0, 0.01);
    check("kept", std::max(row[1], row[2]), 1, 0);
  }
}

void errors_cross_threads() {
  bool caught = false;
  try {
    for_each_block({1000, 1, 100'000}, 4, [] {
      return [](size_t first, size_t) {
        if (first >= 500) throw std::length_error("expected");
      };
    });
  } catch (const std::length_error&) {
    caught = true;
  }
  check("an error in a thread", caught, true, 0);
}

}  // namespace

int main() {
  // It runs, so the processor has the set that it was built for.
  check("instruction sets", size_t{1} << cpu_instruction_sets().size() >= kLanes, true, 0);
  seeded_draws();
  for (const size_t count : {size_t{1}, kCount}) {
    for (size_t n = 8; n <= 130; ++n) against_formulas(n, count);
    for (const size_t n : {250, 1024, 2000, 3953, 20'000}) against_formulas(n, count);
  }
  for (const size_t n : {78, 501}) other_topics(n);
  searches();
  confidence_sets();
  errors_cross_threads();
  std::printf("%d lanes: %d checks hold, %d do not\n", int(kLanes), passed, failed);
  return failed != 0;
}
