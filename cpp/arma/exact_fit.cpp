// The minima of the conditional sum of squares, for the levels and for the differences, are the
// starts. From each, Newton's method climbs the exact likelihood with numerical derivatives.
#include "arma/exact_fit.hpp"

#include <map>

#include "arma/css_search.hpp"
#include "arma/invertible_ma.hpp"
#include "spectral/fracdiff.hpp"

namespace lmcore {
namespace {

// A start this far below the best mode is passed over.
constexpr double kFarBelow = 12;
constexpr double kLargestArPartial = 0.9995, kStep = 1e-4;

class RegressorRows {
 public:
  explicit RegressorRows(Regressors sources) : sources_(std::move(sources)) {
    for (const SourcePtr& source : sources_) {
      readers_.push_back(source->reader()), storage_.emplace_back(source->length);
    }
  }

  std::vector<const double*> operator()(size_t index) {
    std::vector<const double*> rows;
    for (size_t k = 0; k < sources_.size(); ++k) {
      rows.push_back(
          readers_[k]->read(sources_[k]->count == 1 ? 0 : index, 1, storage_[k].data())[0]);
    }
    return rows;
  }

 private:
  Regressors sources_;
  std::vector<std::unique_ptr<Reader>> readers_;
  std::vector<Buffer<double>> storage_;
};

// The likelihood of one pair of orders, in d and the partial correlations of both parts.
class Surface {
 public:
  Surface(ArfimaRegression& regression, size_t p, size_t q, Interval bounds, Interval walls)
      : box(1 + p + q, {-1, 1}), regression_(regression), p_(p), q_(q), walls_(walls) {
    box[0] = bounds;
    std::fill_n(box.begin() + 1, p, Interval{-kLargestArPartial, kLargestArPartial});
  }

  // d and the coefficients.
  std::vector<double> coefficients(std::vector<double> x) const {
    const auto negate_ar = [&] { std::for_each_n(x.begin() + 1, p_, [](double& r) { r = -r; }); };
    negate_ar(), partials_to_ma(x.data() + 1, p_), negate_ar();
    partials_to_ma(x.data() + 1 + p_, q_);
    return x;
  }
  ArfimaModel model(const std::vector<double>& x) const {
    return ArfimaModel::of(coefficients(x).data(), p_, q_);
  }
  // The nearest point, with no partial correlation beyond `limit`.
  std::vector<double> point(const ArfimaModel& model, double limit) const {
    std::vector<double> x = {std::clamp(model.d, box[0].lower, box[0].upper)};
    for (const double phi : model.ar) x.push_back(-phi);
    x.insert(x.end(), model.ma.begin(), model.ma.end());
    ma_to_partials(x.data() + 1, p_, limit), ma_to_partials(x.data() + 1 + p_, q_, limit);
    std::for_each_n(x.begin() + 1, p_, [](double& r) { r = -r; });
    return x;
  }

  double scale() const { return -2 / double(regression_.observations()); }
  double value(const std::vector<double>& x) { return scale() * regression_.loglike(model(x)); }

  // An Objective. With `central`, mixed derivatives take two more points each.
  double operator()(const double* at, double* gradient, double* hessian, bool central = false) {
    const size_t size = box.size();
    std::vector<double> x(at, at + size), steps(size), ahead(size), behind(size);
    const double middle = value(x);
    if (middle == HUGE_VAL) return middle;
    const auto moved = [&](size_t i, size_t k, double sign) {
      std::vector<double> y = x;
      y[i] += sign * steps[i];
      if (k != i) y[k] += sign * steps[k];
      return value(y);
    };
    std::fill_n(gradient, size, 0), std::fill_n(hessian, size * size, 0);
    // Backwards, since neighbouring evaluations share the work for their d and AR part.
    for (size_t i = size; i-- > size_t(box[0].lower == box[0].upper);) {
      const double h = steps[i] = step(i, x[i]);
      ahead[i] = moved(i, i, 1);
      for (size_t k = i + 1; k < size; ++k)
        hessian[i * size + k] = moved(i, k, 1) - ahead[i] - ahead[k] + middle;
      behind[i] = moved(i, i, -1);
      for (size_t k = i + 1; k < size; ++k) {
        double mixed = hessian[i * size + k];
        if (central) mixed = (mixed + moved(i, k, -1) - behind[i] - behind[k] + middle) / 2;
        hessian[i * size + k] = hessian[k * size + i] = mixed / (h * steps[k]);
      }
      gradient[i] = (ahead[i] - behind[i]) / (2 * h);
      hessian[i * (size + 1)] = (ahead[i] + behind[i] - 2 * middle) / (h * h);
    }
    return middle;
  }

