// Newton's method in a box, with a trust region, for smooth functions of a few variables.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace lmcore {

// Returns the value at x, or infinity where there is none. Unless `gradient` is null, it also
// writes the gradient and the whole Hessian.
using Objective = std::function<double(const double* x, double* gradient, double* hessian)>;

struct Interval {
  double lower, upper;

  bool ends_at(double x) const { return x == lower || x == upper; }
};

struct Minimum {
  std::vector<double> x;
  double value;
  bool converged;
};

inline constexpr std::size_t kMostIterations = 500;

// Descends from `start`, moved into the box, with a first step no longer than `radius`. Variables
// should be scaled so that a step of one is large. An interval of one point fixes its variable.
Minimum minimise(const Objective& objective, const std::vector<Interval>& box,
                 std::vector<double> start, double radius,
                 std::size_t most_iterations = kMostIterations);

// Both ends, and the multiples of `spacing` between them.
std::vector<double> grid_over(Interval range, double spacing);

// For one variable: descends from each local minimum of the values on the grid. A minimum replaces
// one to its right only if it is lower by more than `margin`.
Minimum minimise_from_grid(const Objective& objective, Interval bounds,
                           const std::vector<double>& grid, const double* values, double margin);

}  // namespace lmcore
