// The periodogram of one series as the Whittle estimators use it: plain, or after a taper.
#pragma once

#include <string_view>

#include "fft/real_dft.hpp"

namespace lmcore {

// Hurvich and Chen (2000) multiply N differences by (1 - exp(2 pi i (t - 1/2) / N)) / 2, t = 1..N.
// The shifted form has t in place of t - 1/2.
enum class Taper { kNone, kCosine, kTriangular, kKolmogorov, kHurvichChen, kShiftedHurvichChen };

constexpr bool is_hurvich_chen(Taper taper) {
  return taper == Taper::kHurvichChen || taper == Taper::kShiftedHurvichChen;
}

// The ordinates for one bandwidth. Both arrays run to a whole number of vectors.
struct Band {
  size_t size;
  const double *ordinates, *log_frequencies;
  // Velasco (1999) keeps every p-th frequency and weights them by p / m. This is the weights' sum.
  double weight;
};

class TaperedPeriodogram {
 public:
  TaperedPeriodogram(size_t n, size_t most, Taper taper);

  void load(const Centred& series);
  // For m up to `most`, in working units.
  Band band(size_t m) const;
  // Whether any ordinate of that band is more than rounding error.
  bool has_power(size_t m) const;

  // The order of differencing that comes before the taper.
  double differences() const { return is_hurvich_chen(taper_); }
  // The variance of local Whittle with this taper, over that without one.
  double variance_factor() const;

 private:
  struct Tables;

  Taper taper_;
  std::shared_ptr<const Tables> tables_;
  std::shared_ptr<const RowDft> dft_;
  Buffer<CVec> scratch_, transform_;
  Buffer<double> tapered_, ordinates_;
};

}  // namespace lmcore
