#include "diagnostics/arma_score.hpp"

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "series/layout.hpp"

namespace lmcore {
namespace {

constexpr size_t kScoreTile = 4096 / sizeof(Vec);
// The statistic removes Z, and so changes only in second order with a fit that stops early.
constexpr double kSmallStep = 1e-4;
constexpr int kMostRefits = 30;
// The weights of (1 - L)^-d over d tend to 1 / k as d goes to zero.
constexpr double kVanishing = 0x1p-300;

// Adds the upper triangle of the products of a few columns, and reads each column once.
template <size_t Count>
void add_products(const Vec* const* columns, size_t size, Vec* products) {
  Vec sums[Count * Count] = {};
  for (size_t t = 0; t < size; ++t) {
    LMCORE_UNROLL for (size_t cell = 0; cell < Count * Count; ++cell) {
      const size_t i = cell / Count, k = cell % Count;
      if (i <= k) sums[cell] += columns[i][t] * columns[k][t];
    }
  }
  LMCORE_UNROLL for (size_t cell = 0; cell < Count * Count; ++cell) products[cell] += sums[cell];
}

}  // namespace

ArmaScore::ArmaScore(size_t n, double tolerance)
    : n_(n), harmonic_(cached<ExponentialSum>(n, kVanishing, tolerance)) {}

void ArmaScore::accumulate(const Vec* u, bool with_harmonic) {
  const size_t p = p_, q = q_, halo = std::max(p, q), stride = halo + kScoreTile;
  const Vec *ar = coefficients_.data(), *ma = ar + p;
  // A pure autoregression is fitted from zero coefficients, where e is u.
  const bool filters = p && (q || with_harmonic);
  // a = u / theta, e = phi a, b = e / theta, and the harmonic sums of e.
  rows_.resize(4 * stride);
  Vec *a = &rows_[halo], *e = a + stride, *b = e + stride, *h = b + stride;
  for (Vec* row : {a, b}) std::fill_n(row - halo, halo, Vec{});
  std::vector<const Vec*> columns(p);
  for (size_t lag = 1; lag <= q; ++lag) columns.push_back(b - lag);
  if (with_harmonic) columns.push_back(h);
  columns.push_back(e);
  columns_ = columns.size();
  products_.assign(columns_ * columns_, Vec{});
  states_.assign(harmonic_->poles.size(), Vec{});

  const auto divide = [&](const Vec* input, size_t size, Vec* output) {
    Vec last = output[-1];
    for (size_t t = 0; t < size; ++t) {
      Vec value = input[t];
      for (size_t lag = q; lag > 1; --lag) value -= ma[lag - 1] * *(output + t - lag);
      output[t] = last = value - ma[0] * last;
    }
  };
  for (size_t start = 0, tiles = 0; start < n_; start += kScoreTile) {
    if (++tiles % 64 == 0) poll_interrupt();
    const size_t size = std::min(kScoreTile, n_ - start);
    if (q) divide(u + start, size, a);
    const Vec* divided = q ? a : u + start;
    columns.back() = filters ? e : divided;
    for (size_t lag = 1; lag <= p; ++lag) {
      const Vec phi = ar[lag - 1], *sum = lag == 1 ? divided : e, *lagged = divided - lag;
      columns[lag - 1] = lagged;
      for (size_t t = 0; filters && t < size; ++t) e[t] = sum[t] - phi * lagged[t];
    }
    if (q) divide(columns.back(), size, b);
    if (with_harmonic) {
      static constexpr Vec kZeros[kScoreTile] = {};
      harmonic_->add_to(states_.data(), columns.back(), kZeros, size, h);
    }
    if (columns_ == 3) {
      add_products<3>(columns.data(), size, products_.data());
    } else {
      for (size_t i = 0; i < columns_; ++i) {
        for (size_t k = i; k < columns_; ++k) product(i, k) += dot(columns[i], columns[k], size);
      }
    }
    for (Vec* row : {a, b}) std::copy_n(row + size - halo, q ? halo : 0, row - halo);
  }
}

void ArmaScore::sweep(size_t count) {
  for (size_t j = 0; j < count; ++j) {
    // A column that the earlier ones explain, as when AR and MA roots cancel, is dropped.
    const Vec inverse = product(j, j) > 1e-10 * product(0, 0) ? 1 / product(j, j) : Vec{};
    for (size_t i = j + 1; i < columns_; ++i) {
      const Vec share = product(j, i) * inverse;
      for (size_t k = i; k < columns_; ++k) product(i, k) -= share * product(j, k);
      product(j, i) = share;
    }
  }
}

Vec ArmaScore::operator()(const Vec* u, size_t p, size_t q, const double* start) {
  const size_t count = p + q;
  p_ = p, q_ = q;
  coefficients_.resize(count), steps_.assign(count, Vec{});
  for (size_t k = 0; k < count; ++k) coefficients_[k] = splat(q ? start[k] : 0);

  // Gauss-Newton, where a step that does not help is halved. Without an MA part one step is exact.
  Vec best = splat(HUGE_VAL), active = splat(count > 0);
  std::vector<Vec> solution(count);
  for (int refit = 0; refit < kMostRefits && any(active > 0); ++refit) {
    accumulate(u, false);
    const Mask better = product(count, count) <= best;
    best = better ? product(count, count) : best;
    sweep(count);
    Vec largest = {};
    for (size_t j = count; j-- > 0;) {
      solution[j] = product(j, count);
      for (size_t k = j + 1; k < count; ++k) solution[j] -= product(j, k) * solution[k];
    }
    for (size_t j = 0; j < count; ++j) {
      const Vec change = active > 0 ? (better ? solution[j] : -steps_[j] / 2) : Vec{};
      steps_[j] = active > 0 ? (better ? change : -change) : steps_[j];
      coefficients_[j] += change;
      largest = max(abs(change), largest);
    }
    active = largest > kSmallStep ? splat(q > 0) : Vec{};
  }
  // A lane that ran out of refits goes back to its best point.
  for (size_t j = 0; j < count; ++j) coefficients_[j] -= active * steps_[j];

  accumulate(u, true);
  sweep(count);
  const Vec size = sqrt(product(count, count)) * sqrt(product(count + 1, count + 1) / double(n_));
  return product(count, count + 1) / size;
}

}  // namespace lmcore
