#include "arma/arfima_fit.hpp"

#include "arma/css_search.hpp"

namespace lmcore {
namespace {

class CssFit : public Estimator {
 public:
  CssFit(size_t n, std::shared_ptr<const ArfimaOptions> options)
      : n_(n),
        shared_(std::move(options)),
        options_(*shared_),
        search_(n,
                int(std::nearbyint(std::clamp(0.0, options_.bounds.lower, options_.bounds.upper))),
                options_.p, options_.q, options_.most_iterations) {}

  void load(const Centred& series, size_t index) override {
    mean_ = options_.demean ? series.mean : 0, gain_ = series.gain;
    Centred{series.values, n_, mean_, gain_}.copy_to(search_.series());
    const Interval range = options_.range_for(index);
    has_memory_ = !std::isnan(range.lower);
    if (has_memory_) search_.load(range);
  }

  Estimate fit(size_t, double* details) override {
    if (!has_memory_) return Estimate::failure(Status::kNoMemoryEstimate);
    OrderChoice choice(options_);
    search_.for_each_order([&](size_t, size_t, std::vector<Mode>& modes) { choice.offer(modes); });
    if (choice.modes.empty()) return Estimate::failure(Status::kOutOfRange);

    const ArfimaLayout layout(options_.p, options_.q, 0);
    const Mode& best = choice.modes[0];
    double* residuals = options_.residuals ? details + layout.residuals : nullptr;
    const auto [variance, covariance, robust] = search_.describe(best.model, residuals);
    const double unit = 1 / gain_;
    for (size_t t = 0; residuals && t < n_; ++t) residuals[t] *= unit;
    layout.write_modes(choice.modes, details);
    details[layout.mean] = mean_, details[layout.variance] = variance * unit * unit;
    layout.write_matrix(covariance, best.model, details + layout.covariance);
    layout.write_matrix(robust, best.model, details + layout.robust);
    return {
        best.model.d, std::sqrt(covariance[0]),  std::log(variance), best.at_bound, best.converged,
        Status::kOk,  rival_memory(choice.modes)};
  }

  double objective(size_t, const double* parameters, double* gradient) override {
    return search_.objective(options_.p.highest, options_.q.highest, parameters, gradient);
  }

 private:
  size_t n_;
  std::shared_ptr<const ArfimaOptions> shared_;
  const ArfimaOptions& options_;
  CssSearch search_;
  double mean_ = 0, gain_ = 1;
  bool has_memory_ = false;
};

}  // namespace

void OrderChoice::offer(std::vector<Mode>& found) {
  if (found.empty()) return;
  order_modes(found, options_.margin);
  const ArfimaModel& model = found[0].model;
  const double criterion = -2 * found[0].loglike + options_.p.penalty * double(model.ar.size()) +
                           options_.q.penalty * double(model.ma.size());
  if (criterion < least_) modes = found, least_ = criterion;
}

Method arfima_method(size_t n, ArfimaOptions options) {
  const ArfimaLayout layout(options.p, options.q, 0);
  return {n,
          {0},
          layout.residuals + (options.residuals ? n : 0),
          layout.full,
          [n, shared = std::make_shared<const ArfimaOptions>(std::move(options))] {
            return std::make_unique<CssFit>(n, shared);
          }};
}

FittedArfima::FittedArfima(size_t n, ArfimaOptions options)
    : layout_(options.p, options.q, 0),
      method_(arfima_method(n, std::move(options))),
      estimator_(method_.estimator()),
      details_(method_.details) {}

Status FittedArfima::operator()(const Centred& series) {
  estimator_->load(series, 0);
  const Estimate found = estimator_->fit(0, details_.data());
  if (found.status != Status::kOk) return found.status;
  const ArfimaModel model = layout_.read_model(found.d, details_.data());
  ar = model.ar, ma = model.ma;
  residuals = &details_[layout_.residuals];
  return found.status;
}

}  // namespace lmcore
