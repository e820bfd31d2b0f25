// Series in the caller's memory, of any real type and any strides. They are never copied whole.
#pragma once

#include <vector>

#include "series/source.hpp"

namespace lmcore {

struct ArrayView {
  const char* data;
  char kind;  // 'f', 'i' or 'u'
  size_t item_size;
  // Time is the last dimension; strides are in bytes.
  std::vector<std::ptrdiff_t> shape, strides;
};

// Throws std::invalid_argument for a type that it cannot read.
SourcePtr array_source(ArrayView view);

}  // namespace lmcore
