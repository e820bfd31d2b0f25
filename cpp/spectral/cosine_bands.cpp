// With the even observations in order and then the odd ones backwards, and V their transform, X_j
// is the real part of V_j exp(i pi j / 2n), and X_(n-j) its imaginary part.
#include "spectral/cosine_bands.hpp"

#include <numeric>

#include "runtime/cache.hpp"

namespace lmcore {
namespace {

template <class T>
void fold(const T* __restrict values, size_t n, T* __restrict folded) {
  for (size_t k = 0; k < n / 2; ++k)
    folded[k] = values[2 * k], folded[n - 1 - k] = values[2 * k + 1];
  if (n % 2) folded[n / 2] = values[n - 1];
}

}  // namespace

// sqrt(2 / n) exp(i pi j / 2n) for j = 1..m, kLanes to a vector.
struct CosineBands::Turns {
  Turns(size_t n, size_t m) : values(ceil_div(m, kLanes)) {
    for (size_t k = 0; k < values.size(); ++k) {
      const Vec j = lane_numbers() + double(k * kLanes + 1);
      values[k] = scaled(unit_circle(j / double(4 * n)), std::sqrt(2 / double(n)));
    }
  }
  size_t bytes() const { return values.bytes(); }
  Complex<double> at(size_t j) const {
    const CVec& group = values[(j - 1) / kLanes];
    return {group.re[(j - 1) % kLanes], group.im[(j - 1) % kLanes]};
  }

  Buffer<CVec> values;
};

CosineBands::CosineBands(size_t n, std::vector<size_t> edges, bool single)
    : n_(n),
      edges_(std::move(edges)),
      q_(edges_.back()),
      m_(std::min(q_, n / 2)),
      turns_(cached<Turns>(n, m_)),
      sums_(edges_.size() - 1),
      transform_(round_up(m_, kLanes)) {
  if (!single && n <= kLongestInLanes && LaneDft::supports(n)) {
    lanes_ = cached<LaneDft>(n, m_);
    folded_ = Buffer<Vec>(n);
  } else {
    row_ = cached<RowDft>(n, m_);
    scratch_ = Buffer<CVec>(row_->scratch_size());
    folded_row_ = Buffer<double>(n);
    squares_ = Buffer<double>(q_ + kLanes);
  }
}

const Vec* CosineBands::operator()(CentredBlock& block) {
  if (lanes_) {
    in_lanes(block);
  } else {
    std::fill_n(sums_.data(), sums_.size(), Vec{});
    for (size_t l = 0; l < kLanes; ++l) {
      if (block.series[l].size) along(block.series[l], l);
    }
  }
  return sums_.data();
}

void CosineBands::in_lanes(CentredBlock& block) {
  fold(block.lanes(), n_, folded_.data());
  lanes_->transform(folded_.data(), block.gain, transform_.data());
  for (size_t band = 0; band < sums_.size(); ++band) {
    Vec sum = {};
    for (size_t j = edges_[band] + 1; j <= edges_[band + 1]; ++j) {
      const size_t frequency = std::min(j, n_ - j);
      const CVec turned = transform_[frequency - 1] * turns_->at(frequency);
      const Vec value = j <= m_ ? turned.re : turned.im;
      sum += value * value;
    }
    sums_[band] = sum;
  }
}

void CosineBands::transforms_of(const Centred& series, double* output) {
  fold(series.values, n_, folded_row_.data());
  Centred folded = series;
  folded.values = folded_row_.data();
  row_->transform(folded, scratch_.data(), transform_.data());
  for (size_t k = 0; k < turns_->values.size(); ++k) {
    transform_[k] = transform_[k] * turns_->values[k];
    store(output + k * kLanes, transform_[k].re);
  }
  for (size_t j = m_ + 1; j <= q_; ++j) {
    output[j - 1] = transform_[(n_ - j - 1) / kLanes].im[(n_ - j - 1) % kLanes];
  }
}

void CosineBands::along(const Centred& series, size_t lane) {
  transforms_of(series, squares_.data());
  for (size_t j = 0; j < q_; ++j) squares_[j] *= squares_[j];
  for (size_t band = 0; band < sums_.size(); ++band) {
    sums_[band][lane] = std::accumulate(&squares_[edges_[band]], &squares_[edges_[band + 1]], 0.0);
  }
}

}  // namespace lmcore
