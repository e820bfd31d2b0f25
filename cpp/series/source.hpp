// A batch of equally long series, produced a block at a time. Arrays, loss differentials and
// simulated processes are all sources, so any kernel runs on any of them without holding the batch.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "simd/simd.hpp"

namespace lmcore {

// Longer series are transformed one by one: a block of them would fall out of the cache.
inline constexpr size_t kLongestInLanes = 16384;
// Up to here they still come in blocks, so that their few ordinates can go in lanes.
inline constexpr size_t kLongestInBlocks = 65536;

// How many series of this length are best taken at once.
constexpr size_t block_for(size_t length) { return length <= kLongestInBlocks ? kLanes : 1; }

// One pointer per lane.
using Rows = std::array<const double*, kLanes>;

class Reader {
 public:
  virtual ~Reader() = default;
  // Series first .. first + count - 1, count <= kLanes. Series l is written at
  // storage + l * length, unless it lies ready elsewhere.
  virtual Rows read(size_t first, size_t count, double* storage) = 0;
  // For pairs of series of length n, which lie end to end in a row.
  virtual std::array<Rows, 2> read_halves(size_t first, size_t count, size_t n, double* storage) {
    std::array<Rows, 2> halves = {read(first, count, storage), Rows{}};
    for (size_t l = 0; l < count; ++l) halves[1][l] = halves[0][l] + n;
    return halves;
  }
  // A reader that works with one series per lane hands them over like that, and returns true.
  // Spare lanes repeat the first series. `storage` is scratch space.
  virtual bool read_lanes(size_t /*first*/, size_t /*count*/, double* /*storage*/, Vec* /*lanes*/) {
    return false;
  }
  // Some readers can also make that layout a stretch of time after the other, from zero on.
  virtual bool in_stretches() const { return false; }
  virtual void read_stretch(size_t /*first*/, size_t /*count*/, size_t /*start*/, size_t /*size*/,
                            Vec* /*lanes*/) {}
};

class Source {
 public:
  Source(size_t count, size_t length) : count(count), length(length) {}
  virtual ~Source() = default;
  // Each thread reads through its own reader, which must not outlive the source.
  virtual std::unique_ptr<Reader> reader() const = 0;
  virtual size_t block() const { return block_for(length); }

  const size_t count, length;
};

using SourcePtr = std::shared_ptr<Source>;

// A reader for sources that make one series at a time: row(index, storage) returns it.
template <class Row>
std::unique_ptr<Reader> row_reader(size_t length, Row row) {
  struct RowReader : Reader {
    RowReader(size_t length, Row row) : length(length), row(std::move(row)) {}
    Rows read(size_t first, size_t count, double* storage) override {
      Rows rows{};
      for (size_t l = 0; l < count; ++l) rows[l] = row(first + l, storage + l * length);
      return rows;
    }
    size_t length;
    Row row;
  };
  return std::make_unique<RowReader>(length, std::move(row));
}

// What a kernel does with each block; one object per thread.
class BlockKernel {
 public:
  virtual ~BlockKernel() = default;
  virtual void process(size_t first, size_t count, const Rows& rows) = 0;
  // A kernel that needs nothing but one series per lane says where to put them, and then gets
  // process_lanes() from the readers that can.
  virtual Vec* lanes() { return nullptr; }
  virtual void process_lanes(size_t /*first*/, size_t /*count*/) {}
};

void for_each_block(const Source& source, size_t workers,
                    const std::function<std::unique_ptr<BlockKernel>()>& make_kernel);

// Runs Kernel(arguments...) over the whole source.
template <class Kernel, class... Arguments>
void run_kernel(const Source& source, size_t workers, const Arguments&... arguments) {
  for_each_block(source, workers, [&] { return std::make_unique<Kernel>(arguments...); });
}

// Writes the whole batch, series after series.
void collect(const Source& source, size_t workers, double* output);

}  // namespace lmcore
