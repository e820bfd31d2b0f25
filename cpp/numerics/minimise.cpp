#include "numerics/minimise.hpp"

#include <algorithm>

#include "numerics/cholesky.hpp"
#include "runtime/parallel.hpp"
#include "simd/simd.hpp"

namespace lmcore {
namespace {

// A full Newton step below both of these leaves an error of the order of its square.
constexpr double kLastGain = 1e-10, kLastLength = 1e-5;
// Smaller gains are lost in rounding error. Such a stop counts as convergence if the slope is
// flat, or if a full Newton step would gain next to nothing.
constexpr double kLeastGain = 1e-13, kFlatSlope = 1e-5, kNegligibleGain = 1e-8;

struct Point {
  explicit Point(size_t size) : x(size), gradient(size), hessian(size * size) {}

  void evaluate(const Objective& objective) {
    poll_interrupt();
    value = objective(x.data(), gradient.data(), hessian.data());
    double check = value * 0;
    for (const double entry : gradient) check += entry * 0;
    for (const double entry : hessian) check += entry * 0;
    if (check != 0) value = HUGE_VAL;
  }

  std::vector<double> x, gradient, hessian;
  double value = HUGE_VAL;
};

// A step that lowers the quadratic model around a point, within the box and about the radius.
class NewtonStep {
 public:
  explicit NewtonStep(const std::vector<Interval>& box)
      : box_(box), size_(box.size()), step_(size_), solution_(size_), scratch_(size_) {}

  // Writes the end of the step.
  void propose(const Point& from, double radius, std::vector<double>& to) {
    from_ = &from;
    to = from.x;
    std::fill(step_.begin(), step_.end(), 0);
    free_.clear();
    slope = 0;
    for (size_t i = 0; i < size_; ++i) {
      const double g = from.gradient[i], x = from.x[i];
      if ((x == box_[i].lower && g >= 0) || (x == box_[i].upper && g <= 0)) continue;
      free_.push_back(i);
      slope = std::max(slope, std::abs(g));
    }
    choose_damping(radius);
    walk_to_solution(radius, to);

    gain = length = 0;
    for (size_t i = 0; i < size_; ++i) {
      double bend = 0;
      for (size_t k = 0; k < size_; ++k) bend += curvature(i, k) * step_[k];
      gain -= step_[i] * (from.gradient[i] + bend / 2);
      length += step_[i] * step_[i];
    }
    length = std::sqrt(length);
  }

  double gain, length;
  double slope;    // the steepest among the variables that are free to descend
  double damping;  // what was added to the diagonal of the Hessian

 private:
  double curvature(size_t i, size_t k) const { return from_->hessian[i * size_ + k]; }

  // From the step so far to the minimum of the damped model over the free variables.
  bool solve() {
    const bool definite = cholesky_.factor(free_.size(), [&](size_t i, size_t k) {
      return curvature(free_[i], free_[k]) + (i == k ? damping : 0);
    });
    if (!definite) return false;
    for (size_t f = 0; f < free_.size(); ++f) {
      const size_t i = free_[f];
      solution_[f] = -from_->gradient[i] - damping * step_[i];
      for (size_t k = 0; k < size_; ++k) solution_[f] -= curvature(i, k) * step_[k];
    }
    cholesky_.solve(solution_.data());
    return true;
  }

  // The iteration of More and Sorensen, within a bracket.
  void choose_damping(double radius) {
    double low = 0, high = 0;
    for (const size_t i : free_) {
      double row = 0;
      for (const size_t k : free_) row += std::abs(curvature(i, k));
      high = std::max(high, row);
    }
    high = 1.01 * high + slope * std::sqrt(double(size_)) / radius + 1e-300;
    damping = 0;
    for (int attempt = 0; attempt < 30 && low < 0.99 * high; ++attempt) {
      double next = 0;
      if (solve()) {
        double squares = 0;
        for (size_t f = 0; f < free_.size(); ++f) squares += solution_[f] * solution_[f];
        const double ratio = std::sqrt(squares) / radius;
        if (ratio < 1.2 && (damping == 0 || ratio > 0.8)) return;
        (ratio < 1 ? high : low) = damping;
        scratch_ = solution_;
        next = damping + (ratio - 1) * squares / cholesky_.forward(scratch_.data());
      } else {
        low = damping;
      }
      damping = low < next && next < high ? next : std::max(std::sqrt(low * high), 1e-3 * high);
    }
    damping = high;
    if (!solve()) free_.clear();
  }

