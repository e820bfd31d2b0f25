#include "spectral/periodogram.hpp"

#include <stdexcept>

#include "runtime/cache.hpp"
#include "simd/shuffle.hpp"

namespace lmcore {

Periodogram::Periodogram(size_t n, size_t m, bool single)
    : m_(m), factor_(1 / (2 * kPi * double(n))) {
  if (m < 1 || m > n / 2) throw std::invalid_argument("m must lie between 1 and n / 2");
  if (!single && n <= kLongestInLanes && LaneDft::supports(n)) {
    lanes_ = cached<LaneDft>(n, m);
  } else {
    row_ = cached<RowDft>(n, m);
    scratch_ = Buffer<CVec>(row_->scratch_size());
  }
}

Vec* Periodogram::operator()(CentredBlock& block) {
  Vec* ordinates = ordinates_.at_least(round_up(m_, kLanes));
  if (lanes_) {
    lanes_->power(block, factor_, ordinates);
    return ordinates;
  }
  CVec* transform = transform_.at_least(ceil_div(m_, kLanes));
  for (size_t l = 0; l < kLanes; ++l) {
    if (block.series[l].size) {
      row_->transform(block.series[l], scratch_.data(), transform);
      for (size_t j = 0; j < m_; j += kLanes) {
        ordinates[j + l] = squared_modulus(transform[j / kLanes]) * factor_;
      }
    } else {
      for (size_t j = 0; j < m_; j += kLanes) ordinates[j + l] = Vec{};
    }
  }
  for (size_t j = 0; j < m_; j += kLanes) {
    Vec columns[kLanes];
    load_transposed([&](size_t l) { return reinterpret_cast<double*>(ordinates + j + l); },
                    columns);
    std::copy_n(columns, kLanes, ordinates + j);
  }
  return ordinates;
}

namespace {

class PeriodogramKernel : public BlockKernel {
 public:
  PeriodogramKernel(size_t n, size_t m, bool single, double* output, Status* status)
      : n_(n),
        m_(m),
        output_(output),
        status_(status),
        periodogram_(n, m, single),
        block_(n, periodogram_.across_series()) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    block_.load(rows, count);
    const auto& block = block_.series;
    const size_t m = m_;
    double* output = output_ + first * m;
    if (periodogram_.across_series()) {
      Vec* ordinates = periodogram_(block_);
      const Vec unit = 1 / block_.gain;
      for (size_t j = 0; j < m; ++j) ordinates[j] = ordinates[j] * unit * unit;
      lanes_to_rows(ordinates, m, lane_rows(output, m, count), 0);
    } else {
      for (size_t l = 0; l < count; ++l) periodogram_.along(block[l], output + l * m);
    }
    // No ordinate exceeds 4n in working units.
    for (size_t l = 0; l < count; ++l) status_[first + l] = block[l].status_of_squares(4.0 * n_);
  }

 private:
  size_t n_, m_;
  double* output_;
  Status* status_;
  Periodogram periodogram_;
  CentredBlock block_;
};

}  // namespace

std::unique_ptr<BlockKernel> periodogram_kernel(size_t n, size_t m, bool single, double* output,
                                                Status* status) {
  return std::make_unique<PeriodogramKernel>(n, m, single, output, status);
}

void periodogram(const Source& source, size_t m, bool single, size_t workers, double* output,
                 Status* status) {
  run_kernel<PeriodogramKernel>(source, workers, source.length, m, single, output, status);
}

}  // namespace lmcore
