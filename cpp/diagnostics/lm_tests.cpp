#include "diagnostics/lm_tests.hpp"

#include "arma/autoregression.hpp"
#include "fft/convolution.hpp"
#include "numerics/cholesky.hpp"

namespace lmcore {
namespace {

struct HarmonicFilter : Convolution {
  explicit HarmonicFilter(size_t n) : Convolution(n, reciprocals(n), 0) {}

  static std::vector<double> reciprocals(size_t n) {
    std::vector<double> weights(n);
    for (size_t k = 0; k < n; ++k) weights[k] = 1 / double(k + 1);
    return weights;
  }
};

class LmTest : public SeriesTask {
 public:
  LmTest(size_t n, NullHypothesis null, size_t lags)
      : n_(n), lags_(lags), filter_(n, null), harmonic_(cached<HarmonicFilter>(n)) {}

  Status operator()(const Centred& series, size_t, double* row) final {
    *row = kNaN;
    const Status status = statistic(filter_(series), *row);
    return status == Status::kOk && !std::isfinite(*row) ? Status::kZeroVariance : status;
  }

 protected:
  virtual Status statistic(const double* u, double& value) = 0;

  // Element t is u[t] + u[t - 1] / 2 + u[t - 2] / 3 + ...
  const double* harmonic_sums(const double* u, size_t size) {
    return (*harmonic_)({u, size}, scratch_, sums_);
  }

  // Regresses y on lags 1..p of u and, unless it is null, last on `own`; `size` elements of each.
  // Leaves the residuals and the coefficients. False if the regressors are collinear or fit
  // exactly.
  bool regress(const double* y, const double* u, size_t p, const double* own, size_t size) {
    columns_.clear();
    for (size_t lag = 1; lag <= p; ++lag) columns_.push_back(u - lag);
    if (own) columns_.push_back(own);
    const size_t count = columns_.size();
    const bool definite = cholesky_.factor(count, [&](size_t i, size_t k) {
      if (k == 0) poll_interrupt();
      return dot(columns_[i], columns_[k], size) * (i == k ? 1 - 1e-14 : 1);
    });
    if (!definite) return false;
    slopes_.resize(count);
    for (size_t k = 0; k < count; ++k) slopes_[k] = dot(columns_[k], y, size);
    cholesky_.solve(slopes_.data());
    double* residuals = residuals_.at_least(n_);
    combine(slopes_, size, residuals);
    for (size_t t = 0; t < size; ++t) residuals[t] = y[t] - residuals[t];
    rss_ = dot(residuals, residuals, size);
    return rss_ > kCollinear * kCollinear * dot(y, y, size);
  }

  void combine(const std::vector<double>& weights, size_t size, double* output) const {
    for (size_t t = 0; t < size; t += kLanes) {
      Vec sum = {};
      for (size_t k = 0; k < columns_.size(); ++k)
        sum += weights[k] * load_within(columns_[k], t, size);
      store_within(output, t, size, sum);
    }
  }

  size_t n_, lags_;
  Cholesky cholesky_;
  std::vector<double> slopes_;
  Buffer<double> residuals_, work_;
  double rss_ = 0;

 private:
  NullFilter filter_;
  std::shared_ptr<const HarmonicFilter> harmonic_;
  Buffer<CVec> scratch_;
  Buffer<double> sums_;
  std::vector<const double*> columns_;
};

class RobustTest : public LmTest {
 public:
  RobustTest(size_t n, NullHypothesis null, size_t skipped, KernelOptions kernel)
      : LmTest(n, null, skipped), variance_(kernel) {}

 private:
  Status statistic(const double* u, double& value) override {
    const size_t size = n_ - lags_ - 1;
    const double* sums = harmonic_sums(u, size);
    double* products = work_.at_least(size);
    for (size_t t = 0; t < size; ++t) products[t] = u[t + lags_ + 1] * sums[t];
    const Centred centred = centre(products, size);
    if (centred.status != Status::kOk || centred.gain > 1e13) return Status::kZeroVariance;
    const double variance = variance_.estimate(centred).variance;
    if (variance < 0) return Status::kNegativeVariance;
    value = centred.mean * centred.gain * double(size) / std::sqrt(double(n_) * variance);
    return Status::kOk;
  }

