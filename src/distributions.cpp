#include "binding.hpp"
#include "distributions/quadratic_form.hpp"
#include "distributions/ratio_tail.hpp"
#include "distributions/tail_table.hpp"
#include "numerics/power_sums.hpp"

namespace lmcore::binding {
namespace {

using Axis = std::pair<double, double>;  // first value and step

TailTable table_of(Axis rows, Axis columns, const Doubles& logits, const Doubles& log_scales) {
  return {{rows.first, rows.second, size_t(logits.shape(0))},
          {columns.first, columns.second, size_t(logits.shape(1))},
          logits.data(),
          log_scales.data()};
}

// A function of one cutoff and one d, which sees the rows that are filled in later.
py::cpp_function one_tail_probability(Axis rows, Axis columns, Doubles logits, Doubles log_scales) {
  return py::cpp_function([=](double cutoff, double d) {
    const TailTable table = table_of(rows, columns, logits, log_scales);
    double tail;
    tail_probabilities(table, &cutoff, table.rows.size > 1 ? &d : nullptr, 1, 1, &tail);
    return tail;
  });
}

template <auto Lookup>
Doubles look_up(Axis rows, Axis columns, Doubles logits, Doubles log_scales, Doubles values,
                std::optional<Doubles> d, size_t workers) {
  if (d && d->size() != values.size()) throw py::value_error("need one d for each value");
  const TailTable table = table_of(rows, columns, logits, log_scales);
  const size_t count = values.size();
  Doubles output(count);
  double* results = output.mutable_data();
  without_gil(
      [&] { Lookup(table, values.data(), d ? d->data() : nullptr, count, workers, results); });
  return output;
}

}  // namespace

void bind_distributions(py::module_& module) {
  module.def("ratio_tail", [](Doubles eigenvalues, Doubles loadings, double rest_mean,
                              double rest_variance, Doubles cutoffs, double floor) {
    const GaussianRatio ratio{to_vector(eigenvalues), to_vector(loadings), rest_mean,
                              rest_variance};
    const auto tails = without_gil([&] { return ratio_tail(ratio, to_vector(cutoffs), floor); });
    return Doubles(tails.size(), tails.data());
  });
  module.def("diagonal_form", [](Doubles covariance, Doubles cross, Doubles form) {
    const size_t size = cross.size();
    const auto [weights, shares, explained] = without_gil(
        [&] { return diagonal_form(covariance.data(), cross.data(), form.data(), size); });
    return py::make_tuple(Doubles(size, weights.data()), Doubles(size, shares.data()), explained);
  });
  module.def("power_sums", [](Doubles values) {
    py::list sums;
    for (auto& sum : without_gil([&] { return power_sums(values.data(), values.size()); })) {
      py::object total = py::int_(0);
      for (size_t k = sum.digits.size(); k-- > 0;) {
        total = (total << py::int_(32)) + py::int_(sum.digits[k]);
      }
      sums.append(py::make_tuple(total, sum.exponent));
    }
    return sums;
  });
  module.attr("table_rows_read") = TailTable::kRowsRead;
  module.def("tail_probabilities", look_up<tail_probabilities>);
  module.def("one_tail_probability", one_tail_probability);
  module.def("tail_cutoffs", look_up<tail_cutoffs>);
}

}  // namespace lmcore::binding
