#include "fft/real_dft.hpp"

#include <numeric>

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

constexpr size_t kMostPositions = size_t{1} << 31;

template <size_t Parity>
struct EveryOther {
  static constexpr size_t from(size_t l) { return 2 * l + Parity; }
};

struct OneLater {
  static constexpr size_t from(size_t l) { return l + 1; }
};

struct Reversed {
  static constexpr size_t from(size_t l) { return kLanes - 1 - l; }
};

template <class Pick>
LMCORE_INLINE CVec shuffled(const CVec& a, const CVec& b) {
  return {shuffle<Pick>(a.re, b.re), shuffle<Pick>(a.im, b.im)};
}

// Twice the transform at j, from Z(j), Z(-j) and w^j.
template <class T>
LMCORE_INLINE CVec twice_unpacked(const CVec& plus, const CVec& minus, const Complex<T>& root) {
  const CVec even = {plus.re + minus.re, plus.im - minus.im};
  const CVec odd = {plus.im + minus.im, minus.re - plus.re};
  return even + odd * root;
}

// Elements k .. k + kLanes - 1 of the packed sequence.
LMCORE_INLINE CVec packed(const Centred& series, size_t k) {
  const bool whole = __builtin_expect(2 * (k + kLanes) <= series.size, 1);
  const Vec low = whole ? series.inside(2 * k) : series.at(2 * k);
  const Vec high = whole ? series.inside(2 * k + kLanes) : series.at(2 * k + kLanes);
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
      direct_(n % 2 == 0 && n / 2 <= kMostPositions && RowFft::supports(n / 2)),
      fft_(cached<RowFft>(direct_ ? n / 2 : RowFft::good_size(ceil_div(n, 2) + 2 * m), 0.0)),
      order_(ceil_div(m, kLanes)),
      roots_(order_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  direct_ ? plan_positions() : plan_chirp();
  for (size_t step = 0; step < order_.size(); ++step) {
    poll_interrupt_at(step);
    roots_[step] = unit_circle((lane_numbers() + double(order_[step] * kLanes + 1)) / double(n));
  }
}

void RowDft::plan_positions() {
  const size_t size = fft_->size();
  // Neighbouring frequencies lie far apart, and those that differ by a multiple of `period` lie
  // together. Beyond the cache, short runs of the first kind go with all their kin of the second.
  if (size > kLongestInLanes) {
    constexpr size_t run = 64;
    size_t period = 1;
    while (fft_->position(period) >= kLanes * kMaxLanes) ++period;
    const auto tile = [&](size_t k) { return k * kLanes % period / run; };
    std::stable_sort(order_.begin(), order_.end(),
                     [&](size_t a, size_t b) { return tile(a) < tile(b); });
  }
  positions_.reserve(order_.size() * kLanes);
  for (const size_t k : order_) {
    poll_interrupt_at(positions_.size());
    for (size_t l = 0; l < kLanes; ++l) {
      const size_t j = std::min(k * kLanes + l + 1, m_);
      positions_.push_back({std::uint32_t(fft_->pair_position(j % size)),
                            std::uint32_t(fft_->pair_position(size - j))});
    }
  }
}

// 2jk = j^2 + k^2 - (j - k)^2 turns Z into a convolution.
void RowDft::plan_chirp() {
  const size_t size = fft_->size();
  chirp_ = Buffer<CVec>(ceil_div(n_, 2 * kLanes) + 1);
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
  return fft_->bytes() + chirp_.bytes() + chirp_spectrum_.bytes() + roots_.bytes() +
         order_.size() * sizeof order_[0] + positions_.size() * sizeof positions_[0];
}

template <class Use>
LMCORE_INLINE void RowDft::for_each_vector(const Centred& centred, CVec* __restrict scratch,
                                           size_t vectors, Use use) const {
  const Centred series = centred;
  const size_t filled = ceil_div(n_, 2 * kLanes);
  // sides(k) gives Z(j) and Z(-j) for the frequencies of step k.
  const auto unpack = [&](auto sides) {
    for (size_t k = 0; k < roots_.size(); ++k) {
      poll_interrupt_at(k);
      if (order_[k] >= vectors) continue;
      const auto [plus, minus] = sides(k);
      use(order_[k], plus, minus, roots_[k]);
    }
  };
  if (direct_) {
    for (size_t k = 0; k < filled; ++k) scratch[k] = packed(series, k * kLanes);
    fft_->forward_in_pairs(scratch, m_);
    const auto pick = [&](size_t k, size_t side) {
      const auto [re, im] = load_pairs([&](size_t l) {
        return reinterpret_cast<double*>(scratch) + 2 * size_t{positions_[k * kLanes + l][side]};
      });
      return CVec{re, im};
    };
    return unpack([&](size_t k) { return std::pair{pick(k, 0), pick(k, 1)}; });
  }
  for (size_t k = 0; k < filled; ++k) scratch[k] = packed(series, k * kLanes) * chirp_[k];
  std::fill(scratch + filled, scratch + fft_->vectors(), CVec{});
  fft_->convolve(scratch, chirp_spectrum_.data());
  const CVec* last = scratch + fft_->size() / kLanes - 1;
  unpack([&](size_t k) {
    const CVec factor = shuffled<OneLater>(chirp_[k], chirp_[k + 1]);
    return std::pair{shuffled<OneLater>(scratch[k], scratch[k + 1]) * factor,
                     shuffled<Reversed>(*(last - k), *(last - k)) * factor};
  });
}

void RowDft::transform(const Centred& series, CVec* scratch, CVec* __restrict output) const {
  for_each_vector(series, scratch, order_.size(), [=](size_t k, CVec plus, CVec minus, CVec root) {
    output[k] = scaled(twice_unpacked(plus, minus, root), 0.5);
  });
}

void RowDft::power(const Centred& series, double factor, CVec* scratch,
                   double* __restrict output) const {
  const size_t m = m_, half = n_ / 2;
  const double quarter = factor / 4, unit = 1 / series.gain;
  const auto ordinates = [=](CVec twice) { return squared_modulus(twice) * quarter * unit * unit; };
  if (n_ % 2 || m != half || half < 4 * kLanes) {
    return for_each_vector(
        series, scratch, order_.size(), [=](size_t k, CVec plus, CVec minus, CVec root) {
          store_within(output, k * kLanes, m, ordinates(twice_unpacked(plus, minus, root)));
        });
  }
  // With the other sign of w^j, the same two values give frequency n / 2 - j. Where the two halves
  // meet, they overlap and agree to rounding.
  const size_t vectors = ceil_div(half / 2, kLanes);
  for_each_vector(series, scratch, vectors, [=](size_t k, CVec plus, CVec minus, CVec root) {
    const Vec mirrored = ordinates(twice_unpacked(plus, minus, CVec{-root.re, -root.im}));
    store(output + half - 1 - (k + 1) * kLanes, shuffle<Reversed>(mirrored, mirrored));
    store(output + k * kLanes, ordinates(twice_unpacked(plus, minus, root)));
  });
  // Z(0) is first in either layout, and its parts are the sums of the even and the odd
  // observations.
  const CVec& zero = scratch[0];
  const double alternating = zero.re[0] - (direct_ ? zero.re[1] : zero.im[0]);
  output[half - 1] = alternating * alternating * factor * unit * unit;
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
    const CVec twice = twice_unpacked(packed[step.plus], packed[step.minus], step.root);
    *output++ = squared_modulus(scaled(twice, gain));
  }
}

void LaneDft::transform(Vec* series, Vec gain, CVec* __restrict output) const {
  CVec* packed = reinterpret_cast<CVec*>(series);
  fft_.forward(packed);
  for (const Step& step : steps_) {
    *output++ = scaled(twice_unpacked(packed[step.plus], packed[step.minus], step.root), gain / 2);
  }
}

}  // namespace lmcore
