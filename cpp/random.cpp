// The Philox counter is (position, purpose, replication low, replication high).
#include "random.hpp"

#include <stdexcept>

#include "parallel.hpp"
#include "philox.hpp"
#include "shuffle.hpp"
#include "vector_math.hpp"

namespace lmcore {
namespace {

// Purposes: 0 for the first attempt at a normal, 1 for Student's t, and 4 * retry + slot for the
// retries of the normal in one of a counter's three slots.
constexpr std::uint64_t kNormalPurpose = 0, kStudentPurpose = 1;

LMCORE_INLINE Words counters(std::uint64_t position, std::uint64_t purpose,
                             std::uint64_t replication) {
  const Bits lanes = __builtin_convertvector(lane_numbers(), Bits);
  return {lanes + position, Bits{} + purpose, Bits{} + replication, Bits{} + (replication >> 32)};
}

// The ziggurat of Marsaglia and Tsang (2000). With 1024 layers, 99.6% of the draws take no branch.
// A counter yields three: words 0 to 2 are their abscissae and word 3 holds their three layers.
class Ziggurat {
 public:
  Ziggurat() {
    const auto density = [](double x) { return std::exp(-x * x / 2); };
    const double area =
        kTail * density(kTail) + std::sqrt(kPi / 2) * std::erfc(kTail / std::sqrt(2.0));
    edge_[0] = area / density(kTail);
    edge_[1] = kTail;
    for (size_t k = 2; k < kLayers; ++k) {
      edge_[k] = std::sqrt(-2 * std::log(density(edge_[k - 1]) + area / edge_[k - 1]));
    }
    edge_[kLayers] = 0;
    for (size_t k = 0; k <= kLayers; ++k) height_[k] = density(edge_[k]);
  }

  // Draws are laid out in groups that are the same for every vector width: draw
  // kGroup g + kMaxLanes slot + l comes from counter kMaxLanes g + l.
  void fill(const Philox& philox, std::uint64_t replication, size_t n, double* output) const {
    for (size_t start = 0; start < n; start += kChunk) {
      const size_t size = std::min(kChunk, n - start);
      if (start % (512 * kChunk) == 0 && start > 0) poll_interrupt();
      if (size % kGroup == 0) {
        fill_groups(philox, replication, start / 3, size / kGroup, output + start);
      } else {
        double whole_groups[kChunk];
        fill_groups(philox, replication, start / 3, ceil_div(size, kGroup), whole_groups);
        std::copy_n(whole_groups, size, output + start);
      }
    }
  }

 private:
  static constexpr size_t kLayers = 1024;
  // The edge of the lowest rectangle for which layers of equal area end at the mode.
  static constexpr double kTail = 4.038849846109504;
  static constexpr size_t kGroup = 3 * kMaxLanes, kChunk = 8 * kGroup;
  static constexpr size_t kSets = kMaxLanes / kLanes;

  // A word as a number in (-1, 1), symmetric about zero.
  static LMCORE_INLINE Vec signed_uniform(Bits word) {
    return Vec((word & 0xffffffffu) | Bits(splat(0x1p21))) - (0x1p21 + 1) + 0x1p-32;
  }

  void fill_groups(const Philox& philox, std::uint64_t replication, size_t first_counter,
                   size_t groups, double* __restrict output) const {
    Words words[kChunk / kGroup][kSets];
    for (size_t g = 0; g < groups; ++g) {
      Words sets[kSets];
      LMCORE_UNROLL for (size_t s = 0; s < kSets; ++s) {
        sets[s] = counters(first_counter + g * kMaxLanes + s * kLanes, kNormalPurpose, replication);
      }
      philox(sets);
      LMCORE_UNROLL for (size_t s = 0; s < kSets; ++s) words[g][s] = sets[s];
    }
    for (size_t g = 0; g < groups; ++g) {
      for (size_t s = 0; s < kSets; ++s) {
        const Words& word = words[g][s];
        std::uint64_t layers[kLanes];
        std::memcpy(layers, &word[3], sizeof layers);
        double* draws = output + g * kGroup + s * kLanes;
        Mask outside[3];
        LMCORE_UNROLL for (size_t slot = 0; slot < 3; ++slot) {
          const auto [outer, inner] =
              load_pairs([&](size_t l) { return edge_ + (layers[l] >> 10 * slot) % kLayers; });
          const Vec x = signed_uniform(word[slot]) * outer;
          outside[slot] = abs(x) >= inner;
          store(draws + slot * kMaxLanes, x);
        }
        if (__builtin_expect(!any(outside[0] | outside[1] | outside[2]), 1)) continue;
        for (size_t slot = 0; slot < 3; ++slot) {
          for (size_t l = 0; l < kLanes; ++l) {
            if (!outside[slot][l]) continue;
            double& draw = draws[slot * kMaxLanes + l];
            draw = settle(philox, replication, first_counter + g * kMaxLanes + s * kLanes + l, slot,
                          (layers[l] >> 10 * slot) % kLayers, draw);
          }
        }
      }
    }
  }

  // Finishes a draw x that fell outside the part of its layer that lies under the density.
  __attribute__((noinline)) double settle(const Philox& philox, std::uint64_t replication,
                                          std::uint64_t position, size_t slot, size_t layer,
                                          double x) const {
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
      if (height_[layer] + u * (height_[layer + 1] - height_[layer]) < std::exp(-x * x / 2)) {
        return x;
      }
      layer = word[3][0] % kLayers;
      x = signed_uniform(word[2])[0] * edge_[layer];
      if (std::abs(x) < edge_[layer + 1]) return x;
    }
  }

  double edge_[kLayers + 1], height_[kLayers + 1];
};

const Ziggurat ziggurat;

// Bailey's (1994) polar method in its trigonometric form, which never rejects.
void fill_student(const Philox& philox, std::uint64_t replication, double df, size_t n,
                  double* output) {
  for (size_t t = 0; t < n; t += kLanes) {
    poll_interrupt_at(t);
    const Words word = philox(counters(t, kStudentPurpose, replication));
    const Vec radius = sqrt((df - 2) * exp_minus(log(uniform(word[0], word[1])) * (-2 / df), 1));
    store_within(output, t, n, radius * sincos_pi(2 * uniform(word[2], word[3])).cos);
  }
}

template <class Fill>
class RandomSource : public Source {
 public:
  RandomSource(Replications replications, size_t length, Fill fill)
      : Source(replications.count, length), replications_(replications), fill_(fill) {}

  std::unique_ptr<Reader> reader() const override {
    return row_reader(length,
                      [this, philox = Philox(replications_.key)](size_t index, double* storage) {
                        fill_(philox, replications_.first + index, storage);
                        return storage;
                      });
  }

 private:
  Replications replications_;
  Fill fill_;
};

template <class Fill>
SourcePtr random_source(Replications replications, size_t length, Fill fill) {
  if (length > std::numeric_limits<std::uint32_t>::max()) {
    throw std::length_error("a simulated series holds fewer than 2^32 draws");
  }
  return std::make_shared<RandomSource<Fill>>(replications, length, fill);
}

}  // namespace

SourcePtr normal_source(Replications replications, size_t length) {
  return random_source(replications, length,
                       [=](const Philox& philox, std::uint64_t replication, double* output) {
                         ziggurat.fill(philox, replication, length, output);
                       });
}

SourcePtr student_source(Replications replications, size_t length, double df) {
  return random_source(replications, length,
                       [=](const Philox& philox, std::uint64_t replication, double* output) {
                         fill_student(philox, replication, df, length, output);
                       });
}

}  // namespace lmcore
