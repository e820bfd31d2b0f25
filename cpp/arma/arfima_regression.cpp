#include "arma/arfima_regression.hpp"

#include "runtime/parallel.hpp"

namespace lmcore {

ArfimaRegression::ArfimaRegression(size_t n, size_t ahead, size_t highest_q,
                                   RegressionOptions options)
    : n_(n),
      ahead_(ahead),
      size_(n - options.differenced),
      stride_(round_up(n + std::max(ahead, highest_q), kMaxLanes)),
      options_(options),
      whitening_(size_, highest_q) {}

Status ArfimaRegression::load(const Centred& series, const std::vector<const double*>& regressors) {
  count_ = options_.constant + regressors.size();
  double* columns = columns_.at_least((count_ + 1) * stride_);
  centres_.assign(count_ + 1, 0), gains_.assign(count_ + 1, 1);
  if (options_.constant) std::fill_n(columns, size_ + ahead_, 1);
  for (size_t k = options_.constant; k <= count_; ++k) {
    const double* x = k < count_ ? regressors[k - options_.constant] : series.values;
    const size_t length = size_ + (k < count_ ? ahead_ : 0);
    double* column = columns + k * stride_;
    for (size_t t = 0; t < length; ++t) column[t] = options_.differenced ? x[t + 1] - x[t] : x[t];
    const Centred own = centre(column, size_);
    if (!own.size) return own.status;
    centres_[k] = options_.constant ? own.mean : 0;
    gains_[k] = k == count_                              ? series.gain
                : own.status == Status::kOk || !own.mean ? own.gain
                                                         : 1 / std::abs(own.mean);
    Centred{column, length, centres_[k], gains_[k]}.copy_to(column);
  }
  origin_ = centres_[count_], gain_ = series.gain;
  last_ = series.values[n_ - 1], last_step_ = last_ - series.values[n_ - 2];

  double* copy = whitened_.at_least((count_ + 1) * stride_);
  std::copy_n(columns, (count_ + 1) * stride_, copy);
  least_squares_.factor(copy, count_ + 1, size_, stride_);
  for (size_t k = 0; k <= count_; ++k) {
    const double* column = columns + k * stride_;
    const double least = k < count_ ? 1e-14 * dot(column, column, size_) : 1e-26 * double(size_);
    if (!(least_squares_.squares[k] > least)) return Status::kCollinear;
  }
  ordinary_ = least_squares_.coefficients();
  std::copy_n(copy + count_ * stride_, size_, columns + count_ * stride_);
  double* differences = differences_.at_least((count_ + 1) * stride_);
  for (size_t k = options_.constant; k <= count_; ++k) {
    const size_t start = k * stride_, end = start + size_ - 1 + (k < count_ ? ahead_ : 0);
    for (size_t t = start; t < end; ++t) differences[t] = columns[t + 1] - columns[t];
  }
  return Status::kOk;
}

double ArfimaRegression::degrees_of_freedom() const {
  return double(size_) - (options_.likelihood == Likelihood::kFull ? 0 : double(count_));
}

double ArfimaRegression::evaluate(ArfimaModel model, double differences_from) {
  model.d -= options_.differenced;
  const bool restricted = options_.likelihood == Likelihood::kRestricted;
  in_differences_ = model.d > (restricted && options_.constant ? differences_from : kLevelsUpTo);
  model.d -= in_differences_;
  if (!(model.d > -1 && model.d < 0.5) || !whitening_.set(model, size_ - in_differences_)) {
    return -HUGE_VAL;
  }
  const size_t q = nuisance_ = model.ma.size(), first = first_in_use(), total = q + count_ - first;
  double* whitened = whitened_.at_least((total + 1) * stride_);
  for (size_t k = 0; k <= total; ++k) {
    poll_interrupt();
    k < q ? whitening_.whiten_nuisance(k, whitened + k * stride_)
          : whitening_.whiten(in_use(first + k - q), whitened + k * stride_);
  }
  least_squares_.factor(whitened, total + 1, whitening_.length(), stride_);
  const std::vector<double>& squares = least_squares_.squares;
  double of_errors = whitening_.log_determinant(), of_regressors = 0;
  for (size_t k = 0; k < total; ++k) (k < q ? of_errors : of_regressors) += std::log(squares[k]);

  const double n = double(size_), free = degrees_of_freedom(), constant = 1 + std::log(2 * kPi);
  double deviance = free * (constant + std::log(squares[total] / free)) + of_errors;
  if (restricted) deviance += of_regressors;
  if (options_.likelihood == Likelihood::kModifiedProfile) {
    deviance = n * constant + (free - 2) * std::log(squares[total] / n) + (1 - 2 / n) * of_errors +
               of_regressors;
  }
  return std::isfinite(deviance) ? -deviance / 2 : -HUGE_VAL;
}

ArfimaRegression::Summary ArfimaRegression::summarise(const ArfimaModel& model, double* residuals) {
  double loglike = evaluate(model, kLevelsUpTo);
  const double unit = 1 / gain_, free = degrees_of_freedom();
  loglike += (free - 2 * (options_.likelihood == Likelihood::kModifiedProfile)) * std::log(gain_);
  for (size_t k = 0; k < count_ && options_.likelihood != Likelihood::kFull; ++k) {
    loglike += std::log(gains_[k]);
  }
  const double sigma = std::sqrt(least_squares_.squares.back() / free) * unit;
  Summary found{loglike, sigma * sigma, std::vector(count_, kNaN), std::vector(count_, kNaN)};

  const size_t first = first_in_use(), size = size_ - in_differences_;
  const std::vector<double> change = least_squares_.coefficients(nuisance_);
  for (size_t k = first; k < count_; ++k) {
    // The coefficient in the data's units is this combination of those in working units.
    std::vector<double> weights(count_ - first);
    const bool is_constant = options_.constant && k == 0;
    for (size_t j = 1; is_constant && j < count_; ++j) weights[j] = -centres_[j] * gains_[j];
    weights[k - first] = 1;
    double sum = 0;
    for (size_t j = first; j < count_; ++j)
      sum += weights[j - first] * (ordinary_[j] + change[j - first]);
    found.beta[k] = sum * gains_[k] * unit + (is_constant ? origin_ : 0);
    found.errors[k] = sigma * gains_[k] * std::sqrt(least_squares_.variance_of(weights, nuisance_));
  }
  if (!residuals) return found;
  double* own = residuals + n_ - size;
  std::fill(residuals, own, 0);
  for (size_t t = 0; t < size; ++t) own[t] = in_use(count_)[t] * unit;
  for (size_t k = first; k < count_; ++k) {
    for (size_t t = 0; t < size; ++t) own[t] -= change[k - first] * unit * in_use(k)[t];
  }
  whitening_.innovations(own, own);
  return found;
}

// After differences, the target is a sum of the stationary series' next values. Its covariances
// with the sample, and its regressors, are then the same sums.
Status ArfimaRegression::predict(const ArfimaModel& model, double sigma, double* means,
                                 double* errors) {
  if (evaluate(model, kLevelsUpTo) == -HUGE_VAL) return Status::kNoForecast;
  const size_t first = first_in_use(), used = count_ - first, size = size_ - in_differences_;
  const size_t sums = options_.differenced + in_differences_, q = nuisance_,
               length = whitening_.length();
  const std::vector<double> gamma = whitening_.autocovariances(size + ahead_);
  const std::vector<double> change = least_squares_.coefficients(q);
  // The covariances, then the regressors, and last a one for the origin of differences.
  const size_t width = size + used + 1;
  std::vector<double> target(width), totals(sums * width), shares(q + used);
  Buffer<double> whitened(length), regressors(used * length);
  for (size_t k = 0; k < used; ++k) {
    whitening_.whiten(in_use(first + k), &regressors[k * length]);
    least_squares_.project_out(&regressors[k * length], q, shares.data());
  }
  const double* residuals = &whitened_[(q + used) * stride_];
  double prior_variance = 0;
  for (size_t h = 0; h < ahead_; ++h) {
    poll_interrupt();
    std::reverse_copy(&gamma[h + 1], &gamma[h] + size + 1, target.begin());
    for (size_t k = 0; k < used; ++k) target[size + k] = in_use(first + k)[size + h];
    target.back() = !in_differences_;
    for (size_t s = 0; s < sums; ++s) {
      for (size_t t = 0; t < width; ++t) target[t] = totals[s * width + t] += target[t];
    }
    whitening_.whiten(target.data(), whitened.data());
    least_squares_.project_out(whitened.data(), q, shares.data());
    double mean = dot(whitened.data(), residuals, length);
    std::vector<double> left(used);
    for (size_t k = 0; k < used; ++k) {
      mean += target[size + k] * (ordinary_[first + k] + change[k]);
      left[k] = target[size + k] - dot(&regressors[k * length], whitened.data(), length);
    }
    const double start = sums == 0 ? 0 : last_ + (sums == 2 ? double(h + 1) * last_step_ : 0);
    means[h] = start + target.back() * origin_ + mean / gain_;
    if (!errors) continue;
    // The weight of the value h steps before the target.
    const double weight = sums == 0 ? h == 0 : sums == 1 ? 1 : double(h + 1);
    double with_earlier = 0;
    for (size_t j = 0; sums && j < h; ++j)
      with_earlier += (sums == 1 ? 1 : double(j + 1)) * gamma[h - j];
    prior_variance += weight * (weight * gamma[0] + 2 * with_earlier);
    const double variance = prior_variance - dot(whitened.data(), whitened.data(), length) +
                            least_squares_.variance_of(left, q);
    errors[h] = sigma * std::sqrt(std::max(variance, 0.0));
  }
  return Status::kOk;
}

}  // namespace lmcore
