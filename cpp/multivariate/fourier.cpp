#include "multivariate/fourier.hpp"

#include "runtime/cache.hpp"

namespace lmcore {
namespace {

class FourierTask : public SeriesTask {
 public:
  FourierTask(size_t n, size_t m) : m_(m), transform_(n, m), values_(transform_.vectors()) {}

  Status operator()(const Centred& series, size_t, double* row) override {
    transform_(series, values_.data());
    const double unit = 1 / series.gain;
    for (size_t j = 0; j < m_; ++j) {
      const CVec& group = values_[j / kLanes];
      row[2 * j] = group.re[j % kLanes] * unit, row[2 * j + 1] = group.im[j % kLanes] * unit;
    }
    return Status::kOk;
  }

 private:
  size_t m_;
  FourierTransform transform_;
  Buffer<CVec> values_;
};

}  // namespace

FourierTransform::FourierTransform(size_t n, size_t m)
    : dft_(cached<RowDft>(n, m)), turns_(ceil_div(m, kLanes)), scratch_(dft_->scratch_size()) {
  const Vec factor = splat(1 / std::sqrt(2 * kPi * double(n)));
  for (size_t v = 0; v < turns_.size(); ++v) {
    const Vec j = lane_numbers() + double(v * kLanes + 1);
    turns_[v] = scaled(unit_circle(j / double(n)), j <= double(m) ? factor : Vec{});
  }
}

void FourierTransform::operator()(const Centred& series, CVec* output) {
  dft_->transform(series, scratch_.data(), output);
  for (size_t v = 0; v < turns_.size(); ++v) output[v] = output[v] * turns_[v];
}

Task fourier_task(size_t n, size_t m) { return task_of<FourierTask>(n, 2 * m, m); }

}  // namespace lmcore
