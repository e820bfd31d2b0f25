// With 1024 layers, 99.6% of the draws need nothing but a product. The others are only noted at
// first, and then settled several at a time, so the main loop has no branch to mispredict.
//
// A counter yields three draws: words 0 to 2 are their abscissae and word 3 holds their layers.
// They are laid out in groups that are the same for every vector width: draw
// kGroup g + kMaxLanes slot + l comes from counter kMaxLanes g + l. Retry r of a slot has the
// purpose 4 r + slot.
#include "simulate/ziggurat.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

constexpr size_t kLayers = 1024, kGroup = 3 * kMaxLanes, kSets = kMaxLanes / kLanes;
// The edge of the lowest rectangle for which layers of equal area end at the mode.
constexpr double kTail = 4.038849846109504;

struct Layers {
  Layers() {
    const auto density = [](double x) { return std::exp(-x * x / 2); };
    const double area =
        kTail * density(kTail) + std::sqrt(kPi / 2) * std::erfc(kTail / std::sqrt(2.0));
    double edge = area / density(kTail), next = kTail;
    for (size_t k = 0; k < kLayers; ++k) {
      edges[k][0] = edge, edges[k][1] = next;
      heights[k] = density(edge);
      edge = next;
      next = k + 2 < kLayers ? std::sqrt(-2 * std::log(density(edge) + area / edge)) : 0;
    }
    heights[kLayers] = 1;
  }

  // The layer's own edge and that of the one above, side by side for one aligned load.
  alignas(64) double edges[kLayers][2];
  double heights[kLayers + 1];
};

const Layers layers;

// A word as a number in (-1, 1), symmetric about zero.
LMCORE_INLINE Vec signed_uniform(Bits word) {
  return Vec((word & 0xffffffffu) | Bits(splat(0x1p21))) - (0x1p21 + 1) + 0x1p-32;
}

struct Attempt {
  Vec x;
  std::uint32_t outside;  // the lanes outside the part of its layer that lies under the density
};

template <class Layer>
LMCORE_INLINE Attempt attempt(Bits word, Layer layer) {
  const auto [outer, inner] = load_pairs([&](size_t l) { return layers.edges[layer(l)]; });
  const Vec x = signed_uniform(word) * outer;
  return {x, lanes_at_least(abs(x), inner)};
}

// Finishes a draw x that fell outside, however many retries it takes.
__attribute__((noinline)) double settle(const Philox& philox, std::uint64_t replication,
                                        std::uint64_t position, size_t slot, size_t layer,
                                        double x) {
  for (std::uint64_t retry = 1;; ++retry) {
    const Words word = philox(counters(position, 4 * retry + slot, replication));
    const double u = uniform(word[0], word[1])[0];
    if (layer == 0) {
      const double excess = -std::log(u) / kTail;
      if (-2 * std::log(uniform(word[2], word[3])[0]) > excess * excess) {
        return std::copysign(kTail + excess, x);
      }
      continue;
    }
    const double low = layers.heights[layer], high = layers.heights[layer + 1];
    if (low + u * (high - low) < std::exp(-x * x / 2)) return x;
    layer = word[3][0] % kLayers;
    x = signed_uniform(word[2])[0] * layers.edges[layer][0];
    if (std::abs(x) < layers.edges[layer][1]) return x;
  }
}

class Filler {
 public:
  Filler(const Philox& philox, std::uint64_t first, size_t n, double* output)
      : philox_(philox), first_(first), n_(n), output_(output) {}

  void fill(size_t count) {
    for (size_t row = 0; row < count; ++row) {
      for (size_t start = 0; start < n_; start += kStretch * kGroup) {
        if (start % (256 * kStretch * kGroup) == 0 && start > 0) poll_interrupt();
        if (noted_ > kStretch) settle_noted();
        first_attempts(row, start, std::min(kStretch * kGroup, n_ - start));
      }
    }
    settle_noted();
  }

 private:
  static constexpr size_t kStretch = 48;  // groups

  // A group with draws to settle: bit kMaxLanes slot + l stands for each.
  struct Note {
    std::uint32_t row, group, draws;
    std::uint64_t layers[kMaxLanes];
  };

