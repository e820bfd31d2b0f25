// Values with the same sign and exponent are integers in one unit, and so are their powers.
#include "power_sums.hpp"

#include "simd.hpp"

namespace lmcore {
namespace {

using Limb = std::uint64_t;
using TwoLimbs = unsigned __int128;

// Power p of a mantissa has p limbs. Each limb has a sum of its own, so nothing is carried yet.
struct Binade {
  TwoLimbs limbs[4][4] = {};
  unsigned sign_and_exponent;

  LMCORE_INLINE void add(Limb mantissa) {
    Limb power[4] = {mantissa};
    limbs[0][0] += mantissa;
    LMCORE_UNROLL for (size_t p = 1; p < 4; ++p) {
      Limb carry = 0;
      LMCORE_UNROLL for (size_t k = 0; k < p; ++k) {
        const TwoLimbs product = TwoLimbs(power[k]) * mantissa + carry;
        limbs[p][k] += power[k] = Limb(product);
        carry = Limb(product >> 64);
      }
      limbs[p][p] += power[p] = carry;
    }
  }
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
    const int shift = power * binade.unit() - sum.exponent;
    const std::int64_t sign = binade.negative() && power % 2 ? -1 : 1;
    for (int k = 0; k < power; ++k) {
      for (int piece = 0; piece < 4; ++piece) {
        const Limb bits = Limb(std::uint32_t(binade.limbs[power - 1][k] >> 32 * piece));
        std::int64_t* digit = &sum.digits[shift / 32 + 2 * k + piece];
        digit[0] += sign * std::int64_t(std::uint32_t(bits << shift % 32));
        digit[1] += sign * std::int64_t(bits << shift % 32 >> 32);
      }
    }
  }
  return sum;
}

}  // namespace

std::array<ExactSum, 4> power_sums(const double* values, size_t count) {
  std::vector<Binade> binades;
  std::uint16_t number_of[4096] = {};
  for (size_t k = 0; k < count; ++k) {
    Limb bits;
    std::memcpy(&bits, values + k, sizeof bits);
    const unsigned head = unsigned(bits >> 52), exponent = head & 0x7ff;
    if (exponent == 0x7ff || values[k] == 0) continue;
    if (!number_of[head]) {
      binades.push_back({{}, head});
      number_of[head] = std::uint16_t(binades.size());
    }
    binades[number_of[head] - 1].add((bits << 12 >> 12) | Limb(exponent != 0) << 52);
  }
  return {total(binades, 1), total(binades, 2), total(binades, 3), total(binades, 4)};
}

}  // namespace lmcore
