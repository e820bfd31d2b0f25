// Threads and interruption. Threads live for one call, so nothing is left to break across fork.
#pragma once

#include <cstddef>
#include <functional>

namespace lmcore {

// While one of these lives, poll_interrupt() on this thread calls `check` every few hundredths of
// a second. The check stops the work by throwing.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> check);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  friend void poll_interrupt();
  std::function<void()> check_;
  InterruptScope* outer_;
  double due_ = 0;
};

void poll_interrupt();

// For long loops: polls when `position` is a multiple of 2^16, the first apart.
inline void poll_interrupt_at(std::size_t position) {
  if (__builtin_expect(position % 65536 == 0 && position != 0, 0)) poll_interrupt();
}

using BlockTask = std::function<void(std::size_t first, std::size_t count)>;

struct Workload {
  std::size_t items;
  std::size_t block;  // items a task takes at once
  std::size_t cost;   // of one item, in observations
};

// Runs every block once on up to `workers` threads, the caller among them. Each thread makes its
// own task, which owns that thread's scratch space. Rethrows the first exception.
void for_each_block(Workload workload, std::size_t workers,
                    const std::function<BlockTask()>& make_task);

}  // namespace lmcore
