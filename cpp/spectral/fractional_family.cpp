#include "spectral/fractional_family.hpp"

#include "runtime/parallel.hpp"
#include "simd/jet.hpp"

namespace lmcore {

// The gain of the filter is exp(fraction * s), where s runs from about -log n to log 2. What is
// interpolated is the series times exp(-fraction * middle), which halves the range of s.
struct FractionalFamily::Plan {
  explicit Plan(size_t n) : middle(-std::log(double(n) / 2) / 2) {
    // Chebyshev coefficient k is about (radius / 4)^k / k!, and the least gain exp(-radius / 2).
    const double radius = std::log(2 * double(n)) / 2 + 0.25;
    size_t count = 0;
    for (double error = 2 * std::exp(radius / 2); error > 1e-10 || count % 2 == 0;) {
      error *= radius / 4 / double(++count);
    }
    const size_t last = count - 1;
    for (size_t k = 0; k < count; ++k) {
      nodes.push_back(sincos_pi(splat(double(k) / double(last) - 0.5)).sin[0] / 2);
    }
    nodes[0] = -0.5, nodes[last] = 0.5;
    if (n > kLongestTabulated) return;
    fft = right_angle_fft(2 * n);
    for (size_t k = 0; k < count; ++k) {
      double product = std::exp(middle * nodes[k]);
      for (size_t i = 0; i < count; ++i) product *= i == k ? 1 : nodes[k] - nodes[i];
      factors.push_back(1 / product);
      spectra.emplace_back(k == last || k == last / 2 ? 0 : fft->vectors());
      if (spectra[k].size()) {
        filter_spectrum(*fft, n, nodes[k], Buffer<double>(n).data(), spectra[k].data());
      }
    }
  }
  size_t bytes() const { return spectra.empty() ? 0 : nodes.size() * spectra[0].bytes(); }

  std::shared_ptr<const RowFft> fft;
  double middle;
  std::vector<double> nodes, factors;
  std::vector<Buffer<CVec>> spectra;
};

FractionalFamily::FractionalFamily(size_t n, int centre)
    : length(round_up(n, kGroup * kLanes)),
      n_(n),
      // An odd number of cache lines apart, the nodes' series fall in different sets of the cache.
      stride_((length / 8 | 1) * 8),
      centre_(centre),
      shifted_order_(centre),
      filter_(n, false),
      series_(n),
      single_(length) {
  if (n > kLongestTabulated) recursions_.emplace(n);
}

const std::vector<double>& FractionalFamily::nodes() const { return plan_->nodes; }

void FractionalFamily::tabulate() {
  if (!plan_) plan_ = cached<Plan>(n_);
  shifted_order_ = centre_, fixed_ = false;
  const size_t last = plan_->nodes.size() - 1, padding = length - n_;
  if (recursions_) {
    std::fill_n(central_.at_least(stride_), padding, 0);
    return whole_difference(series_.data(), n_, centre_, central_.data() + padding);
  }
  const RowFft& fft = *plan_->fft;
  double* rows = central_.at_least((last + 1) * stride_);
  const auto node = [&](size_t k) { return rows + k * stride_ + padding; };
  whole_difference(series_.data(), n_, centre_, node(last / 2));
  CVec *spectrum = spectrum_.at_least(fft.vectors()), *product = product_.at_least(fft.vectors());
  fold(fft, {node(last / 2), n_}, spectrum);
  fft.forward(spectrum);
  for (size_t k = 0; k <= last; ++k) {
    std::fill_n(node(k) - padding, padding, 0);
    const Buffer<CVec>& filter = plan_->spectra[k];
    if (!filter.size()) continue;
    for (size_t v = 0; v < fft.vectors(); ++v) product[v] = spectrum[v] * filter[v];
    fft.inverse(product);
    unfold(fft, product, 1, n_, node(k));
  }
  whole_difference(node(0), n_, 1, node(last));
}

void FractionalFamily::fix(double d) {
  std::fill_n(single_.data(), length - n_, 0);
  filter_(series_.data(), d, single_.data() + length - n_);
  selected_ = single_.data(), weights_ = {{1, 0, 0}}, fixed_ = true;
}

const double* FractionalFamily::nodes_of_order(int order) {
  if (order == centre_) return central_.data();
  if (order != shifted_order_) {
    double* rows = shifted_.at_least(central_.size());
    shifted_order_ = centre_;
    for (size_t start = 0; start < central_.size(); start += stride_) {
      whole_difference(&central_[start], length, order - centre_, rows + start);
    }
    shifted_order_ = order;
  }
  return shifted_.data();
}

void FractionalFamily::select(double d) {
  if (fixed_) return;
  // Ties go towards the centre, so that the ends of a search need no further order.
  const int order =
      centre_ + int(std::copysign(std::ceil(std::abs(d - centre_) - 0.5), d - centre_));
  const double fraction = d - order;
  selected_ = nodes_of_order(order);
  if (recursions_) return recursions_->select(fraction);
  const std::vector<double>& nodes = plan_->nodes;
  weights_.resize(nodes.size());
  // Lagrange's polynomials, as the product over the nodes before times that over those after.
  const double middle = plan_->middle, scale = std::exp(middle * fraction);
  Jet before = {scale, middle * scale, middle * middle * scale}, after = {1};
  for (size_t k = 0; k < weights_.size(); ++k) {
    weights_[k] = {before.value, before.slope, before.curvature};
    before = before * Jet{fraction - nodes[k], 1};
  }
  for (size_t k = weights_.size(); k-- > 0;) {
    const auto [value, slope, curvature] = weights_[k];
    const Jet weight = Jet{value, slope, curvature} * after * Jet{plan_->factors[k]};
    weights_[k] = {weight.value, weight.slope, weight.curvature};
    after = after * Jet{fraction - nodes[k], 1};
  }
}

const double* FractionalFamily::at(double d) {
  if (fixed_) return single_.data();
  select(d);
  for (size_t k = 0; k < weights_.size(); ++k) {
    const double offset = d - plan_->nodes[k];
    const int order = selected_ == central_.data() ? centre_ : shifted_order_;
    if (std::abs(offset - order) < 1e-14) return selected_ + k * stride_;
  }
  read<1>(0, length, {single_.data()});
  return single_.data();
}

}  // namespace lmcore
