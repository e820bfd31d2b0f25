#include "real_dft.hpp"

#include "cache.hpp"
#include "parallel.hpp"
#include "shuffle.hpp"

namespace lmcore {
namespace {

template <size_t Parity>
struct EveryOther {
  static constexpr size_t from(size_t l) { return 2 * l + Parity; }
};

// Elements k .. k + kLanes - 1 of the packed sequence.
LMCORE_INLINE CVec packed(const Centred& series, size_t k) {
  const Vec low = series.at(2 * k), high = series.at(2 * k + kLanes);
  return {shuffle<EveryOther<0>>(low, high), shuffle<EveryOther<1>>(low, high)};
}

// w^(k^2) for lanes k = first, first + 1, ..., with the exponent reduced in integers.
CVec chirp(std::int64_t first, size_t n) {
  Vec exponent = {};
  for (size_t l = 0; l < kLanes; ++l) {
    const std::uint64_t k = std::abs(first + std::int64_t(l));
    exponent[l] = double(k * k % n);
  }
  return unit_circle(exponent / double(n));
}

}  // namespace

RowDft::RowDft(size_t n, size_t m)
    : n_(n),
      m_(m),
      direct_(n % 2 == 0 && RowFft::supports(n / 2)),
      fft_(cached<RowFft>(direct_ ? n / 2 : RowFft::good_size(ceil_div(n, 2) + 2 * m), 0.0)),
      positions_(round_up(m, kLanes)),
      coefficients_(2 * ceil_div(m, kLanes)) {
  if (!direct_) plan_chirp();
  const size_t size = fft_->size();
  for (size_t j = 1; j <= m; ++j) {
    poll_interrupt_at(j);
    positions_[j - 1] = {j % size, size - j};
    for (size_t& position : positions_[j - 1]) {
      if (direct_) position = fft_->position(position);
      position += position / kLanes * kLanes;
    }
  }
  for (size_t k = 0; k * kLanes < m; ++k) {
    poll_interrupt_at(k);
    const size_t j = k * kLanes + 1;
    const CVec root = unit_circle((lane_numbers() + double(j)) / double(n));
    const CVec half = scaled(direct_ ? CVec{splat(1), Vec{}} : chirp(j, n), 0.5);
    coefficients_[2 * k] = CVec{1 + root.im, -root.re} * half;
    coefficients_[2 * k + 1] = times_conjugate(CVec{1 - root.im, root.re}, half);
  }
}

// 2jk = j^2 + k^2 - (j - k)^2 turns Z into a convolution.
void RowDft::plan_chirp() {
  const size_t size = fft_->size();
  chirp_ = Buffer<CVec>(ceil_div(n_, 2 * kLanes));
  for (size_t k = 0; k < chirp_.size(); ++k) {
    poll_interrupt_at(k);
    chirp_[k] = chirp(k * kLanes, n_);
  }
  chirp_spectrum_ = Buffer<CVec>(fft_->vectors());
  for (size_t k = 0; k < size / kLanes; ++k) {
    poll_interrupt_at(k);
    // Lags 0..m come first; the rest wrap around from below zero.
    const std::int64_t lag = k * kLanes;
    CVec value = chirp(lag - std::int64_t(size), n_);
    if (size_t(lag) <= m_) {
      const CVec ahead = chirp(lag, n_);
      const Mask is_ahead = lane_numbers() + double(lag) <= double(m_);
      value = {is_ahead ? ahead.re : value.re, is_ahead ? ahead.im : value.im};
    }
    chirp_spectrum_[k] = {value.re / double(size), -value.im / double(size)};
  }
  fft_->forward(chirp_spectrum_.data());
}

size_t RowDft::bytes() const {
  return fft_->bytes() + chirp_.bytes() + chirp_spectrum_.bytes() + coefficients_.bytes() +
         positions_.size() * sizeof positions_[0];
}

void RowDft::transform(const Centred& centred, CVec* __restrict scratch,
                       CVec* __restrict output) const {
  const Centred series = centred;
  const size_t filled = ceil_div(n_, 2 * kLanes);
  if (direct_) {
    for (size_t k = 0; k < filled; ++k) scratch[k] = packed(series, k * kLanes);
    fft_->forward(scratch);
  } else {
    for (size_t k = 0; k < filled; ++k) scratch[k] = packed(series, k * kLanes) * chirp_[k];
    std::fill(scratch + filled, scratch + fft_->vectors(), CVec{});
    fft_->convolve(scratch, chirp_spectrum_.data());
  }
  const double* parts = reinterpret_cast<const double*>(scratch);
  for (size_t k = 0; k * kLanes < m_; ++k) {
    poll_interrupt_at(k);
    const auto* position = &positions_[k * kLanes];
    const auto pick = [&](size_t side, size_t offset) {
      return from_lanes([&](size_t l) { return parts[position[l][side] + offset]; });
    };
    output[k] = CVec{pick(0, 0), pick(0, kLanes)} * coefficients_[2 * k] +
                times_conjugate(coefficients_[2 * k + 1], CVec{pick(1, 0), pick(1, kLanes)});
  }
}

LaneDft::LaneDft(size_t n, size_t m) : fft_(n / 2, 0), steps_(m) {
  for (size_t j = 1; j <= m; ++j) {
    steps_[j - 1] = {std::uint32_t(fft_.position(j % (n / 2))),
                     std::uint32_t(fft_.position(n / 2 - j)), unit_circle(double(j) / double(n))};
  }
}

void LaneDft::power(CentredBlock& block, double factor, Vec* __restrict output) const {
  // Consecutive observations are the real and imaginary parts of the packed sequence. The block's
  // offset belongs to frequency zero, and can stay.
  CVec* packed = reinterpret_cast<CVec*>(block.lanes());
  fft_.forward(packed);
  const Vec gain = block.gain * std::sqrt(factor / 4);
  for (const Step& step : steps_) {
    const CVec &plus = packed[step.plus], &minus = packed[step.minus];
    const CVec even = {plus.re + minus.re, plus.im - minus.im};
    const CVec odd = {plus.im + minus.im, minus.re - plus.re};
    *output++ = squared_modulus(scaled(even + odd * step.root, gain));
  }
}

}  // namespace lmcore
