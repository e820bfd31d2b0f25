#include "arma/arfima_fit.hpp"

#include "arma/css.hpp"
#include "arma/css_starts.hpp"
#include "arma/invertible_ma.hpp"

namespace lmcore {
namespace {

constexpr size_t kLeadingDetails = 4;
constexpr double kLeastSpacing = 0.08;
// A start this far above the best minimum so far is passed over: no descent within a cell of the
// grid gains as much.
constexpr double kHopeless = 0.05;
constexpr size_t kMostStarts = 6;

class ArfimaFit : public Estimator {
 public:
  ArfimaFit(size_t n, std::shared_ptr<const ArfimaOptions> options)
      : n_(n),
        shared_(std::move(options)),
        options_(*shared_),
        family_(n,
                int(std::nearbyint(std::clamp(0.0, options_.bounds.lower, options_.bounds.upper)))),
        starts_(n, options_.p.highest) {}

  void load(const Centred& series, size_t index) override {
    mean_ = options_.demean ? series.mean : 0, gain_ = series.gain;
    Centred{series.values, n_, mean_, gain_}.copy_to(family_.series());
    if (!is_fixed()) {
      family_.tabulate();
      if (grid_.empty()) choose_grid();
      return;
    }
    grid_ = {options_.fixed_d.at(options_.fixed_d.size() == 1 ? 0 : index)};
    if (!std::isnan(grid_[0])) family_.fix(grid_[0]);
  }

  Estimate fit(size_t, double* details) override {
    if (std::isnan(grid_[0])) return Estimate::failure(Status::kNoMemoryEstimate);
    starts_.scan(family_, grid_, options_.q.highest > 0);
    Minimum best{{}, HUGE_VAL, false};
    double best_criterion = HUGE_VAL;
    size_t best_p = 0, best_q = 0;
    for (size_t p = options_.p.lowest; p <= options_.p.highest; ++p) {
      Minimum found;
      for (size_t q = std::min<size_t>(options_.q.lowest, 1); q <= options_.q.highest; ++q) {
        found = fit_orders(p, q, found);
        const double criterion = double(n_) * found.value + options_.p.penalty * double(p) +
                                 options_.q.penalty * double(q);
        if (q >= options_.q.lowest && criterion < best_criterion) {
          best = found, best_criterion = criterion, best_p = p, best_q = q;
        }
      }
    }
    if (!std::isfinite(best.value)) return Estimate::failure(Status::kOutOfRange);
    return describe(std::move(best), best_p, best_q, details);
  }

  double objective(size_t, const double* parameters, double* gradient) override {
    SumOfSquares squares(family_, n_, options_.p.highest, options_.q.highest);
    std::vector<double> hessian(squares.size * squares.size);
    return squares(parameters, gradient, hessian.data());
  }

 private:
  bool is_fixed() const { return !options_.fixed_d.empty(); }

  // The bounds, and between them nodes of the family, which cost nothing more.
  void choose_grid() {
    const auto [lower, upper] = options_.bounds;
    grid_ = {lower};
    for (double whole = std::floor(lower); whole < upper + 1; ++whole) {
      for (const double node : family_.nodes()) {
        const double d = whole + node;
        if (d > grid_.back() + kLeastSpacing && d < upper - kLeastSpacing / 2) grid_.push_back(d);
      }
    }
    grid_.push_back(upper);
  }

  // The MA part is in partial correlations. `shorter` is the fit for q - 1, if q exceeds one.
  Minimum fit_orders(size_t p, size_t q, const Minimum& shorter) {
    SumOfSquares squares(family_, n_, p, q);
    const Objective objective = InPartials(std::ref(squares), squares.size, q);
    std::vector<Interval> box(squares.size, {-1, 1});
    box[0] = {grid_.front(), grid_.back()};
    std::fill_n(box.begin() + 1, p, Interval{-HUGE_VAL, HUGE_VAL});
    Minimum best{std::vector<double>(squares.size), HUGE_VAL, false};
    const auto offer = [&](std::vector<double> start) {
      start.resize(squares.size);
      Minimum found = minimise(objective, box, std::move(start), 0.2, options_.most_iterations);
      if (found.value < best.value) best = std::move(found);
    };
    if (q > 1) offer(shorter.x);
    size_t tried = 0;
    for (auto& [value, x] : starts_.local_minima(p, q > 0)) {
      // Further MA terms can gain any amount.
      if (++tried > kMostStarts || (q < 2 && value > best.value + kHopeless)) break;
      offer(std::move(x));
    }
    return best;
  }

