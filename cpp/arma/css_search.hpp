// The local minima of the conditional sum of squares of one series.
#pragma once

#include "arma/arfima_model.hpp"
#include "arma/css_starts.hpp"
#include "numerics/minimise.hpp"

namespace lmcore {

class CssSearch {
 public:
  // `centre` is a whole d near those that will be searched.
  CssSearch(size_t n, int centre, OrderRange p, OrderRange q, size_t most_iterations);

  // Write the n observations here, and then call load(). Bounds of one point fix d.
  double* series() { return family_.series(); }
  void load(Interval bounds);

  // Calls visit(the modes) for each pair of orders, q running fastest. Their log-likelihoods lack a
  // constant, and they may repeat each other.
  void for_each_order(const std::function<void(size_t p, size_t q, std::vector<Mode>&)>& visit);

  double objective(size_t p, size_t q, const double* parameters, double* gradient);

  struct Description {
    double variance;
    std::vector<double> covariance, robust;  // with an infinite diagonal if not identified
  };
  // `residuals` may be null.
  Description describe(const ArfimaModel& model, double* residuals);

 private:
  std::vector<Minimum> descend(size_t p, size_t q, const Minimum& shorter);

  size_t n_;
  OrderRange p_, q_;
  size_t most_iterations_;
  FractionalFamily family_;
  CssStarts starts_;
  Interval bounds_{};
  Cholesky cholesky_;
};

}  // namespace lmcore
