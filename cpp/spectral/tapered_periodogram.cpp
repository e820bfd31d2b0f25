#include "spectral/tapered_periodogram.hpp"

#include <stdexcept>

#include "runtime/cache.hpp"
#include "runtime/parallel.hpp"
#include "simd/shuffle.hpp"
#include "spectral/fracdiff.hpp"
#include "spectral/periodogram.hpp"

namespace lmcore {
namespace {

// How far apart the frequencies that Velasco (1999) keeps are.
size_t spacing(Taper taper) {
  if (taper == Taper::kNone || is_hurvich_chen(taper)) return 1;
  return taper == Taper::kTriangular ? 2 : 3;
}

// At time t = 1..n.
double taper_weight(Taper taper, double t, size_t n) {
  if (taper == Taper::kCosine) return (1 - unit_circle(t / double(n)).re) / 2;
  if (taper == Taper::kTriangular) {
    const double middle = double((n + 1) / 2);
    return 1 - std::abs(t - middle) / middle;
  }
  // Three boxcars convolved: the third difference, at their width, of the triangular numbers.
  const double width = double((n + 2) / 3);
  const auto triangular = [](double k) { return k > 0 ? k * (k + 1) / 2 : 0; };
  return triangular(t) - 3 * triangular(t - width) + 3 * triangular(t - 2 * width);
}

double part(const CVec* values, size_t index, Vec CVec::* which) {
  return (values[index / kLanes].*which)[index % kLanes];
}

}  // namespace

struct TaperedPeriodogram::Tables {
  Tables(size_t n, size_t most, int code) : logs(round_up(most, kLanes)) {
    const Taper taper = Taper(code);
    const bool complex = is_hurvich_chen(taper);
    const double length = double(n - complex), step = double(spacing(taper));
    for (size_t j = 0; j < most; j += kLanes) {
      const Vec index = step * (lane_numbers() + double(j + 1)) + (complex ? 0.5 : 0);
      store(&logs[j], log(index * (2 * kPi / length)));
    }
    double squares = complex ? length / 2 : length;
    if (step > 1) {
      weights = Buffer<double>(n);
      squares = 0;
      for (size_t t = 0; t < n; ++t) {
        poll_interrupt_at(t);
        weights[t] = taper_weight(taper, double(t + 1), n);
        squares += weights[t] * weights[t];
      }
    }
    factor = 1 / (2 * kPi * squares);
  }
  size_t bytes() const { return logs.bytes() + weights.bytes(); }

  Buffer<double> logs, weights;
  double factor;
};

TaperedPeriodogram::TaperedPeriodogram(size_t n, size_t most, Taper taper)
    : taper_(taper),
      tables_(cached<Tables>(n, most, int(taper))),
      tapered_(taper == Taper::kNone ? 0 : n),
      ordinates_(round_up(most, kLanes)) {
  const size_t complex = is_hurvich_chen(taper);
  if (most + complex > (n - complex) / 2) throw std::invalid_argument("too many frequencies");
  dft_ = cached<RowDft>(n - complex, most + complex);
  scratch_ = Buffer<CVec>(dft_->scratch_size());
  transform_ = Buffer<CVec>(ceil_div(most, kLanes) + 1);
  std::fill_n(transform_.data(), transform_.size(), CVec{});
  std::fill_n(ordinates_.data(), ordinates_.size(), 0);
}

void TaperedPeriodogram::load(const Centred& series) {
  const size_t n = series.size, step = spacing(taper_), size = ordinates_.size();
  Centred input = series;
  if (is_hurvich_chen(taper_)) {
    whole_difference(series.values, n, 1, tapered_.data());
    input = {tapered_.data() + 1, n - 1, tapered_[1], series.gain};
  } else if (step > 1) {
    for (size_t t = 0; t < n; t += kLanes) {
      store_within(tapered_.data(), t, n,
                   series.at(t) * load_within(tables_->weights.data(), t, n));
    }
    input = {tapered_.data(), n};
  }
  dft_->transform(input, scratch_.data(), transform_.data());

  const CVec* transform = transform_.data();
  // With time counted from zero, the taper of Hurvich and Chen (2000) mixes two neighbours.
  const double first_time = taper_ == Taper::kShiftedHurvichChen ? 1 : 0.5;
  const Complex<double> turn = unit_circle(first_time / double(input.size));
  for (size_t j = 0; j < size; j += kLanes) {
    CVec value = transform[j / kLanes];
    if (is_hurvich_chen(taper_)) {
      const auto next = [&](Vec CVec::* which) {
        return from_lanes([&](size_t l) { return part(transform, j + l + 1, which); });
      };
      value = scaled(value - CVec{next(&CVec::re), next(&CVec::im)} * turn, 0.5);
    }
    store(&ordinates_[j], squared_modulus(value) * tables_->factor);
  }
  if (step == 1) return;
  for (size_t j = 1; j * step <= size; ++j) ordinates_[j - 1] = ordinates_[j * step - 1];
}

Band TaperedPeriodogram::band(size_t m) const {
  const size_t step = spacing(taper_), size = m / step;
  return {size, ordinates_.data(), tables_->logs.data(), double(size * step) / double(m)};
}

bool TaperedPeriodogram::has_power(size_t m) const {
  const double* first = ordinates_.data();
  return std::any_of(first, first + band(m).size, [](double value) { return value >= kNoPower; });
}

double TaperedPeriodogram::variance_factor() const {
  static constexpr double by_taper[] = {1, 3, 2 * 1.05, 3 * 1.00354, 1.5, 1.5};
  return by_taper[size_t(taper_)];
}

}  // namespace lmcore