  void first_attempts(size_t row, size_t start, size_t size) {
    const size_t groups = ceil_div(size, kGroup), first_group = start / kGroup;
    Words words[kStretch][kSets];
    philox_.consecutive(first_group * kMaxLanes, first_ + row, groups * kSets, words[0]);
    double *draws = output_ + row * n_ + start, last[kGroup];
    Note* note = notes_ + noted_;
    for (size_t g = 0; g < groups; ++g) {
      double* __restrict target = (g + 1) * kGroup <= size ? draws + g * kGroup : last;
      std::uint32_t outside = 0;
      LMCORE_UNROLL for (size_t s = 0; s < kSets; ++s) {
        const Words& word = words[g][s];
        const auto* chosen = reinterpret_cast<const Word*>(&word[3]);
        LMCORE_UNROLL for (size_t slot = 0; slot < 3; ++slot) {
          const Attempt found =
              attempt(word[slot], [&](size_t l) { return (chosen[l] >> 10 * slot) % kLayers; });
          store(target + slot * kMaxLanes + s * kLanes, found.x);
          outside |= found.outside << (slot * kMaxLanes + s * kLanes);
        }
        std::memcpy(note->layers + s * kLanes, chosen, sizeof(Bits));
      }
      note->row = std::uint32_t(row), note->group = std::uint32_t(first_group + g);
      note->draws = outside;
      note += outside != 0;
    }
    noted_ = size_t(note - notes_);
    const size_t whole = size - size % kGroup;
    for (size_t t = whole; t < size; t += kLanes)
      store_within(draws, t, size, load(last + (t - whole)));
  }

  struct Unsettled {
    double* draw;
    std::uint64_t replication, position, slot, layer;
  };

  void settle_noted() {
    Unsettled waiting[kLanes];
    size_t count = 0;
    for (const Note* note = notes_; note != notes_ + noted_; ++note) {
      for (std::uint32_t bits = note->draws; bits; bits &= bits - 1) {
        const size_t place = __builtin_ctz(bits), slot = place / kMaxLanes, l = place % kMaxLanes;
        const size_t t = note->group * kGroup + place;
        if (t >= n_) break;
        waiting[count++] = {output_ + note->row * n_ + t, first_ + note->row,
                            note->group * kMaxLanes + l, slot,
                            (note->layers[l] >> 10 * slot) % kLayers};
        if (count == kLanes) retry(waiting, std::exchange(count, 0));
      }
    }
    if (count) std::fill(waiting + count, waiting + kLanes, waiting[0]), retry(waiting, count);
    noted_ = 0;
  }

  // The first turn of settle(), one draw to a lane. It finishes 98 in 100.
  void retry(const Unsettled* draws, size_t count) const {
    Words given;
    LMCORE_UNROLL for (size_t l = 0; l < kLanes; ++l) {
      given[0][l] = draws[l].position, given[1][l] = 4 + draws[l].slot;
      given[2][l] = draws[l].replication;
    }
    given[3] = given[2] >> 32;
    const Words word = philox_(given);
    const Vec x = from_lanes([&](size_t l) { return *draws[l].draw; });
    const auto [low, high] = load_pairs([&](size_t l) { return layers.heights + draws[l].layer; });
    const Mask kept = low + uniform(word[0], word[1]) * (high - low) < exp(-x * x / 2);
    const Attempt fresh = attempt(word[2], [&](size_t l) { return word[3][l] % kLayers; });
    const Vec result = kept ? x : fresh.x;
    const std::uint32_t open = fresh.outside & ~lane_bits(kept);
    for (size_t l = 0; l < count; ++l) {
      const auto& [draw, replication, position, slot, layer] = draws[l];
      const bool settled = layer != 0 && !(open >> l & 1);
      *draw = settled ? result[l] : settle(philox_, replication, position, slot, layer, x[l]);
    }
  }

  using Word __attribute__((may_alias)) = std::uint64_t;

  const Philox& philox_;
  std::uint64_t first_;
  size_t n_;
  double* output_;
  Note notes_[2 * kStretch + 1];
  size_t noted_ = 0;
};

}  // namespace

void fill_normals(const Philox& philox, std::uint64_t first, size_t count, size_t n,
                  double* output) {
  Filler(philox, first, n, output).fill(count);
}

}  // namespace lmcore
