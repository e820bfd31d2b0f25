#include "arma/css_search.hpp"

#include "arma/css.hpp"
#include "arma/invertible_ma.hpp"

namespace lmcore {
namespace {

constexpr double kLeastSpacing = 0.08;
// A start this far above the best minimum so far is passed over: no descent within a cell of the
// grid gains as much. Nor does it come within this many units of the log-likelihood.
constexpr double kHopeless = 0.05, kOutOfSight = 5;
constexpr size_t kMostStarts = 6;

// The bounds, and between them nodes of the family, which cost nothing more.
std::vector<double> grid_of(const FractionalFamily& family, Interval bounds) {
  std::vector<double> grid = {bounds.lower};
  if (bounds.lower == bounds.upper) return grid;
  for (double whole = std::floor(bounds.lower); whole < bounds.upper + 1; ++whole) {
    for (const double node : family.nodes()) {
      const double d = whole + node;
      if (d > grid.back() + kLeastSpacing && d < bounds.upper - kLeastSpacing / 2)
        grid.push_back(d);
    }
  }
  grid.push_back(bounds.upper);
  return grid;
}

}  // namespace

CssSearch::CssSearch(size_t n, int centre, OrderRange p, OrderRange q, size_t most_iterations)
    : n_(n),
      p_(p),
      q_(q),
      most_iterations_(most_iterations),
      family_(n, centre),
      starts_(n, p.highest) {}

void CssSearch::load(Interval bounds) {
  bounds_ = bounds;
  bounds.lower == bounds.upper ? family_.fix(bounds.lower) : family_.tabulate();
}

void CssSearch::for_each_order(
    const std::function<void(size_t, size_t, std::vector<Mode>&)>& visit) {
  starts_.scan(family_, grid_of(family_, bounds_), q_.highest > 0);
  for (size_t p = p_.lowest; p <= p_.highest; ++p) {
    Minimum best{std::vector<double>(1 + p), HUGE_VAL, false};
    for (size_t q = std::min<size_t>(q_.lowest, 1); q <= q_.highest; ++q) {
      std::vector<Mode> modes;
      for (Minimum& found : descend(p, q, std::exchange(best, {best.x, HUGE_VAL, false}))) {
        if (found.value < best.value) best = found;
        double* ma = found.x.data() + 1 + p;
        const bool at_bound = std::any_of(ma, ma + q, [](double r) { return std::abs(r) == 1; }) ||
                              (bounds_.lower < bounds_.upper && bounds_.ends_at(found.x[0]));
        partials_to_ma(ma, q);
        modes.push_back({ArfimaModel::of(found.x.data(), p, q), -double(n_) / 2 * found.value,
                         at_bound, found.converged});
      }
      if (q >= q_.lowest) visit(p, q, modes);
    }
  }
}

// The MA part is in partial correlations. `shorter` is the fit for q - 1, if q exceeds one.
std::vector<Minimum> CssSearch::descend(size_t p, size_t q, const Minimum& shorter) {
  SumOfSquares squares(family_, n_, p, q);
  const Objective objective = InPartials(std::ref(squares), squares.size, q);
  std::vector<Interval> box(squares.size, {-1, 1});
  box[0] = bounds_;
  std::fill_n(box.begin() + 1, p, Interval{-HUGE_VAL, HUGE_VAL});
  std::vector<Minimum> minima;
  double least = HUGE_VAL;
  const auto offer = [&](std::vector<double> start) {
    start.resize(squares.size);
    Minimum found = minimise(objective, box, std::move(start), 0.2, most_iterations_);
    least = std::min(least, found.value);
    if (std::isfinite(found.value)) minima.push_back(std::move(found));
  };
  if (q > 1) offer(shorter.x);
  size_t tried = 0;
  for (auto& [value, x] : starts_.local_minima(p, q > 0)) {
    // Further MA terms can gain any amount.
    const bool hopeless = q < 2 && value > least + kHopeless + 2 * kOutOfSight / double(n_);
    if (++tried > kMostStarts || hopeless) break;
    offer(std::move(x));
  }
  return minima;
}

double CssSearch::objective(size_t p, size_t q, const double* parameters, double* gradient) {
  SumOfSquares squares(family_, n_, p, q);
  std::vector<double> hessian(squares.size * squares.size);
  return squares(parameters, gradient, hessian.data());
}

CssSearch::Description CssSearch::describe(const ArfimaModel& model, double* residuals) {
  std::vector<double> x = {model.d};
  for (const auto* part : {&model.ar, &model.ma}) x.insert(x.end(), part->begin(), part->end());
  const size_t size = x.size(), skipped = bounds_.lower == bounds_.upper;
  std::vector<double> plain(size * size), weighted(size * size);
  const double variance = SumOfSquares(family_, n_, model.ar.size(), model.ma.size())
                              .describe(x.data(), plain.data(), weighted.data(), residuals);
  Description found{variance, std::vector<double>(size * size), std::vector<double>(size * size)};
  const bool identified = cholesky_.factor(size - skipped, [&](size_t i, size_t k) {
    const double entry = plain[(i + skipped) * size + k + skipped];
    // What is taken off the diagonal is rounding error, and that of the interpolation.
    return i == k ? entry * (1 - 1e-14) - 1e-20 * variance * double(n_) : entry;
  });
  std::vector<double> column(size), sandwich(size);
  for (size_t k = skipped; k < size; ++k) {
    if (!identified) {
      found.covariance[k * (size + 1)] = found.robust[k * (size + 1)] = HUGE_VAL;
      continue;
    }
    std::fill(column.begin(), column.end(), 0);
    column[k] = 1;
    cholesky_.solve(column.data() + skipped);
    for (size_t i = 0; i < size; ++i) sandwich[i] = dot(&weighted[i * size], column.data(), size);
    cholesky_.solve(sandwich.data() + skipped);
    for (size_t i = skipped; i < size; ++i) {
      found.covariance[i * size + k] = variance * column[i];
      found.robust[i * size + k] = i == k ? std::abs(sandwich[i]) : sandwich[i];
    }
  }
  return found;
}

}  // namespace lmcore
