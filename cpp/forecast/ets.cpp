#include "forecast/ets.hpp"

#include "numerics/minimise.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

// The box of the R package forecast, in which also beta <= alpha.
constexpr Interval kAlphaRange = {1e-4, 0.9999}, kPhiRange = {0.8, 0.98};
constexpr double kLeastBeta = 1e-4;

constexpr double kAlphaGrid[kMaxLanes] = {1e-4, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9999};
constexpr double kShareGrid[] = {0, 0.03, 0.15, 0.5, 1};
// In the objective. No descent within a cell of the grid gains as much.
constexpr double kOutOfReach = 0.02;

using Point5 = std::vector<double>;

// Searches have in the place of beta its share of the way from its least value to alpha.
class Ets : public WindowForecaster {
 public:
  explicit Ets(EtsOptions options) : options_(std::move(options)) {}

  Status fit_window(Window window, size_t) override {
    if (const Status status = prepare(window); status != Status::kOk) return status;
    const size_t n = series_.size;
    const bool positive = *std::min_element(series_.values, series_.values + n) > 0;
    aicc_ = HUGE_VAL;
    for (const Trend trend : options_.trends) {
      choose_box(trend);
      const double count = 1 + double(std::count_if(box_.begin(), box_.end(), [](Interval range) {
                             return range.lower < range.upper;
                           }));
      if (double(n) < count + 2) continue;
      const auto offer = [&](const Minimum& found, bool multiplicative) {
        const double aicc = double(n) * (found.value - 2 * std::log(series_.gain)) +
                            2 * count * double(n) / (double(n) - count - 1);
        if (!(aicc < aicc_)) return;
        aicc_ = aicc, trend_ = trend, multiplicative_ = multiplicative, estimated_ = count - 1;
        point_ = natural(found.x.data());
      };
      const Minimum additive = fit_additive();
      if (options_.additive) offer(additive, false);
      if (options_.multiplicative && positive) offer(fit_multiplicative(additive.x), true);
    }
    if (aicc_ == HUGE_VAL) return Status::kNoForecast;
    run_filter();
    sigma_ = std::sqrt(likelihood_.squares / (double(n) - estimated_));
    return Status::kOk;
  }

  void save(size_t, double* parameters) const override {
    parameters[0] = multiplicative_, parameters[1] = double(trend_);
    double* point = std::copy(point_.begin(), point_.end(), parameters + 2) - kEtsParameters;
    point[kLevel] = series_.mean + point[kLevel] / series_.gain, point[kSlope] /= series_.gain;
    const double unit = multiplicative_ ? 1 : 1 / series_.gain;
    parameters[7] = sigma_ * unit, parameters[8] = likelihood_.squares * unit * unit;
    parameters[9] = aicc_;
  }

  void restore_window(Window window, const double* parameters) override {
    prepare(window);
    multiplicative_ = parameters[0];
    for (size_t k = 0; k < kEtsParameters; ++k) point_[k] = in_working_units(k, parameters[2 + k]);
    sigma_ = parameters[7] * (multiplicative_ ? 1 : series_.gain);
    run_filter();
  }

  // An error moves the forecast j steps later by c_j = alpha + beta (phi + ... + phi^j). With
  // multiplicative errors the variances are those of Hyndman, Koehler, Ord and Snyder (2005).
  void predict(const Horizons& horizons, double* means, double* errors) override {
    const double phi = point_[kPhi], variance = sigma_ * sigma_;
    std::vector<double> effects, moments;
    double reach = 0, carried = 0;
    for (size_t step = 1, k = 0; k < horizons.size(); ++step) {
      if (step % 256 == 0) poll_interrupt();
      reach = phi * (1 + reach);
      const double mean = likelihood_.level + reach * likelihood_.slope;
      const double effect = point_[kAlpha] + point_[kBeta] * reach;
      double spread = variance * (1 + carried);
      carried += effect * effect;
      if (errors && multiplicative_) {
        double past = 0;
        for (size_t j = 1; j < step; ++j) past += effects[j - 1] * moments[step - 1 - j];
        const double size = mean + offset();
        effects.push_back(effect * effect), moments.push_back(size * size + variance * past);
        spread = variance * (moments.back() + past);
      }
      if (step < horizons[k]) continue;
      if (errors) errors[k] = std::sqrt(spread) / series_.gain;
      means[k++] = series_.mean + mean / series_.gain;
    }
  }

