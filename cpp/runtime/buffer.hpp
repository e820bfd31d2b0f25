#pragma once

#include <memory>
#include <new>

#include "simd/simd.hpp"

namespace lmcore {

// An uninitialised array on a cache-line boundary.
template <class T>
class Buffer {
 public:
  explicit Buffer(size_t size = 0)
      : size_(size), data_(size ? static_cast<T*>(::operator new(bytes(), kAlignment)) : nullptr) {}

  // For scratch space: room for `size` elements, dropping the contents if it must grow.
  T* at_least(size_t size) {
    if (size > size_) *this = Buffer(size);
    return data();
  }

  T* data() { return data_.get(); }
  const T* data() const { return data_.get(); }
  T& operator[](size_t index) { return data()[index]; }
  const T& operator[](size_t index) const { return data()[index]; }
  size_t size() const { return size_; }
  size_t bytes() const { return size_ * sizeof(T); }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(T* data) const { ::operator delete(data, kAlignment); }
  };

  size_t size_;
  std::unique_ptr<T, Release> data_;
};

}  // namespace lmcore
