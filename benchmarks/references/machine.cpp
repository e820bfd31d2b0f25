// What the machine gives to the plainest loops.
#include "runtime/buffer.hpp"

using namespace lmcore;

// `count` multiply-adds of doubles, in enough chains to hide their latency.
extern "C" double multiply_adds(size_t count, double factor) {
  constexpr size_t kChains = 12;
  Vec sums[kChains], total = {};
  for (size_t k = 0; k < kChains; ++k) sums[k] = splat(double(k));
  for (size_t done = 0; done < count; done += kChains * kLanes) {
    LMCORE_UNROLL for (Vec& sum : sums) sum = sum * factor + factor;
  }
  for (const Vec& sum : sums) total += sum;
  return total[0];
}

// Writes `count` series of length n, a block at a time, and reads each once.
extern "C" double traffic(size_t count, size_t n) {
  Buffer<Vec> block(n);
  Bits seen = {};
  for (size_t done = 0; done < count; done += kLanes) {
    LMCORE_UNROLL for (size_t t = 0; t < n; ++t) block[t] = splat(double(done));
    asm volatile("" ::: "memory");
    Bits odd = {};
    LMCORE_UNROLL for (size_t t = 0; t + 1 < n; t += 2) seen ^= Bits(block[t]),
        odd ^= Bits(block[t + 1]);
    seen |= odd;
  }
  return double(seen[0]);
}
