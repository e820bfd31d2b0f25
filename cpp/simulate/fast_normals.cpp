// Counter k yields draws 4 k to 4 k + 3. Words 0 and 2 give two radii, and words 1 and 3 their
// angles; both pairs share one vector of floats.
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

// The words of a, and then those of b.
template <size_t... L>
LMCORE_INLINE Halves side_by_side(Bits a, Bits b, std::index_sequence<L...>) {
#if defined(__clang__)
  return __builtin_shufflevector(Halves(a), Halves(b), 2 * L...);
#else
  return __builtin_shuffle(Halves(a), Halves(b), Halves{2 * L...});
#endif
}

template <class... Terms>
LMCORE_INLINE Singles horner(Singles x, double first, Terms... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return float(first) - Singles{};
  } else {
    return horner(x, rest...) * x + float(first);
  }
}

// sqrt(-2 log u), with u in (0, 1] from 31 bits.
LMCORE_INLINE Singles radius_of(Halves words) {
  constexpr std::int32_t kRootHalf = 0x3f3504f3;
  const Singles u = __builtin_convertvector(words & 0x7fffffff, Singles) * 0x1p-31f + 0x1p-32f;
  const Halves exponent = (Halves(u) - kRootHalf) >> 23;
  const Singles f = Singles(Halves(u) - exponent * (1 << 23)), s = (1 - f) / (1 + f);
  Singles radius = s * horner(s * s, 4, 4. / 3, 4. / 5, 4. / 7) -
                   __builtin_convertvector(exponent, Singles) * 1.3862944f;
  for (size_t l = 0; l < 2 * kLanes; ++l) radius[l] = __builtin_sqrtf(radius[l]);
  return radius;
}

LMCORE_INLINE void widen(Singles values, Vec& first, Vec& second) {
  HalfSingles halves[2];
  std::memcpy(halves, &values, sizeof values);
#if defined(__AVX512F__) && LMCORE_LANES == 8
  // GCC would convert each in two parts.
  first = _mm512_maskz_cvtps_pd(0xff, halves[0]), second = _mm512_maskz_cvtps_pd(0xff, halves[1]);
#else
  first = __builtin_convertvector(halves[0], Vec), second = __builtin_convertvector(halves[1], Vec);
#endif
}

LMCORE_INLINE void four_normals(const Words& word, Vec* draws) {
  constexpr auto all = std::make_index_sequence<2 * kLanes>{};
  const Halves first = side_by_side(word[0], word[2], all);
  const Singles radius = radius_of(first);
  // The angle covers half the circle, and the bit that the radius left gives the other half.
  const Singles angle =
      __builtin_convertvector(side_by_side(word[1], word[3], all), Singles) * float(kPi * 0x1p-32);
  const Singles square = angle * angle;
  const Singles sine =
      angle * horner(square, 1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800);
  const Singles cosine =
      horner(square, 1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600);
  widen(Singles(Halves(radius * cosine) ^ (first & INT32_MIN)), draws[0], draws[2]);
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
    Bits replication = {};
    for (size_t l = 0; l < kLanes; ++l) replication[l] = first_ + first + (l < count ? l : 0);
    for (size_t t = start - start % kStep, end = start + size; t < end; t += kStep) {
      Words sets[kSets];
      LMCORE_UNROLL for (size_t s = 0; s < kSets; ++s) {
        sets[s] = {Bits{} + (t / 4 + s), Bits{} + kFastPurpose, replication, replication >> 32};
      }
      philox_(sets);
      Vec edge[kStep];
      Vec* draws = t >= start && t + kStep <= end ? lanes + (t - start) : edge;
      LMCORE_UNROLL for (size_t s = 0; s < kSets; ++s) four_normals(sets[s], draws + 4 * s);
      if (draws != edge) continue;
      for (size_t k = std::max(t, start); k < std::min(t + kStep, end); ++k) {
        lanes[k - start] = edge[k - t];
      }
    }
  }

 private:
  static constexpr size_t kSets = kLanes == 8 ? 4 : 2, kStep = 4 * kSets, kStretch = 64;

  std::uint64_t first_;
  size_t length_;
  Philox philox_;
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
