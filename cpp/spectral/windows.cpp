#include "spectral/windows.hpp"

#include "runtime/parallel.hpp"

namespace lmcore {

void filter_weights(Vec d, size_t n, double factor, Vec* weights) {
  Vec even = weights[0] = splat(factor);
  // Two steps at a time, with one product in the chain.
  for (size_t k = 1; k < n; k += 2) {
    const double inverse = 1 / (double(k) * double(k + 1));
    const Vec first = (double(k - 1) - d) * inverse;
    weights[k] = even * (first * double(k + 1));
    if (k + 1 < n) weights[k + 1] = even *= first * (double(k) - d);
  }
}

void Windows<double>::load(const Rows& rows, size_t, size_t n, size_t extra) {
  n_ = n;
  // Zeros after the window change nothing in it, and let growing windows share a filter.
  if (const size_t padded = right_angle_size(2 * n); padded != padded_) {
    filter_.emplace(padded_ = padded, recurring_);
  }
  values.resize(std::max(padded_, n + extra));
  series[0] = centre(rows[0], n);
  series[0].copy_to(values.data());
}

void Windows<double>::filter(double d) {
  std::fill(values.begin() + n_, values.begin() + padded_, 0);
  (*filter_)(values.data(), d, values.data());
}

void Windows<double>::lagged_products(size_t highest, Vec* sums) {
  const double* found = products_({values.data(), n_}, highest);
  for (size_t lag = 0; lag <= highest; ++lag) sums[lag] = splat(found[lag]);
}

void Windows<Vec>::load(const Rows& rows, size_t count, size_t n, size_t extra) {
  if (std::exchange(n_, n) != n) block_.emplace(n, true);
  block_->load(rows, count);
  series = block_->series;
  values.resize(n + extra);
  const Vec *lanes = block_->lanes(), gain = block_->gain, offset = block_->offset;
  for (size_t t = 0; t < n; ++t) values[t] = lanes[t] * gain - offset;
}

// Unlike FractionalFilter, this takes the whole of d through the FFT, since d differs between
// lanes. That is as accurate unless d is far below -1.
void Windows<Vec>::filter(Vec d) {
  Vec* x = values.data();
  if (recurring_ && d[0] >= 0 && d[0] == std::floor(d[0])) {
    for (double k = 0; k < d[0]; ++k) {
      for (size_t t = n_; --t > 0;) x[t] -= x[t - 1];
    }
    return;
  }
  const size_t size = right_angle_size(2 * n_);
  if (!fft_ || fft_->size() != size) fft_ = cached<LaneFft>(size, 0.25), spectrum_d_ = splat(kNaN);
  CVec *spectrum = spectrum_.at_least(size), *row = row_.at_least(size);
  if (any(d != spectrum_d_)) {
    Vec* weights = reinterpret_cast<Vec*>(row);
    filter_weights(d, size, 1 / double(size), weights);
    for (size_t t = 0; t < size; ++t) spectrum[t].re = weights[t], spectrum[t].im = Vec{};
    fft_->forward(spectrum);
    spectrum_d_ = d;
  }
  for (size_t t = 0; t < size; ++t) row[t].re = t < n_ ? x[t] : Vec{}, row[t].im = Vec{};
  fft_->forward(row);
  for (size_t t = 0; t < size; ++t) {
    const CVec product = row[t] * spectrum[t];
    row[t].re = product.re, row[t].im = product.im;
  }
  fft_->inverse(row);
  for (size_t t = 0; t < n_; ++t) x[t] = row[t].re;
}

// Each value that is loaded serves several lags at several times.
void Windows<Vec>::lagged_products(size_t highest, Vec* sums) {
  constexpr size_t lags = 10, times = 2;
  const Vec* x = values.data();
  for (size_t first = 0; first <= highest; first += lags) {
    if (first) poll_interrupt_at(first / lags * 4096);
    Vec partial[lags] = {};
    const size_t start = std::min(n_, first + lags - 1), end = start + (n_ - start) / times * times;
    for (size_t t = start; t < end; t += times) {
      const Vec now = in_register(x[t]), next = in_register(x[t + 1]), *past = x + t - first;
      Vec later = past[1];
      LMCORE_UNROLL for (size_t k = 0; k < lags; ++k) {
        const Vec earlier = in_register(*(past - k));
        partial[k] += now * earlier;
        partial[k] += next * later;
        later = earlier;
      }
    }
    Vec totals[lags];
    LMCORE_UNROLL for (size_t k = 0; k < lags; ++k) totals[k] = partial[k];
    for (size_t lag = first; lag <= std::min(highest, first + lags - 1); ++lag) {
      sums[lag] = totals[lag - first] + dot(x + lag, x, start - lag) +
                  dot(x + end, x + end - lag, n_ - end);
    }
  }
}

}  // namespace lmcore
