// Every sum around the local mean expands into kernel sums of products of the data, which are
// convolutions.
#include "diagnostics/time_varying.hpp"

#include "fft/convolution.hpp"

namespace lmcore {
namespace {

// Per unit of weight, in working units: a local variance below this is the FFT's rounding error.
constexpr double kLocallyConstant = 1e-13;

// Weights -reach..reach, to a power. The Gaussian is cut where it is lost in rounding error.
std::vector<double> smoothing_weights(size_t n, SmoothingKernel kernel, double bandwidth,
                                      int power) {
  const bool gaussian = kernel == SmoothingKernel::kGaussian;
  const size_t reach = size_t(std::min(double(n - 1), (gaussian ? 8.6 : 1) * bandwidth));
  std::vector<double> weights(2 * reach + 1);
  for (size_t k = 0; k <= reach; ++k) {
    const double square = std::pow(double(k) / bandwidth, 2);
    const double weight = gaussian                           ? std::exp(-square / 2)
                          : kernel == SmoothingKernel::kFlat ? 1
                                                             : 1 - square;
    weights[reach - k] = weights[reach + k] = std::pow(weight, power);
  }
  return weights;
}

struct Smoother : Convolution {
  Smoother(size_t n, int kernel, double bandwidth, int power)
      : Smoother(n, smoothing_weights(n, SmoothingKernel(kernel), bandwidth, power)) {}
  Smoother(size_t n, const std::vector<double>& weights)
      : Convolution(n, weights, weights.size() / 2), from_first(n), totals(n) {
    const size_t reach = weights.size() / 2;
    std::copy_n(&weights[reach], reach + 1, from_first.begin());
    double sum = 0;
    for (size_t t = 0; t < n; ++t) {
      sum += from_first[t];
      totals[t] += sum, totals[n - 1 - t] += sum - from_first[0];
    }
  }
  size_t bytes() const { return Convolution::bytes() + 16 * totals.size(); }

  // At each time: the weight of the first observation, and of them all.
  std::vector<double> from_first, totals;
};

class TimeVarying : public SeriesTask {
 public:
  TimeVarying(size_t n, SmoothingKernel kernel, double bandwidth, bool bands, bool attractor)
      : n_(n),
        attractor_(attractor),
        plain_(cached<Smoother>(n, int(kernel), bandwidth, 1)),
        squared_(bands ? cached<Smoother>(n, int(kernel), bandwidth, 2) : nullptr),
        y_(n),
        input_(n),
        own_(bands ? 0 : 2 * n),
        spread_(n) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    const size_t n = n_;
    const double *y = y_.data(), unit = 1 / series.gain;
    const double *totals = plain_->totals.data(), *first = plain_->from_first.data();
    series.copy_to(y_.data());
    double *mean = squared_ ? row : own_.data(), *ar = mean + n;
    double* residuals = squared_ ? row + 6 * n : row;

    // The first observation has no lag, so sums with lags start at the second.
    const double* level = (*plain_)({y, n}, scratch_, sums_[0]);
    const double* lag = smooth(*plain_, 1, [&](size_t t) { return y[t - 1]; });
    const double* cross = smooth(*plain_, 2, [&](size_t t) { return y[t] * y[t - 1]; });
    const double* square = smooth(*plain_, 3, [&](size_t t) { return y[t - 1] * y[t - 1]; });
    for (size_t t = 0; t < n; ++t) {
      const double mu = mean[t] = attractor_ ? level[t] / totals[t] : 0,
                   shared = mu * mu * (totals[t] - first[t]);
      spread_[t] = square[t] - 2 * mu * lag[t] + shared;
      const double covariance = cross[t] - mu * (level[t] - first[t] * y[0] + lag[t]) + shared;
      ar[t] = spread_[t] > kLocallyConstant * totals[t] ? covariance / spread_[t] : kNaN;
    }
    residuals[0] = 0;
    for (size_t t = 1; t < n; ++t) {
      const double residual = y[t] - mean[t] - ar[t] * (y[t - 1] - mean[t]);
      residuals[t] = std::isnan(residual) ? 0 : residual;
    }
    if (squared_) write_bands(series, row);
    for (size_t t = 0; t < n; ++t)
      residuals[t] = squared_ && (t == 0 || std::isnan(ar[t])) ? kNaN : residuals[t] * unit;
    return Status::kOk;
  }

 private:
  template <class Term>
  const double* smooth(const Smoother& smoother, size_t slot, Term term) {
    input_[0] = 0;
    for (size_t t = 1; t < n_; ++t) input_[t] = term(t);
    return smoother({input_.data(), n_}, scratch_, sums_[slot]);
  }

  void write_bands(const Centred& series, double* row) {
    const size_t n = n_;
    const double *y = y_.data(), *ar = row + n, *u = row + 6 * n, unit = 1 / series.gain;
    const double* plain = smooth(*squared_, 0, [&](size_t t) { return u[t] * u[t]; });
    const double* linear = smooth(*squared_, 1, [&](size_t t) { return u[t] * u[t] * y[t - 1]; });
    const double* square =
        smooth(*squared_, 2, [&](size_t t) { return std::pow(u[t] * y[t - 1], 2); });
    for (size_t t = 0; t < n; ++t) {
      const double mu = row[t], total = plain_->totals[t];
      const double spread = std::isnan(ar[t]) ? kNaN : spread_[t];
      const double first = linear[t] - mu * plain[t];
      const double second = std::max(square[t] - mu * (linear[t] + first), 0.0);
      const double pull = (mu + series.mean * series.gain) * total / spread;
      row[t] = series.mean + mu * unit;
      row[2 * n + t] = row[t] * (1 - ar[t]);
      row[3 * n + t] =
          unit *
          std::sqrt(std::abs((1 + ar[t]) / (1 - ar[t])) * squared_->totals[t] * spread / total) /
          total;
      row[4 * n + t] = std::sqrt(second) / spread;
      row[5 * n + t] =
          unit * std::sqrt(std::abs(plain[t] - pull * (2 * first - pull * second))) / total;
    }
  }

  size_t n_;
  bool attractor_;
  std::shared_ptr<const Smoother> plain_, squared_;
  Buffer<double> y_, input_, own_, spread_, sums_[4];
  Buffer<CVec> scratch_;
};

}  // namespace

Task time_varying_task(size_t n, SmoothingKernel kernel, double bandwidth) {
  return task_of<TimeVarying>(n, 7 * n, kernel, bandwidth, true, true);
}

Task time_varying_residual_task(size_t n, SmoothingKernel kernel, double bandwidth,
                                bool attractor) {
  return task_of<TimeVarying>(n, n, kernel, bandwidth, false, attractor);
}

}  // namespace lmcore
