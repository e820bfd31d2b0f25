#include "series/pairs.hpp"

#include <stdexcept>

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {
namespace {

class Pair : public Source {
 public:
  Pair(SourcePtr first, SourcePtr second)
      : Source(first->count, 2 * first->length), parts_{std::move(first), std::move(second)} {}

  std::unique_ptr<Reader> reader() const override { return std::make_unique<OwnReader>(*this); }

 private:
  struct OwnReader : Reader {
    explicit OwnReader(const Pair& pair)
        : n(pair.length / 2), parts{pair.parts_[0]->reader(), pair.parts_[1]->reader()} {}

    Rows read(size_t first, size_t count, double* storage) override {
      const auto halves = read_halves(first, count, n, scratch.at_least(2 * count * n));
      Rows rows{};
      for (size_t l = 0; l < count; ++l) {
        rows[l] = storage;
        for (const Rows& half : halves) storage = std::copy_n(half[l], n, storage);
      }
      return rows;
    }

    std::array<Rows, 2> read_halves(size_t first, size_t count, size_t, double* storage) override {
      return {parts[0]->read(first, count, storage),
              parts[1]->read(first, count, storage + count * n)};
    }

    size_t n;
    std::unique_ptr<Reader> parts[2];
    Buffer<double> scratch;
  };

  SourcePtr parts_[2];
};

}  // namespace

SourcePtr pair_of(SourcePtr first, SourcePtr second) {
  if (first->count != second->count || first->length != second->length) {
    throw std::invalid_argument("the two of a pair differ in shape");
  }
  return std::make_shared<Pair>(std::move(first), std::move(second));
}

void for_each_pair(const Source& pairs, size_t workers,
                   const std::function<PairTask()>& make_task) {
  if (pairs.length % 2) throw std::invalid_argument("a pair has an even length");
  const size_t n = pairs.length / 2, block = std::min(block_for(n), pairs.count);
  for_each_block({pairs.count, block, pairs.length}, workers, [&]() -> BlockTask {
    return [n, reader = std::shared_ptr(pairs.reader()), task = make_task(),
            storage = std::make_shared<Buffer<double>>(2 * n * block)](size_t first, size_t count) {
      const auto halves = reader->read_halves(first, count, n, storage->data());
      task(first, count, halves[0], halves[1]);
    };
  });
}

}  // namespace lmcore
