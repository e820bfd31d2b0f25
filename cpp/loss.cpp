#include "loss.hpp"

#include <stdexcept>

#include "buffer.hpp"
#include "vector_math.hpp"

namespace lmcore {
namespace {

// Each is exactly zero for equal forecasts, fused multiply-adds or not, and is not finite if any
// argument is not.
Vec squared(Vec actual, Vec first, Vec second) {
  return (second - first) * ((actual - first) + (actual - second));
}

Vec absolute(Vec actual, Vec first, Vec second) {
  return abs(actual - first) - abs(actual - second);
}

// Kruse, Leschinski and Will (2017), equation (10).
Vec qlike(Vec actual, Vec first, Vec second) {
  return log(first / second) + (actual / first) * ((second - first) / second);
}

template <Vec (*Differential)(Vec, Vec, Vec)>
class LossSource : public Source {
 public:
  explicit LossSource(std::array<SourcePtr, 3> inputs)
      : Source(inputs[0]->count, inputs[0]->length), inputs_(std::move(inputs)) {}

  std::unique_ptr<Reader> reader() const override {
    std::array<std::unique_ptr<Reader>, 3> readers;
    for (size_t k = 0; k < 3; ++k) readers[k] = inputs_[k]->reader();
    return row_reader(
        length, [n = length, readers = std::move(readers), scratch = Buffer<double>(3 * length)](
                    size_t index, double* storage) mutable {
          const double* rows[3];
          for (size_t k = 0; k < 3; ++k) rows[k] = readers[k]->read(index, 1, &scratch[k * n])[0];
          for (size_t t = 0; t < n; t += kLanes) {
            const auto input = [&](size_t k) { return load_within(rows[k], t, n, 1); };
            store_within(storage, t, n, Differential(input(0), input(1), input(2)));
          }
          return storage;
        });
  }

 private:
  std::array<SourcePtr, 3> inputs_;
};

}  // namespace

SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second) {
  const std::array inputs = {actual, first, second};
  for (const SourcePtr& input : inputs) {
    if (input->count != actual->count || input->length != actual->length) {
      throw std::invalid_argument("forecasts and outcomes differ in shape");
    }
  }
  if (loss == "mse") return std::make_shared<LossSource<squared>>(inputs);
  if (loss == "mae") return std::make_shared<LossSource<absolute>>(inputs);
  if (loss == "qlike") return std::make_shared<LossSource<qlike>>(inputs);
  throw std::invalid_argument("unknown loss");
}

}  // namespace lmcore