  bool at_bound(const std::vector<double>& x) const {
    for (size_t i = box[0].lower == box[0].upper; i < x.size(); ++i) {
      // The likelihood is level at an MA root on the unit circle, so a search ends only near it.
      if (box[i].ends_at(x[i]) || (i > p_ && std::abs(x[i]) > 1 - 1e-5)) return true;
    }
    return false;
  }

  // Of d and the coefficients, from the Hessian; with an infinite diagonal if there is none.
  std::vector<double> covariance(const std::vector<double>& x) {
    const size_t size = x.size(), skipped = box[0].lower == box[0].upper;
    std::vector<double> gradient(size), hessian(size * size), matrix(size * size);
    Cholesky factor;
    const bool definite = !at_bound(x) &&
                          (*this)(x.data(), gradient.data(), hessian.data(), true) < HUGE_VAL &&
                          factor.factor(
                              size - skipped,
                              [&](size_t i, size_t k) {
                                return hessian[(i + skipped) * size + k + skipped] / -scale();
                              });
    // The coefficients are linear in each partial, so unit differences are exact derivatives.
    std::vector<std::vector<double>> slopes(size, std::vector<double>(size));
    const std::vector<double> here = coefficients(x);
    for (size_t k = skipped; k < size; ++k) {
      std::vector<double> y = x;
      y[k] += 1, y = coefficients(y);
      for (size_t i = 0; i < size; ++i) slopes[i][k] = y[i] - here[i];
    }
    for (size_t i = skipped; i < size; ++i) {
      matrix[i * (size + 1)] = HUGE_VAL;
      if (!definite) continue;
      factor.forward(slopes[i].data() + skipped);
      for (size_t k = skipped; k <= i; ++k) {
        matrix[i * size + k] = matrix[k * size + i] = dot(slopes[i].data(), slopes[k].data(), size);
      }
    }
    return matrix;
  }

  std::vector<Interval> box;

 private:
  // Shorter near a singularity. Past the unit circle, an MA root must not grow over the sample.
  double step(size_t i, double x) const {
    const double room = i ? 1 - std::abs(x) : std::min(walls_.upper - x, x - walls_.lower);
    const double least = i > p_ ? std::min(kStep / 10, -scale() / 20) : 0;
    return std::min(kStep, std::max(room / 20, least));
  }

  ArfimaRegression& regression_;
  size_t p_, q_;
  Interval walls_;  // where the likelihood of d ends
};

class ExactFit : public Estimator {
 public:
  ExactFit(size_t n, const ArfimaOptions& options, RegressionOptions regression,
           const Regressors& regressors)
      : options_(options),
        settings_(regression),
        layout_(options.p, options.q, regression.constant + regressors.size()),
        rows_(regressors),
        regression_(n, 0, options.q.highest, regression),
        search_(regression_.observations(), 0, options.p, options.q, kMostIterations),
        seam_(0.5 + regression.differenced) {}

  void load(const Centred& series, size_t index) override {
    range_ = options_.range_for(index), log_gain_ = std::log(series.gain), loaded_ = -1;
    status_ = std::isnan(range_.lower) ? Status::kNoMemoryEstimate
                                       : regression_.load(series, rows_(index));
  }

