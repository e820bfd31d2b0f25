// Statistics that take one series at a time and give a row of numbers.
#pragma once

#include "series/centred.hpp"

namespace lmcore {

// One object per thread.
class SeriesTask {
 public:
  virtual ~SeriesTask() = default;
  // The series has Status::kOk, and is number `index` of its batch.
  virtual Status operator()(const Centred& series, size_t index, double* row) = 0;
  // A task that says so also gets the series of any other status, and judges them itself.
  virtual bool takes_unsound() const { return false; }
};

struct Task {
  size_t n, columns;
  std::function<std::unique_ptr<SeriesTask>()> make;
};

template <class Kind, class... Arguments>
Task task_of(size_t n, size_t columns, Arguments... arguments) {
  return {n, columns, [=] { return std::make_unique<Kind>(n, arguments...); }};
}

// The row of a series that fails is NaN.
void run_task(const Source& source, const Task& task, size_t workers, double* output,
              Status* status);

// The rows of a task with n columns. A series that fails passes as it is, and its reader will then
// find the fault.
SourcePtr task_source(SourcePtr source, Task task);

}  // namespace lmcore
