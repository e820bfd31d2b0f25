#include "series/series_task.hpp"

#include <stdexcept>

namespace lmcore {
namespace {

Status apply(SeriesTask& task, const double* values, size_t n, size_t index, double* row) {
  const Centred series = centre(values, n);
  const bool taken = series.status == Status::kOk || task.takes_unsound();
  return taken ? task(series, index, row) : series.status;
}

class TaskKernel : public BlockKernel {
 public:
  TaskKernel(const Task& task, double* output, Status* status)
      : n_(task.n), columns_(task.columns), task_(task.make()), output_(output), status_(status) {}

  void process(size_t first, size_t count, const Rows& rows) override {
    for (size_t l = 0, index = first; l < count; ++l, ++index) {
      double* row = output_ + index * columns_;
      status_[index] = apply(*task_, rows[l], n_, index, row);
      if (status_[index] != Status::kOk) std::fill_n(row, columns_, kNaN);
    }
  }

 private:
  size_t n_, columns_;
  std::unique_ptr<SeriesTask> task_;
  double* output_;
  Status* status_;
};

class TaskSource : public Source {
 public:
  TaskSource(SourcePtr source, Task task)
      : Source(source->count, source->length), source_(std::move(source)), task_(std::move(task)) {}

  std::unique_ptr<Reader> reader() const override {
    return row_reader(length,
                      [n = length, reader = source_->reader(), task = task_.make(),
                       scratch = Buffer<double>(length)](size_t index, double* row) mutable {
                        const double* values = reader->read(index, 1, scratch.data())[0];
                        if (apply(*task, values, n, index, row) != Status::kOk)
                          std::copy_n(values, n, row);
                        return row;
                      });
  }

 private:
  SourcePtr source_;
  Task task_;
};

}  // namespace

void run_task(const Source& source, const Task& task, size_t workers, double* output,
              Status* status) {
  if (source.length != task.n) throw std::invalid_argument("the task is for another length");
  run_kernel<TaskKernel>(source, workers, task, output, status);
}

SourcePtr task_source(SourcePtr source, Task task) {
  if (source->length != task.n || task.columns != task.n) {
    throw std::invalid_argument("the task does not keep the length");
  }
  return std::make_shared<TaskSource>(std::move(source), std::move(task));
}

}  // namespace lmcore
