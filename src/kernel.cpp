#include "kernel.hpp"

namespace lmcore::binding {

double* Columns::table(std::initializer_list<const char*> leading, const char* rest, size_t width) {
  const size_t stride = leading.size() + width;
  double* data = room_ + used_;
  py::handle owner;
  // Rows are handed over as arrays in any case.
  if (arrays_ || !leading.size() || used_ + stride > kRoom) {
    py::array& array = keep(Doubles(count_ * stride));
    data = static_cast<double*>(array.mutable_data()), owner = array;
  } else {
    used_ += stride;
  }
  double* next = data;
  for (const char* name : leading) add({name, Kind::kNumber, next++, 1, stride, owner});
  if (rest) add({rest, Kind::kRow, next, width, stride, owner});
  return data;
}

void* Columns::small(const char* name, py::dtype (*type)()) {
  if (!arrays_) return room_ + used_++;
  py::array& array = keep(py::array(type(), std::vector{py::ssize_t(count_)}));
  add({name, Kind::kSmall, array.mutable_data(), 1, 1, array});
  return array.mutable_data();
}

py::array Columns::array_of(const Column& column) const {
  const auto* data = static_cast<const double*>(column.data);
  const auto count = py::ssize_t(count_), width = py::ssize_t(column.width);
  constexpr auto step = py::ssize_t(sizeof(double));
  if (column.kind == Kind::kRow && arrays_) {
    return py::array({count, width}, {step * py::ssize_t(column.stride), step}, data, column.owner);
  }
  if (column.width == column.stride) return py::reinterpret_borrow<py::array>(column.owner);
  if (column.kind == Kind::kRow) return Doubles(width, data);
  Doubles numbers(count);
  double* own = numbers.mutable_data();
  for (size_t k = 0; k < count_; ++k) own[k] = data[k * column.stride];
  return std::move(numbers);
}

py::dict Columns::arrays() const {
  py::dict found;
  for (size_t k = 0; k < size_; ++k) found[columns_[k].name] = array_of(columns_[k]);
  return found;
}

py::dict Kernel::operator()(const Source& source, bool single, size_t workers) const {
  Columns columns(source.count, true);
  run_(source, columns, single, workers);
  return columns.arrays();
}

py::cpp_function Kernel::alone(py::dict fields) const {
  // The columns come in the same order in every call, so each name is looked up once.
  const auto keys = std::make_shared<std::array<py::object, Columns::kMost>>();
  return py::cpp_function([run = run_, fields, keys](py::handle series) -> py::object {
    const SourcePtr source = py::isinstance<py::array>(series)
                                 ? view_of(py::reinterpret_borrow<py::array>(series))
                                 : series.cast<SourcePtr>();
    if (source->count != 1) throw py::value_error("need one series");
    Columns columns(1, false);
    if (!run(*source, columns, true, 1)) return py::none();
    auto found = py::reinterpret_steal<py::object>(PyDict_Copy(fields.ptr()));
    if (!found) throw py::error_already_set();
    for (size_t k = 0; k < columns.size_; ++k) {
      const Columns::Column& column = columns.columns_[k];
      py::object& key = (*keys)[k];
      if (!key) {
        key = fields.contains(column.name)
                  ? py::reinterpret_steal<py::object>(PyUnicode_InternFromString(column.name))
                  : py::none();
      }
      if (key.is_none()) continue;
      const py::object value = column.kind == Columns::Kind::kRow
                                   ? py::object(columns.array_of(column))
                                   : py::float_(*static_cast<double*>(column.data));
      if (PyDict_SetItem(found.ptr(), key.ptr(), value.ptr())) throw py::error_already_set();
    }
    return found;
  });
}

void bind_kernel(py::module_& module) {
  py::class_<Kernel>(module, "Kernel", py::module_local())
      .def("__call__", &Kernel::operator())
      .def("alone", &Kernel::alone);
}

}  // namespace lmcore::binding
