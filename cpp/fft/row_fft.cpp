#include "fft/row_fft.hpp"

#include "fft/butterfly.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {

size_t RowFft::good_size(size_t minimum) {
  size_t best = std::numeric_limits<size_t>::max();
  for (const size_t odd : {1, 3, 5, 9, 15, 25}) {
    size_t size = odd * 2 * kMaxLanes;
    while (size < minimum) size *= 2;
    best = std::min(best, size);
  }
  return best;
}

RowFft::RowFft(size_t size, double shift)
    : lanes_(size / kLanes, shift), twiddles_(vectors() / kLanes * (kLanes - 1)) {
  std::vector<size_t> residues = lanes_.frequencies();
  residues.resize(vectors());
  for (size_t group = 0; group < vectors() / kLanes; ++group) {
    poll_interrupt_at(group);
    Vec residue = {};
    for (size_t l = 0; l < kLanes; ++l) residue[l] = double(residues[group * kLanes + l]);
    for (size_t q = 1; q < kLanes; ++q) {
      twiddles_[group * (kLanes - 1) + q - 1] =
          unit_circle((residue + shift) * double(q) / double(size));
    }
  }
}

size_t RowFft::position(size_t frequency) const {
  const size_t vector = lanes_.position(frequency % lanes_.size());
  const size_t lane = vector % kLanes;
  return (vector - lane + frequency / lanes_.size()) * kLanes + lane;
}

size_t RowFft::pair_position(size_t frequency) const {
  const size_t element = position(frequency), lane = element % kLanes;
  return element - lane + paired_position(lane) / 2;
}

template <bool Forward, bool Inverse, bool InPairs, bool OnlyEnds>
void RowFft::last_step(CVec* __restrict data, const CVec* __restrict spectrum) const {
  if (Forward) std::fill(data + lanes_.size(), data + vectors(), CVec{});
  const CVec* __restrict twiddles = twiddles_.data();
  for (size_t first = 0, end = vectors(); first < end; first += kLanes, twiddles += kLanes - 1) {
    CVec* group = data + first;
    const auto real = [&](size_t l) { return reinterpret_cast<double*>(&group[l].re); };
    const auto imaginary = [&](size_t l) { return reinterpret_cast<double*>(&group[l].im); };
    Vec re[kLanes], im[kLanes];
    CVec x[kLanes];
    if constexpr (Forward) {
      load_transposed(real, re);
      load_transposed(imaginary, im);
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) x[k] = {re[k], im[k]};
      split<kLanes>(x, twiddles);
    } else {
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) x[k] = {group[k].re, group[k].im};
    }
    if constexpr (Forward && Inverse) {
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) x[k] = x[k] * spectrum[first + k];
    }
    if constexpr (Inverse) {
      merge<kLanes>(x, twiddles);
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) re[k] = x[k].re, im[k] = x[k].im;
      store_transposed(real, re);
      store_transposed(imaginary, im);
    } else {
      LMCORE_UNROLL for (size_t k = 0; k < kLanes; ++k) {
        if (OnlyEnds && k > 0 && k < kLanes - 1) continue;
        if constexpr (InPairs) pair_up(x[k].re, x[k].im);
        group[k].re = x[k].re, group[k].im = x[k].im;
      }
    }
  }
}

void RowFft::forward(CVec* data) const {
  lanes_.forward(data);
  last_step<true, false>(data, nullptr);
}

void RowFft::forward_in_pairs(CVec* data, size_t reach) const {
  lanes_.forward(data);
  reach < lanes_.size() ? last_step<true, false, true, true>(data, nullptr)
                        : last_step<true, false, true>(data, nullptr);
}

void RowFft::inverse(CVec* data) const {
  last_step<false, true>(data, nullptr);
  lanes_.inverse(data);
}

void RowFft::convolve(CVec* data, const CVec* spectrum) const {
  lanes_.forward(data);
  last_step<true, true>(data, spectrum);
  lanes_.inverse(data);
}

}  // namespace lmcore
