// Each replication has its own xoshiro256++ (Blackman and Vigna 2021), whose state Philox draws.
// Two outputs make four normals: the halves of the first give two radii, and those of the second
// their angles.
#include "simulate/fast_normals.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simulate/philox.hpp"

namespace lmcore {
namespace {

constexpr std::uint64_t kFastPurpose = 2;

using Singles = float __attribute__((vector_size(sizeof(Vec))));
using HalfSingles = float __attribute__((vector_size(sizeof(Vec) / 2)));
using Halves = std::int32_t __attribute__((vector_size(sizeof(Vec))));

class Xoshiro {
 public:
  Xoshiro() = default;
  Xoshiro(const Philox& philox, Bits replication) {
    for (size_t k = 0; k < 2; ++k) {
      const Words word =
          philox({Bits{} + k, Bits{} + kFastPurpose, replication, replication >> 32});
      for (size_t i = 0; i < 2; ++i) {
        s_[2 * k + i] = word[2 * i] << 32 | (word[2 * i + 1] & 0xffffffffu);
      }
    }
  }

  LMCORE_INLINE Halves operator()() {
    const auto [a, b, c, d] = s_;
    s_ = {a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), rotated<45>(b ^ d)};
    return Halves(rotated<23>(a + d) + a);
  }

 private:
  template <int Turn>
  static LMCORE_INLINE Bits rotated(Bits x) {
    return x << Turn | x >> (64 - Turn);
  }

  std::array<Bits, 4> s_;
};

template <class... Terms>
LMCORE_INLINE Singles horner(Singles x, double first, Terms... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return float(first) - Singles{};
  } else {
    return horner(x, rest...) * x + float(first);
  }
}

// sqrt(-2 log u), with u in (0, 1] from 31 bits, and the sign from the last.
LMCORE_INLINE Singles radius_of(Halves words) {
  constexpr std::int32_t kRootHalf = 0x3f3504f3;
  const Singles u = __builtin_convertvector(words & 0x7fffffff, Singles) * 0x1p-31f + 0x1p-32f;
  const Halves exponent = (Halves(u) - kRootHalf) >> 23;
  const Singles f = Singles(Halves(u) - exponent * (1 << 23)), s = (1 - f) / (1 + f);
  Singles radius = s * horner(s * s, 4, 4. / 3, 4. / 5, 4. / 7) -
                   __builtin_convertvector(exponent, Singles) * 1.3862944f;
  for (size_t l = 0; l < 2 * kLanes; ++l) radius[l] = __builtin_sqrtf(radius[l]);
  return Singles(Halves(radius) ^ (words & INT32_MIN));
}

template <size_t... L>
LMCORE_INLINE Singles evens_then_odds(Singles x, std::index_sequence<L...>) {
#if defined(__clang__)
  return __builtin_shufflevector(x, x, 2 * L..., (2 * L + 1)...);
#else
  return __builtin_shuffle(x, Halves{2 * L..., (2 * L + 1)...});
#endif
}

// The two floats of each lane.
LMCORE_INLINE void widen(Singles pairs, Vec& first, Vec& second) {
  const Singles values = evens_then_odds(pairs, std::make_index_sequence<kLanes>{});
  HalfSingles halves[2];
  std::memcpy(halves, &values, sizeof values);
  // GCC would convert each in two parts.
#if defined(__AVX512F__) && LMCORE_LANES == 8
  first = _mm512_maskz_cvtps_pd(0xff, halves[0]), second = _mm512_maskz_cvtps_pd(0xff, halves[1]);
#elif defined(__AVX2__) && LMCORE_LANES == 4
  first = _mm256_cvtps_pd(halves[0]), second = _mm256_cvtps_pd(halves[1]);
#else
  first = __builtin_convertvector(halves[0], Vec), second = __builtin_convertvector(halves[1], Vec);
#endif
}

// The angle covers half the circle, and the sign of the radius gives the other half.
LMCORE_INLINE void four_normals(Singles radius, Halves words, Vec* draws) {
  const Singles angle = __builtin_convertvector(words, Singles) * float(kPi * 0x1p-32);
  const Singles square = angle * angle;
  const Singles sine =
      angle * horner(square, 1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800);
  const Singles cosine =
      horner(square, 1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600);
  widen(radius * cosine, draws[0], draws[2]);
  widen(radius * sine, draws[1], draws[3]);
}

class FastNormalReader : public Reader {
 public:
  FastNormalReader(Replications replications, size_t length)
      : first_(replications.first), length_(length), philox_(replications.key) {}

  Rows read(size_t first, size_t count, double* storage) override {
    const auto outputs = lane_rows(storage, length_, count);
    Vec tile[kStretch];
    for (size_t t = 0; t < length_; t += kStretch) {
      poll_interrupt_at(t);
      const size_t size = std::min(kStretch, length_ - t);
      read_stretch(first, count, t, size, tile);
      lanes_to_rows(tile, size, outputs, t);
    }
    Rows rows;
    std::copy(outputs.begin(), outputs.end(), rows.begin());
    return rows;
  }

  bool in_stretches() const override { return true; }

  void read_stretch(size_t first, size_t count, size_t start, size_t size, Vec* lanes) override {
    if (start == 0) {
      Bits replication = {};
      for (size_t l = 0; l < kLanes; ++l) replication[l] = first_ + first + (l < count ? l : 0);
      generator_ = Xoshiro(philox_, replication);
    }
    for (size_t t = start, end = start + size; t < end;) {
      const size_t used = t % kStretch, taken = std::min(kStretch - used, end - t);
      if (used == 0) fill(taken == kStretch ? lanes : held_);
      if (taken < kStretch) std::copy_n(held_ + used, taken, lanes);
      t += taken, lanes += taken;
    }
  }

 private:
  static constexpr size_t kStretch = 64;

  // In short loops, whose turns overlap.
  void fill(Vec* __restrict draws) {
    Halves words[kStretch / 2];
    Singles radii[kStretch / 4];
    Xoshiro generator = generator_;
    for (Halves& word : words) word = generator();
    generator_ = generator;
    for (size_t k = 0; k < kStretch / 4; ++k) radii[k] = radius_of(words[2 * k]);
    for (size_t k = 0; k < kStretch / 4; ++k)
      four_normals(radii[k], words[2 * k + 1], draws + 4 * k);
  }

  std::uint64_t first_;
  size_t length_;
  Philox philox_;
  Xoshiro generator_;
  Vec held_[kStretch];
};

class FastNormalSource : public Source {
 public:
  FastNormalSource(Replications replications, size_t length)
      : Source(replications.count, length), replications_(replications) {}

  std::unique_ptr<Reader> reader() const override {
    return std::make_unique<FastNormalReader>(replications_, length);
  }

 private:
  Replications replications_;
};

}  // namespace

SourcePtr fast_normal_source(Replications replications, size_t length) {
  return std::make_shared<FastNormalSource>(replications, checked_length(length));
}

}  // namespace lmcore
