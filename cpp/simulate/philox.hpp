// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), one counter per lane.
#pragma once

#include <array>

#include "simd/simd.hpp"

namespace lmcore {

// Four words of 32 bits, each in the low half of its lanes. The high halves are arbitrary.
using Words = std::array<Bits, 4>;

// The counters (position + lane, purpose, replication low, replication high).
LMCORE_INLINE Words counters(std::uint64_t position, std::uint64_t purpose,
                             std::uint64_t replication) {
  const Bits lanes = __builtin_convertvector(lane_numbers(), Bits);
  return {lanes + position, Bits{} + purpose, Bits{} + replication, Bits{} + (replication >> 32)};
}

class Philox {
 public:
  explicit Philox(std::uint64_t key) {
    std::uint32_t low = std::uint32_t(key), high = std::uint32_t(key >> 32);
    // GCC 12 vectorises the rolled loop wrongly when Bits is wider than a register.
    LMCORE_UNROLL for (auto& round_key : round_keys_) {
      round_key = {Bits{} + low, Bits{} + high};
      low += 0x9E3779B9;
      high += 0xBB67AE85;
    }
  }

  // Encrypts several sets of counters in step, which hides the latency of the rounds.
  template <size_t Sets>
  LMCORE_INLINE void operator()(Words (&sets)[Sets]) const {
    LMCORE_UNROLL for (const auto& key : round_keys_) {
      LMCORE_UNROLL for (Words& x : sets) {
        const Bits first = multiply_low_halves(x[0], Bits{} + 0xD2511F53);
        const Bits second = multiply_low_halves(x[2], Bits{} + 0xCD9E8D57);
        x = {(second >> 32) ^ (x[1] ^ key[0]), second, (first >> 32) ^ (x[3] ^ key[1]), first};
      }
    }
  }

  LMCORE_INLINE Words operator()(const Words& counters) const {
    Words sets[1] = {counters};
    (*this)(sets);
    return sets[0];
  }

  // `sets` sets of counters with the purpose 0, from `position` on. Only their first words differ,
  // so the compiler takes part of the first three rounds out of the loop.
  void consecutive(std::uint64_t position, std::uint64_t replication, size_t sets,
                   Words* __restrict output) const {
    Words next = counters(position, 0, replication);
    const auto run = [&](auto step) {
      for (; sets >= step; sets -= step, output += step) {
        Words group[step];
        LMCORE_UNROLL for (Words& words : group) words = next, next[0] += kLanes;
        (*this)(group);
        for (size_t s = 0; s < step; ++s) {
          LMCORE_UNROLL for (size_t k = 0; k < 4; ++k) output[s][k] = group[s][k];
        }
      }
    };
    if constexpr (kLanes == 8) run(std::integral_constant<size_t, 4>{});  // with 32 registers
    run(std::integral_constant<size_t, 2>{});
    run(std::integral_constant<size_t, 1>{});
  }

 private:
  std::array<std::array<Bits, 2>, 10> round_keys_;
};

// A uniform number in (0, 1) from 52 bits of two words.
LMCORE_INLINE Vec uniform(Bits high, Bits low) {
  const Bits mantissa = ((high << 32) | (low & 0xffffffffu)) >> 12;
  return Vec(mantissa | Bits(splat(1))) - (1 - 0x1p-53);
}

}  // namespace lmcore
