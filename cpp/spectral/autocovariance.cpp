#include "spectral/autocovariance.hpp"

#include <stdexcept>

#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

template <size_t Lags>
void sum_lags(const double* padded, size_t size, size_t first_lag, double* sums) {
  // Few lags need several partial sums each to keep the multipliers busy.
  constexpr size_t chains = 8 / Lags;
  Vec partial[chains][Lags] = {};
  for (size_t t = 0; t < size; t += chains * kLanes) {
    LMCORE_UNROLL for (size_t chain = 0; chain < chains; ++chain) {
      const double* here = padded + t + chain * kLanes;
      LMCORE_UNROLL for (size_t k = 0; k < Lags; ++k) {
        partial[chain][k] += load(here) * load(here + first_lag + k);
      }
    }
  }
  LMCORE_UNROLL for (size_t k = 0; k < Lags; ++k) {
    LMCORE_UNROLL for (size_t chain = 1; chain < chains; ++chain) partial[0][k] +=
        partial[chain][k];
    sums[first_lag + k] = sum_lanes(partial[0][k]);
  }
  if (size > 65536) poll_interrupt();
}

class AutocovarianceKernel : public BlockKernel {
 public:
  AutocovarianceKernel(size_t n, size_t max_lag, double* output, Status* status)
      : n_(n), lags_(max_lag + 1), output_(output), status_(status) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0; l < count; ++l) {
      const Centred series = centre(rows[l], n_);
      status_[first + l] = series.status_of_squares(16);
      if (status_[first + l] != Status::kOk) continue;
      const double* sums = products_(series, lags_ - 1);
      const double factor = 1 / double(n_);
      for (size_t lag = 0; lag < lags_; lag += kLanes) {
        store_within(output_ + (first + l) * lags_, lag, lags_,
                     series.unscaled_square(load_within(sums, lag, lags_) * factor));
      }
    }
  }

 private:
  size_t n_, lags_;
  double* output_;
  Status* status_;
  LaggedProducts products_;
};

}  // namespace

void LaggedProducts::sum_directly(const Centred series, size_t max_lag, double* sums) {
  const size_t padded_size = round_up(series.size + max_lag + 4 + 4 * kLanes, kLanes);
  double* padded = padded_.at_least(padded_size);
  size_t t = 0;
  for (; t < series.size; t += kLanes) store(padded + t, series.at(t));
  std::fill(padded + t, padded + padded_size, 0.0);
  size_t lag = 0;
  for (; lag + 2 <= max_lag; lag += 4) sum_lags<4>(padded, series.size, lag, sums);
  if (lag <= max_lag) sum_lags<2>(padded, series.size, lag, sums);
}

const double* LaggedProducts::operator()(const Centred& series, size_t max_lag) {
  double* sums = sums_.at_least(max_lag + 4);
  if (max_lag <= kMostDirectLags) {
    sum_directly(series, max_lag, sums);
    return sums;
  }
  // The size must follow from this series alone, or its rounding would depend on its neighbours.
  const size_t terms = series.size + max_lag;
  if (!fft_ || fft_->size() != right_angle_size(terms)) fft_ = right_angle_fft(terms);
  CVec* spectrum = spectrum_.at_least(fft_->vectors());
  fold(*fft_, series, spectrum);
  fft_->forward(spectrum);
  for (size_t k = 0, end = fft_->vectors(); k < end; ++k) {
    spectrum[k].re = squared_modulus(spectrum[k]);
    spectrum[k].im = Vec{};
  }
  fft_->inverse(spectrum);
  unfold(*fft_, spectrum, 1 / double(fft_->size()), max_lag + 1, sums);
  return sums;
}

void autocovariance(const Source& source, size_t max_lag, size_t workers, double* output,
                    Status* status) {
  if (max_lag >= source.length) throw std::invalid_argument("max_lag must be below n");
  run_kernel<AutocovarianceKernel>(source, workers, source.length, max_lag, output, status);
}

}  // namespace lmcore
