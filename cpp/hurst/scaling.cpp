#include "hurst/scaling.hpp"

#include "numerics/gram_schmidt.hpp"
#include "runtime/parallel.hpp"
#include "series/centred.hpp"
#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// In working units, a mean square this small is rounding error.
constexpr double kNoFluctuation = 1e-22;

// Orthonormal polynomials of degrees 1..order on 0..size - 1, the degree running fastest.
std::vector<double> polynomial_basis(size_t size, size_t order) {
  std::vector<double> powers((order + 1) * size, 1), basis(order * size);
  for (size_t k = size; k < powers.size(); ++k) {
    powers[k] = powers[k - size] * ((2 * double(k % size) + 1) / double(size) - 1);
  }
  GramSchmidt factor;
  factor.factor(powers.data(), order + 1, size, size);
  for (size_t k = 0; k < order; ++k) {
    const double scale = 1 / std::sqrt(factor.squares[k + 1]);
    for (size_t t = 0; t < size; ++t) basis[t * order + k] = powers[(k + 1) * size + t] * scale;
  }
  return basis;
}

// The residual sums of squares of two blocks, whose chains of additions overlap.
template <size_t Order>
std::array<Vec, 2> detrended(std::array<const Vec*, 2> blocks, size_t size, const double* basis) {
  Vec sums[2][Order + 1] = {}, squares[2] = {};
  const Vec origins[2] = {blocks[0][size / 2], blocks[1][size / 2]};
  for (size_t t = 0; t < size; ++t, basis += Order) {
    LMCORE_UNROLL for (size_t b = 0; b < 2; ++b) {
      const Vec y = blocks[b][t] - origins[b];
      squares[b] += y * y, sums[b][Order] += y;
      LMCORE_UNROLL for (size_t k = 0; k != Order; ++k) sums[b][k] += y * basis[k];
    }
  }
  LMCORE_UNROLL for (size_t b = 0; b < 2; ++b) {
    const Vec whole = squares[b];
    squares[b] -= sums[b][Order] * sums[b][Order] * (1 / double(size));
    LMCORE_UNROLL for (size_t k = 0; k != Order; ++k) squares[b] -= sums[b][k] * sums[b][k];
    squares[b] = squares[b] > 1e-14 * whole ? squares[b] : Vec{};
  }
  return {squares[0], squares[1]};
}

using Bases = std::vector<std::vector<double>>;