  LongRunVariance variance_;
};

class Tanaka : public LmTest {
 public:
  using LmTest::LmTest;

 private:
  Status statistic(const double* u, double& value) override {
    const size_t size = n_ - lags_;
    if (!regress(u + lags_, u + lags_, lags_, nullptr, size)) return Status::kCollinear;
    double variance = kPi * kPi / 6;
    if (lags_) {
      const double phi = std::clamp(slopes_[0], -1 + 1e-12, 1 - 1e-12);
      variance -= (1 - phi * phi) * (phi == 0 ? 1 : std::pow(std::log1p(-phi) / phi, 2));
    }
    const double* e = residuals_.data();
    value =
        dot(e + 1, harmonic_sums(e, size), size - 1) / rss_ * std::sqrt(double(size) / variance);
    return Status::kOk;
  }
};

class BreitungHassler : public LmTest {
 public:
  using LmTest::LmTest;

 private:
  Status statistic(const double* u, double& value) override {
    const size_t p = lags_, size = n_ - p;
    if (!regress(u + p, u + p, p, nullptr, size)) return Status::kCollinear;
    std::swap(residuals_, work_);
    const double* e = work_.data();
    if (!regress(e + 1, u + p + 1, p, harmonic_sums(e, size), size - 1)) return Status::kCollinear;
    value = slopes_[p] * std::sqrt(cholesky_.pivot(p) * double(size - 1) / rss_);
    return Status::kOk;
  }
};

class AugmentedTest : public LmTest {
 public:
  using LmTest::LmTest;

 private:
  Status statistic(const double* u, double& value) override {
    const size_t p = lags_, first = std::max<size_t>(p, 1), size = n_ - first;
    const double* sums = harmonic_sums(u, n_) + first - 1;
    if (!regress(u + first, u + first, p, sums, size)) return Status::kCollinear;
    // White's variance of the last coefficient, from its row of (X'X)^-1 X'.
    std::vector<double> last(p + 1);
    last[p] = 1;
    cholesky_.solve(last.data());
    double* influence = work_.at_least(size);
    combine(last, size, influence);
    for (size_t t = 0; t < size; ++t) influence[t] *= residuals_[t];
    value = slopes_[p] / std::sqrt(dot(influence, influence, size));
    return Status::kOk;
  }
};

class Hcl : public LmTest {
 public:
  Hcl(size_t n, NullHypothesis null, size_t k, size_t lags) : LmTest(n, null, lags), k_(k) {}

 private:
  Status statistic(const double* u, double& value) override {
    const size_t l = lags_;
    const double* products = products_({u, n_}, 2 * l);
    // Lags -l..2l.
    double* both_sides = work_.at_least(3 * l + 1);
    std::reverse_copy(products + 1, products + l + 1, both_sides);
    std::copy_n(products, 2 * l + 1, both_sides + l);
    double variance = kPi * kPi / 6 * dot(both_sides, both_sides, 2 * l + 1), harmonic = 0;
    for (size_t j = 1; j <= l; ++j) {
      if (j % 256 == 0) poll_interrupt();
      harmonic += 1 / double(j);
      variance += 2 * harmonic / double(j) * dot(both_sides, both_sides + j, 2 * l + 1);
    }
    if (variance < 0) return Status::kNegativeVariance;
    const size_t size = n_ - k_;
    value = dot(u + k_, harmonic_sums(u, size), size) * std::sqrt(double(size) / variance);
    return Status::kOk;
  }

  size_t k_;
  LaggedProducts products_;
};

}  // namespace

Task robust_lm_task(size_t n, NullHypothesis null, size_t skipped, KernelOptions kernel) {
  return task_of<RobustTest>(n, 1, null, skipped, kernel);
}

Task tanaka_task(size_t n, NullHypothesis null, size_t p) { return task_of<Tanaka>(n, 1, null, p); }

Task breitung_hassler_task(size_t n, NullHypothesis null, size_t p) {
  return task_of<BreitungHassler>(n, 1, null, p);
}

Task hcl_task(size_t n, NullHypothesis null, size_t k, size_t lags) {
  return task_of<Hcl>(n, 1, null, k, lags);
}

Task augmented_lm_task(size_t n, NullHypothesis null, size_t p) {
  return task_of<AugmentedTest>(n, 1, null, p);
}

}  // namespace lmcore
