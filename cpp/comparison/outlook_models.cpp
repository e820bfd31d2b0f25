#include "comparison/outlook_models.hpp"

#include <stdexcept>

#include "runtime/cache.hpp"

namespace lmcore {
namespace {

constexpr size_t kMemoryGroups = 16 / kLanes, kMost = OutlookModels::kMostBlocks;
// The variances of white and of AR(0.5) noise at the last transform, where the signal's is one.
constexpr double kNoises[4][2] = {{0, 0}, {2, 0}, {8, 0}, {0, 2}};

// The variance of the sum over a stretch of x blocks. For d > 1/2 it gives the covariances of
// contrasts, with a negative weight.
Vec variance_of_sum(size_t group, const Vec* parts, double x) {
  if (x == 0) return Vec{};
  const Vec d = 0.07 * (lane_numbers() + double(group % kMemoryGroups * kLanes)) - 0.09;
  const double log_2 = std::log(2.0), ar = x + std::expm1(-log_2 * x) / log_2;
  return parts[0] * exp((2 * d + 1) * std::log(x)) + parts[1] * x + parts[2] * ar;
}

void autocovariances(size_t group, const Vec* parts, size_t lags, Vec* output) {
  Vec here = {}, after = variance_of_sum(group, parts, 1), before = after;
  for (size_t lag = 0; lag < lags; ++lag) {
    output[lag] = (after + before) / 2 - here;
    before = here, here = after, after = variance_of_sum(group, parts, double(lag + 2));
  }
}

// The covariances of the blocks with their sum under these weights.
void with_weights(const Vec* lags, const double* weights, size_t blocks, Vec* output) {
  for (size_t t = 0; t < blocks; ++t) {
    Vec sum = {};
    for (size_t s = 0; s < blocks; ++s) sum += lags[t > s ? t - s : s - t] * weights[s];
    output[t] = sum;
  }
}

Vec weighted_sum(const Vec* values, const double* weights, size_t size) {
  Vec sum = {};
  for (size_t t = 0; t < size; ++t) sum += values[t] * weights[t];
  return sum;
}

// Inverts in place by Gauss and Jordan, within each parity. Gives the log of the determinant.
Vec invert(Vec* matrix, size_t q) {
  Vec logs = {};
  for (size_t k = 0; k < q; ++k) {
    Vec* pivot_row = matrix + k * q;
    const Vec inverse = 1 / std::exchange(pivot_row[k], splat(1));
    logs -= log(inverse);
    for (size_t j = k % 2; j < q; j += 2) pivot_row[j] *= inverse;
    for (size_t i = k % 2; i < q; i += 2) {
      if (i == k) continue;
      const Vec factor = std::exchange(matrix[i * q + k], Vec{});
      for (size_t j = k % 2; j < q; j += 2) matrix[i * q + j] -= factor * pivot_row[j];
    }
  }
  return logs;
}

size_t checked(size_t blocks) {
  if (blocks < 4 || blocks > kMost) throw std::invalid_argument("need 4 to 48 blocks");
  return blocks;
}

}  // namespace

OutlookModels::OutlookModels(size_t blocks)
    : blocks(checked(blocks)),
      q(blocks - 1),
      entries(blocks / 2 * (blocks / 2 + 1) / 2 + q / 2 * (q / 2 + 1) / 2),
      tail(q),
      cosines(q * blocks),
      precisions(kGroups * entries) {
  for (size_t i = 0; i < q; ++i) {
    for (size_t t = 0; t < blocks; ++t) {
      cosines[i * blocks + t] = std::cos(kPi * double((i + 1) * (2 * t + 1)) / double(2 * blocks));
    }
  }
  Buffer<Vec> matrix(q * q);
  Vec lags[kMost], column[kMost];
  const auto with_transform = [&](size_t i) {
    with_weights(lags, &cosines[i * blocks], blocks, column);
  };
  const auto entry = [&](size_t j) { return weighted_sum(column, &cosines[j * blocks], blocks); };
  for (size_t group = 0; group < kGroups; ++group) {
    for (size_t k = 0; k < 3; ++k) {
      Vec alone[3] = {};
      alone[k] = splat(1);
      autocovariances(group, alone, blocks, lags), with_transform(q - 1);
      parts[group][k] = (k ? kNoises[group / kMemoryGroups][k - 1] : 1) / entry(q - 1);
    }
    autocovariances(group, parts[group], blocks, lags);
    for_each_entry([&](size_t i, size_t j) {
      if (j < 2) with_transform(i);
      matrix[i * q + j] = matrix[j * q + i] = entry(j);
    });
    const Vec scale = exp(invert(matrix.data(), q) / double(q));
    Vec* own = &precisions[group * entries];
    for_each_entry(
        [&](size_t i, size_t j) { *own++ = matrix[i * q + j] * scale * (i == j ? 1.0 : 2.0); });
    for (Vec& part : parts[group]) part /= scale;
  }
}

OutlookRegressions::OutlookRegressions(size_t blocks, double ahead)
    : models(cached<OutlookModels>(blocks)), slopes(OutlookModels::kGroups * models->q) {
  const size_t q = models->q;
  const double past = double(blocks);
  for (size_t group = 0; group < OutlookModels::kGroups; ++group) {
    const auto of_sum = [&](double x) { return variance_of_sum(group, models->parts[group], x); };
    // The covariance of the sum of the first t blocks with the future mean, less the sample's.
    const auto up_to = [&](double t) {
      return (of_sum(past - t) - of_sum(past + ahead - t) + of_sum(past + ahead) - of_sum(past)) /
                 (2 * ahead) -
             (of_sum(t) + of_sum(past) - of_sum(past - t)) / (2 * past);
    };
    Vec with_blocks[kMost], with_transforms[kMost], before = {};
    for (size_t t = 0; t < blocks; ++t) {
      const Vec sum = up_to(double(t + 1));
      with_blocks[t] = sum - std::exchange(before, sum);
    }
    Vec* own = &slopes[group * q];
    for (size_t i = 0; i < q; ++i) {
      with_transforms[i] = weighted_sum(with_blocks, &models->cosines[i * blocks], blocks);
      own[i] = Vec{};
    }
    const Vec* precision = &models->precisions[group * models->entries];
    models->for_each_entry([&](size_t i, size_t j) {
      const Vec half = *precision++ / 2;
      own[i] += half * with_transforms[j], own[j] += half * with_transforms[i];
    });
    Vec variance = of_sum(ahead) / (ahead * ahead) + of_sum(past) / (past * past) -
                   (of_sum(past + ahead) - of_sum(past) - of_sum(ahead)) / (past * ahead);
    for (size_t i = 0; i < q; ++i) variance -= own[i] * with_transforms[i];
    variances[group] = variance;
  }
}

}  // namespace lmcore