  Estimate fit(size_t, double* details) override {
    if (status_ != Status::kOk) return Estimate::failure(status_);
    OrderChoice choice(options_);
    for (const auto& [orders, starts] : find_starts()) {
      std::vector<Mode> modes = climb(surface(orders.first, orders.second), starts);
      choice.offer(modes);
    }
    if (choice.modes.empty()) return Estimate::failure(Status::kOutOfRange);

    const Mode& best = choice.modes[0];
    Surface own = surface(best.model.ar.size(), best.model.ma.size());
    std::vector<double> covariance = own.covariance(own.point(best.model, 1));
    const auto found = regression_.summarise(
        best.model, options_.residuals ? details + layout_.residuals : nullptr);
    layout_.write_modes(choice.modes, details);
    details[layout_.mean] = settings_.differenced ? kNaN : settings_.constant ? found.beta[0] : 0;
    details[layout_.variance] = found.variance;
    layout_.write_matrix(covariance, best.model, details + layout_.covariance);
    layout_.write_matrix(best.at_bound ? covariance : robust_covariance(best.model), best.model,
                         details + layout_.robust);
    std::copy(found.errors.begin(), found.errors.end(),
              std::copy(found.beta.begin(), found.beta.end(), details + layout_.beta));
    const double objective = own.scale() * found.loglike - 1 - std::log(2 * kPi) + 2 * log_gain_;
    return {best.model.d, std::sqrt(covariance[0]),  objective, best.at_bound, best.converged,
            Status::kOk,  rival_memory(choice.modes)};
  }

  double objective(size_t, const double*, double*) override { return HUGE_VAL; }

 private:
  Surface surface(size_t p, size_t q) {
    const bool seamless = settings_.likelihood == Likelihood::kRestricted && settings_.constant;
    return {regression_, p, q, range_, {seam_ - 1.5, seam_ + seamless}};
  }

  // Side 0 is the errors as they are, and side 1 their differences. Gives what d is lowered by.
  double load_side(int side) {
    const double shift = seam_ - 0.5 + side;
    if (std::exchange(loaded_, side) == side) return shift;
    double* series = search_.series();
    whole_difference(regression_.errors(), regression_.observations(), side, series);
    if (side) series[0] = 0;
    search_.load({(side ? std::max(range_.lower, seam_) : range_.lower) - shift,
                  (side ? range_.upper : std::min(range_.upper, seam_)) - shift});
    return shift;
  }

  std::map<std::pair<size_t, size_t>, std::vector<ArfimaModel>> find_starts() {
    std::map<std::pair<size_t, size_t>, std::vector<ArfimaModel>> starts;
    for (const int side : {1, 0}) {
      if (side ? range_.upper <= seam_ : range_.lower >= seam_ && range_.upper > seam_) continue;
      const double shift = load_side(side);
      search_.for_each_order([&](size_t p, size_t q, std::vector<Mode>& modes) {
        order_modes(modes, 0);
        for (Mode& mode : modes) mode.model.d += shift, starts[{p, q}].push_back(mode.model);
      });
    }
    return starts;
  }

  // The sandwich of the sum of squares, which has the same limit.
  std::vector<double> robust_covariance(ArfimaModel model) {
    model.d -= load_side(model.d > seam_ || (range_.lower >= seam_ && range_.upper > seam_));
    return search_.describe(model, nullptr).robust;
  }

