// One factorisation serves all orders. Going down by one drops the last column, which costs
// nothing, and adds one observation, which is an update of rank one (Gill, Golub, Murray and
// Saunders 1974).
#include "arma/autoregression.hpp"

namespace lmcore {

void Autoregression::factorise(size_t p, Factor& factor) const {
  const size_t c = constant_, size = c + p;
  factor.triangle.resize(stride_ * stride_);
  factor.inverse_pivots.resize(stride_), factor.targets.resize(stride_);
  const auto row = [&](size_t index) { return &factor.triangle[index * stride_]; };
  const Vec *head = head_.data(), *tail = tail_.data();
  Vec* targets = factor.targets.data();
  // The products of y with itself and its lags, from t = p on.
  const auto with_y = [&](size_t lag) { return lagged_[lag] - dot(head + lag, head, p - lag); };
  Vec rss = with_y(0);
  if (c) {
    Vec sum = {};
    for (size_t t = 0; t < p; ++t) sum -= head[t];
    targets[0] = sum, row(0)[0] = splat(double(n_ - p));
    for (size_t lag = 1; lag <= p; ++lag) row(0)[lag] = sum += head[p - lag] - tail[lag - 1];
  }
  for (size_t i = 1; i <= p; ++i) targets[c + i - 1] = with_y(i);
  // One step down a diagonal moves the sample back by one observation.
  for (size_t i = 1; i <= p; ++i) {
    for (size_t k = i; k <= p; ++k) {
      const Vec above = i > 1 ? row(c + i - 2)[c + k - 2] : k > 1 ? targets[c + k - 2] : rss;
      row(c + i - 1)[c + k - 1] = above + head[p - i] * head[p - k] - tail[i - 1] * tail[k - 1];
    }
  }

  // The floor keeps a collinear order finite.
  const Vec floor = 1e-3 * kCollinear * lagged_[0];
  for (size_t j = 0; j < size; ++j) {
    if (size > 64) poll_interrupt();
    Vec* pivot_row = row(j);
    const Vec inverse = 1 / max(pivot_row[j], floor);
    for (size_t i = j + 1; i < size; ++i) {
      const Vec share = pivot_row[i] * inverse;
      Vec* entries = row(i);
      for (size_t k = i; k < size; ++k) entries[k] -= share * pivot_row[k];
      targets[i] -= share * targets[j];
      pivot_row[i] = share;
    }
    rss -= targets[j] * targets[j] * inverse;
    targets[j] *= inverse, factor.inverse_pivots[j] = inverse;
  }
  factor.rss = rss;
}

void Autoregression::drop_last_lag(size_t p, Factor& factor) {
  const size_t size = constant_ + p - 1;
  Vec *targets = factor.targets.data(), *inverse_pivots = factor.inverse_pivots.data();
  Vec *w = scratch_.data(), y = head_[p - 1], spread = splat(1);
  if (constant_) w[0] = splat(1);
  for (size_t lag = 1; lag < p; ++lag) w[constant_ + lag - 1] = head_[p - 1 - lag];
  for (size_t j = 0; j < size; ++j) {
    const Vec x = w[j], scaled = x * inverse_pivots[j];
    const Vec wider = spread + x * scaled, inverse = 1 / wider, gain = scaled * inverse;
    inverse_pivots[j] *= spread * inverse, spread = wider;
    Vec* entries = &factor.triangle[j * stride_];
    for (size_t k = j + 1; k < size; ++k) {
      const Vec entry = entries[k], rest = w[k] - x * entry;
      w[k] = rest, entries[k] = entry + gain * rest;
    }
    y -= x * targets[j];
    targets[j] += gain * y;
  }
  factor.rss += targets[size] * targets[size] / inverse_pivots[size] + y * y / spread;
}

void Autoregression::choose(size_t p, Mask lanes) {
  const size_t size = constant_ + p;
  Vec* solution = scratch_.data();
  std::copy_n(factor_.targets.data(), size, solution);
  for (size_t k = size; k-- > 1;) {
    const Vec known = solution[k];
    for (size_t j = 0; j < k; ++j) solution[j] -= factor_.triangle[j * stride_ + k] * known;
  }
  for (size_t j = 0; j < stride_; ++j)
    chosen_[j] = lanes ? (j < size ? solution[j] : Vec{}) : chosen_[j];
  order_ = lanes ? splat(double(p)) : order_;
  sigma_ = lanes ? sqrt(max(factor_.rss, Vec{}) / double(n_ - p - size)) : sigma_;
}

void Autoregression::select(OrderRange orders) {
  stride_ = constant_ + orders.highest;
  scratch_.resize(stride_), chosen_.assign(stride_, Vec{});
  order_ = splat(-1);
  factorise(orders.highest, factor_);
  // Comparing exp(criterion / n) saves the logarithms.
  const double step = std::exp(-orders.penalty / double(n_));
  const Vec least = kCollinear * lagged_[0];
  Vec best = splat(HUGE_VAL);
  double weight = 1;
  for (size_t p = orders.highest;; --p, weight *= step) {
    Vec weakest = {};
    for (size_t j = constant_; j < constant_ + p; ++j)
      weakest = max(factor_.inverse_pivots[j], weakest);
    const Mask collinear = weakest * least >= 1;
    // Among orders that fit exactly, the floor lets the lowest win.
    const Vec variance = max(least / double(n_), factor_.rss / double(n_ - p));
    const Vec criterion = collinear ? splat(kNaN) : variance * weight;
    if (const Mask better = criterion <= best; any(better)) choose(p, better);
    best = min(criterion, best);
    if (p == orders.lowest) return;
    drop_last_lag(p, factor_);
    if (p > 64) poll_interrupt();
    if (!any(collinear)) continue;
    // The update of a collinear factorisation is unstable. The other lanes keep theirs.
    Factor fresh;
    factorise(p - 1, fresh);
    factor_.rss = collinear ? fresh.rss : factor_.rss;
    for (const auto part : {&Factor::triangle, &Factor::inverse_pivots, &Factor::targets}) {
      for (size_t k = 0; k < (fresh.*part).size(); ++k) {
        (factor_.*part)[k] = collinear ? (fresh.*part)[k] : (factor_.*part)[k];
      }
    }
  }
}

}  // namespace lmcore
