// The key that a whole number stands for: the first output of numpy.random.default_rng(seed), which
// takes ten microseconds to set up. That is O'Neill's (2014) PCG64, seeded through her hash.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

namespace lmcore {

inline std::uint64_t key_of_seed(std::uint64_t seed) {
  using Word = std::uint32_t;
  using Wide = unsigned __int128;
  const auto folded = [](Word word) { return word ^ word >> 16; };
  const auto hasher = [&](Word constant, Word factor) {
    return [=](Word word) mutable {
      word ^= std::exchange(constant, constant * factor);
      return folded(word * constant);
    };
  };
  std::array<Word, 4> pool = {Word(seed), Word(seed >> 32), 0, 0};
  auto absorb = hasher(0x43b0d7e5, 0x931e8875), emit = hasher(0x8b51f9dd, 0x58f38ded);
  for (Word& word : pool) word = absorb(word);
  for (const Word& from : pool) {
    for (Word& to : pool) {
      if (&to != &from) to = folded(0xca01f9dd * to - 0x4973f715 * absorb(from));
    }
  }
  const auto next_wide = [&] {
    Wide value = 0;
    for (int k = 0; k < 4; ++k) value |= Wide(emit(pool[k])) << 32 * (k ^ 2);
    return value;
  };
  const Wide start = next_wide(), increment = next_wide() << 1 | 1;
  const Wide factor = Wide(0x2360ed051fc65da4) << 64 | 0x4385df649fccf645;
  const Wide state = ((increment + start) * factor + increment) * factor + increment;
  const auto mixed = std::uint64_t(state >> 64) ^ std::uint64_t(state);
  const auto turn = unsigned(state >> 122);
  return mixed >> turn | mixed << (-turn & 63);
}

}  // namespace lmcore
