#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace lmcore {

// What became of one series. Kernels report it and the host raises; users store the numbers,
// so new ones go at the end.
enum class Status : std::uint8_t {
  kOk,
  kNotFinite,
  kConstant,
  kNoPower,
  kNegativeVariance,
  kZeroVariance,
  kOutOfRange,
  kNoMemoryEstimate,
  kCollinear,
  kNoForecast,
  kTooShort,
  kConstantSquares,
  kNegativeLoss,
};

// Clang 14 crashes on std::count of bytes for AVX-512.
inline bool any_ok(const Status* status, std::size_t count) {
  return std::find(status, status + count, Status::kOk) != status + count;
}

}  // namespace lmcore