 private:
  double offset() const { return series_.mean * series_.gain; }

  double in_working_units(size_t parameter, double value) const {
    if (parameter < kLevel) return value;
    return (parameter == kLevel ? value - series_.mean : value) * series_.gain;
  }

  Status prepare(Window window) {
    series_ = centred(window);
    if (series_.status == Status::kOk) series_.copy_to(values_.at_least(series_.size));
    return series_.status;
  }

  void run_filter() {
    likelihood_.use(values_.data(), series_.size, offset(), multiplicative_);
    likelihood_(point_.data(), nullptr, nullptr);
  }

  void choose_box(Trend trend) {
    box_ = {kAlphaRange, {0, 1}, kPhiRange, {-HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, HUGE_VAL}};
    for (size_t k = 0; k < kEtsParameters; ++k) {
      const double value = in_working_units(k, options_.fixed[k]);
      if (!std::isnan(value)) box_[k] = {value, value};
    }
    least_beta_ = std::min(kLeastBeta, box_[kAlpha].lower);
    if (trend == Trend::kNone) box_[kBeta] = box_[kSlope] = {0, 0};
    if (trend != Trend::kDamped) box_[kPhi] = {1, 1};
    if (box_[kBeta].lower < box_[kBeta].upper) return;
    least_beta_ = box_[kBeta].lower, box_[kBeta] = {0, 0};
    box_[kAlpha].lower = std::clamp(least_beta_, box_[kAlpha].lower, box_[kAlpha].upper);
  }

  std::array<double, kEtsParameters> natural(const double* x) const {
    return {x[kAlpha], least_beta_ + x[kBeta] * (x[kAlpha] - least_beta_), x[kPhi], x[kLevel],
            x[kSlope]};
  }

  Minimum descend(Point5 start) {
    const auto objective = [&](const double* x, double* gradient, double* hessian) {
      const double value = likelihood_(natural(x).data(), gradient, hessian);
      constexpr size_t size = kEtsParameters;
      const double share = x[kBeta], range = x[kAlpha] - least_beta_, by_beta = gradient[kBeta];
      const auto change_variables = [&](double* entries, size_t stride) {
        entries[kAlpha * stride] += share * entries[kBeta * stride];
        entries[kBeta * stride] *= range;
      };
      change_variables(gradient, 1);
      for (size_t k = 0; k < size; ++k) change_variables(hessian + k * size, 1);
      for (size_t k = 0; k < size; ++k) change_variables(hessian + k, size);
      hessian[kAlpha * size + kBeta] += by_beta, hessian[kBeta * size + kAlpha] += by_beta;
      return value;
    };
    return minimise(objective, box_, std::move(start), 0.1, 100);
  }

