#include "variance/lag_window.hpp"

#include <stdexcept>

#include "simd/vector_math.hpp"

namespace lmcore {
namespace {

// 3 (sin y / y - cos y) / y^2 at y = pi x. It cancels below y = 1, where its series is used.
Vec spectral_shape(Vec x) {
  static constexpr auto series = [] {
    auto terms = detail::inverse_factorials<10>(3, 2, -1);
    for (size_t k = 0; k < terms.size(); ++k) terms[k] *= 6 * double(k + 1);
    return terms;
  }();
  const Vec y = kPi * x;
  const auto [sin, cos] = sincos_pi(min(x, splat(1e14)));
  const Vec inverse = 1 / max(y, splat(1));
  const Vec direct = 3 * (sin * inverse - cos) * inverse * inverse;
  return any(y < 1) ? (y < 1 ? polynomial(y * y, series) : direct) : direct;
}

Vec rectangular(Vec) { return splat(1); }
Vec bartlett(Vec x) { return 1 - x; }
Vec parzen(Vec x) { return x <= 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * (1 - x) * (1 - x) * (1 - x); }
Vec quadratic_spectral(Vec x) { return spectral_shape(1.2 * x); }
Vec tukey_hanning(Vec x) { return (1 + sincos_pi(x).cos) / 2; }
Vec daniell(Vec x) { return sinc(x); }
Vec trapezoid_half(Vec x) { return min(splat(1), 2 * (1 - x)); }
Vec trapezoid_quarter(Vec x) { return min(splat(1), (1 - x) / 0.75); }
Vec bohman(Vec x) {
  const auto [sin, cos] = sincos_pi(x);
  return (1 - x) * cos + sin / kPi;
}

// The first five constants are those of Andrews (1991). The next three follow from his formula
// (2 k_2^2 / integral of k^2)^(1/5). Flat tops have no k_2: like his rectangular kernel, they get
// the QS constant over their integral of k^2, which equates their variance with that of QS.
const std::vector<LagWindow> windows = {
    {"rectangular", rectangular, true, 2, 0.6611, 4. / 25},
    {"bartlett", bartlett, true, 1, 1.1447, 2. / 9},
    {"parzen", parzen, true, 2, 2.6614, 4. / 25},
    {"qs", quadratic_spectral, false, 2, 1.3221, 2. / 25},
    {"tukey-hanning", tukey_hanning, true, 2, 1.7462, 4. / 25},
    {"mqs", spectral_shape, true, 2, 1.1077, 4. / 25},
    {"daniell", daniell, true, 2, 1.4307, 4. / 25},
    {"bohman", bohman, true, 2, 2.4201, 4. / 25},
    {"trapezoid", trapezoid_half, true, 2, 0.9916, 4. / 25},
    {"trapezoid-quarter", trapezoid_quarter, true, 2, 1.3221, 4. / 25},
};

}  // namespace

const std::vector<LagWindow>& lag_windows() { return windows; }

const LagWindow& lag_window(std::string_view name) {
  for (const LagWindow& window : windows) {
    if (window.name == name) return window;
  }
  throw std::invalid_argument("unknown kernel");
}

}  // namespace lmcore
