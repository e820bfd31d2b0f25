#include "series/loss.hpp"

#include <stdexcept>

#include "runtime/buffer.hpp"
#include "simd/vector_math.hpp"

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
void along_time(const double* actual, const double* first, const double* second, size_t n,
                double* output) {
  for (size_t t = 0; t < n; t += kLanes) {
    const auto at = [&](const double* row) { return load_within(row, t, n, 1); };
    store_within(output, t, n, Differential(at(actual), at(first), at(second)));
  }
}

class LossSource : public Source {
 public:
  LossSource(std::array<SourcePtr, 3> inputs, LossDifferential loss)
      : Source(inputs[0]->count, inputs[0]->length), inputs_(std::move(inputs)), loss_(loss) {}

  std::unique_ptr<Reader> reader() const override {
    std::array<std::unique_ptr<Reader>, 3> readers;
    for (size_t k = 0; k < 3; ++k) readers[k] = inputs_[k]->reader();
    return row_reader(
        length, [n = length, loss = loss_, readers = std::move(readers),
                 scratch = Buffer<double>(3 * length)](size_t index, double* storage) mutable {
          const double* rows[3];
          for (size_t k = 0; k < 3; ++k) rows[k] = readers[k]->read(index, 1, &scratch[k * n])[0];
          loss(rows[0], rows[1], rows[2], n, storage);
          return storage;
        });
  }

 private:
  std::array<SourcePtr, 3> inputs_;
  LossDifferential loss_;
};

}  // namespace

const Names<LossDifferential>& losses() {
  static const Names<LossDifferential> names = {
      {"mse", along_time<squared>}, {"mae", along_time<absolute>}, {"qlike", along_time<qlike>}};
  return names;
}

SourcePtr loss_differential(std::string_view loss, SourcePtr actual, SourcePtr first,
                            SourcePtr second) {
  const std::array inputs = {actual, first, second};
  for (const SourcePtr& input : inputs) {
    if (input->count != actual->count || input->length != actual->length) {
      throw std::invalid_argument("forecasts and outcomes differ in shape");
    }
  }
  return std::make_shared<LossSource>(inputs, losses()(loss));
}

}  // namespace lmcore
