#include "arma/whitening.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"
#include "simulate/autocovariance_models.hpp"
#include "spectral/fracdiff.hpp"

namespace lmcore {
namespace {

constexpr double kLargestRadius = 0.9999;

// Gaussian elimination on rows that end with the right-hand side.
std::vector<double> solved(std::vector<std::vector<double>> rows) {
  const size_t size = rows.size();
  for (size_t i = 0; i < size; ++i) {
    std::iter_swap(rows.begin() + i,
                   std::max_element(rows.begin() + i, rows.end(), [&](auto& a, auto& b) {
                     return std::abs(a[i]) < std::abs(b[i]);
                   }));
    for (size_t k = i + 1; k < size; ++k) {
      const double factor = rows[k][i] / rows[i][i];
      for (size_t j = i; j <= size; ++j) rows[k][j] -= factor * rows[i][j];
    }
  }
  std::vector<double> x(size);
  for (size_t i = size; i-- > 0;) {
    x[i] = rows[i][size];
    for (size_t j = i + 1; j < size; ++j) x[i] -= rows[i][j] * x[j];
    x[i] /= rows[i][i];
  }
  return x;
}

size_t gap(size_t a, size_t b) { return a > b ? a - b : b - a; }

// y[t] += c[0] y[t - Step] + c[1] y[t - 2 Step] + ..., for `count` values from y on.
template <int Step>
void recur(double* y, size_t count, const std::vector<double>& c, double sign) {
  const std::ptrdiff_t order = c.size();
  const double first = sign * c[0];
  double last = y[-Step];
  for (size_t t = 0; t < count; ++t, y += Step) {
    poll_interrupt_at(t);
    double sum = *y;
    for (std::ptrdiff_t lag = order; lag > 1; --lag) sum += sign * c[lag - 1] * y[-Step * lag];
    *y = last = sum + first * last;
  }
}

}  // namespace

Whitening::Whitening(size_t n, size_t q)
    : fft_(right_angle_fft(2 * (n + q))),
      spectrum_(fft_->vectors()),
      row_(fft_->vectors()),
      before_(n + q + kLanes),
      after_(n + q + kLanes),
      scratch_(n + q + kLanes) {}

bool Whitening::set(const ArfimaModel& model, size_t n) {
  const size_t length = n + model.ma.size(), noise_length = length - model.ar.size();
  const bool same_memory = model.d == d_ && noise_length == noise_length_;
  const bool same_ar = same_memory && ar_is_set_ && model.ar == model_.ar;
  model_ = model, length_ = length;
  if (same_ar) return true;
  ar_is_set_ = false;
  if (!same_memory) set_memory(model.d, noise_length);
  log_determinant_ = noise_log_determinant_;
  return ar_is_set_ = model.ar.empty() || set_ar_part();
}

// With b_t = Gamma(t + 1 - d) / t! and the prediction variances v_t, (1 - L)^d (b u) = b sqrt(v) e.
void Whitening::set_memory(double d, size_t length) {
  d_ = kNaN, noise_length_ = length;
  const double variance = fractional_noise_variance(d);
  before_[0] = 1, after_[0] = 1 / std::sqrt(variance);
  Vec b = splat(1), v = splat(variance), logs = {};
  for (size_t t = 1; t < length; t += kLanes) {
    const Vec time = lane_numbers() + double(t), inverse = 1 / (time * (time - d));
    const Vec partial = d * time * inverse, shrink = 1 - partial * partial;
    b = running_product((time - d) * (time - d) * inverse) * b[kLanes - 1];
    v = running_product(shrink) * v[kLanes - 1];
    store(&before_[t], b), store(&after_[t], 1 / (b * sqrt(v)));
    // Far out, v is 1 + d^2 / t, and a product of such terms would gather rounding error.
    const Vec square = partial * partial;
    const Vec log_shrink =
        t < 256 ? log(shrink) : -square * (1 + square * (0.5 + square * (1. / 3)));
    logs += max(double(length) - time, Vec{}) * log_shrink;
  }
  noise_log_determinant_ = double(length) * std::log(variance) + sum_lanes(logs);
  filter_spectrum(*fft_, length, d, scratch_.data(), spectrum_.data());
  d_ = d;
}

// c(h) is the covariance of y_t with the noise at t + h. It follows the AR recursion backwards.
void Whitening::cross_covariances(size_t lags) {
  const size_t p = model_.ar.size(), size = lags + tail_;
  double* c = cross_.at_least(size + p + kLanes);
  Vec carry = splat(c[0] = fractional_noise_variance(d_));
  for (size_t h = 1; h < size; h += kLanes) {
    const Vec lag = lane_numbers() + double(h);
    store(c + h, carry = running_product((lag - 1 + d_) / (lag - d_)) * carry[kLanes - 1]);
  }
  std::fill_n(c + size, p, 0);
  if (p) recur<-1>(c + size - 1, size, model_.ar, 1);
}

// gamma(h) - sum_i phi_i gamma(|h - i|) = c(h), for h = 0..p.
std::vector<double> Whitening::first_autocovariances() const {
  const size_t p = model_.ar.size();
  std::vector<std::vector<double>> rows(p + 1, std::vector<double>(p + 2));
  for (size_t h = 0; h <= p; ++h) {
    rows[h][h] = 1, rows[h][p + 1] = cross_[h];
    for (size_t i = 1; i <= p; ++i) rows[h][gap(h, i)] -= model_.ar[i - 1];
  }
  return solved(std::move(rows));
}

bool Whitening::set_ar_part() {
  const size_t p = model_.ar.size();
  const double radius = model_.ar_radius();
  if (!(radius < kLargestRadius)) return false;
  tail_ = p + size_t(40 / -std::log(std::max(radius, 1e-3)));
  cross_covariances(length_ + 1);
  gamma_ = first_autocovariances();
  double* loadings = loadings_.at_least(p * noise_length_);
  for (size_t i = 0; i < p; ++i) whiten_noise(&cross_[p - i], loadings + i * noise_length_);
  const bool definite = head_.factor(p, [&](size_t i, size_t k) {
    return gamma_[i - k] - dot(loading(i), loading(k), noise_length_);
  });
  for (size_t i = 0; definite && i < p; ++i) log_determinant_ += std::log(head_.pivot(i));
  return definite;
}

// `output` may be `u`.
void Whitening::whiten_noise(const double* u, double* output) {
  const size_t n = noise_length_;
  double* scaled = scratch_.data();
  const double *before = before_.data(), *after = after_.data();
  for (size_t t = 0; t < n; ++t) scaled[t] = u[t] * before[t];
  fold(*fft_, {scaled, n}, row_.data());
  fft_->convolve(row_.data(), spectrum_.data());
  unfold(*fft_, row_.data(), 1, n, scaled);
  for (size_t t = 0; t < n; ++t) output[t] = scaled[t] * after[t];
}

// Continues q zeros by x; or, without x, a unit vector by zeros.
void Whitening::invert_ma(const double* x, size_t nuisance, double* y) const {
  const size_t q = model_.ma.size(), n = length_ - q;
  std::fill_n(y, x ? q : length_, 0);
  if (x) {
    std::copy_n(x, n, y + q);
    if (q) recur<1>(y + q, n, model_.ma, -1);
    return;
  }
  y[nuisance] = 1;
  // It stops once it has died out, long before the subnormal numbers.
  const auto alive = [](double value) { return std::abs(value) > 1e-30; };
  for (size_t t = 0; t < n && std::any_of(y + t, y + t + q, alive); t += 8) {
    recur<1>(y + q + t, std::min<size_t>(8, n - t), model_.ma, -1);
  }
}

// Leaves the first p values as they are.
void Whitening::whiten_tail(double* y) {
  const size_t p = model_.ar.size(), n = noise_length_;
  if (!p) return whiten_noise(y, y);
  double* __restrict u = scratch_.data();
  std::copy_n(y + p, n, u);
  for (size_t lag = 1; lag <= p; ++lag) {
    const double phi = model_.ar[lag - 1], *lagged = y + p - lag;
    for (size_t t = 0; t < n; ++t) u[t] -= phi * lagged[t];
  }
  whiten_noise(u, y + p);
}

void Whitening::whiten_head(double* y) const {
  const size_t p = model_.ar.size();
  for (size_t i = 0; i < p; ++i) y[i] -= dot(loading(i), y + p, noise_length_);
  if (p) head_.forward(y);
}

void Whitening::whiten(const double* x, double* output) {
  invert_ma(x, 0, output), whiten_tail(output), whiten_head(output);
}

void Whitening::whiten_nuisance(size_t number, double* output) {
  invert_ma(nullptr, number, output), whiten_tail(output), whiten_head(output);
}

// The whitened noise is independent of its own past, but not of the first p values. What it has not
// yet explained of those predicts its next value.
void Whitening::to_innovations(double* y) {
  whiten_tail(y);
  const size_t p = model_.ar.size();
  if (!p) return;
  std::vector<double> rest(y, y + p), covariance(p * p), z(p), r(p);
  for (size_t k = 0; k < p * p; ++k) covariance[k] = gamma_[gap(k / p, k % p)];
  Cholesky factor;
  const auto entry = [&](size_t i, size_t k) { return covariance[i * p + k]; };
  factor.factor(p, entry), factor.forward(y);
  for (size_t t = 0; t < noise_length_; ++t) {
    if (t % 1024 == 1023) poll_interrupt();
    factor.factor(p, entry);
    const double e = y[p + t];
    for (size_t i = 0; i < p; ++i) {
      z[i] = loading(i)[t], r[i] = rest[i], rest[i] -= z[i] * e;
      for (size_t k = 0; k <= i; ++k) covariance[i * p + k] -= z[i] * z[k];
    }
    const double explained = factor.forward(z.data());
    factor.forward(r.data());
    y[p + t] = (e - dot(z.data(), r.data(), p)) / std::sqrt(1 - explained);
  }
}

// These are the recursive residuals on the nuisance regressors, by Givens rotations.
void Whitening::innovations(const double* x, double* output) {
  const size_t q = model_.ma.size();
  Buffer<double> columns((q + 1) * length_);
  for (size_t k = 0; k <= q; ++k) {
    invert_ma(k < q ? nullptr : x, k, &columns[k * length_]);
    to_innovations(&columns[k * length_]);
  }
  std::vector<double> upper(q * (q + 1)), row(q + 1);
  for (size_t t = 0; t < length_; ++t) {
    if (t % 1024 == 1023) poll_interrupt();
    for (size_t k = 0; k <= q; ++k) row[k] = columns[k * length_ + t];
    for (size_t i = 0; i < q && i <= t; ++i) {
      double* own = &upper[i * (q + 1)];
      const double inverse = 1 / std::sqrt(own[i] * own[i] + row[i] * row[i]);
      const double cosine = own[i] * inverse, sine = row[i] * inverse;
      for (size_t k = i; k <= q; ++k) {
        const double value = own[k];
        own[k] = cosine * value + sine * row[k], row[k] = cosine * row[k] - sine * value;
      }
    }
    if (t >= q) output[t - q] = row[q];
  }
}

std::vector<double> Whitening::autocovariances(size_t lags) {
  const size_t p = model_.ar.size(), q = model_.ma.size(), size = lags + p + q + 1;
  cross_covariances(size);
  std::vector<double> plain(cross_.data(), cross_.data() + size), theta = {1}, values(lags);
  if (p) {
    std::copy(gamma_.begin(), gamma_.end(), plain.begin());
    recur<1>(&plain[p + 1], size - p - 1, model_.ar, 1);
  }
  theta.insert(theta.end(), model_.ma.begin(), model_.ma.end());
  for (size_t i = 0; i <= q; ++i) {
    for (size_t j = 0; j <= q; ++j) {
      for (size_t h = 0; h < lags; ++h) values[h] += theta[i] * theta[j] * plain[gap(h + i, j)];
    }
  }
  return values;
}

}  // namespace lmcore
