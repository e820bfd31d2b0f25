// Block bootstraps of whole rows. A block is a difference of two running sums, whatever its length.
#pragma once

#include "comparison/loss_set.hpp"
#include "simulate/philox.hpp"

namespace lmcore {

enum class Blocks { kStationary, kCircular, kMoving };

struct Resampling {
  Blocks blocks;
  size_t length;  // of a block, or their mean
  size_t draws;
  std::uint64_t key;
};

// Draw b of set s is a function of the key, s and b alone.
class Resampler {
 public:
  explicit Resampler(Resampling options) : options(options), philox_(options.key) {}

  // Takes the centred losses of these models, one to a lane.
  void load(const LossSet& set, const ModelList& models);
  size_t vectors() const { return vectors_; }

  struct Block {
    size_t start, size;
  };
  // Their sizes sum to n. Valid until the next call.
  const std::vector<Block>& blocks_of(size_t draw);
  LMCORE_INLINE Vec sum(Block block, size_t vector) const {
    // The centred losses sum to zero, so a block that wraps round needs no more.
    const size_t end = block.start + block.size;
    return sums_[(end < n_ ? end : end - n_) * vectors_ + vector] -
           sums_[block.start * vectors_ + vector];
  }

  // Row m has the resampled means of model m, less its own, and zeros up to a whole vector.
  const double* mean_errors();
  size_t stride() const { return round_up(options.draws, kLanes); }

  const Resampling options;

 private:
  Philox philox_;
  size_t n_ = 0, index_ = 0, vectors_ = 0;
  Buffer<Vec> sums_;
  Buffer<double> errors_;
  std::vector<Block> blocks_;
};

}  // namespace lmcore