class ScalingKernel : public BlockKernel {
 public:
  ScalingKernel(size_t n, const ScalingOptions& options, const Bases& bases, double* output,
                Status* status)
      : n_(n),
        options_(options),
        bases_(bases),
        output_(output),
        status_(status),
        block_(n, true) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    prepare();
    const size_t points = options_.sizes.size();
    const Scaling kind = options_.kind;
    const double power = kind == Scaling::kDetrended ? 0.5 : 1;
    const Vec log_unit = kind == Scaling::kRescaledRange ? Vec{} : -2 * log(block_.gain);
    Mask flat = {};
    for (size_t k = 0; k < points; ++k) {
      if (n_ > 8192) poll_interrupt();
      const size_t size = options_.sizes[k];
      const Vec value = kind == Scaling::kDetrended       ? fluctuation(size, bases_[k].data())
                        : kind == Scaling::kRescaledRange ? rescaled_range(size)
                        : kind == Scaling::kWavelet       ? wavelet_energy(size)
                                                          : block_variance(size);
      flat |= ~(value > kNoFluctuation);
      const Vec point = power * (log(max(value, splat(kNoFluctuation))) + log_unit);
      for (size_t l = 0; l < count; ++l) output_[(first + l) * points + k] = point[l];
    }
    for (size_t l = 0; l < count; ++l) {
      const Status own = block_.series[l].status;
      status_[first + l] = own == Status::kOk && flat[l] ? Status::kNoPower : own;
      if (status_[first + l] != Status::kOk)
        std::fill_n(output_ + (first + l) * points, points, kNaN);
    }
  }

 private:
  // Centres the series, and sums it for the estimators that use its path.
  void prepare() {
    const bool summed =
        options_.kind == Scaling::kDetrended || options_.kind == Scaling::kAggregatedVariance;
    const Mask sound = block_.sound();
    const Vec gain = block_.gain, offset = block_.offset;
    Vec *x = block_.lanes(), sum = {};
    for (size_t t = 0; t < n_; ++t) {
      const Vec value = sound ? x[t] * gain - offset : Vec{};
      x[t] = summed ? sum += value : value;
    }
    octave_ = 0, left_ = n_;
  }

  Vec fluctuation(size_t size, const double* basis) {
    static constexpr decltype(&detrended<0>) by_order[] = {detrended<0>, detrended<1>, detrended<2>,
                                                           detrended<3>};
    const size_t count = n_ / size, rest = options_.both_ends ? n_ % size : 0;
    const Vec* path = block_.lanes();
    Vec total = {};
    for (size_t b = 0; b < count; b += rest ? 1 : 2) {
      const bool paired = rest || b + 1 < count;
      const Vec* start = path + b * size;
      const auto [one, other] =
          by_order[options_.order]({start, start + (rest ? rest : paired * size)}, size, basis);
      total += paired ? one + other : one;
    }
    return total / double(count * size * (rest ? 2 : 1));
  }

  // Deviations from a block's first value are exactly zero if it is constant.
  Vec rescaled_range(size_t size) {
    Vec total = {}, count = {};
    for (const Vec *x = block_.lanes(), *end = x + n_ / size * size; x != end; x += size) {
      Vec sums[2] = {}, squares[2] = {}, path = {}, high = {}, low = {};
      const auto add = [&](size_t k, Vec value) { sums[k] += value, squares[k] += value * value; };
      for (size_t t = size % 2; t < size; t += 2) add(0, x[t] - x[0]), add(1, x[t + 1] - x[0]);
      const Vec mean = (sums[0] + sums[1]) * (1 / double(size)), level = x[0] + mean;
      for (size_t t = 0; t + 1 < size; ++t) {
        path += x[t] - level;
        high = max(high, path), low = min(low, path);
      }
      const Vec variance = (squares[0] + squares[1]) * (1 / double(size)) - mean * mean;
      total += variance > 0 ? (high - low) / sqrt(variance) : Vec{};
      count += variance > 0 ? splat(1) : Vec{};
    }
    return total / count;
  }

  Vec block_variance(size_t size) {
    const size_t count = n_ / size;
    const Vec *path = block_.lanes(), mean = path[count * size - 1] / double(count);
    Vec squares = {}, last = {};
    for (size_t t = size - 1; t < count * size; t += size) {
      const Vec deviation = path[t] - std::exchange(last, path[t]) - mean;
      squares += deviation * deviation;
    }
    return squares / (double(count - 1) * double(size) * double(size));
  }

  // The pyramid algorithm, in place and without padding.
  Vec wavelet_energy(size_t octave) {
    const size_t taps = options_.filter.size();
    const double* h = options_.filter.data();
    Vec *x = block_.lanes(), squares = {};
    for (; octave_ < octave; ++octave_) {
      left_ = (left_ - taps) / 2 + 1, squares = Vec{};
      for (size_t t = 0; t < left_; ++t) {
        Vec smooth = {}, detail = {};
        for (size_t i = 0; i < taps; i += 2) {
          const Vec even = x[2 * t + i], odd = x[2 * t + i + 1];
          smooth += h[i] * even + h[i + 1] * odd,
              detail += h[taps - 1 - i] * even - h[taps - 2 - i] * odd;
        }
        x[t] = smooth, squares += detail * detail;
      }
    }
    return squares / double(left_);
  }

  size_t n_;
  const ScalingOptions& options_;
  const Bases& bases_;
  double* output_;
  Status* status_;
  CentredBlock block_;
  size_t octave_ = 0, left_ = 0;
};

}  // namespace

void scaling_points(const Source& source, const ScalingOptions& options, size_t workers,
                    double* output, Status* status) {
  Bases bases;
  for (const size_t size : options.sizes) {
    poll_interrupt();
    if (options.kind == Scaling::kDetrended) bases.push_back(polynomial_basis(size, options.order));
  }
  run_kernel<ScalingKernel>(source, workers, source.length, options, bases, output, status);
}

}  // namespace lmcore
