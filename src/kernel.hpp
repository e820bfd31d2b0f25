// A kernel with its settings, whose results cross to Python as named columns.
#pragma once

#include "binding.hpp"

namespace lmcore::binding {

// Where a kernel writes. Ask for each column while the GIL is held.
class Columns {
 public:
  // Without `arrays`, the one series' numbers stay in this object.
  Columns(size_t count, bool arrays) : count_(count), arrays_(arrays) {}

  double* numbers(const char* name) { return table({name}); }
  bool* flags(const char* name) { return static_cast<bool*>(small(name, py::dtype::of<bool>)); }
  Status* statuses() { return static_cast<Status*>(small("status", py::dtype::of<std::uint8_t>)); }
  // A row for each series, as one column. Null if the rows are empty.
  double* rows(const char* name, size_t width) { return width ? table({}, name, width) : nullptr; }
  // Rows that start with the `leading` numbers, and go on with `width` more under one name.
  double* table(std::initializer_list<const char*> leading, const char* rest = nullptr,
                size_t width = 0);

  // For a kernel that gives several rows for each series.
  void repeat(size_t times) { count_ *= times; }

  py::dict arrays() const;

 private:
  friend class Kernel;

  enum class Kind { kNumber, kRow, kSmall };
  struct Column {
    const char* name;
    Kind kind;
    void* data;
    size_t width, stride;
    py::handle owner;
  };
  static constexpr size_t kMost = 12, kRoom = 32;

  void add(const Column& column) { columns_.at(size_++) = column; }
  py::array& keep(py::array array) { return owners_.emplace_back(std::move(array)); }
  void* small(const char* name, py::dtype (*type)());
  py::array array_of(const Column& column) const;

  size_t count_, size_ = 0, used_ = 0;
  bool arrays_;
  std::array<Column, kMost> columns_;
  std::vector<py::array> owners_;
  double room_[kRoom + kMost];
};

class Kernel {
 public:
  // Fills the columns. For one series, it tells whether there is nothing to warn of or to refuse.
  using Run = std::function<bool(const Source&, Columns&, bool single, size_t workers)>;

  explicit Kernel(Run run) : run_(std::move(run)) {}

  py::dict operator()(const Source& source, bool single, size_t workers) const;

  // A function of one series, as an array or a Source. It gives a copy of `fields` with the numbers
  // and rows that they name filled in, or None if there is anything to report.
  py::cpp_function alone(py::dict fields) const;

 private:
  Run run_;
};

inline bool is_sound(const Source& source, const Status* status) {
  return source.count == 1 && *status == Status::kOk;
}

void bind_kernel(py::module_& module);

}  // namespace lmcore::binding
