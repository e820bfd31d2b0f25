#include "fft/lane_fft.hpp"

#include "fft/butterfly.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

// Blocks up to this many vectors stay in the first-level cache and are finished level by level.
constexpr size_t kCachedLength = 16384 / sizeof(CVec);
constexpr size_t kPollLength = 16384;

enum class Direction { kForward, kInverse, kForwardWithoutTwiddles };

template <size_t Radix, Direction Way>
void pass(CVec* __restrict data, size_t blocks, size_t stride,
          const Complex<double>* __restrict twiddles) {
  for (; blocks > 0; --blocks, data += (Radix - 1) * stride, twiddles += Radix - 1) {
    for (const CVec* end = data + stride; data != end; ++data) {
      CVec x[Radix];
      LMCORE_UNROLL for (size_t q = 0; q < Radix; ++q) {
        x[q] = {data[q * stride].re, data[q * stride].im};
      }
      if constexpr (Way == Direction::kForward) split<Radix>(x, twiddles);
      if constexpr (Way == Direction::kInverse) merge<Radix>(x, twiddles);
      if constexpr (Way == Direction::kForwardWithoutTwiddles) butterfly<Radix, 1>(x);
      LMCORE_UNROLL for (size_t q = 0; q < Radix; ++q) {
        data[q * stride].re = x[q].re;
        data[q * stride].im = x[q].im;
      }
    }
  }
}

struct Step {
  size_t radix;
  decltype(&pass<2, Direction::kForward>) forward, inverse, without_twiddles;
};

template <size_t... Radix>
constexpr std::array<Step, sizeof...(Radix)> steps() {
  return {Step{Radix, pass<Radix, Direction::kForward>, pass<Radix, Direction::kInverse>,
               pass<Radix, Direction::kForwardWithoutTwiddles>}...};
}

// The widest butterflies go first, where an unshifted transform has no twiddles.
constexpr auto kSteps = steps<13, 11, 8, 7, 5, 3, 4, 2>();

const Step& next_step(size_t length) {
  return *std::find_if(kSteps.begin(), kSteps.end(), [&](const Step& step) {
    // Radix 8 spills registers, so it only takes up an odd power of two.
    return length % step.radix == 0 && (step.radix != 8 || __builtin_ctzll(length) % 2 == 1);
  });
}

// Block b of a level holds the frequencies congruent to residues[b]; these are its children's.
std::vector<size_t> refine(const std::vector<size_t>& residues, size_t radix) {
  std::vector<size_t> children;
  children.reserve(residues.size() * radix);
  for (const size_t residue : residues) {
    poll_interrupt_at(children.size());
    for (size_t k = 0; k < radix; ++k) children.push_back(residue + k * residues.size());
  }
  return children;
}

}  // namespace

bool LaneFft::supports(size_t size) {
  for (const Step& step : kSteps) {
    while (size > 0 && size % step.radix == 0) size /= step.radix;
  }
  return size == 1;
}

LaneFft::LaneFft(size_t size, double shift) : size_(size) {
  std::vector<size_t> residues = {0};
  for (size_t length = size; length > 1;) {
    const Step& step = next_step(length);
    const size_t radix = step.radix, blocks = residues.size();
    length /= radix;
    Buffer<Complex<double>> twiddles(blocks * (radix - 1));
    for (size_t block = 0; block < blocks; ++block) {
      poll_interrupt_at(block);
      for (size_t q = 1; q < radix; ++q) {
        const double turns = (double(residues[block]) + shift) * double(q) / double(blocks * radix);
        twiddles[block * (radix - 1) + q - 1] = unit_circle(turns);
      }
    }
    const Pass forward = blocks == 1 && shift == 0 ? step.without_twiddles : step.forward;
    levels_.push_back({radix, length, forward, step.inverse, std::move(twiddles)});
    if (length > 1) residues = refine(residues, radix);
  }
}

size_t LaneFft::position(size_t frequency) const {
  size_t position = 0;
  for (const Level& level : levels_) {
    position += frequency % level.radix * level.stride;
    frequency /= level.radix;
  }
  return position;
}

std::vector<size_t> LaneFft::frequencies() const {
  std::vector<size_t> residues = {0};
  for (const Level& level : levels_) residues = refine(residues, level.radix);
  return residues;
}

// Applies one level to the block-th stretch of `length` vectors.
void LaneFft::run(const Level& level, Pass pass, CVec* data, size_t length, size_t block) const {
  const size_t blocks = length / (level.radix * level.stride);
  pass(data + block * length, blocks, level.stride,
       level.twiddles.data() + block * blocks * (level.radix - 1));
  if (length >= kPollLength) poll_interrupt();
}

void LaneFft::descend(CVec* data, size_t depth, size_t block) const {
  if (depth == levels_.size()) return;
  const Level& top = levels_[depth];
  const size_t length = top.radix * top.stride;
  run(top, top.forward, data, length, block);
  if (length > kCachedLength) {
    for (size_t k = 0; k < top.radix; ++k) descend(data, depth + 1, block * top.radix + k);
  } else {
    for (size_t below = depth + 1; below < levels_.size(); ++below) {
      run(levels_[below], levels_[below].forward, data, length, block);
    }
  }
}

void LaneFft::ascend(CVec* data, size_t depth, size_t block) const {
  if (depth == levels_.size()) return;
  const Level& top = levels_[depth];
  const size_t length = top.radix * top.stride;
  if (length > kCachedLength) {
    for (size_t k = 0; k < top.radix; ++k) ascend(data, depth + 1, block * top.radix + k);
  } else {
    for (size_t below = levels_.size() - 1; below > depth; --below) {
      run(levels_[below], levels_[below].inverse, data, length, block);
    }
  }
  run(top, top.inverse, data, length, block);
}

}  // namespace lmcore
