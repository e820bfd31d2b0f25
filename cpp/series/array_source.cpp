#include "series/array_source.hpp"

#include <numeric>
#include <stdexcept>

namespace lmcore {
namespace {

using Convert = void (*)(const char* from, std::ptrdiff_t stride, size_t size, double* to);

template <class T>
void convert(const char* from, std::ptrdiff_t stride, size_t size, double* to) {
  const auto copy = [&](std::ptrdiff_t step) {
    for (size_t t = 0; t < size; ++t) {
      T value;
      std::memcpy(&value, from + std::ptrdiff_t(t) * step, sizeof value);
      to[t] = double(value);
    }
  };
  // With a constant step the loop vectorises.
  stride == sizeof(T) ? copy(sizeof(T)) : copy(stride);
}

template <class... Types>
Convert converter(char kind, size_t item_size) {
  Convert found = nullptr;
  const auto offer = [&](auto value) {
    using T = decltype(value);
    const char own_kind = std::is_floating_point_v<T> ? 'f' : std::is_signed_v<T> ? 'i' : 'u';
    if (own_kind == kind && sizeof(T) == item_size) found = convert<T>;
  };
  (offer(Types{}), ...);
  if (!found) throw std::invalid_argument("unsupported array type");
  return found;
}

class ArraySource : public Source {
 public:
  explicit ArraySource(ArrayView view)
      : Source(std::accumulate(view.shape.begin(), view.shape.end() - 1, size_t{1},
                               std::multiplies<size_t>()),
               view.shape.back()),
        view_(std::move(view)),
        convert_(converter<double, float, std::int8_t, std::int16_t, std::int32_t, std::int64_t,
                           std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(
            view_.kind, view_.item_size)) {}

  std::unique_ptr<Reader> reader() const override {
    return row_reader(length, [this](size_t index, double* storage) -> const double* {
      const char* row = start_of(index);
      const std::ptrdiff_t stride = view_.strides.back();
      const bool aligned = reinterpret_cast<std::uintptr_t>(row) % alignof(double) == 0;
      if (convert_ == convert<double> && stride == sizeof(double) && aligned) {
        return reinterpret_cast<const double*>(row);
      }
      convert_(row, stride, length, storage);
      return storage;
    });
  }

 private:
  const char* start_of(size_t index) const {
    const char* row = view_.data;
    for (size_t axis = view_.shape.size() - 1; axis-- > 1;) {
      row += std::ptrdiff_t(index % view_.shape[axis]) * view_.strides[axis];
      index /= view_.shape[axis];
    }
    return row + std::ptrdiff_t(index) * view_.strides[0];
  }

  ArrayView view_;
  Convert convert_;
};

}  // namespace

SourcePtr array_source(ArrayView view) {
  if (view.shape.empty()) throw std::invalid_argument("an array needs a time axis");
  return std::make_shared<ArraySource>(std::move(view));
}

}  // namespace lmcore
