#include "periodogram.hpp"

#include <stdexcept>

#include "cache.hpp"
#include "shuffle.hpp"

namespace lmcore {

CentredBlock centre(const Rows& rows, size_t count, size_t length) {
  CentredBlock block;
  for (size_t l = 0; l < std::min(count, kLanes); ++l) block[l] = centre(rows[l], length);
  return block;
}

Periodogram::Periodogram(size_t n, size_t m, bool single)
    : m_(m), factor_(1 / (2 * kPi * double(n))) {
  if (m < 1 || m > n / 2) throw std::invalid_argument("m must lie between 1 and n / 2");
  if (!single && n <= kLongestInLanes && LaneDft::supports(n)) {
    lanes_ = cached<LaneDft>(n, m);
    scratch_ = Buffer<CVec>(lanes_->scratch_size());
  } else {
    row_ = cached<RowDft>(n, m);
    scratch_ = Buffer<CVec>(row_->scratch_size());
    transform_ = Buffer<CVec>(ceil_div(m, kLanes));
  }
}

const Vec* Periodogram::operator()(const CentredBlock& block) {
  if (!ordinates_.size()) ordinates_ = Buffer<Vec>::zeros(round_up(m_, kLanes));
  Vec* ordinates = ordinates_.data();
  if (lanes_) {
    lanes_->power(block.data(), factor_, scratch_.data(), ordinates);
    return ordinates;
  }
  for (size_t l = 0; l < kLanes; ++l) {
    if (block[l].size) {
      along(block[l], [&](size_t j, Vec values) { ordinates[j + l] = values; });
    } else {
      for (size_t j = 0; j < m_; j += kLanes) ordinates[j + l] = Vec{};
    }
  }
  for (size_t j = 0; j < m_; j += kLanes) {
    Vec columns[kLanes];
    load_transposed([&](size_t l) { return reinterpret_cast<double*>(ordinates + j + l); }, columns);
    std::copy_n(columns, kLanes, ordinates + j);
  }
  return ordinates;
}

namespace {

class PeriodogramKernel : public BlockKernel {
 public:
  PeriodogramKernel(size_t n, size_t m, bool single, double* output, Status* status)
      : n_(n), m_(m), output_(output), status_(status), periodogram_(n, m, single) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    const CentredBlock block = centre(rows, count, n_);
    const size_t m = m_;
    double* output = output_ + first * m;
    if (periodogram_.across_series()) {
      const double* ordinates = reinterpret_cast<const double*>(periodogram_(block));
      for (size_t j = 0; j < m; j += kLanes) {
        Vec by_series[kLanes];
        load_transposed([&](size_t k) { return ordinates + (j + k) * kLanes; }, by_series);
        for (size_t l = 0; l < count; ++l) {
          store_within(output + l * m, j, m, block[l].unscaled_square(by_series[l]));
        }
      }
    } else {
      for (size_t l = 0; l < count; ++l) {
        periodogram_.along(block[l], [&, series = block[l]](size_t j, Vec values) {
          store_within(output + l * m, j, m, series.unscaled_square(values));
        });
      }
    }
    // No ordinate exceeds 4n in working units.
    for (size_t l = 0; l < count; ++l) status_[first + l] = block[l].status_of_squares(4.0 * n_);
  }

 private:
  size_t n_, m_;
  double* output_;
  Status* status_;
  Periodogram periodogram_;
};

}  // namespace

void periodogram(const Source& source, size_t m, bool single, size_t workers, double* output,
                 Status* status) {
  run_kernel<PeriodogramKernel>(source, workers, source.length, m, single, output, status);
}

}  // namespace lmcore
