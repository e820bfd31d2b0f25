#include "arma/arfima_model.hpp"

#include <complex>

#include "estimators/estimator.hpp"

namespace lmcore {
namespace {

using Root = std::complex<double>;

// The roots of z^p + sign (c[0] z^(p - 1) + ...), by the iteration of Durand and Kerner.
std::vector<Root> inverse_roots(const std::vector<double>& c, double sign) {
  if (c.size() == 1) return {-sign * c[0]};
  std::vector<Root> roots;
  for (size_t k = 0; k < c.size(); ++k) {
    roots.push_back(std::polar(0.9, 0.4 + 2 * kPi * double(k) / double(c.size())));
  }
  double largest = 1;
  for (int pass = 0; pass < 300 && largest > 1e-18; ++pass) {
    largest = 0;
    for (Root& z : roots) {
      Root value = 1, product = 1;
      for (const double coefficient : c) value = value * z + sign * coefficient;
      for (const Root& other : roots) product *= &other == &z ? 1 : z - other;
      const Root step = value * std::conj(product) / std::max(std::norm(product), 1e-300);
      z -= step, largest = std::max(largest, std::norm(step));
    }
  }
  return roots;
}

bool is_same_mode(const ArfimaModel& a, const ArfimaModel& b) {
  const auto near = [](double x, double y) { return std::abs(x - y) < 0.01; };
  return near(a.d, b.d) && std::equal(a.ar.begin(), a.ar.end(), b.ar.begin(), near) &&
         std::equal(a.ma.begin(), a.ma.end(), b.ma.begin(), near);
}

}  // namespace

double ArfimaModel::ar_radius() const {
  double radius = 0;
  for (const Root root : inverse_roots(ar, -1)) radius = std::max(radius, std::abs(root));
  return radius;
}

double ArfimaModel::nearness_to_unit_root() const {
  double largest = -HUGE_VAL;
  for (const auto& roots : {inverse_roots(ar, -1), inverse_roots(ma, 1)}) {
    for (const Root root : roots) largest = std::max(largest, root.real());
  }
  return largest;
}

void order_modes(std::vector<Mode>& modes, double margin) {
  std::vector<Mode> found = std::exchange(modes, {});
  std::stable_sort(found.begin(), found.end(),
                   [](const Mode& a, const Mode& b) { return a.loglike > b.loglike; });
  for (Mode& mode : found) {
    const auto same = [&](const Mode& other) { return is_same_mode(mode.model, other.model); };
    if (std::none_of(modes.begin(), modes.end(), same)) modes.push_back(std::move(mode));
  }
  if (modes.size() < 2) return;
  auto chosen = modes.begin();
  for (auto mode = chosen + 1; mode != modes.end() && mode->loglike > modes[0].loglike - margin;
       ++mode) {
    if (mode->model.nearness_to_unit_root() < chosen->model.nearness_to_unit_root()) chosen = mode;
  }
  std::rotate(modes.begin(), chosen, chosen + 1);
}

double rival_memory(const std::vector<Mode>& modes) {
  const bool tied = modes.size() > 1 && modes[1].loglike > modes[0].loglike - kNearTie;
  return tied ? modes[1].model.d : kNaN;
}

void ArfimaLayout::write_modes(const std::vector<Mode>& found, double* details) const {
  const auto write = [&](const ArfimaModel& model, double* values) {
    std::copy(model.ar.begin(), model.ar.end(), values);
    std::copy(model.ma.begin(), model.ma.end(), values + highest_p);
  };
  std::fill_n(details, residuals, 0);
  details[0] = double(found[0].model.ar.size()), details[1] = double(found[0].model.ma.size());
  write(found[0].model, details + coefficients);
  for (size_t k = 0; k < kMostModes; ++k) {
    double* row = details + modes + k * (full + 1);
    if (k < found.size()) {
      row[0] = found[k].loglike - found[0].loglike, row[1] = found[k].model.d;
      write(found[k].model, row + 2);
    } else {
      std::fill_n(row, full + 1, kNaN);
    }
  }
}

void ArfimaLayout::write_matrix(const std::vector<double>& matrix, const ArfimaModel& model,
                                double* target) const {
  const size_t p = model.ar.size(), size = 1 + p + model.ma.size();
  for (size_t i = 0; i < size; ++i) {
    for (size_t k = 0; k < size; ++k)
      target[place(i, p) * full + place(k, p)] = matrix[i * size + k];
  }
}

ArfimaModel ArfimaLayout::read_model(double d, const double* details) const {
  const double *ar = details + coefficients, *ma = ar + highest_p;
  return {d, {ar, ar + size_t(details[0])}, {ma, ma + size_t(details[1])}};
}

}  // namespace lmcore