  Estimate describe(Minimum best, size_t p, size_t q, double* details) {
    double* ma = best.x.data() + 1 + p;
    const bool on_unit_circle = std::any_of(ma, ma + q, [](double r) { return std::abs(r) == 1; });
    partials_to_ma(ma, q);
    const size_t full = 1 + options_.p.highest + options_.q.highest;
    double *coefficients = details + kLeadingDetails, *covariance = coefficients + full - 1;
    double *robust = covariance + full * full, *residuals = robust + full * full;
    std::fill(coefficients, residuals, 0);
    const auto place = [&](size_t i) { return i <= p ? i : i - p + options_.p.highest; };

    SumOfSquares squares(family_, n_, p, q);
    const size_t size = squares.size;
    std::vector<double> plain(size * size), weighted(size * size);
    const double variance = squares.describe(best.x.data(), plain.data(), weighted.data(),
                                             options_.residuals ? residuals : nullptr);
    const double unit = 1 / gain_;
    for (size_t t = 0; options_.residuals && t < n_; ++t) residuals[t] *= unit;
    details[0] = double(p), details[1] = double(q), details[2] = mean_;
    details[3] = variance * unit * unit;
    for (size_t i = 1; i < size; ++i) coefficients[place(i) - 1] = best.x[i];

    const size_t skipped = is_fixed(), free = size - skipped;
    const bool identified = cholesky_.factor(free, [&](size_t i, size_t k) {
      const double entry = plain[(i + skipped) * size + k + skipped];
      // What is taken off the diagonal is rounding error, and that of the interpolation.
      return i == k ? entry * (1 - 1e-14) - 1e-20 * variance * double(n_) : entry;
    });
    std::vector<double> column(size), sandwich(size);
    for (size_t k = skipped; k < size; ++k) {
      if (!identified) {
        covariance[place(k) * (full + 1)] = robust[place(k) * (full + 1)] = HUGE_VAL;
        continue;
      }
      std::fill(column.begin(), column.end(), 0);
      column[k] = 1;
      cholesky_.solve(column.data() + skipped);
      for (size_t i = 0; i < size; ++i) sandwich[i] = dot(&weighted[i * size], column.data(), size);
      cholesky_.solve(sandwich.data() + skipped);
      for (size_t i = skipped; i < size; ++i) {
        covariance[place(i) * full + place(k)] = variance * column[i];
        robust[place(i) * full + place(k)] = i == k ? std::abs(sandwich[i]) : sandwich[i];
      }
    }
    Estimate estimate = Estimate::at(best, options_.bounds, std::sqrt(covariance[0]));
    estimate.objective = std::log(variance);
    estimate.at_bound = (estimate.at_bound && !is_fixed()) || on_unit_circle;
    return estimate;
  }

  size_t n_;
  std::shared_ptr<const ArfimaOptions> shared_;
  const ArfimaOptions& options_;
  FractionalFamily family_;
  CssStarts starts_;
  std::vector<double> grid_;
  Cholesky cholesky_;
  double mean_ = 0, gain_ = 1;
};

}  // namespace

Method arfima_method(size_t n, ArfimaOptions options) {
  const size_t size = 1 + options.p.highest + options.q.highest;
  const size_t details = kLeadingDetails + size - 1 + 2 * size * size + (options.residuals ? n : 0);
  return {n,
          {0},
          details,
          size,
          [n, shared = std::make_shared<const ArfimaOptions>(std::move(options))] {
            return std::make_unique<ArfimaFit>(n, shared);
          }};
}

FittedArfima::FittedArfima(size_t n, ArfimaOptions options)
    : highest_p_(options.p.highest),
      method_(arfima_method(n, std::move(options))),
      estimator_(method_.estimator()),
      details_(method_.details) {}

Status FittedArfima::operator()(const Centred& series) {
  estimator_->load(series, 0);
  const Status status = estimator_->fit(0, details_.data()).status;
  if (status != Status::kOk) return status;
  const double *first_ar = &details_[kLeadingDetails], *first_ma = first_ar + highest_p_;
  ar.assign(first_ar, first_ar + size_t(details_[0]));
  ma.assign(first_ma, first_ma + size_t(details_[1]));
  residuals = &details_[details_.size() - method_.n];
  return status;
}

}  // namespace lmcore