  std::vector<Mode> climb(Surface surface, const std::vector<ArfimaModel>& models) {
    std::vector<std::pair<double, std::vector<double>>> starts;
    for (ArfimaModel model : models) {
      if (range_.lower < range_.upper) model.d = std::min(model.d, range_.upper - 0.02);
      const std::vector<double> x = surface.point(model, 0.99);
      starts.push_back({surface.value(x), x});
    }
    std::sort(starts.begin(), starts.end());
    std::vector<Mode> modes;
    std::vector<Minimum> reached;
    // A search that comes this near to a known mode, from below, would end there.
    bool repeats = false;
    const Objective objective = [&](const double* x, double* gradient, double* hessian) {
      for (const Minimum& known : reached) {
        repeats |= std::equal(known.x.begin(), known.x.end(), x,
                              [](double a, double b) { return std::abs(a - b) < 0.03; });
      }
      if (!repeats) return surface(x, gradient, hessian);
      const size_t size = surface.box.size();
      std::fill_n(gradient, size, 0), std::fill_n(hessian, size * size, 0);
      return -1e300;
    };
    Minimum best{{}, HUGE_VAL, false};
    const auto climb_from = [&](const std::vector<double>& x) {
      repeats = false;
      const Minimum found = minimise(objective, surface.box, x, 0.2, options_.most_iterations);
      if (repeats || found.value == HUGE_VAL) return;
      if (found.value < best.value) best = found;
      reached.push_back(found);
      modes.push_back({surface.model(found.x), found.value / surface.scale(),
                       surface.at_bound(found.x), found.converged});
    };
    for (const auto& [value, x] : starts) {
      if (value < best.value - surface.scale() * kFarBelow) climb_from(x);
    }
    // A ridge that rises to a bound of d can have a maximum too shallow for the starts to show.
    if (best.x.size() > 1 && range_.upper - range_.lower > 0.6 && range_.ends_at(best.x[0])) {
      const double d = best.x[0] + (best.x[0] == range_.lower ? 0.4 : -0.4);
      Surface across = surface;
      across.box[0] = {d, d};
      climb_from(minimise(std::ref(across), across.box, best.x, 0.2, 10).x);
    }
    return modes;
  }

  ArfimaOptions options_;
  RegressionOptions settings_;
  ArfimaLayout layout_;
  RegressorRows rows_;
  ArfimaRegression regression_;
  CssSearch search_;
  double seam_, log_gain_ = 0;
  Interval range_{};
  int loaded_ = -1;
  Status status_ = Status::kOk;
};

class ArfimaForecast : public SeriesTask {
 public:
  using Parameters = std::shared_ptr<const std::vector<double>>;

  ArfimaForecast(size_t n, size_t ahead, size_t p, size_t q, Parameters parameters,
                 RegressionOptions regression, const Regressors& regressors)
      : ahead_(ahead),
        p_(p),
        q_(q),
        parameters_(parameters),
        rows_(regressors),
        regression_(n, ahead, q, regression) {}

  Status operator()(const Centred& series, size_t index, double* row) override {
    const double* own = &parameters_->at(index * (2 + p_ + q_));
    if (std::isnan(own[0])) return Status::kNoForecast;
    const Status status = regression_.load(series, rows_(index));
    if (status != Status::kOk) return status;
    return regression_.predict(ArfimaModel::of(own + 1, p_, q_), own[0], row, row + ahead_);
  }

 private:
  size_t ahead_, p_, q_;
  Parameters parameters_;
  RegressorRows rows_;
  ArfimaRegression regression_;
};

}  // namespace

Method exact_arfima_method(size_t n, ArfimaOptions options, RegressionOptions regression,
                           Regressors regressors) {
  const ArfimaLayout layout(options.p, options.q, regression.constant + regressors.size());
  return {n, {0}, layout.residuals + (options.residuals ? n : 0), layout.full, [=] {
            return std::make_unique<ExactFit>(n, options, regression, regressors);
          }};
}

Task arfima_forecast_task(size_t n, size_t ahead, size_t p, size_t q,
                          std::vector<double> parameters, RegressionOptions regression,
                          Regressors regressors) {
  const auto shared = std::make_shared<const std::vector<double>>(std::move(parameters));
  return task_of<ArfimaForecast>(n, 2 * ahead, ahead, p, q, shared, regression, regressors);
}

}  // namespace lmcore
