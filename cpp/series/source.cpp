#include "series/source.hpp"

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace lmcore {

void for_each_block(const Source& source, size_t workers,
                    const std::function<std::unique_ptr<BlockKernel>()>& make_kernel) {
  struct Worker {
    std::unique_ptr<Reader> reader;
    std::unique_ptr<BlockKernel> kernel;
    Buffer<double> storage;
  };
  const size_t block = std::min(source.block(), source.count);
  for_each_block({source.count, block, source.length}, workers, [&]() -> BlockTask {
    const auto worker = std::make_shared<Worker>(
        Worker{source.reader(), make_kernel(), Buffer<double>(block * source.length)});
    return [worker](size_t first, size_t count) {
      auto& [reader, kernel, storage] = *worker;
      if (Vec* lanes = kernel->lanes();
          lanes && reader->read_lanes(first, count, storage.data(), lanes)) {
        return kernel->process_lanes(first, count);
      }
      kernel->process(first, count, reader->read(first, count, storage.data()));
    };
  });
}

void collect(const Source& source, size_t workers, double* output) {
  const size_t length = source.length;
  for_each_block({source.count, source.block(), length}, workers, [&]() -> BlockTask {
    return [=, reader = std::shared_ptr(source.reader())](size_t first, size_t count) {
      double* storage = output + first * length;
      const Rows rows = reader->read(first, count, storage);
      for (size_t l = 0; l < count; ++l, storage += length) {
        if (rows[l] != storage) std::copy_n(rows[l], length, storage);
      }
    };
  });
}

}  // namespace lmcore
