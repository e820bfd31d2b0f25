// Values with the same sign and exponent are integers in one unit, and so are their powers.
#include "numerics/power_sums.hpp"

#include "simd/simd.hpp"

namespace lmcore {
namespace {

using Limb = std::uint64_t;
using TwoLimbs = unsigned __int128;

constexpr int kLimbBits = 53;
// So many products of two limbs have a sum that fits in 128 bits.
constexpr size_t kChunk = size_t{1} << 20;

struct Binade {
  Binade(unsigned sign_and_exponent, const Limb* first, const Limb* end)
      : sign_and_exponent(sign_and_exponent) {
    const auto square = [](Limb mantissa) {
      const TwoLimbs product = TwoLimbs(mantissa) * mantissa;
      return std::pair{Limb(product) % (Limb{1} << kLimbBits), Limb(product >> kLimbBits)};
    };
    // Two loops, so that the sums of each stay in registers.
    TwoLimbs ones = 0, squares = 0, cubes[2] = {}, fourths[3] = {};
    for (const Limb* mantissa = first; mantissa != end; ++mantissa) {
      const auto [low, high] = square(*mantissa);
      ones += *mantissa, squares += TwoLimbs(*mantissa) * *mantissa;
      cubes[0] += TwoLimbs(low) * *mantissa, cubes[1] += TwoLimbs(high) * *mantissa;
    }
    for (const Limb* mantissa = first; mantissa != end; ++mantissa) {
      const auto [low, high] = square(*mantissa);
      fourths[0] += TwoLimbs(low) * low, fourths[1] += TwoLimbs(low) * high;
      fourths[2] += TwoLimbs(high) * high;
    }
    limbs = {{{ones}, {squares}, {cubes[0], cubes[1]}, {fourths[0], 2 * fourths[1], fourths[2]}}};
  }

  // For each power, its sum in parts whose units differ by kLimbBits. Nothing is carried yet.
  std::array<std::array<TwoLimbs, 3>, 4> limbs;
  unsigned sign_and_exponent;

  int unit() const { return std::max(int(sign_and_exponent & 0x7ff), 1) - 1075; }
  bool negative() const { return sign_and_exponent >> 11; }
};

ExactSum total(const std::vector<Binade>& binades, int power) {
  if (binades.empty()) return {};
  const auto [lowest, highest] = std::minmax_element(
      binades.begin(), binades.end(), [](auto& a, auto& b) { return a.unit() < b.unit(); });
  ExactSum sum{power * lowest->unit(), {}};
  sum.digits.resize(size_t(power * (highest->unit() - lowest->unit())) / 32 + 12);
  for (const Binade& binade : binades) {
    const std::int64_t sign = binade.negative() && power % 2 ? -1 : 1;
    for (int k = 0; k < std::max(power - 1, 1); ++k) {
      const int shift = power * binade.unit() - sum.exponent + kLimbBits * k;
      for (int piece = 0; piece < 4; ++piece) {
        const Limb bits = Limb(std::uint32_t(binade.limbs[power - 1][k] >> 32 * piece));
        std::int64_t* digit = &sum.digits[shift / 32 + piece];
        digit[0] += sign * std::int64_t(std::uint32_t(bits << shift % 32));
        digit[1] += sign * std::int64_t(bits << shift % 32 >> 32);
      }
    }
  }
  return sum;
}

// Groups the mantissas by a counting sort.
void add_binades(const double* values, size_t count, std::vector<Binade>& binades) {
  const auto bits_of = [&](size_t k) {
    Limb bits;
    std::memcpy(&bits, values + k, sizeof bits);
    return bits;
  };
  std::uint32_t next[4096] = {};
  std::vector<unsigned> heads;
  for (size_t k = 0; k < count; ++k) {
    if (const auto head = unsigned(bits_of(k) >> 52); !next[head]++) heads.push_back(head);
  }
  std::uint32_t start = 0;
  for (const unsigned head : heads) start += std::exchange(next[head], start);
  std::vector<Limb> mantissas(count);
  for (size_t k = 0; k < count; ++k) {
    const Limb bits = bits_of(k), normal = (bits >> 52 & 0x7ff) != 0;
    mantissas[next[bits >> 52]++] = (bits << 12 >> 12) | normal << 52;
  }
  const Limb* first = mantissas.data();
  for (const unsigned head : heads) {
    const Binade binade(head, first, mantissas.data() + next[head]);
    first = mantissas.data() + next[head];
    if ((head & 0x7ff) != 0x7ff && binade.limbs[0][0]) binades.push_back(binade);
  }
}

}  // namespace

std::array<ExactSum, 4> power_sums(const double* values, size_t count) {
  std::vector<Binade> binades;
  for (size_t first = 0; first < count; first += kChunk) {
    add_binades(values + first, std::min(kChunk, count - first), binades);
  }
  return {total(binades, 1), total(binades, 2), total(binades, 3), total(binades, 4)};
}

}  // namespace lmcore
