// The Whittle estimator of ARFI(p, d), as in Hassler and Pohle (2022), section 3.
#pragma once

#include "estimators/estimator.hpp"
#include "runtime/order_range.hpp"

namespace lmcore {

// `margin` is that of minimise_from_grid, for n times the objective. The details are the order
// chosen and then the coefficients, with zeros up to the highest order.
Method parametric_whittle_method(size_t n, Interval bounds, OrderRange orders, double margin);

}  // namespace lmcore
