#include "comparison/resampling.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {

void Resampler::load(const LossSet& set, const ModelList& models) {
  n_ = set.n, index_ = set.index, vectors_ = ceil_div(models.size(), kLanes);
  Vec* sums = sums_.at_least(n_ * vectors_);
  for (size_t v = 0; v < vectors_; ++v) {
    poll_interrupt();
    const auto series = [&](size_t l) -> const Centred& {
      return set.series[models[std::min(v * kLanes + l, models.size() - 1)]];
    };
    Vec total = {}, square[kLanes];
    for (size_t start = 0; start < n_; start += kLanes) {
      for (size_t l = 0; l < kLanes; ++l) square[l] = series(l).at(start);
      transpose(square);
      for (size_t t = start; t < std::min(start + kLanes, n_); ++t) {
        sums[t * vectors_ + v] = total;
        total += square[t - start];
      }
    }
  }
}

const std::vector<Resampler::Block>& Resampler::blocks_of(size_t draw) {
  constexpr std::uint64_t kPurpose = 3;
  const bool random = options.blocks == Blocks::kStationary && options.length > 1;
  const double starts = double(options.blocks == Blocks::kMoving ? n_ - options.length + 1 : n_);
  const double scale = random ? 1 / std::log1p(-1 / double(options.length)) : 0;
  blocks_.clear();
  for (size_t left = n_, position = 0; left > 0; position += kLanes) {
    const Words word = philox_(counters(position, kPurpose, std::uint64_t(index_) << 32 | draw));
    const Mask start = __builtin_convertvector(uniform(word[0], word[1]) * starts, Mask);
    const Mask size = __builtin_convertvector(
        random ? 1 + log(uniform(word[2], word[3])) * scale : splat(double(options.length)), Mask);
    for (size_t l = 0; l < kLanes && left > 0; ++l) {
      blocks_.push_back({std::min(size_t(start[l]), n_ - 1), std::min(size_t(size[l]), left)});
      left -= blocks_.back().size;
    }
  }
  return blocks_;
}

const double* Resampler::mean_errors() {
  const size_t row = stride(), size = vectors_ * kLanes * row;
  double* errors = errors_.at_least(size);
  std::fill_n(errors, size, 0);
  for (size_t draw = 0; draw < options.draws; ++draw) {
    if (draw % 64 == 0) poll_interrupt();
    const std::vector<Block>& blocks = blocks_of(draw);
    for (size_t v = 0; v < vectors_; ++v) {
      Vec total = {};
      for (const Block block : blocks) total += sum(block, v);
      total /= double(n_);
      for (size_t l = 0; l < kLanes; ++l) errors[(v * kLanes + l) * row + draw] = total[l];
    }
  }
  return errors;
}

}  // namespace lmcore
