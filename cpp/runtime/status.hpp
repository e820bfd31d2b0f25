#pragma once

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
};

}  // namespace lmcore
