// The whole part of d is applied exactly, by differences or partial sums. Only a fraction of at
// most 1/2 goes through the FFT, whose rounding error grows with the largest weight.
#include "spectral/fracdiff.hpp"

#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {
namespace {

bool all_finite(const double* values, size_t n) {
  return sum_vectors(n, [&](size_t t) { return load_within(values, t, n) * 0; }) == 0;
}

// From the end, so that `output` may be `input`.
void difference(const double* input, size_t n, double* output) {
  size_t end = n;
  for (; end > kLanes; end -= kLanes) {
    store(output + end - kLanes, load(input + end - kLanes) - load(input + end - kLanes - 1));
  }
  while (--end > 0) output[end] = input[end] - input[end - 1];
  output[0] = input[0];
}

class FracdiffKernel : public BlockKernel {
 public:
  FracdiffKernel(size_t n, const double* d, bool one_per_series, double* output, Status* status)
      : n_(n),
        d_(d),
        one_per_series_(one_per_series),
        output_(output),
        status_(status),
        filter_(n, !one_per_series) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0, index = first; l < count; ++l, ++index) {
      double* output = output_ + index * n_;
      const double d = d_[one_per_series_ ? index : 0];
      if (std::isfinite(d)) filter_(rows[l], d, output);
      // Whatever is not finite in the input shows in the output.
      status_[index] = !std::isfinite(d)         ? Status::kNotFinite
                       : all_finite(output, n_)  ? Status::kOk
                       : all_finite(rows[l], n_) ? Status::kOutOfRange
                                                 : Status::kNotFinite;
    }
  }

 private:
  size_t n_;
  const double* d_;
  bool one_per_series_;
  double* output_;
  Status* status_;
  FractionalFilter filter_;
};

}  // namespace

void whole_difference(const double* input, size_t n, int order, double* output) {
  for (int k = 0; k < std::abs(order); ++k, input = output) {
    order > 0 ? difference(input, n, output) : partial_sums(input, n, 0, 1, output);
    if (k > 0 || n > 65536) poll_interrupt();
  }
  if (input != output) std::copy_n(input, n, output);
}

void filter_weights(double d, size_t n, double factor, double* weights) {
  weights[0] = factor;
  Vec carry = splat(factor);
  for (size_t k = 1; k < n; k += kLanes) {
    const Vec lag = lane_numbers() + double(k), local = running_product((lag - 1 - d) / lag);
    store_within(weights, k, n, local * carry);
    carry *= local[kLanes - 1];
  }
}

void filter_spectrum(const RowFft& fft, size_t n, double d, double* weights, CVec* spectrum) {
  filter_weights(d, n, 1 / double(fft.size()), weights);
  fold(fft, {weights, n}, spectrum);
  fft.forward(spectrum);
}

struct FractionalFilter::Spectrum {
  Spectrum(size_t n, double d) {
    const auto fft = right_angle_fft(2 * n);
    values = Buffer<CVec>(fft->vectors());
    filter_spectrum(*fft, n, d, Buffer<double>(n).data(), values.data());
  }
  size_t bytes() const { return values.bytes(); }

  Buffer<CVec> values;
};

void FractionalFilter::operator()(const double* input, double d, double* output) {
  const int whole = int(std::nearbyint(d));
  if (whole > 0) whole_difference(std::exchange(input, output), n_, whole, output);
  if (d != whole) convolve(std::exchange(input, output), d - whole, output);
  whole_difference(input, n_, std::min(whole, 0), output);
}

void FractionalFilter::convolve(const double* input, double fraction, double* output) {
  if (!fft_) fft_ = right_angle_fft(2 * n_);
  const size_t vectors = fft_->vectors();
  if (fraction != fraction_ && recurring_) {
    shared_spectrum_ = cached<Spectrum>(n_, fraction);
  } else if (fraction != fraction_) {
    filter_spectrum(*fft_, n_, fraction, weights_.at_least(n_), own_spectrum_.at_least(vectors));
  }
  fraction_ = fraction;
  CVec* row = row_.at_least(vectors);
  fold(*fft_, {input, n_}, row);
  fft_->convolve(row, recurring_ ? shared_spectrum_->values.data() : own_spectrum_.data());
  unfold(*fft_, row, 1, n_, output);
}

std::unique_ptr<BlockKernel> fracdiff_kernel(size_t n, const double* d, bool one_per_series,
                                             double* output, Status* status) {
  return std::make_unique<FracdiffKernel>(n, d, one_per_series, output, status);
}

void fracdiff(const Source& source, const double* d, bool one_per_series, size_t workers,
              double* output, Status* status) {
  run_kernel<FracdiffKernel>(source, workers, source.length, d, one_per_series, output, status);
}

}  // namespace lmcore
