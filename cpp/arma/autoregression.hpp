// Autoregressions by least squares, each order on its own sample t = p + 1 .. n.
#pragma once

#include "arma/ar_model.hpp"
#include "runtime/order_range.hpp"

namespace lmcore {

// Below this share of its sum of squares, what is left of a regressor is rounding error.
inline constexpr double kCollinear = 1e-12;

class Autoregression {
 public:
  // Minimises n log(RSS / (n - p)) + penalty p over the orders that are not collinear. Where all
  // are, the order is -1. The windows are longer than twice the highest order, plus one.
  template <class T>
  void fit(Windows<T>& windows, size_t n, bool intercept, OrderRange orders, ArModel<T>& model) {
    const T* u = windows.values.data();
    const auto widened = [](T value) { return value - Vec{}; };
    lagged_.resize(orders.highest + 1), head_.resize(orders.highest), tail_.resize(orders.highest);
    windows.lagged_products(orders.highest, lagged_.data());
    for (size_t t = 0; t < orders.highest; ++t)
      head_[t] = widened(u[t]), tail_[t] = widened(u[n - 1 - t]);
    n_ = n, constant_ = intercept;
    select(orders);
    const auto narrowed = [](Vec value) {
      return gather<T>(kLanes, [&](size_t l) { return value[l]; });
    };
    model.intercept = narrowed(intercept ? chosen_[0] : Vec{});
    model.sigma = narrowed(sigma_), model.order = narrowed(order_);
    model.ar.resize(size_t(std::max(max_lane(order_), 0.0)));
    for (size_t k = 0; k < model.ar.size(); ++k) model.ar[k] = narrowed(chosen_[constant_ + k]);
  }

 private:
  // X'X = U' D U with U unit upper triangular, for the constant, if there is one, and lags 1..p.
  struct Factor {
    std::vector<Vec> triangle, inverse_pivots;
    std::vector<Vec> targets;  // the column that y would add to U
    Vec rss;
  };

  void select(OrderRange orders);
  void factorise(size_t p, Factor& factor) const;
  void drop_last_lag(size_t p, Factor& factor);
  void choose(size_t p, Mask lanes);

  size_t n_ = 0, constant_ = 0, stride_ = 0;
  // The first values, and the last ones from the newest back. With an intercept all sum to zero.
  std::vector<Vec> lagged_, head_, tail_;
  Factor factor_;
  std::vector<Vec> scratch_, chosen_;
  Vec order_ = {}, sigma_ = {};
};

}  // namespace lmcore