  // For one share and phi, and an alpha in each lane. The forecasts are linear in the first states,
  // which are fitted by least squares. Each point has its sum of squares appended.
  void scan(double share, double phi, std::vector<Point5>& points) const {
    for (size_t first = 0; first < kMaxLanes; first += kLanes) {
      poll_interrupt();
      const Vec alpha = min(max(lmcore::load(kAlphaGrid + first), splat(box_[kAlpha].lower)),
                            splat(box_[kAlpha].upper));
      const Vec beta = least_beta_ + share * (alpha - least_beta_);
      // The filter from zero states, and the free responses to a unit level and a unit slope.
      Vec level[3] = {{}, splat(1), {}}, slope[3] = {{}, {}, splat(1)};
      Vec yy = {}, yl = {}, ys = {}, ll = {}, ls = {}, ss = {};
      for (size_t t = 0; t < series_.size; ++t) {
        Vec error[3];
        LMCORE_UNROLL for (size_t k = 0; k < 3; ++k) {
          const Vec damped = phi * slope[k], forecast = level[k] + damped;
          error[k] = (k ? 1e-100 : values_[t]) - forecast;  // not zero, to avoid subnormal numbers
          level[k] = forecast + alpha * error[k], slope[k] = damped + beta * error[k];
        }
        yy += error[0] * error[0], yl += error[0] * error[1], ys += error[0] * error[2];
        ll += error[1] * error[1], ls += error[1] * error[2], ss += error[2] * error[2];
      }
      const auto within = [&](Vec value, size_t k) {
        return min(max(value, splat(box_[k].lower)), splat(box_[k].upper));
      };
      const Vec b = within((ls * yl - ll * ys) / max(ll * ss - ls * ls, 1e-14 * ll * ss), kSlope);
      const Vec l = within(-(yl + ls * b) / ll, kLevel);
      const Vec squares = yy + l * (2 * yl + l * ll + 2 * b * ls) + b * (2 * ys + b * ss);
      for (size_t k = 0; k < kLanes; ++k) {
        points.push_back({alpha[k], share, phi, l[k], b[k], std::max(squares[k], 1e-300)});
      }
    }
  }

  Minimum fit_additive() {
    likelihood_.use(values_.data(), series_.size, offset(), false);
    const size_t shares = box_[kBeta].upper > 0 ? std::size(kShareGrid) : 1;
    std::vector<Point5> starts, points;
    for (double phi = box_[kPhi].lower;; phi = box_[kPhi].upper) {
      points.clear();
      for (size_t row = 0; row < shares; ++row) scan(kShareGrid[row], phi, points);
      for (size_t k = 0; k < points.size(); ++k) {
        // Of equal neighbours only the first counts.
        const double here = points[k].back();
        const size_t column = k % kMaxLanes;
        if ((column == 0 || here < points[k - 1].back()) &&
            (column + 1 == kMaxLanes || here <= points[k + 1].back()) &&
            (k < kMaxLanes || here < points[k - kMaxLanes].back()) &&
            (k + kMaxLanes >= points.size() || here <= points[k + kMaxLanes].back())) {
          starts.push_back(points[k]);
        }
      }
      if (phi == box_[kPhi].upper) break;
    }
    std::stable_sort(starts.begin(), starts.end(),
                     [](const Point5& a, const Point5& b) { return a.back() < b.back(); });
    Minimum best{Point5(kEtsParameters), HUGE_VAL, false};
    for (Point5& start : starts) {
      if (std::log(start.back()) > best.value + kOutOfReach) break;
      start.pop_back();
      Minimum found = descend(std::move(start));
      if (found.value < best.value) best = std::move(found);
    }
    return best;
  }

  Minimum fit_multiplicative(const Point5& additive) {
    likelihood_.use(values_.data(), series_.size, offset(), true);
    const Minimum found = descend(additive);
    // The additive fit can forecast below zero, which this start hardly does.
    return found.value < HUGE_VAL ? found : descend({0.5, 0, 0, values_[0], 0});
  }

  EtsOptions options_;
  Centred series_;
  Buffer<double> values_;
  EtsLikelihood likelihood_;
  std::vector<Interval> box_;
  double least_beta_ = 0;
  std::array<double, kEtsParameters> point_{};
  Trend trend_ = Trend::kNone;
  bool multiplicative_ = false;
  double aicc_ = 0, estimated_ = 0, sigma_ = 0;
};

}  // namespace

ForecastModel ets_model(EtsOptions options) {
  return {10, [options] { return std::make_unique<Ets>(options); }};
}

}  // namespace lmcore
