// One factorisation serves all orders. Going down by one drops the last column, which costs
// nothing, and adds one observation, which is an update of rank one (Gill, Golub, Murray and
// Saunders 1974).
#include "autoregression.hpp"

#include <numeric>

#include "fracdiff.hpp"
#include "parallel.hpp"

namespace lmcore {

void ArModel::extend(double* values, size_t size, size_t steps) const {
  for (size_t t = size; t < size + steps; ++t) {
    if ((t - size) % 1024 == 1023) poll_interrupt();
    double sum = intercept;
    for (size_t lag = std::min(ar.size(), t); lag > 0; --lag) sum += ar[lag - 1] * values[t - lag];
    values[t] = sum;
  }
}

double ArModel::intercept_for(const Centred& series) const {
  return intercept / series.gain + series.mean * (1 - std::accumulate(ar.begin(), ar.end(), 0.0));
}

void ArModel::predict(const Centred& series, const std::vector<size_t>& horizons,
                      Buffer<double>& scratch, double* means, double* errors) const {
  const size_t p = ar.size();
  double* values = scratch.at_least(p + horizons.back());
  Centred{series.values + series.size - p, p, series.mean, series.gain}.copy_to(values);
  extend(values, p, horizons.back());
  if (errors) forecast_errors(0, horizons, errors);
  for (size_t k = 0; k < horizons.size(); ++k) {
    means[k] = series.mean + values[p + horizons[k] - 1] / series.gain;
    if (errors) errors[k] /= series.gain;
  }
}

void ArModel::forecast_errors(double d, const std::vector<size_t>& horizons, double* errors) const {
  std::vector<double> weights(horizons.back());
  filter_weights(-d, weights.size(), 1, weights.data());
  double squares = 0;
  for (size_t t = 0, k = 0; t < weights.size(); ++t) {
    if (t % 1024 == 1023) poll_interrupt();
    for (size_t lag = std::min(ar.size(), t); lag > 0; --lag) {
      weights[t] += ar[lag - 1] * weights[t - lag];
    }
    squares += weights[t] * weights[t];
    if (t + 1 == horizons[k])
      errors[k++] = squares < HUGE_VAL ? sigma * std::sqrt(squares) : HUGE_VAL;
  }
}

void Autoregression::factor(size_t p) {
  const double* u = u_;
  const size_t n = n_, c = constant_, size = c + p, width = round_up(size, kLanes);
  // The products of y with itself and its lags, from t = p on.
  const auto with_y = [&](size_t lag) { return lagged_[lag] - dot(u + lag, u, p - lag); };
  rss_ = with_y(0);
  for (size_t i = 0; i < size; ++i) std::fill_n(row(i), width, 0);
  if (c) {
    double sum = total_;
    for (size_t t = 0; t < p; ++t) sum -= u[t];
    targets_[0] = sum, row(0)[0] = double(n - p);
    for (size_t lag = 1; lag <= p; ++lag) row(0)[lag] = sum += u[p - lag] - u[n - lag];
  }
  // One step down a diagonal moves the sample back by one observation.
  for (size_t i = 1; i <= p; ++i) targets_[c + i - 1] = with_y(i);
  for (size_t i = 1; i <= p; ++i) {
    double* entries = row(c + i - 1) + c - 1;
    const double head = u[p - i], tail = u[n - i];
    for (size_t k = i; k <= p; ++k) {
      const double above = i > 1 ? row(c + i - 2)[c + k - 2] : k > 1 ? targets_[c + k - 2] : rss_;
      entries[k] = above + head * u[p - k] - tail * u[n - k];
    }
  }

  for (size_t j = 0; j < size; ++j) {
    if (j % 16 == 15 && size > 64) poll_interrupt();
    double* pivot_row = row(j);
    // The floor keeps a collinear order finite, so that the lower ones can follow from it.
    const double inverse = 1 / std::max(pivot_row[j], 1e-3 * kCollinear * lagged_[0]);
    for (size_t i = j + 1; i < size; ++i) {
      const double share = pivot_row[i] * inverse;
      double* entries = row(i);
      for (size_t k = i / kLanes * kLanes; k < width; k += kLanes) {
        store(entries + k, load(entries + k) - share * load(pivot_row + k));
      }
      targets_[i] -= share * targets_[j];
    }
    for (size_t k = j / kLanes * kLanes; k < width; k += kLanes) {
      const Vec column = lane_numbers() + double(k);
      store(pivot_row + k, column > double(j) ? load(pivot_row + k) * inverse : Vec{});
    }
    rss_ -= targets_[j] * targets_[j] * inverse;
    targets_[j] *= inverse, inverse_pivots_[j] = inverse;
  }
}

void Autoregression::drop_last_lag(size_t p) {
  const size_t size = constant_ + p - 1, width = round_up(size, kLanes);
  rss_ += targets_[size] * targets_[size] / inverse_pivots_[size];
  double *w = new_row_.data(), y = u_[p - 1], spread = 1;
  std::fill_n(w, width, 0);
  if (constant_) w[0] = 1;
  for (size_t lag = 1; lag < p; ++lag) w[constant_ + lag - 1] = u_[p - 1 - lag];
  for (size_t j = 0; j < size; ++j) {
    const double x = w[j], scaled = x * inverse_pivots_[j];
    const double wider = spread + x * scaled, inverse = 1 / wider, gain = scaled * inverse;
    inverse_pivots_[j] *= spread * inverse, spread = wider;
    double* entries = row(j);
    for (size_t k = (j + 1) / kLanes * kLanes; k < width; k += kLanes) {
      const Vec column = lane_numbers() + double(k);
      const Vec rest = column > double(j) ? load(w + k) - x * load(entries + k) : Vec{};
      store(w + k, rest);
      store(entries + k, load(entries + k) + gain * rest);
    }
    y -= x * targets_[j];
    targets_[j] += gain * y;
  }
  rss_ += y * y / spread;
}

bool Autoregression::is_collinear(size_t p) const {
  for (size_t j = constant_; j < constant_ + p; ++j) {
    if (!(inverse_pivots_[j] * kCollinear * lagged_[0] < 1)) return true;
  }
  return false;
}

bool Autoregression::fit(const double* u, size_t n, bool intercept, OrderRange orders,
                         ArModel& model) {
  u_ = u, n_ = n, constant_ = intercept;
  const size_t most = constant_ + orders.highest;
  stride_ = round_up(most + 1, kLanes);
  triangle_.at_least((most + 1) * stride_), new_row_.at_least(stride_);
  inverse_pivots_.resize(most), targets_.resize(most);
  lagged_ = lagged_products_({u, n}, orders.highest);
  if (intercept) total_ = sum_vectors(n, [&](size_t t) { return load_within(u, t, n); });

  size_t order = orders.highest;
  factor(order);
  if (orders.lowest < orders.highest) {
    double best = HUGE_VAL;
    // Comparing exp(criterion / n) saves the logarithms.
    const double step = std::exp(-orders.penalty / double(n));
    double weight = 1;
    for (size_t p = orders.highest;; --p, weight *= step) {
      // Among orders that fit exactly, the floor lets the lowest win.
      const double criterion =
          std::max(rss_ / double(n - p), kCollinear * lagged_[0] / double(n)) * weight;
      const bool collinear = is_collinear(p);
      if (!collinear && criterion <= best) best = criterion, order = p;
      if (p == orders.lowest) break;
      // An update of a collinear factorisation would be unstable.
      collinear ? factor(p - 1) : drop_last_lag(p);
      if (p > 64) poll_interrupt();
    }
    factor(order);
  }
  if (is_collinear(order)) return false;

  const size_t size = constant_ + order;
  for (size_t j = size; j-- > 0;) {
    for (size_t k = j + 1; k < size; ++k) targets_[j] -= row(j)[k] * targets_[k];
  }
  model.intercept = intercept ? targets_[0] : 0;
  model.ar.assign(targets_.begin() + constant_, targets_.begin() + size);
  model.sigma = std::sqrt(std::max(rss_, 0.0) / double(n - order - size));
  return true;
}

}  // namespace lmcore