  // A variable that meets its bound on the way stays there, and the others aim anew.
  void walk_to_solution(double radius, std::vector<double>& to) {
    for (bool moved = false; !free_.empty();) {
      double share = 1;
      size_t blocked = size_;
      const auto bound_ahead = [&](size_t f) {
        return solution_[f] < 0 ? box_[free_[f]].lower : box_[free_[f]].upper;
      };
      for (size_t f = 0; f < free_.size(); ++f) {
        const double room = std::abs(bound_ahead(f) - to[free_[f]]);
        if (room < share * std::abs(solution_[f])) {
          share = room / std::abs(solution_[f]), blocked = f;
        }
      }
      for (size_t f = 0; f < free_.size(); ++f) {
        const size_t i = free_[f];
        to[i] = std::clamp(to[i] + share * solution_[f], box_[i].lower, box_[i].upper);
        if (f == blocked) to[i] = bound_ahead(f);
        step_[i] = to[i] - from_->x[i];
      }
      if (blocked == size_) return;
      free_.erase(free_.begin() + blocked);
      moved |= share > 0;
      if (!moved) choose_damping(radius);
      if (moved && !solve()) return;
    }
  }

  const std::vector<Interval>& box_;
  const size_t size_;
  const Point* from_ = nullptr;
  std::vector<size_t> free_;
  std::vector<double> step_, solution_, scratch_;
  Cholesky cholesky_;
};

}  // namespace

Minimum minimise(const Objective& objective, const std::vector<Interval>& box,
                 std::vector<double> start, double radius, size_t most_iterations) {
  Point point(box.size()), trial(box.size());
  for (size_t i = 0; i < box.size(); ++i) {
    point.x[i] = std::clamp(start[i], box[i].lower, box[i].upper);
  }
  point.evaluate(objective);
  NewtonStep step(box);
  double full_gain = HUGE_VAL;
  for (size_t iteration = 0; iteration < most_iterations && point.value < HUGE_VAL; ++iteration) {
    step.propose(point, radius, trial.x);
    if (step.damping == 0) {
      full_gain = step.gain;
      if (step.gain < kLastGain && step.length < kLastLength) {
        return {std::move(trial.x), point.value - step.gain, true};
      }
    }
    if (!(step.gain > kLeastGain)) {
      const bool converged = step.slope < kFlatSlope || full_gain < kNegligibleGain;
      return {std::move(point.x), point.value, converged};
    }
    trial.evaluate(objective);
    const double agreement = (point.value - trial.value) / step.gain;
    if (agreement < 0.25) radius = std::min(radius, step.length) / 3;
    if (agreement > 0.75) radius = std::max(radius, 2 * step.length);
    if (agreement > 0) std::swap(point, trial), full_gain = HUGE_VAL;
  }
  return {std::move(point.x), point.value, false};
}

std::vector<double> grid_over(Interval range, double spacing) {
  std::vector<double> grid = {range.lower};
  for (double k = std::floor(range.lower / spacing) + 1; k * spacing < range.upper; ++k) {
    if (k * spacing > range.lower) grid.push_back(k * spacing);
  }
  if (range.upper > range.lower) grid.push_back(range.upper);
  return grid;
}

Minimum minimise_from_grid(const Objective& objective, Interval bounds,
                           const std::vector<double>& grid, const double* values, double margin) {
  Minimum best{{grid.back()}, HUGE_VAL, false};
  for (size_t k = grid.size(); k-- > 0;) {
    if (k > 0 && !(values[k] < values[k - 1])) continue;
    if (k + 1 < grid.size() && !(values[k] <= values[k + 1])) continue;
    Minimum found = minimise(objective, {bounds}, {grid[k]}, 0.06);
    if (found.value < best.value - margin) best = std::move(found);
  }
  return best;
}

}  // namespace lmcore
