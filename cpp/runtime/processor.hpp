// The instruction sets that the processor has, and whose registers the system saves.
#pragma once

#include <string>
#include <vector>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace lmcore {

// Slowest first. __builtin_cpu_supports needs a runtime library, and that of Zig always says no.
inline std::vector<std::string> cpu_instruction_sets() {
  std::vector<std::string> sets = {"baseline"};
#if defined(__x86_64__)
  const auto has = [](unsigned word, unsigned bits) { return (word & bits) == bits; };
  unsigned a, b, c, d, saved;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !has(c, bit_OSXSAVE | bit_AVX | bit_FMA)) return sets;
  asm volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has(b, bit_AVX2) || !has(saved, 0x06))
    return sets;
  sets.push_back("avx2");
  if (has(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) && has(saved, 0xe6))
    sets.push_back("avx512");
#endif
  return sets;
}

}  // namespace lmcore
